// Control flow.
import { isFloat } from "../../../ir/builtin-types.ts";
import type { VerbatimPart } from "../../../ir/lowered/statements.ts";
import { constantOrdinal, type Value } from "../../../ir/lowered/values.ts";
import { isLiteral, isStringLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { resolveRoutine } from "../callees.ts";
import { requireAssignable } from "../javascript/limits.ts";
import { hasValue } from "../simplify/tree.ts";
import { assign, declareVariable, initialize } from "./assignments.ts";
import { ANYTHING, type Builder, RETURN, type Scope } from "./builder.ts";
import { lowerCall } from "./calls.ts";
import { runRaise, runTry } from "./exceptions.ts";
import { read } from "./expressions.ts";
import { sink } from "./hook-uses.ts";
import { runParallelLoop } from "./parallel-loops.ts";
import { anyOf, test } from "./values.ts";

/** Receives the expression that gives a compound statement its value, inside the scopes that it stands in. */
export type Tail = (value: Node) => void;

export function run(fn: Builder, n: Node, tail?: Tail): void {
  fn.lines.at(n, () => runStatement(fn, n, tail));
}

function runStatement(fn: Builder, n: Node, tail: Tail | undefined): void {
  const { kids } = n;
  switch (n.kind) {
    case NodeKind.StmtList:
      return kids.forEach((kid, index) => run(fn, kid, index === kids.length - 1 ? tail : undefined));
    case NodeKind.BlockStmt:
      return runBlock(fn, n, tail);
    case NodeKind.IfStmt:
      return fn.when(read(fn, kids[0]), () => run(fn, kids[1], tail), kids[2] && ((): void => run(fn, kids[2], tail)));
    case NodeKind.CaseStmt:
      return runCase(fn, n, tail);
    case NodeKind.TryStmt:
      return runTry(fn, n, tail);
    case NodeKind.WhileStmt:
      return n.value === undefined ? fn.loop(() => run(fn, kids[0])) : runParallelLoop(fn, n);
    case NodeKind.BreakStmt:
      return fn.leave(n.value as number);
    case NodeKind.ReturnStmt:
      return fn.leave(RETURN);
    case NodeKind.RaiseStmt:
      return runRaise(fn, n);
    case NodeKind.YieldStmt:
      return runYield(fn, n);
    case NodeKind.IdentDefs:
      return declareVariable(fn, n.name.sym!, kids[1]);
    case NodeKind.VarSection:
      fn.emit({ kind: "initializeGlobal", index: n.value as number });
      fn.writes.push(ANYTHING);
      return void fn.raises++;
    case NodeKind.Asgn:
    case NodeKind.FastAsgn:
      if (fn.types.forJavaScript) requireAssignable(fn.types, n.target);
      return assign(fn, n);
    case NodeKind.DiscardStmt:
      return kids.forEach((kid) => run(fn, kid));
    case NodeKind.Pragma:
    case NodeKind.AsmStmt:
      return runVerbatim(fn, n);
    default:
      if (tail && hasValue(n)) tail(n);
      else if (n.kind === NodeKind.Call && !fn.manages(n.type)) lowerCall(fn, n, "discard");
      else if (hasValue(n)) read(fn, n);
  }
}

export function runBlock(fn: Builder, block: Node, tail?: Tail, storage?: Scope["storage"]): void {
  storage ??= fn.routine.yielding.has(block) ? "frame" : "stack";
  fn.scoped(() => run(fn, block.body, tail), block.value as number | undefined, block, storage);
}

function runCase(fn: Builder, n: Node, tail: Tail | undefined): void {
  const { selector, branches: all } = n;
  const type = fn.types.plain(selector.type!);
  const subject = read(fn, selector);
  if (type.kind === TypeKind.String || type.kind === TypeKind.CString || isFloat(type))
    return runComparisons(fn, fn.stable(subject), all, tail);
  const isFixed = isImmutable(selector) && fn.scope.storage !== "frame";
  const fallback = all.find(({ kind }) => kind === NodeKind.Else);
  const branches = all
    .filter((branch) => branch !== fallback)
    .map((branch) => {
      const ranges = branch.leading.flatMap(labelRanges);
      if (isFixed) fn.narrowed.push({ place: subject, ranges });
      const body = fn.branch(() => run(fn, branch.last, tail));
      if (isFixed) fn.narrowed.pop();
      return { ranges, body };
    });
  const otherwise = fallback ? fn.branch(() => run(fn, fallback.last, tail)) : [];
  fn.emit({ kind: "switch", subject, branches, otherwise });
  fn.join();
}

function isImmutable(n: Node): boolean {
  if (n.kind === NodeKind.DotExpr) return isImmutable(n.receiver);
  return (n.sym?.kind === SymKind.Param && n.sym.type.kind !== TypeKind.Sink) || n.sym?.kind === SymKind.Let;
}

/** The ordinals of a label of `case`, or of a constant set. */
export function labelRanges(label: Node): [bigint, bigint][] {
  const constant = label.sym?.value ?? label;
  if (constant.kind === NodeKind.Curly || constant.kind === NodeKind.Bracket) return constant.kids.flatMap(labelRanges);
  const [low, high] = constant.kind === NodeKind.Range ? constant.kids : [constant, constant];
  return [[constantOrdinal(low), constantOrdinal(high)]];
}

function runComparisons(fn: Builder, subject: Value, branches: readonly Node[], tail: Tail | undefined, at = 0): void {
  const branch = branches[at];
  if (branch.kind === NodeKind.Else) return run(fn, branch.last, tail);
  const valueOf = (label: Node): Value => read(fn, isLiteral(label) ? label.withType(subject.type) : label);
  const matches = (label: Node): Value => {
    if (label.kind !== NodeKind.Range) return test("equal", subject, valueOf(label));
    const [low, high] = label.kids.map(valueOf);
    return test("and", test("lessOrEqual", low, subject), test("lessOrEqual", subject, high));
  };
  fn.when(
    anyOf(branch.leading.map(matches)),
    () => run(fn, branch.last, tail),
    () => at + 1 < branches.length && runComparisons(fn, subject, branches, tail, at + 1),
  );
}

function runYield(fn: Builder, n: Node): void {
  const value = n.operand;
  const { result } = fn.routine.definition;
  if (value && hasValue(value) && result) initialize(fn, fn.variables.get(result.key)!, value);
  else if (value) run(fn, value);
  const kept = fn.within.handlers > 0 ? fn.suspendedException : undefined;
  if (kept) sink(fn, kept, fn.produce("currentException", kept.type, []));
  fn.emit({ kind: "yield" });
  fn.writes.push(ANYTHING);
  fn.join();
  if (kept) fn.perform("setCurrentException", kept);
}

function verbatimPart(fn: Builder, part: Node): VerbatimPart {
  const { sym } = part;
  if (isStringLiteral(part)) return part.text;
  if (part.kind === NodeKind.Type) return { kind: "typeName", type: part.type! };
  if (sym?.kind === SymKind.Field) return { kind: "memberName", sym };
  if (sym && isRoutineKind(sym.kind)) return { kind: "memberName", sym: resolveRoutine(fn.types, sym, part.pos) };
  return read(fn, part);
}

function runVerbatim(fn: Builder, n: Node): void {
  const parts = n.kids.map((part) => verbatimPart(fn, part));
  fn.emit({ kind: "verbatim", language: n.kind === NodeKind.AsmStmt ? "asm" : "emit", parts });
  fn.writes.push(ANYTHING);
}
