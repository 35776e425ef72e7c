// What was meant by a value that nothing uses, by one that a routine cannot return, and by a `case` that lacks branches.
import { isVoid } from "../../../ir/builtin-types.ts";
import { type Advice, advised, type Diagnostic, diagnosticAt, type Fix, remark } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { isCall, type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { KEYWORDS } from "../../syntax/lexer/token.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import type { Checker } from "../checker.ts";
import type { CallSite } from "../overload/resolve.ts";
import { mismatchAdvice } from "./differences.ts";
import { awaitedType, waitingWord } from "./wrappers.ts";

const writtenType = (type: Type): string => typeToString(type, { asWritten: true });

/** For a routine without a result type that gives a value of this type. */
export function resultTypeAdvice({ frame: { routine } }: Checker, type: Type | undefined): Advice {
  if (!routine || routine.name.startsWith(":")) return {};
  const { name, pos } = routine;
  const text = type && writtenType(type);
  const isWritable = text !== undefined && /^[\w[\](), ]+$/.test(text) && !routine.origin && !/empty|nil/.test(text);
  return {
    notes: [{ pos, message: `'${withoutGensym(name)}' has no result type` }],
    fixes: isWritable ? [{ title: `declare it as ': ${text}'`, edit: { kind: "result type", pos, type: text } }] : [],
  };
}

/** Whether the statement `n` is the one that ends the body of a routine without a result. */
function endsRoutine({ frame: { source, routine, result } }: Checker, n: Node): boolean {
  if (!source || result || routine!.kind === SymKind.Iterator) return false;
  let last = source.routineBody;
  while (last.kind === NodeKind.StmtList && last.kids.length > 0) last = last.last;
  const value = n.kind === NodeKind.StmtListExpr ? n.last : n;
  const isBranching = value.kind === NodeKind.IfExpr || value.kind === NodeKind.CaseStmt;
  const isStatement = last.kind >= NodeKind.IfStmt && last.kind <= NodeKind.BlockStmt;
  return value.pos.anchor === last.pos.anchor && value.pos.line === last.pos.line && (isBranching || !isStatement);
}

/** Whether the code is there only for its value, so that dropping the value cannot be meant. */
function onlyComputes(value: Node): boolean {
  const callee = isCall(value) ? value.callee : undefined;
  if (!callee) return value.kind !== NodeKind.HiddenDeref || onlyComputes(value.operand);
  const isPure = callee.type?.traits?.noSideEffect === true || /^\W/.test(callee.sym?.name ?? "a");
  return isPure && !callee.type?.params.some(({ kind }) => kind === TypeKind.Var || kind === TypeKind.Ref);
}

/** `statement` has a value, which comes from its part `value`. */
export function unusedAdvice(c: Checker, statement: Node, value: Node): Advice {
  const { pos } = value;
  const type = statement.type!;
  const prefix = (text: string): Fix => ({
    title: `write '${text}' before it`,
    edit: { kind: "prefix", pos, text: `${text} ` },
  });
  const awaited = awaitedType(type);
  if (awaited) {
    const word = waitingWord(c);
    const notes = [
      remark("nothing waits for this Future; 'asyncCheck' lets it run on its own, and 'discard' loses its errors"),
    ];
    return { notes, fixes: word ? [prefix(isVoid(awaited) ? word : `discard ${word}`)] : [] };
  }
  if (type.kind === TypeKind.Proc) {
    const isPlain = type.paramCount === 0 && isVoid(type.result);
    return { fixes: isPlain ? [{ title: "call it with '()'", edit: { kind: "suffix", pos, text: "()" } }] : [] };
  }
  if (!onlyComputes(value)) return { fixes: [prefix("discard")] };
  const assigned = value.callee?.sym?.name === "==" ? value.firstArg.sym?.kind : undefined;
  if (assigned === SymKind.Var || assigned === SymKind.Result) {
    const fix: Fix = { title: "assign with '='", edit: { kind: "operator", pos, to: "=" } };
    return { notes: [remark("'==' compares, and '=' assigns")], fixes: [fix] };
  }
  if (endsRoutine(c, statement)) return resultTypeAdvice(c, type);
  return { notes: [remark("it only computes a value, and changes nothing")] };
}

/** The `async` macro turns `return value` into a call that completes its future. This speaks of the `return`. */
export function asyncReturnError(c: Checker, { args, pos }: CallSite): Diagnostic | undefined {
  const [future, value] = args.map(({ checked }) => checked);
  const wanted = future?.sym?.name.startsWith("retFutParamSym") ? awaitedType(future.type!) : undefined;
  if (!wanted || !value?.type) return undefined;
  if (isVoid(wanted)) {
    const notes = [
      remark(`an async routine that returns this is declared with ': Future[${writtenType(value.type)}]'`),
    ];
    return { ...diagnosticAt(pos, StatementErrors.UnexpectedResultValue()), notes };
  }
  const message = ExpressionErrors.TypeMismatch.value(
    typeToString(value.type),
    renderTree(value),
    typeToString(wanted),
  );
  return advised(diagnosticAt(value.pos, message), () => mismatchAdvice(c, value, wanted));
}

/** `values` are those of an enum, or none for another type. A branch of an expression cannot be left empty. */
export function missingBranchesAdvice(pos: Pos, values: readonly string[], isExpression: boolean): Advice {
  const body = isExpression ? 'raiseAssert "not handled yet"' : "discard";
  const labels = values
    .map(withoutGensym)
    .map((name) => (KEYWORDS.has(name) || /^\W/.test(name) ? `\`${name}\`` : name));
  const branches = labels.length > 0 ? labels.map((label) => `of ${label}: ${body}`) : [`else: ${body}`];
  const title = labels.length > 0 ? "add the missing branches" : "add an 'else' branch";
  return { fixes: [{ title, edit: { kind: "add branches", pos, branches } }] };
}
