// Prints values. An aggregate that `value` gives may still belong to a variable.
import { isSignSet } from "../../../ir/float-sign.ts";
import { hasStorage } from "../../../ir/lowered/types.ts";
import type { Constant, Value } from "../../../ir/lowered/values.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { sizeAndAlign } from "../../types/size.ts";
import { Form, setOffset } from "../forms.ts";
import { toView } from "./conversions.ts";
import { binary, unary } from "./operators.ts";
import { inRanges } from "./ordinals.ts";
import { address, read } from "./places.ts";
import { itemList, owned, zero } from "./storage.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

export function value(w: Writer, v: Value): Js {
  switch (v.kind) {
    case "local":
    case "global":
    case "field":
    case "part":
    case "element":
    case "target":
    case "retyped":
      return read(w, v);
    case "address":
      return address(w, v.place);
    case "view":
      return toView(w, value(w, v.container), v.container.type);
    case "slice":
      if (w.base(v.container.type).kind === TypeKind.UncheckedArray)
        return w.unavailable(EvaluationErrors.CannotEvaluate.construct("toOpenArray of a pointer"));
      return `${toView(w, value(w, v.container), v.container.type)}.slice(${value(w, v.offset)},${value(w, v.length)})`;
    case "closure": {
      const routine = w.sharedConstant(`routine ${v.sym.key}`, v.sym);
      return w.create("Closure", routine, w.constant(v.environment.type), value(w, v.environment));
    }
    case "aggregate":
      return aggregate(w, v.type, v.parts);
    case "unary":
      return unary(w, v);
    case "binary":
      return binary(w, v);
    case "inRanges":
      return inRanges(ordinal(w, v.operand), v.ranges);
    case "isInstance":
      return w.call("isInstance", value(w, v.object), w.typeId(v.ancestor));
    default:
      return constant(w, v);
  }
}

function constant(w: Writer, v: Constant): Js {
  switch (v.kind) {
    case "integer":
      if (w.form(v.type) === Form.Bool) return `${v.value !== 0n}`;
      return v.value === 0n && isPointer(w, v.type) ? "null" : intLiteral(v.value);
    case "float":
      return floatLiteral(w, v.value);
    case "text":
      return w.create("Str", w.text(v.value));
    case "zero":
      return zero(w, v.type);
    case "literal":
      return w.linked("linkLiteral", undefined, v.tree);
    case "constant":
      if (v.type.kind === TypeKind.TypeDesc) return w.constant(v.sym.value);
      return w.linked("linkConstant", v.sym.key, v.sym);
    case "routine":
      return w.create("Closure", w.sharedConstant(`routine ${v.sym.key}`, v.sym));
    case "sourceLine":
      return w.linked("linkLine", undefined, v.pos);
    case "typeProperty": {
      const what = v.property === "size" ? "size" : "align";
      const known = sizeAndAlign(w.cx, v.of)?.[what];
      return known === undefined ? w.unavailable(EvaluationErrors.CannotEvaluate.measure(what)) : `${known}`;
    }
  }
}

/** Reading one takes no string of its own. An iterator may name its argument at every step. */
export const isStringLiteral = (v: Value): v is Extract<Value, { kind: "text" }> =>
  v.kind === "text" && v.type.kind === TypeKind.String;

const isPointer = (w: Writer, type: Type): boolean => [TypeKind.Pointer, TypeKind.Ptr].includes(w.base(type).kind);

function floatLiteral(w: Writer, number: number): Js {
  if (Number.isNaN(number)) return isSignSet(number) ? w.call("negated", "NaN") : "NaN";
  return Object.is(number, -0) ? "(-0)" : `(${number})`;
}

function aggregate(w: Writer, type: Type, parts: readonly Value[]): Js {
  const given = parts.map((part) => owned(w, part));
  if (w.form(type) !== Form.Struct)
    return w.create("FixedArray", itemList(w, type, given), `${parts.length > 0 && w.isAggregate(w.base(type).elem)}`);
  const fields = w.struct(type).types.map((part) => (hasStorage(part) && given.shift()) || zero(w, part));
  return `(new ${w.structClass(type)}(${fields.join()}))`;
}

/** The value as a number, which a `bool` is not. */
export const ordinal = (w: Writer, v: Value): Js => (w.form(v.type) === Form.Bool ? `(+${value(w, v)})` : value(w, v));

/** As `ordinal`, for a statement that names it several times. */
export const repeatable = (w: Writer, v: Value): Js =>
  v.kind === "local" || v.kind === "integer" ? ordinal(w, v) : w.hold(ordinal(w, v));

/** A string, C string or char as a JavaScript string. */
export function text(w: Writer, v: Value): Js {
  const { kind } = w.base(v.type);
  if (kind === TypeKind.CString) return w.call("cText", value(w, v));
  if (v.kind === "text") return w.text(v.value);
  return kind === TypeKind.Char ? `String.fromCharCode(${value(w, v)})` : `${value(w, v)}.toString()`;
}

/** The member number of `element` in a set of the given type. */
export function setMember(w: Writer, element: Value, set: Type): Js {
  const offset = setOffset(w.cx, set);
  return offset === 0 ? ordinal(w, element) : `(${ordinal(w, element)}-(${offset}))`;
}
