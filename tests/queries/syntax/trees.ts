// Shared by the syntax tests: compact text forms of trees and errors.
import { toBytes } from "../../../src/ir/names.ts";
import { NO_POS, type Node, NodeKind } from "../../../src/ir/node.ts";
import { parseFile, parseSnippet } from "../../../src/queries/syntax/index.ts";

export const parse = (text: string) => parseFile("a.nim", toBytes(text));
export const snippet = (text: string) => parseSnippet(toBytes(text), NO_POS);

/** Identifiers stand bare, and `_` is an empty node. */
export function shape(n: Node): string {
  if (n.kind === NodeKind.Empty) return "_";
  if (n.kind === NodeKind.Ident) return n.text;
  const parts = n.value === undefined ? n.kids.map(shape) : [String(n.value)];
  if (n.comment !== undefined) parts.push(`##${n.comment}`);
  return `${NodeKind[n.kind]}(${parts.join(" ")})`;
}

export const shapeOf = (text: string) => snippet(text).kids.map(shape).join("; ");

export const errorsOf = (text: string) =>
  parse(text)
    .diagnostics.filter(({ severity }) => severity === "error")
    .map(({ pos, message }) => `${pos.line}: ${message}`);
