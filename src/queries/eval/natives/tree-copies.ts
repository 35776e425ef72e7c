// The border between the checker's immutable trees and those that compile-time code may change.
import { fail } from "../../../ir/diagnostic.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { type DraftNode, Node, NodeFlag, NodeKind, type Pos } from "../../../ir/node.ts";

/** Only a tree that holds itself is this deep. */
const DEEPEST_TREE = 10_000;

/** Every node of the copy has a list of children of its own. A `nil` child stays `nil`. */
export function editableCopy(tree: Node): DraftNode {
  const twin = tree.draft(tree.kids.map((kid) => kid && editableCopy(kid)));
  twin.flags &= ~NodeFlag.Checked;
  return twin;
}

/** A copy that compile-time code cannot reach, with `nil` spelt as a literal. */
export function finishedCopy(tree: Node | null, at: Pos, depth = 0): Node {
  if (tree === null) return new Node(NodeKind.NilLit, at);
  if (depth > DEEPEST_TREE) fail(at, EvaluationErrors.CyclicTree());
  const copy = tree.copy(tree.kids.map((kid) => finishedCopy(kid, at, depth + 1)));
  const isLiteral = copy.flags & NodeFlag.TreeLiteral && copy.kids.length === 2;
  return isLiteral ? new Node(NodeKind.NimNodeLit, copy.pos, [copy.last], copy.type) : copy;
}
