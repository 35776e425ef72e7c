// Leaves out of a long routine the statements that cannot bear on one place, so that a question costs less than the routine.
import { emptyNode, isRoutineDef, Node, NodeKind, someNode } from "../../../ir/node.ts";
import type { SourceFile } from "../source-file.ts";

/** A shorter routine is checked whole: that is quick, and exact even if its statements change compile-time state. */
const LEAST_BYTES = 3000;

const LOOPS = new Set([NodeKind.WhileStmt, NodeKind.ForStmt]);
const CHOICES = new Set([NodeKind.IfStmt, NodeKind.CaseStmt, NodeKind.TryStmt]);
const BRANCHES = new Set([
  ...[NodeKind.ElifBranch, NodeKind.Else, NodeKind.OfBranch],
  ...[NodeKind.ExceptBranch, NodeKind.Finally],
]);

/** What such a statement declares is gone when it ends. */
const isClosed = ({ kind }: Node): boolean => LOOPS.has(kind) || CHOICES.has(kind) || kind === NodeKind.BlockStmt;

const withLast = (n: Node, last: Node): Node => n.copy(n.kids.with(-1, last));

const nothingAt = ({ pos }: Node): Node =>
  new Node(NodeKind.StmtList, pos, [new Node(NodeKind.DiscardStmt, pos, [emptyNode(pos)])]);

/** `isStatement` says that nothing takes the node's value, so none of its branches gives the others their type. */
function narrowed(n: Node, path: ReadonlySet<Node>, isStatement: boolean): Node {
  if (!path.has(n)) return n;
  if (n.kind === NodeKind.StmtList) {
    const isLeftOut = (kid: Node): boolean => !path.has(kid) && isClosed(kid) && (isStatement || kid !== n.last);
    const kept = n.kids.filter((kid) => !isLeftOut(kid));
    return kept.length > 0 ? n.copy(kept.map((kid) => narrowed(kid, path, isStatement || kid !== n.last))) : n;
  }
  if (LOOPS.has(n.kind)) return withLast(n, narrowed(n.last, path, true));
  if (n.kind === NodeKind.BlockStmt || BRANCHES.has(n.kind)) return withLast(n, narrowed(n.last, path, isStatement));
  if (!CHOICES.has(n.kind) && n.kind !== NodeKind.WhenStmt) return n;
  const isSpare = (kid: Node): boolean =>
    isStatement && CHOICES.has(n.kind) && BRANCHES.has(kid.kind) && !path.has(kid);
  return n.copy(
    n.kids.map((kid) => (isSpare(kid) ? withLast(kid, nothingAt(kid.last)) : narrowed(kid, path, isStatement))),
  );
}

/** An item as far as it bears on the code at `offset`. */
export function itemAround(file: SourceFile, item: Node, offset: number): Node {
  if (!isRoutineDef(item) || item.kind === NodeKind.TemplateDef) return item;
  const { start, end } = file.extentOf(item);
  const [path, result] = [file.pathTo(offset), item.formals.kids[0]];
  const infersResult = someNode(result, ({ value }) => value === "auto");
  // The body of a local template or generic means what its uses make of it, and those may stand anywhere.
  const isInLocalRoutine = path.slice(0, -1).some(isRoutineDef);
  if (end - start < LEAST_BYTES || infersResult || isInLocalRoutine) return item;
  const body = item.routineBody;
  return withLast(item, narrowed(body, new Set([body, ...path]), result.kind === NodeKind.Empty));
}
