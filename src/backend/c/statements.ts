// Control flow.
import { isFloat, Types } from "../../ir/builtin-types.ts";
import { Check } from "../../ir/definition.ts";
import { type Node, NodeKind } from "../../ir/node.ts";
import { SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { hasValue, wants } from "../../queries/lower/lowered.ts";
import { inLibrary } from "../homes.ts";
import { assign, declareVariable, initialize } from "./assignments.ts";
import { emitCall } from "./calls.ts";
import { runtime } from "./callees.ts";
import { ordinalOf } from "./constants.ts";
import { emitRaise, emitTry } from "./exceptions.ts";
import { read, stable } from "./expressions.ts";
import { caseLabels } from "./fields.ts";
import { sink } from "./hooks.ts";
import { equalsString } from "./magics/strings.ts";
import { emitVerbatim } from "./verbatim.ts";
import type { Storage, Writer } from "./writer.ts";

/** Receives the expression that gives a compound statement its value, inside the scopes that it stands in. */
export type Tail = (value: Node) => void;

export const isCompound = (n: Node): boolean =>
  n.kind === NodeKind.BlockStmt ||
  n.kind === NodeKind.IfStmt ||
  n.kind === NodeKind.CaseStmt ||
  n.kind === NodeKind.TryStmt;

const isList = (n: Node): boolean => n.kind === NodeKind.StmtList || n.kind === NodeKind.BlockStmt;

export function run(fn: Writer, n: Node, tail?: Tail): void {
  const outer = fn.statement;
  if (fn.out.hasLines || wants(n, Check.LineTrace)) fn.statement = n;
  if (fn.out.hasLines) runLocated(fn, n, outer, tail);
  else runStatement(fn, n, tail);
  fn.statement = outer;
}

/** To a debugger, what the library's iterators and templates put in a routine stands on the line that uses them. */
function runLocated(fn: Writer, n: Node, outer: Node, tail: Tail | undefined): void {
  const { source, out, routine } = fn;
  const isForeign =
    inLibrary(out.settings, n.pos.anchor) && !inLibrary(out.settings, routine.definition.sym.pos.anchor);
  if (n.pos.anchor !== "#" && !isForeign) fn.source = n.pos;
  if (!isList(n)) fn.located = fn.source;
  runStatement(fn, n, tail);
  fn.source = source;
  if (!isList(outer) && !isCompound(outer)) fn.located = source;
}

function runStatement(fn: Writer, n: Node, tail: Tail | undefined): void {
  const { kids } = n;
  switch (n.kind) {
    case NodeKind.StmtList:
      return kids.forEach((kid, index) => run(fn, kid, index === kids.length - 1 ? tail : undefined));
    case NodeKind.BlockStmt:
      return emitBlock(fn, n, tail);
    case NodeKind.IfStmt:
      fn.emit(`if(${read(fn, kids[0])}){`);
      run(fn, kids[1], tail);
      if (kids[2]) {
        fn.join("}else{");
        run(fn, kids[2], tail);
      }
      return fn.join("}\n");
    case NodeKind.CaseStmt:
      return emitCase(fn, n, tail);
    case NodeKind.TryStmt:
      return emitTry(fn, n, tail);
    case NodeKind.WhileStmt:
      fn.loops++;
      fn.join("for(;;){");
      run(fn, kids[0]);
      fn.loops--;
      return fn.join("}\n");
    case NodeKind.BreakStmt: {
      let target = fn.scope;
      while (target.label !== n.value) target = target.parent!;
      return fn.jumpTo(target);
    }
    case NodeKind.ReturnStmt:
      return fn.jumpTo(fn.returnScope);
    case NodeKind.RaiseStmt:
      return emitRaise(fn, n);
    case NodeKind.YieldStmt:
      return emitYield(fn, n);
    case NodeKind.IdentDefs:
      return declareVariable(fn, kids[0].sym!, kids[1]);
    case NodeKind.Asgn:
    case NodeKind.FastAsgn:
      return assign(fn, n);
    case NodeKind.DiscardStmt:
      return kids.forEach((kid) => run(fn, kid));
    case NodeKind.Pragma:
    case NodeKind.AsmStmt:
      return emitVerbatim(fn, n);
    default:
      if (tail && hasValue(n)) tail(n);
      else if (n.kind === NodeKind.Call && !fn.manages(n.type)) emitCall(fn, n, "discard");
      else if (hasValue(n)) read(fn, n);
  }
}

export function emitBlock(fn: Writer, block: Node, tail?: Tail, storage?: Storage): void {
  const scope = fn.open(
    storage ?? (fn.routine.yielding.has(block) ? "frame" : "stack"),
    block.value as number | undefined,
  );
  scope.block = block;
  run(fn, block.kids[0], tail);
  fn.close(scope);
}

function emitCase(fn: Writer, n: Node, tail: Tail | undefined): void {
  const [subject, ...branches] = n.kids;
  const type = fn.out.types.plain(subject.type!);
  if (type.kind === TypeKind.String || type.kind === TypeKind.CString || isFloat(type))
    return emitComparisons(fn, stable(fn, type, read(fn, subject)), type, branches, tail);
  const value = read(fn, subject);
  const fixed = isImmutable(subject) && !fn.knownValues.has(value) && fn.scope.storage !== "frame";
  fn.emit(`switch(${type.kind === TypeKind.Bool ? "(int)" : ""}${value}){\n`);
  for (const branch of branches) {
    const ranges = branch.kids.slice(0, -1).flatMap(rangesOf);
    fn.join(`${branch.kind === NodeKind.Else ? "default:" : caseLabels(ranges)}{`);
    if (fixed && branch.kind !== NodeKind.Else) fn.knownValues.set(value, ranges);
    run(fn, branch.last, tail);
    if (fixed) fn.knownValues.delete(value);
    fn.emit("}break;\n");
  }
  fn.join("}\n");
}

function isImmutable(n: Node): boolean {
  if (n.kind === NodeKind.DotExpr) return isImmutable(n.kids[0]);
  return (n.sym?.kind === SymKind.Param && n.sym.type.kind !== TypeKind.Sink) || n.sym?.kind === SymKind.Let;
}

function rangesOf(label: Node): [bigint, bigint][] {
  const constant = label.sym?.value ?? label;
  if (constant.kind === NodeKind.Curly || constant.kind === NodeKind.Bracket) return constant.kids.flatMap(rangesOf);
  const [low, high] = constant.kind === NodeKind.Range ? constant.kids : [constant, constant];
  return [[ordinalOf(low), ordinalOf(high)]];
}

function emitComparisons(
  fn: Writer,
  subject: string,
  type: Type,
  branches: readonly Node[],
  tail: Tail | undefined,
): void {
  const matches = (label: Node): string => {
    if (label.kind === NodeKind.Range)
      return `${subject}>=${read(fn, label.kids[0])}&&${subject}<=${read(fn, label.kids[1])}`;
    if (type.kind === TypeKind.String) return equalsString(fn, subject, label);
    if (type.kind !== TypeKind.CString) return `${subject}==${read(fn, label)}`;
    return `${runtime(fn.out, "eqCstrings")}(${subject},${read(fn, label.withType(Types.cstring))})`;
  };
  for (const [index, branch] of branches.entries()) {
    const test = branch.kind === NodeKind.Else ? "" : `if(${branch.kids.slice(0, -1).map(matches).join("||") || 0})`;
    fn.join(`${index > 0 ? "else " : ""}${test}{`);
    run(fn, branch.last, tail);
    fn.emit("}");
  }
  fn.join("\n");
}

function emitYield(fn: Writer, n: Node): void {
  const { out } = fn;
  const [value] = n.kids;
  if (value && hasValue(value)) initialize(fn, "result", value.type!, value);
  else if (value) run(fn, value);
  const state = ++fn.yields;
  if (fn.handlers > 0) {
    const { type } = fn.slots.find(({ name }) => name === "exception")!;
    fn.emit(sink(out, type, "F_->exception", `${runtime(out, "getCurrentException")}()`));
  }
  fn.act(`F_->state=${state};goto Y0;`);
  fn.join(`Y${state}:;`);
  if (fn.handlers > 0) fn.emit(`${runtime(out, "closureIterSetExc")}(F_->exception);`);
}
