// Values that their receiver will own: fresh ones as they are, and places by a move at their last read or else a copy.
import { fail } from "../../ir/diagnostic.ts";
import { isLiteral, isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isStatic } from "../../queries/lower/lowered.ts";
import { isOwnedPart, pathOf } from "../../queries/lower/paths.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { typeToString } from "../../queries/types/render.ts";
import { emitCall } from "./calls.ts";
import { store } from "./collector.ts";
import { closureValue, construct } from "./constructors.ts";
import { convertValue } from "./conversions.ts";
import { lastOf, read } from "./expressions.ts";
import { duplicate, wasMoved } from "./hooks.ts";
import { place } from "./places.ts";
import { frameName } from "./routines.ts";
import { isCompound, run } from "./statements.ts";
import type { Writer } from "./writer.ts";

/** Whether a conversion hands on the very value that it is given, so that owning one is owning the other. */
function keepsOwnership(fn: Writer, n: Node): boolean {
  const { types } = fn.out;
  const [from, to] = [types.owning(n.kids[0].type!), types.owning(n.type!)];
  if (n.kind === NodeKind.Cast)
    return [from, to].every(({ kind }) => kind === TypeKind.String || kind === TypeKind.Seq);
  if (from === to) return true;
  return from.kind !== TypeKind.Distinct && (from.kind !== TypeKind.Object || types.plain(to).canon === from);
}

/** Whether a constant of this type may be owned as it is. Without a collector, a string copies its text on a write. */
export const sharesConstants = ({ out }: Writer, type: Type): boolean =>
  !out.types.has(type, Trait.Sequence | Trait.UserHook | (out.collected ? Trait.Text : Trait.None));

/** How a value can be had: it is `fresh`, or is a place that may be `moved` from, or must be `copied`. */
export type Access = "fresh" | "moved" | "copied";

export function accessTo(fn: Writer, n: Node): Access {
  switch (n.kind) {
    case NodeKind.Conv:
    case NodeKind.Cast:
      if (!keepsOwnership(fn, n)) return "copied";
      return pathOf(n) && fn.manages(n.kids[0].type) ? placeAccess(fn, n) : "fresh";
    case NodeKind.Sym:
      if (n.sym!.kind === SymKind.Const) return sharesConstants(fn, n.type!) ? "fresh" : "copied";
      return pathOf(n) ? placeAccess(fn, n) : "fresh";
    case NodeKind.DotExpr:
    case NodeKind.BracketExpr:
    case NodeKind.DerefExpr:
      return placeAccess(fn, n);
    default:
      return isStringLiteral(n) && n.text !== "" && !sharesConstants(fn, n.type!) ? "copied" : "fresh";
  }
}

function placeAccess(fn: Writer, n: Node): Access {
  const path = pathOf(n);
  if (!path) return isPartOfTemporary(fn, n) ? "moved" : "copied";
  const { root } = path;
  if (!isOwnedPart(path) || isStatic(root) || root.has(SymFlag.Cursor) || fn.routine.cursors.has(root.key))
    return "copied";
  if (root.has(SymFlag.NoDestroy)) return "fresh";
  if (root.kind === SymKind.Param && root.type.kind !== TypeKind.Sink) return "copied";
  return fn.routine.flow.claimMove(n) ? "moved" : "copied";
}

/** A part of a call's result can be taken, unless a hook of the whole could miss it. */
function isPartOfTemporary(fn: Writer, n: Node): boolean {
  if (n.kind !== NodeKind.DotExpr && n.kind !== NodeKind.BracketExpr) return false;
  const [whole] = n.kids;
  if (n.kids[1].sym?.has(SymFlag.Cursor) || !fn.manages(whole.type) || fn.out.types.hooks(whole.type!)["=destroy"])
    return false;
  return whole.kind === NodeKind.Call || isPartOfTemporary(fn, whole);
}

