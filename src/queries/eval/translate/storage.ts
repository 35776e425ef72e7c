// Value semantics in generated code: the zero of a type, copying, and storing into a place.
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ordinalCount } from "../../types/structure.ts";
import { Form } from "../forms.ts";
import type { Place } from "./places.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

export function zero(w: Writer, type: Type): Js {
  switch (w.form(type)) {
    case Form.Bool:
      return "false";
    case Form.Int:
    case Form.Float:
      return "0";
    case Form.Handle:
      return "null";
    case Form.View:
      return w.create("ItemView", "[]", 0, 0);
    case Form.Text:
      return w.create("Str", '""');
    case Form.Seq:
      return w.create("Seq", "[]", "false");
    case Form.Set:
      return w.create("Bits");
    case Form.Array:
      return zeroArray(w, w.base(type));
    case Form.Struct: {
      const fields = w.struct(type).types.map((field) => zero(w, field));
      return `${w.bind(`()=>new ${w.structClass(type)}(${fields.join()})`)}()`;
    }
  }
}

/** A function that gives a new zero each time. */
export const zeroMaker = (w: Writer, type: Type): Js => w.bind(`()=>${zero(w, type)}`);

function zeroArray(w: Writer, array: Type): Js {
  const length = array.kind === TypeKind.Array ? intLiteral(ordinalCount(w.cx, array)) : "0";
  if (w.isAggregate(array.elem)) return w.call("nestedArray", length, zeroMaker(w, array.elem));
  return w.call("flatArray", length, zero(w, array.elem));
}

export function copy(w: Writer, code: Js, type: Type | undefined): Js {
  if (w.form(type) === Form.Struct) return `${w.structClass(type!)}.copy(${code})`;
  return w.isAggregate(type) ? `${code}.copy()` : code;
}

/** An expression that moves `code`, which nothing else uses, into a place. */
export function store(w: Writer, place: Place, code: Js, type: Type | undefined): Js {
  if (place.replaceable || !w.isAggregate(type)) return place.write(code);
  if (w.form(type) === Form.Struct) return `${w.structClass(type!)}.assign(${place.read},${code})`;
  return `${place.read}.assign(${code})`;
}
