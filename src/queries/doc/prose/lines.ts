// Reading lines, and making tokens, in a block rule of markdown-it.
import type { StateBlock } from "markdown-it";
import type { Notes } from "./notes.ts";

export type BlockRule = (state: StateBlock, line: number, end: number, silent: boolean) => boolean;

export const notesOf = ({ env }: { env: unknown }): Notes => (env as { notes: Notes }).notes;

/** Without its indentation. A line outside the block is empty. */
export const lineText = (state: StateBlock, line: number, end: number): string =>
  line >= end || state.sCount[line] < state.blkIndent
    ? ""
    : state.src.slice(state.bMarks[line] + state.tShift[line], state.eMarks[line]).trimEnd();

export function dedented(text: string): string {
  const margin = Math.min(...text.split("\n").flatMap((line) => (line.trim() ? [line.search(/\S/)] : [])));
  return text
    .split("\n")
    .map((line) => line.slice(margin))
    .join("\n");
}

/** The lines from `from` on that are deeper than `depth`, without their margin; and the line after the last. */
export function indentedBlock(
  state: StateBlock,
  from: number,
  end: number,
  depth: number,
): { text: string; next: number } {
  let next = from;
  for (let line = from; line < end && (state.isEmpty(line) || state.sCount[line] > depth); line++)
    if (!state.isEmpty(line)) next = line + 1;
  return { text: dedented(state.getLines(from, next, 0, false)), next };
}

/** Parses `text`, which starts at `line`, as blocks in the current place. */
export function nest(state: StateBlock, text: string, line: number, file?: string): void {
  const notes = notesOf(state);
  const outer = notes.origin;
  notes.origin = file === undefined ? notes.placeOf(line) : { file, line };
  state.md.block.parse(text, state.md, state.env, state.tokens);
  notes.origin = outer;
}

export function element(state: StateBlock, tag: string, attributes: Record<string, string>, fill: () => void): void {
  state.push(`${tag}_open`, tag, 1).attrs = Object.entries(attributes);
  fill();
  state.push(`${tag}_close`, tag, -1);
}

export function inline(state: StateBlock, text: string, line: number): void {
  const token = state.push("inline", "", 0);
  token.content = text;
  token.children = [];
  token.meta = { place: notesOf(state).placeOf(line) };
}

export function codeBlock(state: StateBlock, info: string, text: string, line: number): void {
  const token = state.push("fence", "code", 0);
  token.info = info;
  token.content = text.replace(/^\n+/, "");
  token.meta = { place: notesOf(state).placeOf(line + text.length - token.content.length) };
}
