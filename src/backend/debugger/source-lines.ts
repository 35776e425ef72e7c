// `#line` directives. A fragment names lines relative to their items, and they become absolute as its unit is assembled.
import type { Reader } from "../../engine/api.ts";
import type { Fragment, LineMark } from "../../ir/emitted.ts";
import { toBytes } from "../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../ir/node.ts";
import { itemLine } from "../../queries/catalog.ts";
import { actualPathOf } from "../../queries/types/paths.ts";
import { quote } from "../c/names.ts";

/** The file name of code that stands for no line of Nim. */
export const GENERATED_FILE = "<generated>";

/** C in pieces, with the places between them where a line of Nim starts. */
export type MarkedText = string | Pick<LineMark, "pos"> | readonly MarkedText[];

export function joinMarked(marked: MarkedText): Pick<Fragment, "text" | "lines"> {
  let text = "";
  const lines: LineMark[] = [];
  const add = (piece: MarkedText): void => {
    if (typeof piece === "string") text += piece;
    else if ("length" in piece) piece.forEach(add);
    else lines.push({ offset: text.length, pos: piece.pos });
  };
  add(marked);
  return lines.length > 0 ? { text, lines } : { text };
}

function directive(cx: Reader, pos?: Pos): string {
  if (!pos) return `\n#line 1 ${quote(GENERATED_FILE)}\n`;
  return `\n#line ${cx.probe(itemLine, pos.anchor) + pos.line} ${quote(toBytes(actualPathOf(cx, fileOfAnchor(pos.anchor))))}\n`;
}

/** `prefix` stands before the fragment's text. */
export function withLineDirectives(cx: Reader, prefix: string, { text, lines = [] }: Fragment): string {
  const marked = lines.map(({ offset, pos }, i) => directive(cx, pos) + text.slice(offset, lines[i + 1]?.offset));
  return `${directive(cx)}${prefix}${text.slice(0, lines[0]?.offset)}${marked.join("")}\n`;
}
