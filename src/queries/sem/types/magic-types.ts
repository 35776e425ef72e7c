// The types that `system` declares with a `magic` pragma.
import { compound, Types } from "../../../ir/builtin-types.ts";
import { declaresType, each, type Magic, type MagicOf } from "../../../ir/magics.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { classOf } from "./type-expr.ts";

const BY_MAGIC: Readonly<Record<MagicOf<"types">, Type | undefined>> = {
  Int: Types.int,
  Int8: Types.int8,
  Int16: Types.int16,
  Int32: Types.int32,
  Int64: Types.int64,
  UInt: Types.uint,
  UInt8: Types.uint8,
  UInt16: Types.uint16,
  UInt32: Types.uint32,
  UInt64: Types.uint64,
  Float: Types.float,
  Float32: Types.float32,
  Bool: Types.bool,
  Char: Types.char,
  String: Types.string,
  Cstring: Types.cstring,
  Pointer: Types.pointer,
  Nil: Types.nil,
  VoidType: Types.void,
  Expr: Types.untyped,
  Stmt: Types.typed,
  TypeDesc: Types.anyTypeDesc,
  Type: Types.anyTypeDesc,
  Ordinal: compound(TypeKind.Ordinal),
  IterableType: compound(TypeKind.Iterable),
  // These go by the name of the type.
  ...each(
    ["Static", "Range", "Array", "OpenArray", "Varargs", "UncheckedArray", "Seq", "Set", "BuiltinType"],
    undefined,
  ),
  ...each(["Exception", "PNimrodNode"], undefined),
};

/** The built-in types that take arguments. They are told apart by name, as several share one magic. */
const CLASS_BY_NAME: Readonly<Record<string, TypeKind | undefined>> = {
  ptr: TypeKind.Ptr,
  ref: TypeKind.Ref,
  static: TypeKind.Static,
  range: TypeKind.Range,
  array: TypeKind.Array,
  openArray: TypeKind.OpenArray,
  varargs: TypeKind.Varargs,
  seq: TypeKind.Seq,
  set: TypeKind.Set,
  UncheckedArray: TypeKind.UncheckedArray,
  sink: TypeKind.Sink,
  lent: TypeKind.Lent,
  owned: TypeKind.Anything,
};

/** `undefined` if the magic only marks an ordinary declaration, as that of `Exception` does. */
export function magicType(magic: Magic, name: string): Type | undefined {
  if (name === "float64") return Types.float64;
  if (name === "auto") return Types.anything;
  const kind = Object.hasOwn(CLASS_BY_NAME, name) ? CLASS_BY_NAME[name] : undefined;
  if (kind !== undefined) return classOf(kind);
  return declaresType(magic) ? BY_MAGIC[magic] : undefined;
}
