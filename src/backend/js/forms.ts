// How JavaScript holds a value of each type. The library's `emit` code, and the program's, rely on all of it.
import { isOpenArray, isPointerTo } from "../../ir/builtin-types.ts";
import { fieldsOf } from "../../ir/layout.ts";
import { hasStorage, isImported, isReference } from "../../ir/lowered/types.ts";
import type { FieldName } from "../../ir/lowered/values.ts";
import type { Sym } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isRecord } from "../../queries/lower/records.ts";
import { ordinalBounds } from "../../queries/types/structure.ts";
import { propertyName } from "./names.ts";
import type { Output } from "./output.ts";

export enum Form {
  Bool,
  /** An ordinal, as a number. */
  Int,
  /** An integer of 64 bits, as a `BigInt`. */
  Big,
  Float,
  /** A routine, a `cstring`, or a pointer to what is its own address. */
  Handle,
  /** Any other pointer: an object and one of its keys. A variable has a name for each, and a field holds both in an array. */
  Fat,
  /** A string or sequence: an array, which copies of its bits share. */
  List,
  /** An open array: the array that it shows. */
  View,
  // The rest are aggregates. Each place has one object for life, which is also its address.
  Set,
  Array,
  Record,
}

const OWN_ADDRESSES: ReadonlySet<TypeKind> = new Set([
  TypeKind.Object,
  TypeKind.Tuple,
  TypeKind.Array,
  TypeKind.UncheckedArray,
  TypeKind.Set,
  TypeKind.OpenArray,
  TypeKind.Varargs,
]);

export const isOwnAddress = ({ types }: Output, type: Type): boolean =>
  (!isReference(type) || isOpenArray(type.elem)) && OWN_ADDRESSES.has(types.plain(type).kind);

export function formOf(out: Output, declared: Type): Form {
  const type = isReference(declared) ? declared : out.types.plain(declared);
  if (isReference(type) || isPointerTo(type)) return isOwnAddress(out, type.elem) ? Form.Handle : Form.Fat;
  switch (type.kind) {
    case TypeKind.Bool:
      return Form.Bool;
    case TypeKind.Int64:
    case TypeKind.UInt64:
      return out.hasBigInt ? Form.Big : Form.Int;
    case TypeKind.Float:
    case TypeKind.Float32:
      return Form.Float;
    case TypeKind.Pointer:
      return Form.Fat;
    case TypeKind.String:
    case TypeKind.Seq:
      return Form.List;
    case TypeKind.OpenArray:
    case TypeKind.Varargs:
      return Form.View;
    case TypeKind.Set:
      return Form.Set;
    case TypeKind.Array:
    case TypeKind.UncheckedArray:
      return Form.Array;
    case TypeKind.Object:
    case TypeKind.Tuple:
      return Form.Record;
    default:
      return type.kind === TypeKind.Enum || (type.kind >= TypeKind.Char && type.kind <= TypeKind.UInt32)
        ? Form.Int
        : Form.Handle;
  }
}

export const isNumeric = (form: Form): boolean => form <= Form.Float;
export const isAggregate = (out: Output, type: Type): boolean => formOf(out, type) >= Form.Set;

/** An imported object may have a prototype and properties that its declaration lacks, so a store keeps it whole. */
export const isForeign = (out: Output, type: Type): boolean =>
  formOf(out, type) === Form.Record && isImported(out.types.plain(type));

/** Whether an object has the property `m_type`. */
export const isTagged = ({ types }: Output, object: Type): boolean => types.hasHeader(object) && !isRecord(object);

/** A part of a tuple or a field of an object. */
export interface Slot {
  readonly property: string;
  readonly type: Type;
  readonly field?: Sym;
  readonly owner?: Type;
}

/** The fields of all branches have properties of their own. */
export function slotsOf(out: Output, record: Type): Slot[] {
  if (record.kind === TypeKind.Tuple)
    return record.kids.flatMap((type, index) => (hasStorage(type) ? { property: `Field${index}`, type } : []));
  return out.types.lineage(record).flatMap((owner) =>
    fieldsOf(out.types.layout(owner).members)
      .filter(({ type }) => hasStorage(type))
      .map((field) => {
        const property = field.external?.name ?? propertyOf(out, { owner, name: field.name });
        return { property, type: field.type, field, owner };
      }),
  );
}

/** A field may have the name of an ancestor's private one, or that of the tag. */
export function propertyOf(out: Output, { owner, name }: FieldName): string {
  const ancestors = out.types.lineage(owner).slice(0, -1);
  const isTaken =
    (name === "m_type" && isTagged(out, owner)) ||
    (!isImported(owner) && ancestors.some((each) => !isImported(each) && out.fieldNames(each).has(name)));
  return propertyName(name) + (isTaken ? `$${ancestors.length}` : "");
}

const TYPED_ARRAYS: Readonly<Partial<Record<TypeKind, string>>> = {
  [TypeKind.Bool]: "Uint8Array",
  [TypeKind.Char]: "Uint8Array",
  [TypeKind.Int]: "Int32Array",
  [TypeKind.Int8]: "Int8Array",
  [TypeKind.Int16]: "Int16Array",
  [TypeKind.Int32]: "Int32Array",
  [TypeKind.Int64]: "BigInt64Array",
  [TypeKind.UInt]: "Uint32Array",
  [TypeKind.UInt8]: "Uint8Array",
  [TypeKind.UInt16]: "Uint16Array",
  [TypeKind.UInt32]: "Uint32Array",
  [TypeKind.UInt64]: "BigUint64Array",
  [TypeKind.Float32]: "Float32Array",
  [TypeKind.Float]: "Float64Array",
};

/** std/jsbigints declares its type as an `int`. */
export const isImportedBigInt = (plain: Type): boolean => plain.alias?.decl.external?.name === "bigint";

/** The class of an `array` of these, if it is not `Array`. */
export function typedArrayOf(out: Output, element: Type): string | undefined {
  const type = out.types.plain(element);
  if (isReference(element) || isImportedBigInt(type)) return undefined;
  if (type.kind === TypeKind.Int64 || type.kind === TypeKind.UInt64)
    return out.hasBigInt ? TYPED_ARRAYS[type.kind] : undefined;
  if (type.kind !== TypeKind.Enum) return TYPED_ARRAYS[type.kind];
  const [low, high] = ordinalBounds(out.cx, type);
  if (low < -(2n ** 31n) || high >= 2n ** 31n) return undefined;
  return low < 0n || high > 0xffffn ? "Int32Array" : high > 0xffn ? "Uint16Array" : "Uint8Array";
}
