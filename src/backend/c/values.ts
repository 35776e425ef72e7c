// Prints the values of the lowered IR. Each text binds as tightly as a postfix expression, so callers may just append.
import { isOpenArray } from "../../ir/builtin-types.ts";
import { notImplemented } from "../../ir/diagnostic.ts";
import { isClosure, isImported, isReference, hasStorage } from "../../ir/lowered/types.ts";
import { type FieldValue, type TypeProperty, type Value, wholeOf } from "../../ir/lowered/values.ts";
import { SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { returnsByAddress } from "../../queries/lower/conventions.ts";
import { ordinalCount } from "../../queries/types/structure.ts";
import { dispatcherName, routineName } from "./callees.ts";
import {
  constantPlace,
  constantValue,
  float,
  integer,
  integerOfType,
  stringValue,
  zeroInitializer,
} from "./constants.ts";
import { asOperand, converted, convertedTo, isForeignPlace } from "./cpp/dialect.ts";
import { construction, isExpiring, moved } from "./cpp/objects.ts";
import { isMember } from "./cpp/signatures.ts";
import { headerPath, memberPath, rangeTest } from "./fields.ts";
import { globalPlace } from "./globals.ts";
import { cast, lvalue, type Lvalue, memberName, pointedAt, quote, viewAs } from "./names.ts";
import { binaryText, unaryText } from "./operators.ts";
import type { Output } from "./output.ts";
import { reflection } from "./reflection.ts";
import { isComputedFrameField, frameWithPlace } from "./stack-frames.ts";
import { isInstance, typeInfo } from "./type-info.ts";
import { cType, hasForeignAlias } from "./types.ts";
import type { Writer } from "./writer.ts";

/** The pointer to a target, with the C type that leads to the target's. */
function pointerText(fn: Writer, { pointer, type }: Extract<Value, { kind: "target" }>): string {
  const { out } = fn;
  const [text, c] = [valueText(fn, pointer), cType(out, type)];
  if (isReference(pointer.type)) return text;
  const isForeign =
    hasForeignAlias(pointer.type) ||
    isImported(pointer.type) ||
    (pointer.kind === "global" && pointer.sym.external?.imported) ||
    (pointer.kind === "field" && isImported(pointer.owner));
  return isForeign || cType(out, pointer.type) !== `${c}*` ? cast(`${c}*`, text) : text;
}

/** An open array is passed as it is, also where it is a `var`. */
const isSpan = ({ pointer }: Extract<Value, { kind: "target" }>): boolean =>
  isReference(pointer.type) && isOpenArray(pointer.type.elem);

function isOnStack(fn: Writer, place: Value): boolean {
  if (place.kind !== "local")
    return place.kind !== "element" && wholeOf(place) !== undefined && isOnStack(fn, wholeOf(place)!);
  return fn.routine.locals[place.id].storage === "stack" && !isHeldByAddress(fn, place.id);
}

/** Whether the local's name in C is that of a pointer to it. */
export function isHeldByAddress({ out, routine }: Writer, id: number): boolean {
  const { role } = routine.locals[id];
  return role === "parameter by address" || (role === "result" && returnsByAddress(out.types, routine.sym.type));
}

export function lvalueOf(fn: Writer, place: Value): Lvalue {
  if (place.kind === "target" && !isSpan(place)) return pointedAt(pointerText(fn, place));
  if (place.kind === "local" && isHeldByAddress(fn, place.id)) return pointedAt(fn.names[place.id]);
  if (place.kind === "retyped") return retypedLvalue(fn, place.place, place.type);
  const named = lvalue(placeText(fn, place), fn.out.collected && isOnStack(fn, place));
  return fn.out.cpp ? { ...named, isForeign: isForeignPlace(place), construct: construction(fn, place) } : named;
}

function retypedLvalue(fn: Writer, place: Value, type: Type): Lvalue {
  const { out } = fn;
  const [original, c] = [lvalueOf(fn, place), cType(out, type)];
  const [from, to] = [out.types.plain(place.type), out.types.plain(type)];
  if (to.kind !== TypeKind.UncheckedArray && c === cType(out, place.type)) return original;
  const path = from.kind === TypeKind.Object && to.kind === TypeKind.Object ? memberPath(out, from, to) : "";
  return path ? lvalue(original.text + path, original.isOnStack) : pointedAt(cast(`${c}*`, original.address));
}

/** Members of an object or tuple, as `.a.b`. */
function memberText(fn: Writer, whole: Value, path: string): string {
  cType(fn.out, whole.type);
  if (whole.kind === "target") return `${pointerText(fn, whole)}->${path.slice(1)}`;
  const isPointer = whole.kind === "local" && isHeldByAddress(fn, whole.id);
  return isPointer ? `${fn.names[whole.id]}->${path.slice(1)}` : valueText(fn, whole) + path;
}

function fieldText(fn: Writer, { object, owner, name, externalName, type }: FieldValue): string {
  const { out } = fn;
  const holder = out.types.plain(object.type);
  const path = `${memberPath(out, holder, owner)}.${externalName ?? memberName(name, isImported(owner))}`;
  if (isComputedFrameField(out, owner, name)) return `${frameWithPlace(out, lvalueOf(fn, object).address)}${path}`;
  const text = memberText(fn, object, path);
  // Our arrays are wrapped in structs, and C's are not.
  return isImported(owner) && out.types.plain(type).kind === TypeKind.Array ? viewAs(cType(out, type), text) : text;
}

export const tagText = (fn: Writer, object: Value): string =>
  memberText(fn, object, headerPath(fn.out, fn.out.types.plain(object.type)));

/** A typed pointer to the first element. */
export function firstElement(fn: Writer, container: Value): string {
  const { out } = fn;
  const type = out.types.plain(container.type);
  if (container.kind === "view") return firstElement(fn, container.container);
  if (container.kind === "slice") {
    const start = `(${firstElement(fn, container.container)}+${valueText(fn, container.offset)})`;
    return cast(`${cType(out, type.elem)}*`, start);
  }
  switch (type.kind) {
    case TypeKind.Array:
      return memberText(fn, container, ".a");
    case TypeKind.UncheckedArray:
      return cast(`${cType(out, type.elem)}*`, lvalueOf(fn, container).address);
    case TypeKind.CString:
      return cast("NU8*", valueText(fn, container));
    case TypeKind.String:
      return `Q_AT(NU8,${valueText(fn, container)})`;
    case TypeKind.Seq:
      return `Q_AT(${cType(out, type.elem.canon)},${valueText(fn, container)})`;
    default:
      return cast(`${cType(out, type.elem.canon)}*`, container.kind === "zero" ? "0" : `${valueText(fn, container)}.p`);
  }
}

export function lengthText(fn: Writer, container: Value): string {
  const { out } = fn;
  const type = out.types.plain(container.type);
  if (type.kind === TypeKind.Array) return integer(ordinalCount(out.cx, type), out.types.target.wordBits);
  if (container.kind === "view") return lengthText(fn, container.container);
  if (container.kind === "slice") return valueText(fn, container.length);
  if (container.kind === "zero") return integer(0n, out.types.target.wordBits);
  if (container.kind === "text" && type.kind === TypeKind.String) return `${container.value.length}LL`;
  const text = valueText(fn, container);
  if (type.kind === TypeKind.CString) return `(${text}?(NI)__builtin_strlen(${text}):0)`;
  return out.collected && !isOpenArray(type) ? `Q_LEN(${text})` : `${text}.len`;
}

function propertyText(out: Output, property: TypeProperty, of: Type): string {
  if (property === "size") return `((NI)sizeof(${cType(out, of)}))`;
  if (property === "alignment") return `((NI)NIM_ALIGNOF(${cType(out, of)}))`;
  return `((void*)&${property === "tag" ? typeInfo(out, out.types.plain(of)) : reflection(out, of)})`;
}

function addressText(fn: Writer, place: Value, type: Type): string {
  const { address } = lvalueOf(fn, place);
  return isReference(type) || place.kind === "local" ? address : cast(cType(fn.out, type), address);
}

function aggregateText(fn: Writer, type: Type, parts: readonly Value[]): string {
  const { kind, kids, elem } = fn.out.types.plain(type);
  const partTypes = fn.out.cpp && kind === TypeKind.Tuple ? kids.filter(hasStorage) : undefined;
  const list = parts.map((part, i) => converted(fn.out, (partTypes?.[i] ?? elem).canon, passedText(fn, part))).join();
  return `((${cType(fn.out, type)}){${kind === TypeKind.Array ? `{${list}}` : list}})`;
}

export const valueText = (fn: Writer, value: Value): string =>
  fn.out.cpp ? asOperand(fn.out, value, placeText(fn, value)) : placeText(fn, value);

/** A value that is stored or passed on. */
export const passedText = (fn: Writer, value: Value): string =>
  fn.out.cpp && isExpiring(fn, value) ? moved(fn.out, value.type, placeText(fn, value)) : valueText(fn, value);

export const closureText = (out: Output, routine: string, environment?: string): string =>
  `((NClosure){${convertedTo(out, "void*", routine)}${environment ? `,${environment}` : ""}})`;

/** The value in the very type that it has, and so as a place if it is one. */
export function placeText(fn: Writer, value: Value): string {
  const { out } = fn;
  const { type } = value;
  switch (value.kind) {
    case "local":
      return isHeldByAddress(fn, value.id) ? `(*${fn.names[value.id]})` : fn.names[value.id];
    case "global":
      return globalPlace(out, value.sym);
    case "field":
      return fieldText(fn, value);
    case "part":
      return memberText(fn, value.tuple, `.Field${value.index}`);
    case "element":
      return `${firstElement(fn, value.container)}[${valueText(fn, value.offset)}]`;
    case "target":
      return isSpan(value) ? valueText(fn, value.pointer) : `(*${pointerText(fn, value)})`;
    case "retyped":
      return retypedLvalue(fn, value.place, type).text;
    case "integer":
      return integerOfType(out, value.value, type);
    case "float":
      return float(value.value, out.types.plain(type));
    case "text":
      return out.types.plain(type).kind === TypeKind.CString ? quote(value.value) : stringValue(out, value.value);
    case "zero":
      return `((${cType(out, type)})${zeroInitializer(out, type)})`;
    case "literal":
      return constantValue(out, value.tree);
    case "constant":
      return constantPlace(out, value.sym);
    case "routine": {
      if (isMember(value.sym)) notImplemented(value.sym.pos, "a member of a C++ class as a value");
      const name = value.sym.kind === SymKind.Method ? dispatcherName(out, value.sym) : routineName(out, value.sym);
      return isClosure(out.types.plain(type)) ? closureText(out, name) : cast("void*", name);
    }
    case "sourceLine":
      return out.line(value.pos);
    case "typeProperty":
      return propertyText(out, value.property, value.of);
    case "address":
      return addressText(fn, value.place, type);
    case "view":
    case "slice":
      if (value.kind === "view" && isOpenArray(out.types.plain(value.container.type)))
        return valueText(fn, value.container);
      return `((NSpan){(void*)${firstElement(fn, value)},${lengthText(fn, value)}})`;
    case "closure":
      return closureText(out, routineName(out, value.sym, value.environment.type), valueText(fn, value.environment));
    case "aggregate":
      return aggregateText(fn, type, value.parts);
    case "unary":
      return unaryText(fn, value);
    case "binary":
      return binaryText(fn, value);
    case "inRanges":
      return rangeTest(valueText(fn, value.operand), value.ranges);
    case "isInstance":
      return isInstance(out, tagText(fn, value.object), value.ancestor);
  }
}
