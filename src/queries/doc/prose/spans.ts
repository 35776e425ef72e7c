// The inline markup that Nim's dialect adds to Markdown: roles, links in backticks, footnotes, and links by name.
import type { StateInline } from "markdown-it";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { parseReference } from "../links.ts";
import { notesOf } from "./lines.ts";
import { labelKey, type Notes } from "./notes.ts";

type InlineRule = (state: StateInline, silent: boolean) => boolean;

const BACKTICKS = /(?<![\w`])(?::([\w-]+):)?`((?:\\[^]|[^`\\]|\\(?=`))+?)`(?!`)(?:(__?)(?!\w)|:([\w-]+):)?/y;
const FOOTNOTE = /\[(\^[^\]\s]*)\]|\[([^\]\s]+)\]_(?!\w)/y;
const BRACKETED = String.raw`\[((?:[^[\]]|\[[^[\]]*\])+)\]`;
const BY_NAME = new RegExp(String.raw`(?<![\w\])])${BRACKETED}(?:${BRACKETED})?`, "y");

const ROLE_TAGS: Readonly<Record<string, string>> = {
  idx: "span",
  emphasis: "em",
  strong: "strong",
  sub: "sub",
  subscript: "sub",
  sup: "sup",
  superscript: "sup",
};

function matchAt(state: StateInline, pattern: RegExp): RegExpExecArray | undefined {
  pattern.lastIndex = state.pos;
  const match = pattern.exec(state.src);
  return match && pattern.lastIndex <= state.posMax ? match : undefined;
}

function span(state: StateInline, tag: string, attributes: Record<string, string>, text: string, isCode = false): void {
  state.push(`${tag}_open`, tag, 1).attrs = Object.entries(attributes);
  state.push(isCode ? "code_inline" : "text", isCode ? "code" : "", 0).content = text;
  state.push(`${tag}_close`, tag, -1);
}

function linkByName(state: StateInline, label: string, text: string | undefined): boolean {
  const notes: Notes = notesOf(state);
  const own = notes.labels.get(labelKey(label.replaceAll("`", "")));
  const href = own ?? notes.host.resolve(label);
  if (href === undefined) return false;
  const isCode = text === undefined ? own === undefined : /^`[^`]+`$/.test(text);
  span(state, "a", { href }, (text ?? label).replaceAll("`", ""), isCode);
  return true;
}

function warnOfBrokenLink(state: StateInline, label: string): void {
  const notes = notesOf(state);
  notes.host.warn(notes.placeOf(state.src.slice(0, state.pos).split("\n").length - 1), Warnings.BrokenLink(label));
}

function linkInBackticks(state: StateInline, content: string): void {
  const [, text, address] = /^([^]*?)\s*<([^<>]+)>$/.exec(content) ?? [];
  const href = address && !address.endsWith("_") ? state.md.normalizeLink(address.replace(/\s/g, "")) : undefined;
  if (href !== undefined && state.md.validateLink(href)) return span(state, "a", { href }, text || address);
  if (href === undefined && linkByName(state, address?.slice(0, -1) ?? content, text)) return;
  warnOfBrokenLink(state, content);
  state.push("code_inline", "code", 0).content = content;
}

export const backticks: InlineRule = (state, silent) => {
  const match = "`:".includes(state.src[state.pos]) ? matchAt(state, BACKTICKS) : undefined;
  if (!match) return false;
  const [whole, before, written, isLink, after] = match;
  const [role, content] = [before ?? after, written.replaceAll("\\`", "`")];
  if (!silent) {
    if (isLink) linkInBackticks(state, content);
    else if (Object.hasOwn(ROLE_TAGS, role)) span(state, ROLE_TAGS[role], {}, content);
    else state.push("code_inline", "code", 0).content = content;
  }
  state.pos += whole.length;
  return true;
};

// In a silent pass markdown-it is looking for the end of a link's text, which these rules must not hide from it.

export const footnoteMark: InlineRule = (state, silent) => {
  const match = state.src[state.pos] === "[" && !silent ? matchAt(state, FOOTNOTE) : undefined;
  if (!match) return false;
  const { footnotes, unnamed } = notesOf(state);
  const label = match[1] ?? match[2];
  const note = footnotes.get(/^[#*^]$/.test(label) ? `#${++unnamed.used}` : label.replace(/^\^(?=\d+$)/, ""));
  if (!note) return false;
  state.push("sup_open", "sup", 1);
  span(state, "a", { href: `#${note.anchor}` }, `[${note.mark}]`);
  state.push("sup_close", "sup", -1);
  state.pos += match[0].length;
  return true;
};

/** Brackets hold other things too, such as the `[i]` of an index or the `[1, 2]` of an array. */
const looksLikeName = (label: string): boolean => /^[\p{L}_][\p{L}\d_/]/u.test(parseReference(label)?.name ?? "");

/** `[name]` or `[text][name]`. Brackets that name nothing are text, with a warning if they were meant as a link. */
export const bracketedName: InlineRule = (state, silent) => {
  const match = state.src[state.pos] === "[" && !silent ? matchAt(state, BY_NAME) : undefined;
  if (!match) return false;
  const label = match[2] ?? match[1];
  if (linkByName(state, label, match[2] && match[1])) {
    state.pos += match[0].length;
    return true;
  }
  if (!notesOf(state).isRst && looksLikeName(label) && state.src[state.pos - 1] !== "@") warnOfBrokenLink(state, label);
  return false;
};
