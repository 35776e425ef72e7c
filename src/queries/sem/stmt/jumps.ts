// `return`, `yield`, `raise`, `break` and `continue`.
import { resultsOf } from "../../../ir/branching.ts";
import { isMutableView, isVoid, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { emptyNode, Node, NodeKind, someNode, symNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { inheritanceDistance } from "../../types/structure.ts";
import { resultTypeAdvice } from "../advice/results.ts";
import { type Checker, Mode } from "../checker.ts";
import { checkExpr, checkValue, requireValue, Use } from "../expr/check.ts";
import { initializer } from "../expr/coerce.ts";
import { failUndeclared, isName, nameOf, plainMeaning, systemSymbol } from "../lookup.ts";
import { Fit, fitOf } from "../overload/relation.ts";
import { attempt, expectKids, failMismatch, warn } from "../report.ts";
import { isCppException } from "../routines/cpp.ts";
import { mapResults } from "./results.ts";

const isView = (type: Type): boolean => isMutableView(type) || type.kind === TypeKind.Lent;

/** Checks what a routine returns or yields, guided by its result type if that is known. */
export function checkReturned(c: Checker, n: Node): Node {
  const returns = c.frame.returns!;
  return checkExpr(
    c,
    n,
    returns.open || isVoid(returns) ? undefined : skipModifiers(returns),
    isView(returns) ? Use.Place : Use.Value,
  );
}

/** Fits a value to the routine's result type, which the first value settles if it was `auto` or a type class. */
export function fitReturned(c: Checker, value: Node): Node {
  const { frame } = c;
  const declared = frame.returns!;
  if (declared.open) {
    const type = requireValue(value).type!;
    if (fitOf(c, declared, type, value) === Fit.None) failMismatch(value, declared);
    frame.returns = isView(declared) ? declared.with({ kids: [type] }) : type;
    frame.result = frame.result?.with({ type: frame.returns });
  }
  return initializer(c, value, frame.returns!);
}

export function assignResult(c: Checker, value: Node): Node {
  const fitted = fitReturned(c, value);
  c.frame.usesResult = true;
  return new Node(NodeKind.Asgn, value.pos, [symNode(c.frame.result!, value.pos), fitted]);
}

/** Whether a `defer` or `finally` that names `result` runs between the making of `n`'s value and the end of `n`. */
function cleanupSeesResult(n: Node): boolean {
  // A `defer` in a list of statements, such as a template gives, belongs to the list around that.
  const seesResult = (kid: Node): boolean =>
    kid.kind === NodeKind.StmtList
      ? kid.kids.some(seesResult)
      : (kid.kind === NodeKind.Defer || kid.kind === NodeKind.Finally) &&
        someNode(kid, ({ sym }) => sym?.kind === SymKind.Result);
  const parts = isVoid(n.type) ? undefined : resultsOf(n);
  return parts !== undefined && (n.kids.some(seesResult) || parts.some(cleanupSeesResult));
}

/** Assigns the value that ends a routine to `result`, before any cleanup that looks at it. */
export function assignBodyValue(c: Checker, n: Node): Node {
  if (!c.frame.usesResult || !cleanupSeesResult(n)) return assignResult(c, n);
  return mapResults(n, Types.void, (value) => assignBodyValue(c, value))!;
}

export function checkReturn(c: Checker, n: Node): Node {
  expectKids(n, 1, 1);
  const { routine, returns, result } = c.frame;
  const isInline = routine?.kind === SymKind.Iterator && routine.type.traits!.callConv !== "closure";
  if (!returns || isInline) fail(n.pos, StatementErrors.MisplacedReturn());
  let value = n.operand;
  if (value.kind === NodeKind.Empty) return n;
  if (value.kind === NodeKind.Asgn && value.target.sym?.kind === SymKind.Result) value = value.source;
  if (!result) {
    const typeOfValue = (): Type | undefined => attempt(c, (trial) => checkValue(trial, value).type);
    fail(n.pos, StatementErrors.UnexpectedResultValue(), () => resultTypeAdvice(c, typeOfValue()));
  }
  const checked = checkReturned(c, value);
  if (checked.sym?.key === result.key) return n.copy([emptyNode(n.pos)]);
  if (isVoid(checked.type) && c.frame.returns!.kind === TypeKind.Anything)
    return new Node(NodeKind.StmtList, n.pos, [checked, n.copy([emptyNode(n.pos)])]);
  return n.copy([assignResult(c, checked)]);
}

export function checkYield(c: Checker, n: Node): Node {
  expectKids(n, 1, 1);
  const { routine, returns } = c.frame;
  if (routine?.kind !== SymKind.Iterator || !returns) fail(n.pos, StatementErrors.MisplacedYield());
  if (n.operand.kind === NodeKind.Empty)
    return isVoid(returns) || returns.open ? n : fail(n.pos, StatementErrors.YieldWithoutValue());
  if (isVoid(returns)) fail(n.pos, StatementErrors.UnexpectedResultValue());
  return n.copy([fitReturned(c, requireValue(checkReturned(c, n.operand)))]);
}

export function checkRaise(c: Checker, n: Node): Node {
  expectKids(n, 1, 1);
  if (n.operand.kind === NodeKind.Empty) return n;
  const value = checkValue(c, n.operand);
  const type = value.type!;
  if (isCppException(c, type)) return n.copy([value]);
  if (type.kind !== TypeKind.Ref) fail(n.pos, StatementErrors.RaiseOfNonRef());
  if (inheritanceDistance(c.cx, type.elem, systemSymbol(c, "Exception", n.pos).type) < 0) {
    fail(n.pos, StatementErrors.RaiseOfNonException(typeToString(type)));
  }
  return n.copy([value]);
}

export function checkBreak(c: Checker, n: Node): Node {
  expectKids(n, 1, 1);
  const { label } = n;
  const word = n.kind === NodeKind.BreakStmt ? "break" : "continue";
  if (label.kind === NodeKind.Empty) {
    if (word === "continue" && c.mode & Mode.Unrolled) fail(n.pos, StatementErrors.ContinueInFieldsLoop());
    if (word === "break" && c.mode & Mode.BlockInnermost) warn(c, n.pos, Warnings.UnnamedBreak());
    const isAllowed = c.mode & (word === "break" ? Mode.InLoop | Mode.InBlock : Mode.InLoop);
    return isAllowed ? n : fail(n.pos, StatementErrors.InvalidControlFlow(word));
  }
  if (word === "continue") fail(n.pos, StatementErrors.ContinueWithLabel());
  const sym = isName(label)
    ? (plainMeaning(c, nameOf(label)) ?? failUndeclared(c, label.pos, nameOf(label)))
    : label.sym && (c.run.rebound.get(label.sym.key) ?? label.sym);
  if (sym?.kind !== SymKind.Label || sym.owner !== c.frame.routine?.key)
    fail(n.pos, StatementErrors.InvalidControlFlow(nameOf(label)));
  return n.copy([symNode(sym, label.pos)]);
}
