// The blocks that Nim's dialect adds to Markdown: headings, simple tables, and lists of fields, terms and options.
import type { StateBlock } from "markdown-it";
import { type BlockRule, codeBlock, element, indentedBlock, inline, lineText, nest, notesOf } from "./lines.ts";

const RULE = /^([=\-~^+*#"'.:_])\1{2,}$/;
const TABLE_BORDER = /^=+( +=+)+$/;

export const underlinedHeading: BlockRule = (state, line, end) => {
  const [first, second, third] = [0, 1, 2].map((offset) => lineText(state, line + offset, end));
  const hasOverline = RULE.test(first) && second !== "" && third === first && first[0] !== "~";
  const isUnderlined =
    !RULE.test(first) && RULE.test(second) && (second.length >= first.length || /^[=-]/.test(second));
  if (!hasOverline && (!isUnderlined || first.startsWith("```"))) return false;
  const notes = notesOf(state);
  if (hasOverline && notes.title === undefined && notes.headings.length + state.tokens.length === 0)
    notes.title = second;
  else {
    const mark = hasOverline ? "=" : second[0];
    if (!notes.underlines.includes(mark)) notes.underlines.push(mark);
    const tag = `h${Math.min(notes.underlines.indexOf(mark) + 1, 6)}`;
    state.push("heading_open", tag, 1);
    inline(state, hasOverline ? second : first, line);
    state.push("heading_close", tag, -1);
  }
  state.line = line + (hasOverline ? 3 : 2);
  return true;
};

/** The lines of a cell may be a line block. */
const withBreaks = (cell: string): string => cell.replace(/^\| /, "").replaceAll("\n| ", "  \n");

export const simpleTable: BlockRule = (state, line, end, silent) => {
  const border = lineText(state, line, end);
  if (!TABLE_BORDER.test(border)) return false;
  const starts = [...border.matchAll(/=+/g)].map(({ index }) => index);
  const rows: { cells: string[]; line: number }[] = [];
  let headRows = 0;
  let at = line + 1;
  for (; at < end; at++) {
    const text = state.getLines(at, at + 1, state.sCount[line], false).trimEnd();
    const isBorder = TABLE_BORDER.test(text);
    if (isBorder && lineText(state, at + 1, end) === "") break;
    if (isBorder) headRows = rows.length;
    if (isBorder || /^(-+( +-+)*)?$/.test(text)) continue;
    const cells = starts.map((start, column) => text.slice(start, starts[column + 1]).trim());
    const above = cells[0] === "" && rows.length > headRows ? rows.at(-1) : undefined;
    if (above) above.cells = above.cells.map((cell, column) => `${cell}\n${cells[column]}`.trim());
    else rows.push({ cells, line: at });
  }
  if (at === end || silent) return at < end;
  element(state, "table", {}, () =>
    rows.forEach((row, index) =>
      element(state, "tr", {}, () => {
        for (const cell of row.cells)
          element(state, index < headRows ? "th" : "td", {}, () => inline(state, withBreaks(cell), row.line));
      }),
    ),
  );
  state.line = at + 1;
  return true;
};

interface Item {
  readonly term: string;
  readonly text: string;
  readonly next: number;
}

type ItemReader = (state: StateBlock, line: number, end: number) => Item | undefined;

function itemAfter(state: StateBlock, line: number, end: number, term: string, rest: string): Item {
  const { text, next } = indentedBlock(state, line + 1, end, state.sCount[line]);
  return { term, text: `${rest}\n${text}`, next };
}

/** `:Author: text` */
const field: ItemReader = (state, line, end) => {
  const [, name, rest = ""] = /^:(\w[\w -]*):(?: +(.*))?$/.exec(lineText(state, line, end)) ?? [];
  return name === undefined ? undefined : itemAfter(state, line, end, name, rest);
};

/** `-o, --out:FILE  text` */
const option: ItemReader = (state, line, end) => {
  const [, name, rest] = /^(--?[A-Za-z]\S*(?:,? \S+)*?) {2,}(.*)$/.exec(lineText(state, line, end)) ?? [];
  return name === undefined ? undefined : itemAfter(state, line, end, `\`\` ${name} \`\``, rest);
};

/** A term, and below it `: text`; or, in reStructuredText, indented text. */
const definition: ItemReader = (state, line, end) => {
  const [term, below] = [lineText(state, line, end), lineText(state, line + 1, end)];
  if (term === "" || /^([-*+>|] |\d+[.)] |#+ |```|~~~|\.\. )|::$/.test(term)) return undefined;
  if (below.startsWith(": ")) return itemAfter(state, line + 1, end, term, below.slice(2).trim());
  const isDeeper = below !== "" && state.sCount[line + 1] > state.sCount[line];
  return isDeeper && notesOf(state).isRst ? itemAfter(state, line, end, term, "") : undefined;
};

const listOf =
  (read: ItemReader, kind: string): BlockRule =>
  (state, line, end) => {
    if (!read(state, line, end)) return false;
    element(state, "dl", { class: kind }, () => {
      for (let at = line, item; at < end && (item = read(state, at, end)); at = state.skipEmptyLines(state.line)) {
        const { term, text } = item;
        element(state, "dt", {}, () => inline(state, term, at));
        element(state, "dd", {}, () => nest(state, text, at));
        state.line = item.next;
      }
    });
    return true;
  };

export const fieldList = listOf(field, "fields");
export const optionList = listOf(option, "fields");
export const definitionList = listOf(definition, "terms");

/** Lines that start with a bar keep their breaks. */
export const lineBlock: BlockRule = (state, line, end) => {
  const lines: string[] = [];
  for (let text; /^\|( [^|]*)?$/.test((text = lineText(state, line + lines.length, end)));) lines.push(text.slice(2));
  if (lines.length === 0) return false;
  element(state, "p", {}, () => inline(state, lines.join("  \n"), line));
  state.line = line + lines.length;
  return true;
};

/** Indented text is code after a paragraph that ends in `::`. Elsewhere in reStructuredText it is a quotation. */
export const indented: BlockRule = (state, line, end) => {
  if (state.sCount[line] <= state.blkIndent) return false;
  const lead = state.tokens.at(-1)?.type === "paragraph_close" ? state.tokens.at(-2) : undefined;
  const isLiteral = lead?.content.endsWith("::");
  if (!isLiteral && !(notesOf(state).isRst && state.tokens.length > 0)) return false;
  const { text, next } = indentedBlock(state, line, end, state.blkIndent);
  if (lead && isLiteral) {
    lead.content = lead.content.replace(/(^|\s+)::$|:(?=:$)/, "");
    codeBlock(state, "text", text, line);
  } else element(state, "blockquote", {}, () => nest(state, text, line));
  state.line = next;
  return true;
};
