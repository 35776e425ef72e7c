// Lays out a routine's header for reading: lines break only between parameters or pragmas.
import { fromBytes } from "../../ir/names.ts";
import { emptyNode, type Node, RoutinePart } from "../../ir/node.ts";
import { renderTree } from "../syntax/render.ts";

const WIDTH = 92;
const INDENT = "    ";

export const oneLine = (n: Node): string =>
  fromBytes(renderTree(n, { docComments: false }))
    .trim()
    .replace(/(?<=[([{]|\{\.)\s*\n\s*/g, "")
    .replace(/\s*\n\s*/g, " ");

function filled(opening: string, parts: readonly string[], separator: string, closing: string, indent: string): string {
  const lines = [opening];
  parts.forEach((part, index) => {
    const piece = part + (index === parts.length - 1 ? closing : separator);
    const longer = `${lines.at(-1)}${index > 0 ? " " : ""}${piece}`;
    if (index === 0 || longer.length <= WIDTH) lines[lines.length - 1] = longer;
    else lines.push(indent + piece);
  });
  return lines.join("\n") + (parts.length === 0 ? closing : "");
}

/** `routine` has no body. */
export function headerText(routine: Node): string {
  const whole = oneLine(routine);
  if (whole.length <= WIDTH) return whole;
  const { resultType: result, paramGroups: groups } = routine.formals;
  const name = oneLine(
    routine.copy(routine.kids.map((kid, part) => (part < RoutinePart.Params ? kid : emptyNode(kid.pos)))),
  );
  const head = filled(`${name}(`, groups.map(oneLine), ";", `)${oneLine(result) && `: ${oneLine(result)}`}`, INDENT);
  const pragmas = routine.pragmas.kids.map(oneLine);
  return pragmas.length === 0 ? head : `${head}\n${filled("  {.", pragmas, ",", ".}", INDENT)}`;
}
