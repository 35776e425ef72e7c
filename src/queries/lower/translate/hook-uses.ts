// Statements that destroy, copy and move a value. For a type that owns nothing, they come down to its bits.
import type { Statement } from "../../../ir/lowered/statements.ts";
import { hasParts, isClosure } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { TypeKind } from "../../../ir/type.ts";
import { Trait } from "../type-facts.ts";
import type { Builder } from "./builder.ts";
import { zeroOf } from "./values.ts";

export const clearing = (target: Value): Statement => ({ kind: "assign", target, value: zeroOf(target.type) });

/** Under a garbage collector, only the program's own destructors run. */
export const destruction = ({ types }: Builder, place: Value): Statement[] =>
  types.has(place.type, types.collected ? Trait.UserHook : Trait.Managed) ? [{ kind: "destroy", place }] : [];

export function destroy(fn: Builder, place: Value): void {
  for (const statement of destruction(fn, place)) fn.emit(statement);
  fn.wrote(place);
}

export function wasMoved(fn: Builder, place: Value): void {
  fn.emit(fn.types.isManaged(place.type) ? { kind: "wasMoved", place } : clearing(place));
  fn.wrote(place);
}

function transfer(kind: "copy" | "sink" | "duplicate"): (fn: Builder, target: Value, source: Value) => void {
  return (fn, target, source) => {
    if (!fn.types.isManaged(target.type)) return fn.assign(target, source);
    const owning = fn.types.owning(target.type);
    fn.emit({
      kind,
      target,
      source: hasParts(owning) || owning.kind === TypeKind.Distinct ? fn.stored(source) : source,
    });
    fn.wrote(target);
  };
}

/** Replaces the value in `target` with a copy of `source`. */
export const copy = transfer("copy");
/** Replaces the value in `target` with `source`, which it takes over. */
export const sink = transfer("sink");
/** Puts a copy of `source` in `target`, whose bits mean nothing. */
export const duplicate = transfer("duplicate");

/** Like `copy`, for a `target` that is zero. */
export function copyIntoEmpty(fn: Builder, target: Value, source: Value): void {
  const type = fn.types.owning(target.type);
  (type.kind === TypeKind.Ref || isClosure(type) ? duplicate : copy)(fn, target, source);
}

/** Takes the value out of `source`, into a temporary unless given a `target`. */
export function moveOut(fn: Builder, source: Value, target: Value = fn.fresh(source.type)): Value {
  fn.emit({ kind: "move", target, source });
  fn.wrote(source);
  fn.wrote(target);
  return target;
}

/** Shows the cycle collector the references in `place`. */
export function trace(fn: Builder, place: Value, collector: Value): void {
  const { types } = fn;
  if (types.settings.mm === "orc" && types.isManaged(place.type) && types.mayReachCycle(types.owning(place.type)))
    fn.emit({ kind: "trace", place, collector });
}
