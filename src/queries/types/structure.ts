// Questions about a type that need its layout.
import type { Context } from "../../engine/api.ts";
import { isInteger, isSigned, skipModifiers } from "../../ir/builtin-types.ts";
import { CompileError, fail } from "../../ir/diagnostic.ts";
import { TypeErrors } from "../../ir/messages/types.ts";
import type { DistinctLayout, EnumLayout, Layout, ObjectLayout } from "../../ir/layout.ts";
import { NO_POS } from "../../ir/node.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { instanceLayout, layouts, typeSources } from "../catalog.ts";
import { widthOf } from "./widths.ts";

/** The layout of an enum, object or distinct type, or `undefined` while its declaration is unfinished. */
export function knownLayout(cx: Context, type: Type): Layout | undefined {
  if (type.kids.length === 0) return cx.latest(layouts, type.decl!.key);
  if (type.open || !cx.latest(typeSources, type.decl!.key)) return undefined;
  const firstApplied = type.decl!.flags & TypeFlag.OpenFields ? cx.latest(layouts, type.canon.id) : undefined;
  if (firstApplied) return firstApplied;
  const bare = type.alias ? type.with({ alias: undefined }) : type;
  const layout = cx.ask(instanceLayout, bare.id, bare);
  if (!("severity" in layout)) return layout;
  const mixedIn = cx.latest(layouts, type.canon.id);
  if (!mixedIn) throw new CompileError(layout);
  return mixedIn;
}

export function layoutOf(cx: Context, type: Type): Layout {
  return knownLayout(cx, type) ?? fail(NO_POS, TypeErrors.IllegalRecursion(type.decl!.name));
}

export const objectLayout = (cx: Context, type: Type): ObjectLayout => layoutOf(cx, type) as ObjectLayout;
export const enumLayout = (cx: Context, type: Type): EnumLayout => layoutOf(cx, type) as EnumLayout;
export const distinctBase = (cx: Context, type: Type): Type => (layoutOf(cx, type) as DistinctLayout).base;

export function parentOf(cx: Context, type: Type): Type | undefined {
  return (knownLayout(cx, type) as ObjectLayout | undefined)?.base;
}

export function skipDistinct(cx: Context, type: Type): Type {
  while (type.kind === TypeKind.Distinct) type = distinctBase(cx, type);
  return type;
}

/** How a value is represented: without modifiers, `distinct`, ranges or `static`. */
export function underlying(cx: Context, type: Type): Type {
  for (;;) {
    type = skipModifiers(type);
    if (type.kind === TypeKind.Distinct) type = distinctBase(cx, type);
    else if (type.kind === TypeKind.Range || (type.kind === TypeKind.Static && type.kids.length > 0)) type = type.elem;
    else return type;
  }
}

/** How many steps of inheritance lead from object type `child` up to `ancestor`, or -1. */
export function inheritanceDistance(cx: Context, child: Type, ancestor: Type): number {
  let distance = 0;
  for (let type: Type | undefined = child; type?.kind === TypeKind.Object; type = parentOf(cx, type)) {
    if (type.canon === ancestor.canon) return distance;
    distance++;
  }
  return -1;
}

/** Integers, chars, bools and enums (with holes or not), and ranges and distinct types of them. */
export function isOrdinal(cx: Context, type: Type): boolean {
  const base = underlying(cx, type);
  return isInteger(base) || base.kind === TypeKind.Bool || base.kind === TypeKind.Char || base.kind === TypeKind.Enum;
}

export function hasHoles(cx: Context, type: Type): boolean {
  if (type.kind !== TypeKind.Enum) return false;
  const { values } = enumLayout(cx, type);
  return values.length > 0 && values[values.length - 1].ordinal - values[0].ordinal >= BigInt(values.length);
}

const WIDTHS = [8, 16, 32, 64];
const SIGNED_BOUNDS = new Map(WIDTHS.map((n) => [n, [-(1n << BigInt(n - 1)), (1n << BigInt(n - 1)) - 1n] as const]));
const UNSIGNED_BOUNDS = new Map(WIDTHS.map((n) => [n, [0n, (1n << BigInt(n)) - 1n] as const]));

/** The least and greatest ordinal of an ordinal type, of an array's index, or of a set's element. */
export function ordinalBounds(cx: Context, type: Type): readonly [bigint, bigint] {
  if (isInteger(type)) return (isSigned(type) ? SIGNED_BOUNDS : UNSIGNED_BOUNDS).get(widthOf(cx, type))!;
  switch (type.kind) {
    case TypeKind.Bool:
      return [0n, 1n];
    case TypeKind.Char:
      return [0n, 255n];
    case TypeKind.Range:
      return [type.low as bigint, type.high as bigint];
    case TypeKind.Enum: {
      const { values } = enumLayout(cx, type);
      return values.length > 0 ? [values[0].ordinal, values[values.length - 1].ordinal] : [0n, -1n];
    }
    case TypeKind.Distinct:
      return ordinalBounds(cx, distinctBase(cx, type));
    default:
      return type.kids.length > 0 ? ordinalBounds(cx, type.kids[0]) : [0n, -1n];
  }
}

/** The number of values from the least to the greatest: an array's length. */
export function ordinalCount(cx: Context, type: Type): bigint {
  const [low, high] = ordinalBounds(cx, type);
  return high < low ? 0n : high - low + 1n;
}
