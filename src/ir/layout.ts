// What is inside a nominal type.
import type { Node } from "./node.ts";
import type { Sym } from "./symbol.ts";
import type { Type } from "./type.ts";

export type Member = PlainField | Variant;

interface PlainField {
  readonly kind: "field";
  readonly field: Sym;
  /** One of several under a `when` of a generic type, as in `Option`. It needs no value, whatever its type. */
  readonly conditional?: true;
}

export interface Variant {
  readonly kind: "variant";
  /** The discriminator. */
  readonly field: Sym;
  readonly branches: readonly Branch[];
  /** Under `sharedFields`: one field may stand in several branches. It is the same symbol, and stored once. */
  readonly shares?: true;
}

export interface Branch {
  /** Inclusive ranges of ordinals. Absent on the `else` branch. */
  readonly ranges?: readonly (readonly [bigint, bigint])[];
  /** Written on the line of its `of`, so that macros see no list around a single field. */
  readonly inline?: true;
  readonly members: readonly Member[];
}

export interface ObjectLayout {
  readonly kind: "object";
  /** The parent: always an object type, never a `ref`. */
  readonly base?: Type;
  /** The parent as it was written, if that is a `ref` or `ptr`. */
  readonly writtenBase?: Type;
  readonly members: readonly Member[];
}

export interface EnumLayout {
  readonly kind: "enum";
  /** In ascending order. `sym.value` is an integer literal; `text` is what `$` gives. */
  readonly values: readonly { readonly sym: Sym; readonly ordinal: bigint; readonly text: string }[];
}

export interface DistinctLayout {
  readonly kind: "distinct";
  readonly base: Type;
}

export type Layout = ObjectLayout | EnumLayout | DistinctLayout;

/** What the users of a type need of its definition. */
export interface TypeSource {
  readonly sym: Sym;
  /** Of the right side. */
  readonly body: Pick<Node, "kind" | "pos">;
  /** A generic type applied to its own parameters. */
  readonly shape?: Type;
}

/** Every field once, in declaration order, discriminators and all branches included. */
export function fieldsOf(members: readonly Member[], into: Sym[] = []): Sym[] {
  for (const member of members) {
    into.push(member.field);
    if (member.kind === "field") continue;
    if (!member.shares) for (const branch of member.branches) fieldsOf(branch.members, into);
    else into.push(...new Map(member.branches.flatMap((b) => fieldsOf(b.members)).map((f) => [f.key, f])).values());
  }
  return into;
}

export function branchFor(variant: Variant, ordinal: bigint): Branch | undefined {
  return variant.branches.find(({ ranges }) => !ranges || ranges.some(([lo, hi]) => lo <= ordinal && ordinal <= hi));
}
