// Statement lists, and the simple statements.
import { resultsOf } from "../../../ir/branching.ts";
import { isVoid, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import { emptyNode, NO_POS, Node, NodeFlag, NodeKind } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import { unusedAdvice } from "../advice/results.ts";
import { type Checker, inScope, Mode } from "../checker.ts";
import { checkExpr, checkValue, mayBePart, Use } from "../expr/check.ts";
import { evaluateChecked, inStaticCode } from "../expr/constants.ts";
import { checkConceptStatement } from "../generics/concept-predicate.ts";
import { noteUnreachable } from "../notes/suspicious.ts";
import { expectKids, failQuietly, recovering } from "../report.ts";
import { assignsResult, isDiscardable, mapResults } from "./results.ts";

function failUnused(c: Checker, n: Node): never {
  let value = n;
  for (let inner: Node[] | undefined = resultsOf(n); inner; inner = resultsOf(value)) {
    value = inner.find((part) => !isVoid(part.type) && !isDiscardable(part)) ?? inner[0];
  }
  const isRoutine = n.type!.kind === TypeKind.Proc;
  fail(value.pos, StatementErrors.Unused(renderTree(value), typeToString(n.type!), isRoutine), () =>
    unusedAdvice(c, n, value),
  );
}

/** A checked node in a place that takes no value. */
export function asStatement(c: Checker, n: Node): Node {
  if (n.sym?.kind === SymKind.Module) fail(n.pos, StatementErrors.NameAsStatement(n.sym.name));
  if (isVoid(n.type)) return n;
  if (c.inferring) return checkConceptStatement(c, n);
  if (n.kind === NodeKind.NilLit) return emptyNode(n.pos);
  if (!isDiscardable(n)) failUnused(c, n);
  const dropped = (value: Node): Node =>
    mapResults(value, Types.void, dropped) ??
    (value.kind === NodeKind.HiddenDeref ||
    value.kind === NodeKind.HiddenStdConv ||
    value.kind === NodeKind.HiddenSubConv
      ? dropped(value.last)
      : value);
  return dropped(n);
}

/** The list, among those that give `n` its value, that has assigned to `result` by then. */
function listAfterResult(n: Node): Node | undefined {
  if (isVoid(n.type)) return undefined;
  if (n.kind === NodeKind.StmtListExpr && n.kids.some(assignsResult)) return n;
  return resultsOf(n)?.map(listAfterResult).find(Boolean);
}

/** In the body of a routine, or of a branch of `case` or `try`, a list that assigns to `result` has no value. */
export function voidAfterResult(c: Checker, n: Node): Node {
  const list = c.frame.usesResult ? listAfterResult(n) : undefined;
  if (!list || list.type!.kind === TypeKind.Nil || c.mode & Mode.TypeOnly) return n;

  return isDiscardable(list) ? asStatement(c, n) : failUnused(c, list);
}

function checkListed(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  const isPart = (n.flags & (NodeFlag.Part | NodeFlag.Checked)) === NodeFlag.Part && !c.scope.topLevel;
  return isPart && mayBePart(c, use) ? c.run.recursion.checkPart(c, n, Use.Divisible) : checkExpr(c, n, expected, use);
}

export function checkStatement(c: Checker, n: Node, use = Use.Value): Node {
  if (n.pos.anchor !== NO_POS.anchor) c.run.reports.statement = n.pos;
  return recovering(c, () => asStatement(c, checkListed(c, n, undefined, use))) ?? emptyNode(n.pos);
}

/** Stands for the list of an empty node and `n`. Names, literals and types stay bare, as constants are made of them. */
export const afterComment = (n: Node): Node =>
  n.kids.length === 0 || n.type?.kind === TypeKind.TypeDesc ? n : n.withFlag(NodeFlag.AfterComment);

export function checkStatementList(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  let last = n.kids.length - 1;
  while (last > 0 && n.kids[last].kind === NodeKind.CommentStmt) last--;
  const kids: Node[] = [];
  for (let i = 0; i < last; i++) kids.push(checkStatement(c, n.kids[i], use & Use.Divisible));
  if (last < 0) return new Node(NodeKind.StmtList, n.pos, kids, Types.void);
  if (c.run.usage) noteUnreachable(c, n, kids);
  const value = checkListed(c, n.kids[last], expected, use & ~Use.Expansion);
  if (
    kids.length === 0 &&
    value.kind !== NodeKind.Defer &&
    !(n.flags & NodeFlag.BlockArgument && use & Use.Operand && isVoid(value.type))
  )
    return value;
  if (last === 1 && n.kids[0].kind === NodeKind.Empty && !isVoid(value.type)) return afterComment(value);
  if (isVoid(value.type)) kids.push(value, ...n.kids.slice(last + 1));
  else kids.push(value);
  return new Node(
    isVoid(value.type) ? NodeKind.StmtList : NodeKind.StmtListExpr,
    n.pos,
    kids,
    value.type ?? Types.void,
  );
}

export function checkDiscard(c: Checker, n: Node): Node {
  expectKids(n, 1, 1);
  if (n.operand.kind === NodeKind.Empty) return n;
  const value = checkValue(c, n.operand);
  if (value.type!.kids.at(-1)?.kind === TypeKind.Empty) fail(n.pos, StatementErrors.NothingToDiscard());
  if (value.type!.kind === TypeKind.TypeDesc && !c.inferring) return n.copy([emptyNode(n.pos)]);
  if (value.type!.kind === TypeKind.Proc && value.kind === NodeKind.Sym && value.sym!.params) {
    fail(n.pos, StatementErrors.RoutineDiscarded(renderTree(value)));
  }
  return n.copy([value]);
}

export function checkDefer(c: Checker, n: Node): Node {
  expectKids(n, 1, 1);
  if (c.scope.topLevel) fail(n.pos, StatementErrors.TopLevelDefer());
  return n.copy([checkStatement(inScope(c), n.operand)]);
}

export function checkStaticBlock(c: Checker, n: Node): Node {
  expectKids(n, 1, 1);
  const inner = inStaticCode(c, c.frame.global);
  const body = checkStatement(inner, n.operand);
  if (inner.frame.failed) failQuietly(n.pos);
  if (!(c.mode & Mode.Generic))
    evaluateChecked(inner, body.type && !isVoid(body.type) ? new Node(NodeKind.DiscardStmt, n.pos, [body]) : body);
  return new Node(NodeKind.DiscardStmt, n.pos, [emptyNode(n.pos)]);
}
