// The value that a branching construct yields.
import { isBranch, isBranching, isSequence, resultsOf } from "../../../ir/branching.ts";
import { isVoid, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { isCall, type Node, NodeFlag, NodeKind } from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";

const AS_STATEMENT: Partial<Record<NodeKind, NodeKind>> = {
  [NodeKind.StmtListExpr]: NodeKind.StmtList,
  [NodeKind.BlockExpr]: NodeKind.BlockStmt,
  [NodeKind.IfExpr]: NodeKind.IfStmt,
};

/** `n` at another type, with `change` applied to each of its results. `undefined` if it has no such parts. */
export function mapResults(n: Node, type: Type, change: (value: Node) => Node): Node | undefined {
  if (!isSequence(n) && !isBranching(n)) return undefined;
  const apply = (value: Node): Node => (isVoid(value.type) ? value : change(value));
  const inLast = (parent: Node): Node => parent.copy([...parent.leading, apply(parent.last)]);
  const inPart = (kid: Node, i: number): Node =>
    isBranch(kid) ? inLast(kid) : i === 0 && n.kind === NodeKind.TryStmt ? apply(kid) : kid;
  const mapped = isSequence(n) ? inLast(n) : n.copy(n.kids.map(inPart));
  return mapped.withType(type).withKind(type === Types.void ? (AS_STATEMENT[n.kind] ?? n.kind) : n.kind);
}

function breaksOut(n: Node, label: string | undefined, isInnermost: boolean): boolean {
  if (n.kind === NodeKind.BreakStmt) return n.label.sym ? n.label.sym.key === label : isInnermost;
  const captures = n.kind === NodeKind.WhileStmt || n.kind === NodeKind.ForStmt || n.kind === NodeKind.BlockStmt;
  return n.kids.some((kid) => breaksOut(kid, label, isInnermost && !captures));
}

/** Whether control never reaches the end of `n`. */
export function endsInJump(n: Node): boolean {
  switch (n.kind) {
    case NodeKind.ReturnStmt:
    case NodeKind.RaiseStmt:
    case NodeKind.BreakStmt:
    case NodeKind.ContinueStmt:
      return true;
    case NodeKind.IfStmt:
    case NodeKind.IfExpr:
      if (n.last.kids.length !== 1) return false;
      break;
    case NodeKind.BlockStmt:
    case NodeKind.BlockExpr:
      if (breaksOut(n.last, n.label.sym?.key, true)) return false;
      break;
    case NodeKind.CaseStmt:
      if (n.last.kind !== NodeKind.Else && !(n.flags & NodeFlag.Exhaustive)) return false;
      break;
    default:
      if (isCall(n)) return n.callee.sym?.has(SymFlag.NoReturn) === true || n.callee.type?.traits?.noReturn === true;
  }
  return resultsOf(n)?.every(endsInJump) ?? false;
}

/** Whether the value of `n` comes only from calls that are `discardable`. */
export function isDiscardable(n: Node): boolean {
  if (n.kind === NodeKind.HiddenDeref || n.kind === NodeKind.HiddenStdConv || n.kind === NodeKind.HiddenSubConv)
    return isDiscardable(n.last);
  if (isCall(n)) return n.callee.sym?.has(SymFlag.Discardable) === true;
  return resultsOf(n)?.every((value) => isVoid(value.type) || isDiscardable(value)) ?? false;
}

const endsInValue = (n: Node): boolean => resultsOf(n)?.some(endsInValue) ?? !isVoid(n.type);

/** Whether a statement is, or in each of its branches holds, an assignment to `result`. */
export function assignsResult(n: Node): boolean {
  switch (n.kind) {
    case NodeKind.Asgn:
      return n.target.sym?.kind === SymKind.Result && skipModifiers(n.target.sym.type) === n.target.sym.type;
    case NodeKind.StmtList:
      return n.kids.some(assignsResult);
    case NodeKind.BlockStmt:
      // The block of an unrolled `fields` loop has no type, and does not count.
      return n.type !== undefined && assignsResult(n.last);
    case NodeKind.PragmaBlock:
    case NodeKind.WhileStmt:
    case NodeKind.ForStmt:
      return assignsResult(n.last);
    case NodeKind.IfStmt:
    case NodeKind.WhenStmt:
    case NodeKind.CaseStmt:
    case NodeKind.TryStmt: {
      // A branch that ends in a jump, or in a value that is dropped, has no say.
      const bodies = resultsOf(n)!.filter((body) => !endsInJump(body));
      const others = bodies.filter((body) => !assignsResult(body));
      return others.length < bodies.length && others.every(endsInValue);
    }
    default:
      return false;
  }
}
