// `getAst`, and so `quote`: expands a template or macro from compile-time code.
import { type DraftNode, leaf, Node, NodeKind, type Pos } from "../../../ir/node.ts";
import type { Type } from "../../../ir/type.ts";
import { literalOf } from "../constants.ts";
import type { Machine } from "../machine.ts";
import type { Value } from "../runtime/values.ts";
import { editableCopy, finishedCopy } from "./tree-copies.ts";

export function expandToTree(machine: Machine, call: Node, args: readonly (DraftNode | null)[]): Node {
  // As in Nim, each argument counts as written in the call from now on, though its parts stay where they were.
  for (const arg of args) if (arg) arg.pos = call.pos;
  const trees = args.map((arg) => finishedCopy(arg, call.pos));
  machine.expanding = true;
  try {
    const tree = machine.host.expand(call.callee.sym!, trees, call.copy([call.callee, ...trees]));
    return editableCopy(tree.kind === NodeKind.StmtList && tree.kids.length === 1 ? tree.last : tree);
  } finally {
    machine.expanding = false;
  }
}

export const quotedValue = ({ cx }: Machine, value: Value, type: Type, pos: Pos): Node =>
  literalOf(cx, value, type, pos);
export const treeOfParts = (list: Node, parts: Node[]): Node => new Node(list.kind, list.pos, parts);

/** What `varargsLen` expands to. */
export function lengthLiteral(list: Node): Node {
  const literal = leaf(NodeKind.IntLit, list.pos, BigInt(list.kids.length));
  return editableCopy(literal);
}
