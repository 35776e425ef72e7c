// Arguments in the types that C++ code expects from Nim.
import { isOpenArray, skipModifiers } from "../../../ir/builtin-types.ts";
import { isReference } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { hasCppSignature } from "../../../queries/lower/cpp/routines.ts";
import { routineName } from "../callees.ts";
import { cast } from "../names.ts";
import { cType, isAggregate } from "../types.ts";
import { firstElement, lengthText, placeText, valueText } from "../values.ts";
import type { Writer } from "../writer.ts";
import { completeTarget, isDeduced } from "./dialect.ts";
import { isExpiring } from "./objects.ts";
import { cppPointer, cppType, decayed } from "./types.ts";

const PLACES: readonly Value["kind"][] = ["local", "global", "field", "part", "element", "target"];

/** Whether lowering passes the argument's address, for a `var` parameter or by convention. */
export const isPassedByAddress = ({ type }: Value): boolean => isReference(type) && !isOpenArray(type.elem);

export function elementsArgument(fn: Writer, value: Value, parameter: Type): [first: string, length: string] {
  const pointer = `${cppType(fn.out, skipModifiers(parameter).elem)}*`;
  return [cast(pointer, firstElement(fn, value)), cast("NI", lengthText(fn, value))];
}

export function pointerArgument(fn: Writer, value: Value): string {
  const { out } = fn;
  const target = value.type.elem;
  const isLargeSet = out.types.plain(target).kind === TypeKind.Set && isAggregate(out, target);
  return cast(isLargeSet ? "NU8*" : cppPointer(out, target, true), valueText(fn, value));
}

/** The place itself, whose address `value` is. */
export function referenceArgument(fn: Writer, value: Value): string {
  const { out } = fn;
  const target = value.type.elem;
  if (decayed(out, target)) return pointerArgument(fn, value);
  if (isDeduced(target) && value.kind !== "address") return `(*${placeText(fn, value)})`;
  const wanted = cppType(out, target);
  const isAsWanted = value.kind === "address" && value.place.kind !== "constant" && wanted === cType(out, target);
  return isAsWanted ? placeText(fn, value.place) : `(*${cast(`${wanted}*`, valueText(fn, value))})`;
}

/** A place stays one if it has the wanted type, since C++ may bind a reference to it. */
export function valueArgument(fn: Writer, value: Value, parameter: Type): string {
  const { out } = fn;
  const { kind } = out.types.plain(parameter);
  if (value.kind === "routine" && kind === TypeKind.Proc && hasCppSignature(out.types, value.sym))
    return routineName(out, value.sym);
  if (value.kind === "zero" && (kind === TypeKind.Pointer || kind === TypeKind.Nil)) return "nullptr";
  if (value.kind === "text" && kind === TypeKind.CString) return placeText(fn, value);
  const placement = value.kind === "local" && fn.foreignResults.get(value.id)?.placement;
  if (placement === "nested") return placeText(fn, value);
  if (placement) return `Q_MOVE(decltype(${placeText(fn, value)}),${placeText(fn, value)})`;
  if (isExpiring(fn, value)) return `Q_PASS(${cType(out, value.type)},${placeText(fn, value)})`;
  if (isAggregate(out, parameter)) return placeText(fn, value);
  completeTarget(out, value.type);
  completeTarget(out, parameter);
  const wanted = cppType(out, parameter);
  const isAsWanted = PLACES.includes(value.kind) && wanted === cType(out, value.type);
  return isAsWanted ? placeText(fn, value) : cast(wanted, valueText(fn, value));
}
