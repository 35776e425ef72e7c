// `#line` directives. A fragment names lines relative to their items, and they become absolute as its unit is assembled.
import type { Reader } from "../../engine/api.ts";
import { toBytes } from "../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../ir/node.ts";
import { itemLine } from "../../queries/catalog.ts";
import { quote } from "../c/names.ts";

/** The file name of code that stands for no line of Nim. */
export const GENERATED_FILE = "<generated>";

const MARK = "#at ";

export const lineMark = ({ anchor, line }: Pos): string =>
  `\n${MARK}${Buffer.from(JSON.stringify([anchor, line])).toString("base64")}\n`;

/** Gives every line of C the line of the last mark before it: one statement of Nim may take many. */
export function withLineDirectives(cx: Reader, fragment: string): string {
  const lines = [`\n#line 1 ${quote(GENERATED_FILE)}`];
  let directive = "";
  for (const text of fragment.split("\n")) {
    if (text.startsWith(MARK)) {
      const [anchor, line] = JSON.parse(Buffer.from(text.slice(MARK.length), "base64").toString()) as [string, number];
      directive = `#line ${cx.probe(itemLine, anchor) + line} ${quote(toBytes(fileOfAnchor(anchor)))}\n`;
    } else lines.push(text === "" || lines.at(-1)!.endsWith("\\") ? text : directive + text);
  }
  return `${lines.join("\n")}\n`;
}
