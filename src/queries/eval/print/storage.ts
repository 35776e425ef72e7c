// Value semantics in generated code: the zero of a type, copying, and storing into a place.
import { type Value, wholeOf } from "../../../ir/lowered/values.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ordinalCount } from "../../types/structure.ts";
import { Form } from "../forms.ts";
import { write } from "./places.ts";
import { value } from "./values.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

const holdsFloats = (w: Writer, list: Type): boolean => w.form(w.base(list).elem) === Form.Float;

/** The items of a new array or sequence. */
export const itemList = (w: Writer, list: Type, items: readonly Js[]): Js =>
  holdsFloats(w, list) ? w.call("exactList", ...items) : `[${items.join()}]`;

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
      return w.create("Seq", itemList(w, type, []), "false");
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
  return holdsFloats(w, array) ? w.call("floatArray", length) : w.call("flatArray", length, zero(w, array.elem));
}

export function copy(w: Writer, code: Js, type: Type): Js {
  if (w.form(type) === Form.Struct) return `${w.structClass(type)}.copy(${code})`;
  return w.isAggregate(type) ? `${code}.copy()` : code;
}

/** Whether the value gives an aggregate that nothing else will use. */
function isFresh(w: Writer, given: Value): boolean {
  switch (given.kind) {
    case "text":
    case "zero":
    case "aggregate":
    case "binary":
      return true;
    case "retyped":
      return w.base(given.type).kind !== TypeKind.Object && isFresh(w, given.place);
    case "unary":
      return isFresh(w, given.operand);
    default:
      return w.locals.isTemporary(given);
  }
}

/** The value as one to keep. Its bits cannot be copied apart from what it holds, so a place is copied in full. */
export const owned = (w: Writer, given: Value): Js =>
  isFresh(w, given) ? value(w, given) : copy(w, value(w, given), given.type);

/** Whether the place lies in a temporary, which no pointer leads into while it is being filled. */
export const isInTemporary = (w: Writer, place: Value): boolean =>
  place.kind === "field" || place.kind === "part" ? isInTemporary(w, wholeOf(place)!) : w.locals.isTemporary(place);

/** Moves `code`, which nothing else uses, into a place. An aggregate is its own address, so it is overwritten. */
export function store(w: Writer, target: Value, code: Js): void {
  const { type } = target;
  const isFirst = target.kind === "local" && w.locals.initializes(target.id);
  if (isFirst || !w.isAggregate(type) || isInTemporary(w, target)) w.line(`${write(w, target, code)};`);
  else if (w.form(type) === Form.Struct) w.line(`${w.structClass(type)}.assign(${value(w, target)},${code});`);
  else w.line(`${value(w, target)}.assign(${code});`);
}
