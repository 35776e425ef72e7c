// The widths of the integer types, of which those of `int` and `uint` follow the target.
import type { Reader } from "../../engine/api.ts";
import type { Target } from "../../ir/target.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { ALL, target } from "../catalog.ts";

export const targetOf = (cx: Reader): Target => cx.latest(target, ALL)!;

/** In bits. Any other type that is computed with as an integer, such as an enum, has the greatest width. */
export function widthOf(cx: Reader, { kind }: Type): number {
  switch (kind) {
    case TypeKind.Int:
    case TypeKind.UInt:
      return targetOf(cx).wordBits;
    case TypeKind.Int8:
    case TypeKind.UInt8:
      return 8;
    case TypeKind.Int16:
    case TypeKind.UInt16:
      return 16;
    case TypeKind.Int32:
    case TypeKind.UInt32:
      return 32;
    default:
      return 64;
  }
}
