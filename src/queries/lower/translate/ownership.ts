// Values that their receiver will own: fresh ones as they are, and places by a move at their last read or else a copy.
import { fail } from "../../../ir/diagnostic.ts";
import { isReference, isStatic } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { isLiteral, isStringLiteral, type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { isOwnedPart, pathOf } from "../analysis/paths.ts";
import { isCompound } from "../simplify/tree.ts";
import { Trait } from "../type-facts.ts";
import { replace } from "./assignments.ts";
import type { Builder } from "./builder.ts";
import { lowerCall } from "./calls.ts";
import { closureValue, construct } from "./constructors.ts";
import { convertValue } from "./conversions.ts";
import { lastOf, read } from "./expressions.ts";
import { duplicate, moveOut } from "./hook-uses.ts";
import { shownName } from "./lines.ts";
import { place } from "./places.ts";
import { run } from "./statements.ts";
import { isConstantValue, unary } from "./values.ts";

/** Whether a conversion hands on the very value that it is given, so that owning one is owning the other. */
function keepsOwnership({ types }: Builder, n: Node): boolean {
  const [from, to] = [types.owning(n.operand.type!), types.owning(n.type!)];
  if (n.kind === NodeKind.Cast)
    return [from, to].every(({ kind }) => kind === TypeKind.String || kind === TypeKind.Seq);
  if (from === to) return true;
  return from.kind !== TypeKind.Distinct && (from.kind !== TypeKind.Object || types.plain(to).canon === from);
}

/** Whether a constant of this type may be owned as it is. Without a collector, a string copies its text on a write. */
export const sharesConstants = ({ types }: Builder, type: Type): boolean =>
  !types.has(type, Trait.Sequence | Trait.UserHook | (types.collected ? Trait.Text : Trait.None));

/** How a value can be had: it is `fresh`, or is a place that may be `moved` from, or must be `copied`. */
export type Source = "fresh" | "moved" | "copied";

export function sourceOf(fn: Builder, n: Node): Source {
  switch (n.kind) {
    case NodeKind.Conv:
    case NodeKind.Cast:
      if (!keepsOwnership(fn, n)) return "copied";
      return pathOf(n) && fn.manages(n.operand.type) ? sourceOfPlace(fn, n) : "fresh";
    case NodeKind.Sym:
      if (n.sym!.kind === SymKind.Const) return sharesConstants(fn, n.type!) ? "fresh" : "copied";
      return pathOf(n) ? sourceOfPlace(fn, n) : "fresh";
    case NodeKind.DotExpr:
    case NodeKind.BracketExpr:
    case NodeKind.DerefExpr:
      return sourceOfPlace(fn, n);
    default:
      return isStringLiteral(n) && n.text !== "" && !sharesConstants(fn, n.type!) ? "copied" : "fresh";
  }
}

function sourceOfPlace(fn: Builder, n: Node): Source {
  const path = pathOf(n);
  if (!path) return isPartOfTemporary(fn, n) ? "moved" : "copied";
  const { root } = path;
  if (!isOwnedPart(path) || isStatic(root) || root.has(SymFlag.Cursor) || fn.routine.ownership().cursors.has(root.key))
    return "copied";
  if (root.has(SymFlag.NoDestroy)) return "fresh";
  if (root.kind === SymKind.Param && root.type.kind !== TypeKind.Sink) return "copied";
  return fn.routine.ownership().flow.claimMove(n) ? "moved" : "copied";
}

/** A part of a call's result can be taken, unless a hook of the whole could miss it. */
function isPartOfTemporary(fn: Builder, n: Node): boolean {
  if (n.kind !== NodeKind.DotExpr && n.kind !== NodeKind.BracketExpr) return false;
  const whole = n.receiver;
  if (n.member.sym?.has(SymFlag.Cursor) || !fn.manages(whole.type) || fn.types.hooks(whole.type!)["=destroy"])
    return false;
  return whole.kind === NodeKind.Call || isPartOfTemporary(fn, whole);
}

function describe(n: Node): string {
  if (n.sym) return n.sym.name;
  if (n.kind === NodeKind.DotExpr) return `${describe(n.receiver)}.${describe(n.member)}`;
  if (n.kind === NodeKind.BracketExpr) return `${describe(n.receiver)}[${describe(n.index)}]`;
  if (n.kind === NodeKind.Call) return `${describe(n.callee)}(${n.args.map(describe).join(", ")})`;
  return isLiteral(n) ? String(n.value) : n.kids.length > 0 ? describe(n.last) : "";
}

export function requireCopyable(fn: Builder, n: Node, type: Type, hook: "=copy" | "=dup"): void {
  const { types } = fn;
  const own = hook === "=dup" ? types.hooks(types.owning(type))["=dup"] : undefined;
  if (own ? own.notes?.error === undefined : !types.forbidsCopy(type)) return;
  fail(n.pos, LoweringErrors.ForbiddenCopy(hook, typeToString(type), describe(n), shownName(fn.routine.definition)));
}

export function requireHook(fn: Builder, n: Node, type: Type, hook: "=wasMoved" | "=sink"): void {
  const { types } = fn;
  if (types.hooks(types.owning(type))[hook]?.notes?.error === undefined) return;
  fail(n.pos, LoweringErrors.ForbiddenHook(hook, typeToString(type), shownName(fn.routine.definition)));
}

export function ensureMove(fn: Builder, n: Node): Value {
  const value = lastOf(fn, n);
  if (!fn.manages(value.type))
    return pathOf(value)?.root.kind === SymKind.Var && isOwnedPart(pathOf(value)!)
      ? moveOut(fn, place(fn, value, "write"))
      : read(fn, value);
  const source = sourceOf(fn, value);
  if (source === "copied") fail(n.pos, LoweringErrors.ImpossibleMove(describe(value)));
  return take(fn, value, source);
}

/** Whether `n` may be the leading part of an object of a derived type. A copy of it must not claim that type. */
export function mayBeDescendant(fn: Builder, n: Node): boolean {
  if (!n.type || isReference(n.type) || fn.routine.definition.sym.has(SymFlag.NoDestroy)) return false;
  if (!fn.types.has(n.type, Trait.Header) || !fn.types.isOpen(n.type)) return false;
  const isBorrowed = n.sym?.kind === SymKind.Param && n.sym.type.kind !== TypeKind.Sink;
  return isBorrowed || n.kind === NodeKind.DerefExpr || n.kind === NodeKind.Conv;
}

/** A value of `expression` that the caller must store or pass to a `sink`. */
export function take(fn: Builder, expression: Node, known?: Source): Value {
  const n = lastOf(fn, expression);
  const isManaged = fn.manages(n.type);
  let value = isManaged ? takeFrom(fn, n, known ?? sourceOf(fn, n)) : read(fn, n);
  if (mayBeDescendant(fn, n)) fn.perform("retag", (value = fn.isTemporary(value) ? value : fn.temp(n.type!, value)));
  if (isManaged && !isConstantValue(value)) fn.taken.add(value);
  return value;
}

export function moveFrom(fn: Builder, n: Node, target?: Value): Value {
  requireHook(fn, n, n.type!, "=wasMoved");
  return moveOut(fn, place(fn, n), target);
}

export function duplicateOf(fn: Builder, n: Node): Value {
  requireCopyable(fn, n, n.type!, "=dup");
  const [source, value] = [read(fn, n), fn.fresh(n.type!)];
  duplicate(fn, value, source);
  return value;
}

function takeFrom(fn: Builder, n: Node, source: Source): Value {
  const type = n.type!;
  if (source === "moved") return moveFrom(fn, n);
  if (source === "copied") return duplicateOf(fn, n);
  if (isCompound(n)) return takeCompound(fn, n);
  switch (n.kind) {
    case NodeKind.Call:
      return lowerCall(fn, n, "take")!;
    case NodeKind.ObjConstr:
    case NodeKind.TupleConstr:
    case NodeKind.Bracket:
      return construct(fn, n, true);
    case NodeKind.Closure:
      return closureValue(fn, n, true);
    case NodeKind.Cast:
      return unary("cast", type, take(fn, n.operand));
    case NodeKind.Conv:
      return convertValue(fn, n, take(fn, n.operand), type);
    default:
      return read(fn, n);
  }
}

/** A `finally` section may raise or jump after the value has been made, so the scope owns it until then. */
function takeCompound(fn: Builder, n: Node): Value {
  const mayBeLost = someNode(n, ({ kind }) => kind === NodeKind.Finally);
  const value = mayBeLost ? fn.owned(n.type!) : fn.temp(n.type!);
  run(fn, n, (result) => (mayBeLost ? replace(fn, value, result) : fn.assign(value, take(fn, result))));
  return mayBeLost ? moveOut(fn, value) : value;
}
