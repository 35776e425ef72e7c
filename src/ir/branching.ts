// The constructs whose value is that of one of their parts.
import { type Node, NodeKind } from "./node.ts";

export const isBranch = (n: Node): boolean =>
  n.kind === NodeKind.ElifBranch ||
  n.kind === NodeKind.ElifExpr ||
  n.kind === NodeKind.Else ||
  n.kind === NodeKind.ElseExpr ||
  n.kind === NodeKind.OfBranch ||
  n.kind === NodeKind.ExceptBranch;

export function isSequence(n: Node): boolean {
  switch (n.kind) {
    case NodeKind.StmtList:
    case NodeKind.StmtListExpr:
    case NodeKind.BlockStmt:
    case NodeKind.BlockExpr:
    case NodeKind.PragmaBlock:
      return n.kids.length > 0;
    default:
      return false;
  }
}

export function isBranching(n: Node): boolean {
  const { kind } = n;
  return (
    kind === NodeKind.IfStmt ||
    kind === NodeKind.IfExpr ||
    kind === NodeKind.CaseStmt ||
    kind === NodeKind.TryStmt ||
    kind === NodeKind.WhenStmt
  );
}

/** The expressions, one level down, of which one gives `n` its value. */
export function resultsOf(n: Node): Node[] | undefined {
  if (isSequence(n)) return [n.last];
  if (!isBranching(n)) return undefined;
  const bodies = n.kids.filter(isBranch).map((branch) => branch.last);
  return n.kind === NodeKind.TryStmt ? [n.kids[0], ...bodies] : bodies;
}

export const opensScope = (n: Node): boolean =>
  n.kind === NodeKind.BlockStmt || n.kind === NodeKind.BlockExpr || (isBranching(n) && n.kind !== NodeKind.WhenStmt);
