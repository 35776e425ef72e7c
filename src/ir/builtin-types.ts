// The primitive types, constructors for the structural ones, and tests that need no layout.
import { NO_POS, type Node, relocated } from "./node.ts";
import { Type, TypeFlag, TypeKind } from "./type.ts";

export const compound = (kind: TypeKind, ...kids: Type[]): Type => Type.of({ kind, kids });

export const Types = {
  error: compound(TypeKind.Error),
  void: compound(TypeKind.Void),
  empty: compound(TypeKind.Empty),
  nil: compound(TypeKind.Nil),
  bool: compound(TypeKind.Bool),
  char: compound(TypeKind.Char),
  int: compound(TypeKind.Int),
  int8: compound(TypeKind.Int8),
  int16: compound(TypeKind.Int16),
  int32: compound(TypeKind.Int32),
  int64: compound(TypeKind.Int64),
  uint: compound(TypeKind.UInt),
  uint8: compound(TypeKind.UInt8),
  uint16: compound(TypeKind.UInt16),
  uint32: compound(TypeKind.UInt32),
  uint64: compound(TypeKind.UInt64),
  float32: compound(TypeKind.Float32),
  float: compound(TypeKind.Float),
  /** The type of a float literal: `float` under its other name. */
  float64: Type.of({
    kind: TypeKind.Float,
    alias: { decl: { key: "float64", name: "float64", module: "", flags: TypeFlag.None }, args: [] },
  }),
  string: compound(TypeKind.String),
  cstring: compound(TypeKind.CString),
  pointer: compound(TypeKind.Pointer),
  untyped: compound(TypeKind.Untyped),
  typed: compound(TypeKind.Typed),
  anything: compound(TypeKind.Anything),
  anyTypeDesc: compound(TypeKind.TypeDesc),
} as const;

export const rangeOf = (base: Type, low: bigint | number, high: bigint | number): Type =>
  Type.of({ kind: TypeKind.Range, kids: [base], low, high });
export const arrayOf = (length: number | bigint, elem: Type): Type =>
  compound(TypeKind.Array, rangeOf(Types.int, 0n, BigInt(length) - 1n), elem);
export const tupleOf = (kids: readonly Type[], names?: readonly string[]): Type =>
  Type.of({ kind: TypeKind.Tuple, kids, names });
export const typeDescOf = (type: Type): Type => compound(TypeKind.TypeDesc, type);
export const staticValue = (type: Type, node: Node): Type =>
  Type.of({ kind: TypeKind.Static, kids: [type], node: relocated(node, NO_POS) });

export const isSigned = (t: Type): boolean => t.kind >= TypeKind.Int && t.kind <= TypeKind.Int64;
export const isUnsigned = (t: Type): boolean => t.kind >= TypeKind.UInt && t.kind <= TypeKind.UInt64;
export const isInteger = (t: Type): boolean => t.kind >= TypeKind.Int && t.kind <= TypeKind.UInt64;
export const isFloat = (t: Type): boolean => t.kind === TypeKind.Float || t.kind === TypeKind.Float32;
export const isPointerTo = (t: Type): boolean => t.kind === TypeKind.Ref || t.kind === TypeKind.Ptr;
/** The fields of a union share their memory. */
export const isUnion = (t: Type): boolean => ((t.decl?.flags ?? TypeFlag.None) & TypeFlag.Union) !== 0;
export const isMutableView = (t: Type): boolean => t.kind === TypeKind.Var || t.kind === TypeKind.Out;
export const isOpenArray = (t: Type): boolean => t.kind === TypeKind.OpenArray || t.kind === TypeKind.Varargs;
export const isVoid = (t: Type | undefined): boolean => t === undefined || t.kind === TypeKind.Void;
export const isNimNode = (t: Type): boolean =>
  t.kind === TypeKind.Ref && ((t.elem.decl?.flags ?? 0) & TypeFlag.SyntaxNode) !== 0;

/** Without `var`, `out`, `sink` or `lent`. */
export function skipModifiers(type: Type): Type {
  while (type.kind >= TypeKind.Var && type.kind <= TypeKind.Lent) type = type.elem;
  return type;
}

export function skipRange(type: Type): Type {
  while (type.kind === TypeKind.Range) type = type.elem;
  return type;
}

export const skipTypeDesc = (type: Type): Type =>
  type.kind === TypeKind.TypeDesc && type.kids.length > 0 ? type.elem : type;

/** Parameters of these types exist only at compile time: calls keep the argument, generated code drops it. */
export const isCompileTimeOnly = (t: Type): boolean => t.kind === TypeKind.TypeDesc || t.kind === TypeKind.Static;
