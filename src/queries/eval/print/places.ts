// Prints what can be assigned to: variables, fields, elements and the targets of pointers.
import type { Place, Value } from "../../../ir/lowered/values.ts";
import { TypeKind } from "../../../ir/type.ts";
import { fieldIndex, Form } from "../forms.ts";
import { reinterpreted } from "./casts.ts";
import { isStringLiteral, ordinal, value } from "./values.ts";
import type { Js, Writer } from "./writer.ts";

type Of<Kind extends Place["kind"]> = Extract<Place, { kind: Kind }>;

/** The symbol has the position of its use. */
const boxOf = (w: Writer, { sym }: Of<"global">): Js => `(${w.at(sym.pos)},${w.linked("linkGlobal", sym.key, sym)})`;

function member(w: Writer, place: Of<"field" | "part">): [owner: Js, key: string] {
  if (place.kind === "part") return [value(w, place.tuple), `f${place.index}`];
  const { object, owner, name } = place;
  return [value(w, object), `f${fieldIndex(w.struct(owner), { name, owner: owner.decl!.key })}`];
}

/** The items of a list, or else a string or view. Lowering checks the offset, unless the type hides the length. */
function element(w: Writer, { container, offset }: Of<"element">): { whole: Js; index: Js; form: Form } {
  const type = w.base(container.type);
  const [code, index, form] = [value(w, container), ordinal(w, offset), w.form(type)];
  if (type.kind === TypeKind.CString) {
    const whole = `(${code}??${w.checked("nilAccess")})`;
    // The terminator can be read, though it is not stored.
    return { whole, index: w.checked("bounded", index, `${whole}.length+1`), form };
  }
  const whole = isList(form) ? `${code}.items` : code;
  const isUnchecked = type.kind === TypeKind.UncheckedArray;
  return { whole, index: isUnchecked ? w.checked("bounded", index, `${whole}.length`) : index, form };
}

const isList = (form: Form): boolean => form === Form.Seq || form === Form.Array;

export function read(w: Writer, place: Place): Js {
  switch (place.kind) {
    case "local":
      return w.locals.read(place.id);
    case "global":
      return `${boxOf(w, place)}.value`;
    case "field":
    case "part":
      return member(w, place).join(".");
    case "element": {
      if (isStringLiteral(place.container))
        return `${w.text(place.container.value)}.charCodeAt(${ordinal(w, place.offset)})`;
      const { whole, index, form } = element(w, place);
      if (form === Form.Handle) return w.call("cByte", whole, index);
      return isList(form) ? `${whole}[${index}]` : `${whole}.get(${index})`;
    }
    case "target":
      return w.isOwnAddress(place.type) ? value(w, place.pointer) : `${value(w, place.pointer)}.get()`;
    case "retyped":
      return w.form(place.type) === w.form(place.place.type)
        ? value(w, place.place)
        : reinterpreted(w, value(w, place.place), place.place.type, place.type);
  }
}

/** Makes the place hold `code` in place of what it held. */
export function write(w: Writer, place: Value, code: Js): Js {
  if (place.kind === "retyped") {
    const isAlike = w.form(place.type) === w.form(place.place.type);
    return write(w, place.place, isAlike ? code : reinterpreted(w, code, place.type, place.place.type));
  }
  if (place.kind === "target") return `${value(w, place.pointer)}.set(${code})`;
  if (place.kind !== "element") return `${value(w, place)}=${code}`;
  const { whole, index, form } = element(w, place);
  return isList(form) ? `${whole}[${index}]=${code}` : `${whole}.set(${index},${code})`;
}

/** A pointer to the place, or a `var` or `lent` view of it. */
export function address(w: Writer, place: Value): Js {
  if (w.isOwnAddress(place.type)) return value(w, place);
  switch (place.kind) {
    case "local":
      w.locals.addressed.add(place.id);
      w.locals.read(place.id);
      return w.locals.name(place.id);
    case "global":
      return boxOf(w, place);
    case "field":
    case "part": {
      const [owner, key] = member(w, place);
      return w.create("FieldPointer", owner, `"${key}"`);
    }
    case "element": {
      const { whole, index, form } = element(w, place);
      if (form === Form.View) return `${whole}.address(${index})`;
      return w.create(isList(form) ? "ItemPointer" : "CharPointer", whole, index);
    }
    case "target":
      return value(w, place.pointer);
    case "retyped":
      return address(w, place.place);
    default:
      return w.create("Box", value(w, place));
  }
}
