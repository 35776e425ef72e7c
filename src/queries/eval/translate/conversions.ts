// Translates conversions between types.
import { isInteger, isPointerTo, isSigned, isUnsigned, skipModifiers } from "../../../ir/builtin-types.ts";
import type { Pos } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { inheritanceDistance, ordinalBounds, skipDistinct } from "../../types/structure.ts";
import { widthOf } from "../../types/widths.ts";
import { Form, isViewModifier } from "../forms.ts";
import { floatLiteral } from "./expressions.ts";
import { inRange } from "./fast-paths.ts";
import type { Js, Writer } from "./writer.ts";

export function convert(w: Writer, code: Js, from: Type, to: Type, pos: Pos): Js {
  if (from.canon === to.canon) return code;
  const [source, target] = [w.base(from), w.base(to)];
  if (w.form(target) === Form.View) return toView(w, code, source);
  if (isViewModifier(to)) return code;
  switch (w.form(target)) {
    case Form.Bool:
      return w.form(source) === Form.Bool ? code : `(${code}!==0)`;
    case Form.Int:
      return toOrdinal(w, code, from, to, pos);
    case Form.Float:
      return toFloat(w, code, source, to, pos);
    case Form.Text:
      return source.kind === TypeKind.CString ? w.create("Str", w.call("cText", code)) : code;
    case Form.Seq:
      return w.form(source) === Form.Array ? w.call("seqOfArray", code) : code;
    case Form.Struct:
      return target.kind === TypeKind.Tuple
        ? toTuple(w, code, source, target, pos)
        : toObject(w, code, source, target, pos);
    default:
      return isPointerTo(source) && isPointerTo(target) ? toObject(w, code, source.elem, target.elem, pos) : code;
  }
}

export function toView(w: Writer, code: Js, from: Type): Js {
  const source = w.base(from);
  if (w.form(source) === Form.View) return code;
  return w.call(w.form(source) === Form.Text || source.kind === TypeKind.CString ? "viewOfText" : "viewOfList", code);
}

/** Keeps the low bits of any integer, as `type` holds them. */
export function wrap(w: Writer, code: Js, type: Type, bits = widthOf(w.cx, type), signed = isSigned(type)): Js {
  if (bits === 64) return w.call(signed ? "wrapSigned" : "wrapUnsigned", code);
  return wrapWord(w.call("lowWord", code), bits, signed);
}

/** As `wrap`, for a number and a width of at most 32 bits. */
export function wrapWord(code: Js, bits: number, signed: boolean): Js {
  if (bits === 32) return signed ? `(${code}|0)` : `(${code}>>>0)`;
  return signed ? `(${code}<<${32 - bits}>>${32 - bits})` : `(${code}&${2 ** bits - 1})`;
}

function toOrdinal(w: Writer, code: Js, from: Type, to: Type, pos: Pos): Js {
  const declared = skipDistinct(w.cx, skipModifiers(to));
  const [low, high] = ordinalBounds(w.cx, declared);
  const form = w.form(w.base(from));
  let number = form === Form.Bool ? `(+${code})` : code;
  if (form === Form.Float) {
    number = w.call("truncate", code);
    if (isSigned(declared) && widthOf(w.cx, declared) === 64) return w.call("wrapSigned", number);
  } else {
    // Arithmetic can leave a variable of a range type or an enum out of its bounds, so only widths are trusted.
    const source = w.base(from);
    const [least, most] = ordinalBounds(w.cx, source);
    if (least >= low && most <= high) return number;
    if (source.kind === TypeKind.Enum && source.canon === declared.canon) return number;
  }
  if (isInteger(declared) && isUnsigned(declared)) return wrap(w, number, declared);
  return inRange(w, pos, number, low, high);
}

function toFloat(w: Writer, code: Js, source: Type, to: Type, pos: Pos): Js {
  const exact = w.form(source) === Form.Float ? code : `Number(${code})`;
  const rounded = w.base(to).kind === TypeKind.Float32 ? `Math.fround(${exact})` : exact;
  const { kind, low, high } = skipDistinct(w.cx, skipModifiers(to));
  if (kind !== TypeKind.Range) return rounded;
  return w.checked(pos, "inRange", rounded, floatLiteral(w, Number(low)), floatLiteral(w, Number(high)));
}

function toObject(w: Writer, code: Js, from: Type, to: Type, pos: Pos): Js {
  const [source, target] = [w.base(from), w.base(to)];
  if (source.kind !== TypeKind.Object || inheritanceDistance(w.cx, target, source) <= 0) return code;
  return w.checked(pos, "downcast", code, w.constant(target.canon.id));
}

function toTuple(w: Writer, code: Js, source: Type, target: Type, pos: Pos): Js {
  const held = w.local();
  const originals = source.kids.map((_, index) => `${held}.f${index}`);
  const parts = originals.map((part, index) => convert(w, part, source.kids[index], target.kids[index], pos));
  if (parts.every((part, index) => part === originals[index])) return code;
  return `(${held}=${code},new ${w.structClass(target)}(${parts.join()}))`;
}
