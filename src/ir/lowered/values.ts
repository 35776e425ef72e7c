// The values of the lowered IR. A value has no effect and cannot fail, so a printer may write it twice or not at all.
// It is read when the statement that holds it runs, and it owns nothing: only statements copy, move and destroy.
import type { Node, Pos } from "../node.ts";
import type { Sym } from "../symbol.ts";
import type { Type } from "../type.ts";

/** Inclusive ranges of ordinals. */
export type Ranges = readonly (readonly [bigint, bigint])[];

interface Typed<Kind extends string> {
  readonly kind: Kind;
  readonly type: Type;
}

export interface LocalValue extends Typed<"local"> {
  /** The index in its routine's `locals`. */
  readonly id: number;
  /** In the declaration of a C++ object: a store constructs it. */
  readonly isNew?: true;
}

export interface FieldValue extends Typed<"field"> {
  readonly object: Value;
  /** The type that declares the field: the object's own, or an ancestor. */
  readonly owner: Type;
  readonly name: string;
  /** The name in its `importc` or `exportc` pragma. */
  readonly externalName: string | undefined;
}

export type FieldName = Pick<FieldValue, "owner" | "name">;

export type Place =
  | LocalValue
  /** It `isNew` in its own declaration, where nothing can point into it yet. */
  | (Typed<"global"> & { readonly sym: Sym; readonly isNew?: true })
  | FieldValue
  | (Typed<"part"> & { readonly tuple: Value; readonly index: number })
  /** Of an array, sequence, string or open array. `offset` counts from 0, whatever an array's first index is. */
  | (Typed<"element"> & { readonly container: Value; readonly offset: Value })
  /** What a `ref`, `ptr`, `var` or `lent` leads to. */
  | (Typed<"target"> & { readonly pointer: Value })
  /** The same storage as another type: an ancestor, a descendant, or one with the same representation. */
  | (Typed<"retyped"> & { readonly place: Value });

export type Constant =
  /** Also a character, a truth value or a member of an enum. */
  | (Typed<"integer"> & { readonly value: bigint })
  | (Typed<"float"> & { readonly value: number })
  /** A `string` or `cstring`, as bytes. */
  | (Typed<"text"> & { readonly value: string })
  /** Zero, `nil` or empty throughout, whatever defaults the fields have. Objects in it know their types. */
  | Typed<"zero">
  /** A set, array, sequence, tuple or object, in the form that docs/typed-tree.md gives for constants. */
  | (Typed<"literal"> & { readonly tree: Node })
  | (Typed<"constant"> & { readonly sym: Sym })
  /** A routine that needs no environment. For a method it is the dispatcher. */
  | (Typed<"routine"> & { readonly sym: Sym })
  | (Typed<"sourceLine"> & { readonly pos: Pos })
  | (Typed<"typeProperty"> & { readonly property: TypeProperty; readonly of: Type });

/** `reflection` is what `getTypeInfo` gives, and `tag` what an object of the type starts with. */
export type TypeProperty = "size" | "alignment" | "reflection" | "tag";

/** What these mean follows from their operands' type. Integer arithmetic wraps around. */
export type BinaryOperator =
  | "add"
  | "subtract"
  | "multiply"
  | "divide"
  | "modulo"
  | "min"
  | "max"
  | "shiftLeft"
  | "shiftRight"
  | "shiftRightSigned"
  | "bitAnd"
  | "bitOr"
  | "bitXor"
  | "equal"
  | "notEqual"
  | "less"
  | "lessOrEqual"
  /** These two read their right operand only if the left does not decide. */
  | "and"
  | "or"
  /** The set is on the left. */
  | "contains"
  | "union"
  | "intersection"
  | "difference"
  | "symmetricDifference"
  | "isSubset";

export type UnaryOperator =
  | "negate"
  | "bitNot"
  | "not"
  | "isNil"
  | "isInfinite"
  | "length"
  | "cardinality"
  /** Of an instance of a closure iterator. */
  | "isFinished"
  /** The tag of the type that an object really has. */
  | "tagOf"
  /** Of a field or part, from the start of what holds it. */
  | "offsetOf"
  /** To the value's type, unchecked. */
  | "convert"
  /** The same bits. Those that the operand lacks are zero. */
  | "cast";

export type Value =
  | Place
  | Constant
  | (Typed<"address"> & { readonly place: Value })
  /** An open array of all that the container holds. */
  | (Typed<"view"> & { readonly container: Value })
  | (Typed<"slice"> & {
      readonly container: Value;
      readonly offset: Value;
      readonly length: Value;
      readonly isWritable?: boolean;
    })
  | (Typed<"closure"> & { readonly sym: Sym; readonly environment: Value })
  /**
   * A tuple or array. Parts without storage are left out. For JavaScript also an object, or a `ref` to a new one: `fields`
   * then names the parts, in the order of their declarations, and the other fields are zero.
   */
  | (Typed<"aggregate"> & { readonly parts: readonly Value[]; readonly fields?: readonly FieldName[] })
  | (Typed<"unary"> & { readonly operator: UnaryOperator; readonly operand: Value })
  | (Typed<"binary"> & { readonly operator: BinaryOperator; readonly left: Value; readonly right: Value })
  | (Typed<"inRanges"> & { readonly operand: Value; readonly ranges: Ranges })
  /** Whether the object is an `ancestor` or derives from it. */
  | (Typed<"isInstance"> & { readonly object: Value; readonly ancestor: Type });

const NONE: readonly Value[] = [];

/** The values that this one is made from. */
export function operandsOf(value: Value): readonly Value[] {
  switch (value.kind) {
    case "field":
    case "isInstance":
      return [value.object];
    case "part":
      return [value.tuple];
    case "element":
      return [value.container, value.offset];
    case "target":
      return [value.pointer];
    case "retyped":
    case "address":
      return [value.place];
    case "view":
      return [value.container];
    case "slice":
      return [value.container, value.offset, value.length];
    case "closure":
      return [value.environment];
    case "aggregate":
      return value.parts;
    case "unary":
    case "inRanges":
      return [value.operand];
    case "binary":
      return [value.left, value.right];
    default:
      return NONE;
  }
}

/** The value that a place lies in, unless a pointer leads there. */
export function wholeOf(place: Value): Value | undefined {
  switch (place.kind) {
    case "field":
      return place.object;
    case "part":
      return place.tuple;
    case "element":
    case "view":
    case "slice":
      return place.container;
    case "retyped":
      return place.place;
    default:
      return undefined;
  }
}

/** The same ordinals, as sorted ranges that do not touch. */
export function joinedRanges(ranges: Ranges): Ranges {
  const sorted = ranges.filter(([low, high]) => low <= high).sort(([a], [b]) => (a < b ? -1 : 1));
  const merged: [bigint, bigint][] = [];
  for (const [low, high] of sorted) {
    const last = merged.at(-1);
    if (last && last[1] + 1n >= low) last[1] = high > last[1] ? high : last[1];
    else merged.push([low, high]);
  }
  return merged;
}

/** The ordinal of a part of a constant's tree. */
export const constantOrdinal = (n: Node): bigint =>
  n.sym?.value ? constantOrdinal(n.sym.value) : n.kids.length > 0 ? constantOrdinal(n.last) : n.int;
