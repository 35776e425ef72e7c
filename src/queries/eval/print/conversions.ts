// Prints conversions between types, whose checks have passed.
import { isInteger, isSigned } from "../../../ir/builtin-types.ts";
import { isReference } from "../../../ir/lowered/types.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ordinalBounds } from "../../types/structure.ts";
import { widthOf } from "../../types/widths.ts";
import { Form } from "../forms.ts";
import type { Js, Writer } from "./writer.ts";

export function converted(w: Writer, code: Js, from: Type, to: Type): Js {
  const [source, target] = [w.base(from), w.base(to)];
  if (source.canon === target.canon || isReference(to)) return code;
  switch (w.form(target)) {
    case Form.Bool:
      return `(${code}!==0)`;
    case Form.Int:
      return toOrdinal(w, code, source, target);
    case Form.Float:
      return w.form(source) === Form.Float ? code : `Number(${code})`;
    case Form.Text:
      return source.kind === TypeKind.CString ? w.create("Str", w.call("cText", code)) : code;
    case Form.Seq:
      return w.form(source) === Form.Array ? w.call("seqOfArray", code) : code;
    default:
      return code;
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

function toOrdinal(w: Writer, code: Js, source: Type, target: Type): Js {
  const form = w.form(source);
  if (form === Form.Bool) return `(+${code})`;
  if (form === Form.Float)
    return isInteger(target) ? wrap(w, w.call("truncate", code), target) : w.call("truncate", code);
  if (form !== Form.Int || !isInteger(target)) return code;
  const [[least, most], [low, high]] = [ordinalBounds(w.cx, source), ordinalBounds(w.cx, target)];
  return least >= low && most <= high ? code : wrap(w, code, target);
}
