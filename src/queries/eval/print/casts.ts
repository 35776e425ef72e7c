// Prints `cast`, as far as values without a memory layout allow.
import { isSigned } from "../../../ir/builtin-types.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { sizeAndAlign } from "../../types/size.ts";
import { ordinalBounds } from "../../types/structure.ts";
import { Form, setOffset } from "../forms.ts";
import { wrap } from "./conversions.ts";
import type { Js, Writer } from "./writer.ts";

export function reinterpreted(w: Writer, code: Js, source: Type, target: Type): Js {
  const [from, to] = [w.base(source), w.base(target)];
  const printed = from.canon === to.canon ? code : reinterpret(w, code, from, to);
  return printed ?? w.unavailable(EvaluationErrors.CannotEvaluate.cast(typeToString(from), typeToString(to)));
}

const bytesOf = (w: Writer, type: Type): number => Number(sizeAndAlign(w.cx, type)?.size);
const isByte = (w: Writer, type: Type): boolean => w.form(type) === Form.Int && bytesOf(w, type) === 1;

function reinterpret(w: Writer, code: Js, from: Type, to: Type): Js | undefined {
  const [source, target] = [w.form(from), w.form(to)];
  if (source === Form.Text && to.kind === TypeKind.CString) return code;
  if (source === Form.Text && target === Form.Seq && isByte(w, to.elem)) {
    return w.call("seqOfView", w.call("viewOfText", code), "false");
  }
  if (source === Form.Seq && target === Form.Text && isByte(w, from.elem)) {
    return w.create("Str", w.call("textOfView", w.call("viewOfList", code)));
  }
  if (source === Form.Handle && target === Form.Handle) return code;
  if (source === target && source >= Form.View && source !== Form.Set) return isAlike(w, from, to) ? code : undefined;
  if ((source === Form.Float || target === Form.Float) && bytesOf(w, from) !== bytesOf(w, to)) return undefined;
  const bits = toBits(w, code, from);
  return bits === undefined ? undefined : fromBits(w, bits, to);
}

/** Whether two types hold the same values in the same way. */
function isAlike(w: Writer, first: Type, second: Type): boolean {
  const [a, b] = [w.base(first), w.base(second)];
  const form = w.form(a);
  if (a.canon === b.canon) return true;
  if (form !== w.form(b)) return false;
  if (form === Form.Int) return bytesOf(w, a) === bytesOf(w, b) && isSigned(a) === isSigned(b);
  if (form === Form.Struct) {
    const [left, right] = [w.struct(a).types, w.struct(b).types];
    return left.length === right.length && left.every((field, index) => isAlike(w, field, right[index]));
  }
  return (
    form === Form.Handle ||
    ((form === Form.Seq || form === Form.Array || form === Form.View) && isAlike(w, a.elem, b.elem))
  );
}

/** The member that a set's lowest bit stands for. */
const firstMember = (w: Writer, set: Type): number => Number(ordinalBounds(w.cx, set.elem)[0]) - setOffset(w.cx, set);

function toBits(w: Writer, code: Js, from: Type): Js | undefined {
  switch (w.form(from)) {
    case Form.Bool:
      return `(+${code})`;
    case Form.Int:
      return code;
    case Form.Float:
      return w.call("bitsOfFloat", code, bytesOf(w, from));
    case Form.Handle:
      return w.call("addressNumber", code);
    case Form.Set:
      return w.call("bitsOfSet", code, firstMember(w, from));
    default:
      return undefined;
  }
}

function fromBits(w: Writer, bits: Js, to: Type): Js | undefined {
  switch (w.form(to)) {
    case Form.Bool:
      return `(${wrap(w, bits, to, 8, false)}!==0)`;
    case Form.Int:
      return wrap(w, bits, to, bytesOf(w, to) * 8, ordinalBounds(w.cx, to)[0] < 0n);
    case Form.Float:
      return w.call("floatOfBits", bits, bytesOf(w, to));
    case Form.Handle:
      return w.call("pointerAt", bits);
    case Form.Set:
      return w.call("setOfBits", bits, firstMember(w, to), bytesOf(w, to) * 8);
    default:
      return undefined;
  }
}
