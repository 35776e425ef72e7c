// Subscripts that a macro or template has written as calls.
import { Node, NodeKind } from "../../../ir/node.ts";
import { spelling } from "../lookup.ts";

/** Macros and templates write subscripts as calls of `[]` and `[]=`, which have the built-in meanings too. */
export function asSubscript(n: Node): Node | undefined {
  if (n.kind !== NodeKind.Call || n.kids.length < 2 || n.callee.sym || spelling(n.callee) !== "[]") return undefined;
  return new Node(NodeKind.BracketExpr, n.pos, n.args);
}
