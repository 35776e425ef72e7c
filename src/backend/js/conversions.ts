// Conversions and casts between the forms of values.
import { isFloat, isInteger, isUnsigned, Types } from "../../ir/builtin-types.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { ordinalBounds, ordinalCount } from "../../queries/types/structure.ts";
import { widthOf } from "../../queries/types/widths.ts";
import { Form, formOf, isNumeric, typedArrayOf } from "./forms.ts";
import { bare, type Js, loose, tight } from "./names.ts";
import type { Output } from "./output.ts";

export const bitsIn = ({ cx }: Output, plain: Type): number => (plain.kind === TypeKind.Char ? 8 : widthOf(cx, plain));
const hasSign = (plain: Type): boolean => !isUnsigned(plain) && plain.kind !== TypeKind.Char;

/** A number, reduced to the values of an integer type of at most 32 bits. */
export function wrapNumber(out: Output, number: Js, plain: Type): Js {
  const [width, operand] = [bitsIn(out, plain), tight(number)];
  if (width === 32) return loose(`${operand}${hasSign(plain) ? "|0" : ">>>0"}`);
  return loose(hasSign(plain) ? `${operand}<<${32 - width}>>${32 - width}` : `${operand}&${2 ** width - 1}`);
}

/** A `BigInt` as a value of an ordinal type. */
export function wrapBig(out: Output, big: Js, plain: Type): Js {
  const wrapped = `BigInt.as${hasSign(plain) ? "Int" : "Uint"}N(${bitsIn(out, plain)},${bare(big)})`;
  return formOf(out, plain) === Form.Big ? wrapped : `Number(${wrapped})`;
}

function isWithin({ cx }: Output, from: Type, to: Type): boolean {
  if (to.kind === TypeKind.Enum) return true;
  const [[least, greatest], [low, high]] = [ordinalBounds(cx, from), ordinalBounds(cx, to)];
  return least >= low && greatest <= high;
}

/** The same number, as a `BigInt` or not. */
export function inForm(number: Js, from: Form, wanted: Form.Int | Form.Big): Js {
  if (from === Form.Bool) return loose(`${tight(number)}?${wanted === Form.Big ? "1n:0n" : "1:0"}`);
  return (from === Form.Big) === (wanted === Form.Big)
    ? number
    : `${wanted === Form.Big ? "BigInt" : "Number"}(${bare(number)})`;
}

/** Between plain numeric types. */
export function convertNumber(out: Output, number: Js, from: Type, to: Type): Js {
  if (from.kind === to.kind) return number;
  const [source, target] = [formOf(out, from), formOf(out, to)];
  if (target === Form.Bool) return loose(`${tight(number)}!=0`);
  if (target === Form.Float) {
    const float = inForm(number, source, Form.Int);
    return to.kind === TypeKind.Float32 ? `Math.fround(${bare(float)})` : float;
  }
  const isWide = bitsIn(out, to) === 64;
  if (source === Form.Float) {
    if (target === Form.Big) return wrapBig(out, out.helper("truncate", bare(number)), to);
    return isWide ? loose(`Math.trunc(${bare(number)})+0`) : wrapNumber(out, number, to);
  }
  if (isWithin(out, from, to)) return inForm(number, source, target as Form.Int | Form.Big);
  // JavaScript code that is declared to give an `int64` often gives a number.
  if (isWide || source === Form.Big) return wrapBig(out, `BigInt(${bare(number)})`, to);
  return wrapNumber(out, number, to);
}

/** The typed array of a number's bits, and the number as one of its elements. */
function storageOf(out: Output, plain: Type): { readonly name: string; readonly form: Form } {
  if (isInteger(plain) && bitsIn(out, plain) === 64)
    return { name: isUnsigned(plain) ? "BigUint64Array" : "BigInt64Array", form: Form.Big };
  return { name: typedArrayOf(out, plain) ?? "Int32Array", form: Form.Int };
}

function castNumber(out: Output, number: Js, from: Type, to: Type): Js {
  if (from.kind === to.kind || !(isFloat(from) || isFloat(to))) return convertNumber(out, number, from, to);
  const [source, target] = [storageOf(out, from), storageOf(out, to)];
  const stored = inForm(number, formOf(out, from), source.form as Form.Int | Form.Big);
  const read = out.helper("reinterpret", bare(stored), source.name, target.name);
  return formOf(out, to) === Form.Int ? inForm(read, target.form, Form.Int) : read;
}

/** The bits of a value that is no fat pointer, as another such type. Where bits mean nothing, it stays as it is. */
export function cast(out: Output, value: Js, source: Type, target: Type): Js {
  const [from, to] = [formOf(out, source), formOf(out, target)];
  const [given, wanted] = [out.types.plain(source), out.types.plain(target)];
  if (isNumeric(from) && isNumeric(to)) return castNumber(out, value, given, wanted);
  if (from === Form.Set && isNumeric(to) && given.elem.kind !== TypeKind.Empty) {
    const all = out.helper("bitsOfSet", bare(value), ordinalBounds(out.cx, given.elem)[0]);
    return isInteger(wanted) ? wrapBig(out, all, wanted) : convertNumber(out, `Number(${all})`, Types.int, wanted);
  }
  if (isNumeric(from) && to === Form.Set)
    return out.helper(
      "setOfBits",
      bare(value),
      ordinalBounds(out.cx, wanted.elem)[0],
      ordinalCount(out.cx, wanted.elem),
    );
  return value;
}
