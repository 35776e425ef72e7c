// Conversions and casts.
import { isFloat, isOpenArray, isPointerTo, isUnsigned, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { Check } from "../../../ir/definition.ts";
import { hasParts, hasStorage, isClosure, isReference } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { isOrdinal, ordinalBounds, ordinalCount, skipDistinct } from "../../types/structure.ts";
import { setSize, shapeOf } from "../conventions.ts";
import { requireCastable } from "../javascript/limits.ts";
import { wants } from "../simplify/tree.ts";
import type { TypeFacts } from "../type-facts.ts";
import type { Builder } from "./builder.ts";
import { read } from "./expressions.ts";
import { type Access, place } from "./places.ts";
import {
  addressOf,
  anyOf,
  elementOf,
  floatValue,
  integerValue,
  isInstanceOf,
  isNil,
  negation,
  partOf,
  retyped,
  targetOf,
  test,
  textValue,
  unary,
} from "./values.ts";

/** Bounds are checked in `int64` on every target. */
export const INT_MAX = (1n << 63n) - 1n;

/** Whether the bits of a value of one type are the same value of the other. */
function isRepresentedAlike(types: TypeFacts, source: Type, target: Type): boolean {
  if (source === target) return true;
  if (isReference(source) || isReference(target)) return isReference(source) && isReference(target);
  const [from, to] = [types.plain(source), types.plain(target)];
  if (from.kind !== to.kind) return false;
  switch (to.kind) {
    case TypeKind.Tuple:
      return (
        to.kids.length === from.kids.length && to.kids.every((kid, i) => isRepresentedAlike(types, from.kids[i], kid))
      );
    case TypeKind.Array:
      return (
        ordinalCount(types.cx, from) === ordinalCount(types.cx, to) && isRepresentedAlike(types, from.elem, to.elem)
      );
    case TypeKind.Proc:
      return isClosure(from) === isClosure(to);
    case TypeKind.Set:
      return setSize(types, from) === setSize(types, to);
    case TypeKind.Seq:
      return true;
    default:
      return shapeOf(from) === shapeOf(to);
  }
}

/** Converts `value` to `target`. Conversion `n` gives the checks. */
export function convertValue(fn: Builder, n: Node, value: Value, target: Type): Value {
  const { types } = fn;
  const source = value.type;
  if (source === target) return value;
  const [from, to] = [types.plain(source), types.plain(target)];
  if (isReference(source) && !isReference(target)) return convertValue(fn, n, targetOf(value, source.elem), target);
  if (isReference(source)) return unary("convert", target, value);
  if (from.kind === TypeKind.String && to.kind === TypeKind.CString)
    return value.kind === "text" ? textValue(value.value, target) : unary("convert", target, fn.brief(value));
  if (to.kind === TypeKind.Object) return convertObject(fn, n, fn.stored(value), target);
  if (hasParts(to)) return convertParts(fn, n, value, target);
  if (isPointerTo(from) && isPointerTo(to)) {
    if (isCheckedDescent(fn, n, from.elem, to.elem)) checkTarget(fn, (value = fn.brief(value)), to);
  } else if (wants(n, Check.Range) && to.kind !== TypeKind.Bool) value = checkRange(fn, n, value, target);
  return unary("convert", target, value);
}

function convertParts(fn: Builder, n: Node, value: Value, target: Type): Value {
  const { types } = fn;
  const [from, to] = [types.plain(value.type), types.plain(target)];
  if (isRepresentedAlike(types, from, to)) return retyped(fn.stored(value), target);
  if (from.kind !== to.kind) return fn.temp(target, unary("cast", target, value));
  const [whole, result] = [fn.stored(value), fn.temp(target)];
  const convertPart = (part: (of: Value, type: Type) => Value, source: Type, wanted: Type): void =>
    fn.assign(part(result, wanted), convertValue(fn, n, part(whole, source), wanted));
  if (to.kind === TypeKind.Tuple) {
    for (const [i, wanted] of to.kids.entries())
      if (hasStorage(wanted)) convertPart((of, type) => partOf(of, i, type), from.kids[i], wanted);
  } else {
    fn.count(integerValue(0n), integerValue(ordinalCount(types.cx, to) - 1n), (i) =>
      convertPart((of, type) => elementOf(of, i, type), from.elem, to.elem),
    );
  }
  return result;
}

function isCheckedDescent({ types }: Builder, n: Node, source: Type, target: Type): boolean {
  const [from, to] = [types.plain(source), types.plain(target)];
  if (!wants(n, Check.Object) || !types.hasHeader(from) || to.kind !== TypeKind.Object) return false;
  return types.lineage(to).length > types.lineage(from).length;
}

function checkTarget(fn: Builder, pointer: Value, wanted: Type): void {
  const { types } = fn;
  const fits = isInstanceOf(targetOf(pointer, types.plain(pointer.type).elem), types.plain(wanted.elem));
  const failsIf = test("and", negation(isNil(pointer)), negation(fits));
  fn.checkOnce(wanted, [pointer], { kind: "check", failsIf, defect: "objectConversion", details: [] });
}

function convertObject(fn: Builder, n: Node, object: Value, target: Type): Value {
  if (isCheckedDescent(fn, n, object.type, target))
    fn.raiseIf(negation(isInstanceOf(object, fn.types.plain(target))), "objectConversion");
  return retyped(object, target);
}

function checkRange(fn: Builder, n: Node, operand: Value, target: Type): Value {
  const { types } = fn;
  const { cx } = types;
  const [from, to] = [operand.type, target].map((type) => skipDistinct(cx, skipModifiers(type)));
  if (to.kind === TypeKind.Range && isFloat(types.plain(to))) {
    const [value, low, high] = [
      fn.brief(operand),
      ...[to.low, to.high].map((end) => floatValue(Number(end), types.plain(to))),
    ];
    const converted = unary("convert", types.plain(to), value);
    const fits = test("and", test("lessOrEqual", low, converted), test("lessOrEqual", converted, high));
    fn.raiseIf(negation(fits), "floatRange", value, low, high);
    return value;
  }
  // Conversions to the unsigned types wrap around.
  const wraps = isUnsigned(to) && !types.settings.legacy.includes("checkunsignedconversions");
  if (!isOrdinal(cx, to) || wraps) return operand;
  const [low, high] = ordinalBounds(cx, to);
  if (isFloat(types.plain(from))) return checkTruncation(fn, n, operand, low, high);
  if (!isOrdinal(cx, from)) return operand;
  const [least, greatest] = operand.kind === "integer" ? [operand.value, operand.value] : ordinalBounds(cx, from);
  if (least >= low && greatest <= high) return operand;
  const value = fn.brief(operand);
  // The evaluator compares integers of any types exactly.
  if (fn.routine.isCompileTime || (greatest <= INT_MAX && high <= INT_MAX)) {
    const sides = least >= low ? "high" : greatest <= high ? "low" : "both";
    fn.checkOnce(to, [value], { kind: "checkBounds", defect: "range", value, bounds: [low, high], sides });
  } else if (high < least || low > greatest) fn.raiseIf(integerValue(1n, Types.bool), "range");
  else {
    const bound = (end: bigint): Value => integerValue(end, types.plain(from));
    const below = least < low ? [test("less", value, bound(low))] : [];
    fn.raiseIf(anyOf(greatest > high ? [...below, test("less", bound(high), value)] : below), "range");
  }
  return value;
}

/** A float fits if it does without its fraction. The library converts to `int` to find out whether it does. */
function checkTruncation(fn: Builder, n: Node, operand: Value, low: bigint, high: bigint): Value {
  if (low <= ordinalBounds(fn.types.cx, Types.int)[0] && inLibrary(fn.types.settings, n.pos.anchor)) return operand;
  const value = fn.brief(operand);
  const [before, first, last, beyond] = [low - 1n, low, high, high + 1n].map((end) =>
    floatValue(Number(end), Types.float),
  );
  // The fraction is dropped towards zero, and large numbers are further apart than 1.
  const isLowExact = low > 0n || Number(low - 1n) === Number(low);
  const isAbove = isLowExact ? test("lessOrEqual", first, value) : test("less", before, value);
  const isBelow = high < 0n ? test("lessOrEqual", value, last) : test("less", value, beyond);
  fn.raiseIf(negation(test("and", isAbove, isBelow)), "floatRange", value, first, last);
  return value;
}

/** The place that a conversion or cast names, if it only views its operand as another type. */
export function convertPlace(fn: Builder, n: Node, access: Access): Value | undefined {
  const { types } = fn;
  const { operand } = n;
  const type = n.type!;
  if (isReference(operand.type!) || isReference(type)) return undefined;
  const [from, to] = [types.plain(operand.type!), types.plain(type)];
  if (isOpenArray(to)) return undefined;
  if (to.kind === TypeKind.UncheckedArray) return retyped(place(fn, operand, access), type);
  if (n.kind === NodeKind.Conv && to.kind === TypeKind.Object)
    return convertObject(fn, n, fn.stored(place(fn, operand, access)), type);
  const arePointers = isPointerTo(from) && isPointerTo(to);
  if (access !== "write" && !arePointers && !isRepresentedAlike(types, from, to)) return undefined;
  const original = place(fn, operand, access);
  if (n.kind === NodeKind.Conv && arePointers) {
    if (isCheckedDescent(fn, n, from.elem, to.elem)) checkTarget(fn, original, to);
  } else if (n.kind === NodeKind.Conv && type.kind === TypeKind.Range && wants(n, Check.Range))
    checkRange(fn, n, original, type);
  return retyped(original, type);
}

export function reinterpret(fn: Builder, n: Node): Value {
  const { operand } = n;
  const type = n.type!;
  if (fn.types.forJavaScript) requireCastable(fn.types, n);
  if (!isReference(operand.type!) && fn.types.plain(operand.type!).kind === TypeKind.UncheckedArray)
    return unary("cast", type, addressOf(place(fn, operand)));
  const value = unary("cast", type, read(fn, operand));
  return hasParts(fn.types.plain(type)) && !isReference(type) ? fn.temp(type, value) : value;
}
