// Places and their addresses. A fat pointer is printed as two expressions, and its object is always evaluated first.
import type { FieldValue, Value } from "../../ir/lowered/values.ts";
import { type Sym, SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { Form, formOf, isOwnAddress, propertyOf } from "./forms.ts";
import { isBoxed, isIndirect, isSplit, KEY, nameOfLocal } from "./locals.ts";
import { bare, member, quoteText, quoteUnits, symbolId, tight } from "./names.ts";
import { nameOf, type Output } from "./output.ts";
import { argument, isTag, number, operand, ownExpression } from "./values.ts";
import type { Writer } from "./writer.ts";

export type Pair = readonly [object: string, key: string];

type Element = Extract<Value, { kind: "element" }>;

/** JavaScript code knows one with an external name as a plain variable. */
export const isBoxedGlobal = (out: Output, sym: Sym): boolean =>
  sym.kind === SymKind.Var && sym.external?.name === undefined && !isOwnAddress(out, sym.type);

export function globalName(out: Output, sym: Sym): string {
  if (sym.external?.imported || sym.external?.noDecl) return sym.external.name ?? sym.name;
  out.need(symbolId(sym), { kind: "global", sym });
  return nameOf(sym);
}

export const readGlobal = (out: Output, sym: Sym): string =>
  globalName(out, sym) + (isBoxedGlobal(out, sym) ? "[0]" : "");

const propertyOfField = (w: Writer, field: FieldValue): string => field.externalName ?? propertyOf(w.out, field);

export const readField = (w: Writer, field: FieldValue): string =>
  member(operand(w, field.object), propertyOfField(w, field));

function elementPair(w: Writer, { container, offset }: Element): Pair {
  if (container.kind !== "slice") return [operand(w, container), bare(number(w, offset))];
  const [list, start] = elementPair(w, {
    kind: "element",
    type: container.type,
    container: container.container,
    offset: container.offset,
  });
  return [list, `(${start})+${tight(number(w, offset))}`];
}

export function readElement(w: Writer, element: Element): string {
  const { container, offset } = element;
  if (container.kind === "text" && w.out.types.plain(container.type).kind === TypeKind.String)
    return `${quoteUnits(container.value)}.charCodeAt(${bare(number(w, offset))})`;
  const [list, index] = elementPair(w, element);
  const whole = container.kind === "slice" ? container.container : container;
  // The terminator of a `cstring` can be read, though it is not stored.
  return w.out.types.plain(whole.type).kind === TypeKind.CString
    ? `(${list}.charCodeAt(${index})|0)`
    : `${list}[${index}]`;
}

export function addressPair(w: Writer, place: Value): Pair {
  const { out } = w;
  if (isOwnAddress(out, place.type) && place.kind !== "retyped") return [operand(w, place), "0"];
  switch (place.kind) {
    case "local": {
      if (!isBoxed(w, place.id)) break;
      const name = nameOfLocal(w, place.id);
      return [name, isIndirect(w, place.id) ? name + KEY : "0"];
    }
    case "global": {
      const name = globalName(out, place.sym);
      if (isBoxedGlobal(out, place.sym)) return [name, "0"];
      return [out.shared(`{get 0(){return ${name}},set 0($value){${name}=$value}}`), "0"];
    }
    case "field":
      return [operand(w, place.object), quoteText(propertyOfField(w, place))];
    case "part":
      return [operand(w, place.tuple), `"Field${place.index}"`];
    case "element":
      if (out.types.plain(place.container.type).kind === TypeKind.CString) break;
      return elementPair(w, place);
    case "target":
      return pair(w, place.pointer);
    case "retyped":
      return addressPair(w, place.place);
  }
  return [`[${argument(w, place)}]`, "0"];
}

/** What is passed for a place: one expression if it is its own address, and two otherwise. */
export const address = (w: Writer, place: Value): string =>
  isOwnAddress(w.out, place.type) ? argument(w, place) : addressPair(w, place).join();

export function unpacked(w: Writer, packed: string): Pair {
  const spare = w.spare();
  return [`(${spare}=${packed})[0]`, `${spare}[1]`];
}

/** Any value as a fat pointer. One that is none becomes the object. */
export function pair(w: Writer, value: Value): Pair {
  if (value.kind === "zero") return ["null", "0"];
  if (formOf(w.out, value.type) !== Form.Fat) return [operand(w, value), "0"];
  if (isTag(value)) return [tight(ownExpression(w, value)), "0"];
  if (value.kind === "address") return addressPair(w, value.place);
  if (value.kind === "retyped") return pair(w, value.place);
  if (value.kind === "unary") return pair(w, value.operand);
  if (value.kind !== "local" || !isSplit(w, value.id)) return unpacked(w, argument(w, value));
  const name = nameOfLocal(w, value.id);
  return [name, name + KEY];
}

export function readTarget(w: Writer, pointer: Value): string {
  if (formOf(w.out, pointer.type) !== Form.Fat) return operand(w, pointer);
  const [object, key] = pair(w, pointer);
  return `${object}[${key}]`;
}
