// Values that are only read. Each function writes the statements that an expression needs, and gives C without side
// effects; a temporary that it makes is destroyed with the current scope.
import { isMutableView, isOpenArray, skipModifiers } from "../../ir/builtin-types.ts";
import { notImplemented } from "../../ir/diagnostic.ts";
import { isLiteral, type Node, NodeKind, someNode } from "../../ir/node.ts";
import { isRoutineKind, isVariable, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { hasValue, isClosure, isStatic, isView, ownsFields } from "../../queries/lower/lowered.ts";
import { lenders, overlaps, pathOf } from "../../queries/lower/paths.ts";
import { sizeAndAlign } from "../../queries/types/size.ts";
import { emitCall, routineCallee } from "./calls.ts";
import { store } from "./collector.ts";
import { constantPlace, constantValue, zeroInitializer } from "./constants.ts";
import { closureValue, construct } from "./constructors.ts";
import { convert, reinterpret } from "./conversions.ts";
import { duplicate } from "./hooks.ts";
import { constructSet } from "./magics/sets.ts";
import { cast } from "./names.ts";
import { take } from "./ownership.ts";
import { address, elements, place } from "./places.ts";
import { isCompound, run } from "./statements.ts";
import { cType } from "./types.ts";
import type { Writer } from "./writer.ts";

/** Runs all but the last expression of a statement list, and gives that one. */
export function lastOf(fn: Writer, n: Node): Node {
  while (n.kind === NodeKind.StmtList && n.kids.length > 0 && hasValue(n)) {
    for (const statement of n.kids.slice(0, -1)) run(fn, statement);
    n = n.last;
  }
  return n;
}

/** A temporary or a number. */
export const isFixed = (c: string): boolean => /^((F_->)?t\d+|\d\w*|K_\w+)$/.test(c);

/** The same value, safe to mention twice or after other code. */
export const stable = (fn: Writer, type: Type, c: string): string =>
  isFixed(c) && !/^\d/.test(c) ? c : fn.temp(type, c);

/** The same value, cheap to mention twice. */
export const brief = (fn: Writer, type: Type, c: string): string => (/^[\w.>-]+$/.test(c) ? c : fn.temp(type, c));

/** A local can change only where it is named. */
function mayChange({ sym }: Node, later: readonly Node[]): boolean {
  if (!sym || !isVariable(sym) || isStatic(sym)) return true;
  const mutable = sym.kind === SymKind.Var || sym.kind === SymKind.Result || sym.type.kind === TypeKind.Sink;
  return later.some((operand) =>
    someNode(operand, (n) => n.kind === NodeKind.YieldStmt || (mutable && n.sym?.key === sym.key)),
  );
}

const isPlace = (n: Node): boolean =>
  n.kind === NodeKind.Sym ||
  ((n.kind === NodeKind.DotExpr || n.kind === NodeKind.BracketExpr || n.kind === NodeKind.DerefExpr) &&
    isPlace(n.kids[0]));

const LARGEST_SAVED = 1024;

/** Whether one of the `later` operands assigns to a part of `operand`, or lends one out for writing. */
function isWritten(operand: Node, later: readonly Node[]): boolean {
  const path = pathOf(operand);
  const writes = (n: Node): boolean =>
    (n.kind === NodeKind.Asgn || (n.kind === NodeKind.Addr && isMutableView(n.type!))) &&
    lenders(n.kids[0]).some(({ root, steps }) => root.key === path!.root.key && overlaps(steps, path!.steps));
  return path !== undefined && later.some((other) => someNode(other, writes));
}

/**
 * Evaluates operands from left to right. Each gives C that is read only later, so a plain value is saved if a later
 * operand has side effects; a place that an `operator` reads, only if it moves something. A `ref`, and a value that is passed
 * `byAddress`, cost more to save, so they are only where a later operand plainly writes to them.
 */
export function inOrder(
  fn: Writer,
  operands: readonly Node[],
  evaluate: (n: Node, index: number) => string,
  mode: "call" | "operator",
  byAddress: readonly boolean[] = [],
): string[] {
  const clock = (n: Node): number => (mode === "operator" && isPlace(n) ? fn.moves + fn.yields : fn.effects);
  const values = operands.map((n, i) => ({ c: evaluate(n, i), at: fn.reserve(), time: clock(n), exits: fn.exits }));
  return values.map(({ c, at, time, exits }, index) => {
    const { type, kind } = operands[index];
    if (exits !== fn.exits && fn.loose.has(c)) fn.guard(type!, c, at);
    const saved =
      time !== clock(operands[index]) &&
      c !== "" &&
      !isFixed(c) &&
      !isLiteral(operands[index]) &&
      kind !== NodeKind.Type;
    if (!saved || isView(type!)) return c;
    const { out } = fn;
    const later = operands.slice(index + 1);
    if (!out.types.isManaged(type) && !byAddress[index])
      return mayChange(operands[index], later) ? fn.temp(type!, c, at) : c;
    if (!isWritten(operands[index], later)) return c;
    if (!out.types.isManaged(type))
      return (sizeAndAlign(out.cx, type!)?.size ?? Infinity) < LARGEST_SAVED ? fn.temp(type!, c, at) : c;
    if (out.types.owning(type!).kind !== TypeKind.Ref || byAddress[index] || !fn.manages(type)) return c;
    const holder = fn.owned(type!);
    at.text = duplicate(out, type!, holder, c);
    return holder;
  });
}

export const operands = (fn: Writer, nodes: readonly Node[]): string[] =>
  inOrder(fn, nodes, (n) => read(fn, n), "operator");

/** Whether every branch of a compound expression just names something that outlives it. */
function onlySelects(n: Node): boolean {
  if (!hasValue(n)) return true;
  if (n.kind === NodeKind.IfStmt) return n.kids.slice(1).every(onlySelects) && declaresNothing(n.kids[0]);
  if (n.kind === NodeKind.CaseStmt) return n.kids.slice(1).every((branch) => onlySelects(branch.last));
  return n.kind === NodeKind.BlockStmt ? onlySelects(n.kids[0]) : isLiteral(n) || pathOf(n) !== undefined;
}

const declaresNothing = (n: Node): boolean => n.kind !== NodeKind.IdentDefs && n.kids.every(declaresNothing);

function keep(fn: Writer, n: Node): string {
  fn.decisions?.holds(fn.scope, n);
  return fn.owned(n.type!, take(fn, n));
}

export function read(fn: Writer, expression: Node): string {
  const { out } = fn;
  const n = lastOf(fn, expression);
  if (!hasValue(n)) {
    run(fn, n);
    return hasValue(expression) ? fn.temp(expression.type!, undefined) : "0";
  }
  const type = n.type!;
  if (isLiteral(n)) return constantValue(out, n);
  if (isCompound(n)) {
    if (fn.manages(type) && !onlySelects(n)) return keep(fn, n);
    const value = fn.temp(type);
    run(fn, n, (result) => fn.emit(store(out, type, value, read(fn, result))));
    return value;
  }
  switch (n.kind) {
    case NodeKind.Sym: {
      const sym = n.sym!;
      if (sym.kind === SymKind.Const && !sym.external?.imported) return constantPlace(out, sym);
      if (!isRoutineKind(sym.kind)) return place(fn, n);
      const { name } = routineCallee(fn, n);
      return isClosure(out.types.plain(type)) ? `((NClosure){${name}})` : cast("void*", name);
    }
    case NodeKind.DotExpr:
    case NodeKind.BracketExpr:
    case NodeKind.DerefExpr:
      return place(fn, n);
    case NodeKind.Addr:
      return isOpenArray(skipModifiers(type)) ? spanOf(fn, n) : address(fn, n);
    case NodeKind.Conv:
      return isOpenArray(skipModifiers(type)) ? spanOf(fn, n) : convert(fn, n);
    case NodeKind.Cast:
      return reinterpret(fn, n);
    case NodeKind.Call:
      return emitCall(fn, n, "read");
    case NodeKind.Curly:
      return constructSet(fn, n);
    case NodeKind.Bracket:
    case NodeKind.TupleConstr:
    case NodeKind.ObjConstr:
      if (isOpenArray(type)) return spanOf(fn, n);
      return ownsFields(n) && fn.manages(type) ? keep(fn, n) : construct(fn, n, false);
    case NodeKind.Closure:
      return n.kids[0].sym!.kind === SymKind.Iterator && fn.manages(type) ? keep(fn, n) : closureValue(fn, n, false);
    case NodeKind.Type:
      return `((${cType(out, type)})${zeroInitializer(out, type)})`;
    default:
      return notImplemented(n.pos, `${NodeKind[n.kind]} as a value at run time`);
  }
}

export function spanOf(fn: Writer, n: Node): string {
  const { first, length } = elements(fn, n);
  return `((NSpan){(void*)${first},${length}})`;
}
