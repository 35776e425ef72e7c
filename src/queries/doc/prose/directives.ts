// The blocks that start with two dots (directives, link targets, footnotes and comments), and Markdown's footnotes.
import { dirname, resolve } from "node:path";
import type { StateBlock } from "markdown-it";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { type BlockRule, codeBlock, element, indentedBlock, inline, lineText, nest, notesOf } from "./lines.ts";
import { labelKey } from "./notes.ts";

interface Directive {
  readonly name: string;
  readonly argument: string;
  readonly fields: Readonly<Record<string, string | undefined>>;
  readonly line: number;
  /** All that is indented below it. */
  readonly whole: string;
  /** The same, with blank lines in place of the fields. */
  readonly body: string;
}

type Handler = (state: StateBlock, directive: Directive) => void;

const ADMONITIONS = "attention caution danger error hint important note tip warning".split(" ");

const admonition: Handler = (state, { name, argument, whole, line }) =>
  element(state, "aside", { class: `admonition ${name}` }, () => {
    const isGeneral = name === "admonition";
    element(state, "strong", {}, () =>
      inline(state, isGeneral ? argument : name[0].toUpperCase() + name.slice(1), line),
    );
    nest(state, `${isGeneral ? "" : argument}\n${whole}`, line);
  });

function code(state: StateBlock, { argument, fields, body, line }: Directive): void {
  const text = fields.file === undefined ? body : (readBeside(state, fields.file, line)?.text ?? "");
  const test =
    fields.test === undefined ? "" : ` test = "${fields.test.replaceAll('"', "")}" status = ${fields.status ?? 0}`;
  codeBlock(state, (argument || "nim") + test, text, line + 1);
}

function readBeside(state: StateBlock, name: string, line: number): { file: string; text: string } | undefined {
  const notes = notesOf(state);
  const file = resolve(dirname(notes.origin.file), name);
  const text = notes.including.includes(file) ? undefined : notes.host.read(file);
  if (text !== undefined) return { file, text: text.replace(/\r\n?/g, "\n") };
  notes.host.warn(notes.placeOf(line), Warnings.CannotOpenFile.included(name, notes.including.includes(file)));
  return undefined;
}

function include(state: StateBlock, { argument, fields, line }: Directive): void {
  const found = readBeside(state, argument, line);
  if (!found) return;
  const [after, before] = [fields["start-after"], fields["end-before"]];
  const start = after && found.text.includes(after) ? found.text.indexOf(after) + after.length : 0;
  const end = before && found.text.includes(before, start) ? found.text.indexOf(before, start) : undefined;
  const text = found.text.slice(start, end);
  if (fields.literal !== undefined || fields.code !== undefined) return codeBlock(state, fields.code ?? "", text, line);
  const { including } = notesOf(state);
  including.push(found.file);
  nest(state, text, found.text.slice(0, start).split("\n").length, found.file);
  including.pop();
}

function image(state: StateBlock, { argument, fields, body, line }: Directive): void {
  element(state, "figure", {}, () => {
    const source = state.md.normalizeLink(argument);
    const sizes = ["width", "height"].flatMap((name): [string, string][] =>
      fields[name] ? [[name, fields[name]]] : [],
    );
    if (state.md.validateLink(source))
      state.push("picture", "img", 0).attrs = [["src", source], ["alt", fields.alt ?? ""], ...sizes];
    nest(state, body, line + 1);
  });
}

const nothing: Handler = () => {};

const DIRECTIVES: Readonly<Record<string, Handler>> = {
  ...Object.fromEntries([...ADMONITIONS, "admonition"].map((name) => [name, admonition])),
  code,
  "code-block": code,
  include,
  image,
  figure: image,
  container: (state, { whole, line }) => element(state, "div", {}, () => nest(state, whole, line + 1)),
  // Markup in a comment stays text, even where it asks not to.
  raw: (state, { body, line }) => codeBlock(state, "text", body, line + 1),
  title: (state, { argument }) => void (notesOf(state).title = argument),
  importdoc: (state, { argument, whole, line }) => {
    const notes = notesOf(state);
    for (const file of `${argument},${whole}`.split(/[\s,]+/))
      if (file) notes.host.importIndex(file, notes.placeOf(line));
  },
  // Every page has its contents beside it, and inline code needs no role.
  contents: nothing,
  index: nothing,
  role: nothing,
  "default-role": nothing,
};

function runDirective(state: StateBlock, name: string, argument: string, whole: string, line: number): void {
  const fields: Record<string, string> = {};
  const body = whole.replace(/^(?::[\w-]+:.*(?:\n|$))+/, (list) =>
    list.replace(/^:([\w-]+):(.*)/gm, (_, key: string, value: string) => ((fields[key] = value.trim()), "")),
  );
  const directive = { name, argument, fields, line, whole, body };
  if (Object.hasOwn(DIRECTIVES, name)) return DIRECTIVES[name](state, directive);
  const notes = notesOf(state);
  notes.host.warn(notes.placeOf(line), Warnings.UnknownSubstitutionX(name));
  codeBlock(state, "text", `.. ${name}:: ${argument}\n${whole}`.trimEnd(), line);
}

/** A number or a citation's name is shown as it is. The other labels are counted. */
function footnote(state: StateBlock, label: string, text: string, line: number): void {
  const notes = notesOf(state);
  const key = /^[#*^]$/.test(label) ? `#${++notes.unnamed.defined}` : label.replace(/^\^(?=\d+$)/, "");
  const mark = /^[#*^]/.test(key) ? String(notes.footnotes.size + 1) : key;
  const anchor = notes.newAnchor(`footnote ${key}`);
  notes.footnotes.set(key, { mark, anchor });
  element(state, "div", { class: "footnote", id: anchor }, () => {
    element(state, "span", { class: "mark" }, () => inline(state, `\\[${mark}\\]`, line));
    element(state, "div", {}, () => nest(state, text, line));
  });
}

function linkTarget(state: StateBlock, label: string, address: string): void {
  const notes = notesOf(state);
  const anchor = address === "" ? notes.newAnchor(label) : undefined;
  const link = anchor ? `#${anchor}` : state.md.normalizeLink(address);
  if (state.md.validateLink(link)) notes.labels.set(labelKey(label), link);
  if (anchor) element(state, "span", { id: anchor }, () => {});
}

export const explicitBlock: BlockRule = (state, line, end, silent) => {
  const head = lineText(state, line, end);
  if (!/^(\.\.( |$)|\[\^[^\]\s]*\]:)/.test(head) || state.sCount[line] - state.blkIndent >= 4) return false;
  if (silent) return /::|^\.\. [[_]|^\[/.test(head);
  const { text, next } = indentedBlock(state, line + 1, end, state.sCount[line]);
  const directive = /^\.\. +([\w-]+) ?::(.*)$/.exec(head);
  const note = /^(?:\.\. +)?\[([^\]\s]+)\]:?(.*)$/.exec(head);
  const target = /^\.\. +_`?([^`:]+)`?:(.*)$/.exec(head);
  if (directive) runDirective(state, directive[1].toLowerCase(), directive[2].trim(), text, line);
  else if (note) footnote(state, note[1], `${note[2].trim()}\n${text}`, line);
  else if (target) linkTarget(state, target[1], (target[2] + text).replace(/\s/g, ""));
  state.line = next;
  return true;
};