function describe(n: Node): string {
  if (n.sym) return n.sym.name;
  if (n.kind === NodeKind.DotExpr) return `${describe(n.kids[0])}.${describe(n.kids[1])}`;
  if (n.kind === NodeKind.BracketExpr) return `${describe(n.kids[0])}[${describe(n.kids[1])}]`;
  if (n.kind === NodeKind.Call) return `${describe(n.kids[0])}(${n.kids.slice(1).map(describe).join(", ")})`;
  return isLiteral(n) ? String(n.value) : n.kids.length > 0 ? describe(n.last) : "";
}

export function requireCopyable(fn: Writer, n: Node, type: Type, hook: "=copy" | "=dup"): void {
  const { types } = fn.out;
  const own = hook === "=dup" ? types.hooks(types.owning(type))["=dup"] : undefined;
  if (own ? own.notes?.error === undefined : !types.forbidsCopy(type)) return;
  const reason = `requires a copy because it's not the last read of '${describe(n)}'`;
  fail(
    n.pos,
    `'${hook}' is not available for type <${typeToString(type)}>; ${reason}; routine: ${frameName(fn.routine.definition)}`,
  );
}

export function requireHook(fn: Writer, n: Node, type: Type, hook: "=wasMoved" | "=sink"): void {
  const { types } = fn.out;
  if (types.hooks(types.owning(type))[hook]?.notes?.error === undefined) return;
  fail(
    n.pos,
    `'${hook}' is not available for type <${typeToString(type)}>; routine: ${frameName(fn.routine.definition)}`,
  );
}

export function ensureMove(fn: Writer, n: Node): string {
  const value = lastOf(fn, n);
  if (!fn.manages(value.type))
    return pathOf(value)?.root.kind === SymKind.Var && isOwnedPart(pathOf(value)!)
      ? moveOut(fn, value.type!, place(fn, value, true))
      : read(fn, value);
  const access = accessTo(fn, value);
  if (access === "copied") fail(n.pos, `cannot move '${describe(value)}', which introduces an implicit copy`);
  return take(fn, value, access);
}

export function moveOut(fn: Writer, type: Type, source: string): string {
  const value = fn.temp(type, source);
  fn.moves++;
  fn.act(wasMoved(fn.out, type, source));
  return value;
}

/** A value of `expression` that the caller must store or pass to a `sink`. */
export function take(fn: Writer, expression: Node, known?: Access): string {
  const n = lastOf(fn, expression);
  if (!fn.manages(n.type)) return read(fn, n);
  const value = takeBy(fn, n, known ?? accessTo(fn, n));
  if (fn.out.types.has(n.type!, Trait.UserHook)) fn.loose.add(value);
  return value;
}

function takeBy(fn: Writer, n: Node, access: Access): string {
  const type = n.type!;
  if (access !== "fresh") fn.decisions?.wraps(n, access === "moved" ? "move" : "=dup");
  if (access === "moved") {
    requireHook(fn, n, type, "=wasMoved");
    return moveOut(fn, type, place(fn, n));
  }
  if (access === "copied") {
    requireCopyable(fn, n, type, "=dup");
    const source = place(fn, n);
    const value = fn.temp(type);
    fn.emit(duplicate(fn.out, type, value, source));
    return value;
  }
  if (isCompound(n)) {
    const value = fn.temp(type);
    run(fn, n, (result) => fn.emit(store(fn.out, type, value, take(fn, result))));
    return value;
  }
  switch (n.kind) {
    case NodeKind.Call:
      return emitCall(fn, n, "take");
    case NodeKind.ObjConstr:
    case NodeKind.TupleConstr:
    case NodeKind.Bracket:
      return construct(fn, n, true);
    case NodeKind.Closure:
      return closureValue(fn, n, true);
    case NodeKind.Cast:
      return take(fn, n.kids[0]);
    case NodeKind.Conv:
      return convertValue(fn, n, take(fn, n.kids[0]), n.kids[0].type!, type);
    default:
      return read(fn, n);
  }
}
