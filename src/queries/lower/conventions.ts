// How values are represented and passed.
import { isOpenArray } from "../../ir/builtin-types.ts";
import { hasParts, hasStorage, isImported, isReference } from "../../ir/lowered/types.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { type CallConv, type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { ordinalCount } from "../types/structure.ts";
import { atCompileTime } from "./compile-time/facts.ts";
import { isRecord } from "./records.ts";
import { type TypeFacts, Trait } from "./type-facts.ts";

const shapes = new WeakMap<Type, Type>();

/** A type without what Nim converts freely and code never sees: the names in tuples and the effects of routines. */
export function shapeOf(type: Type): Type {
  let shape = shapes.get(type);
  if (!shape) {
    const { kids, names, traits } = type.canon;
    shape = type.canon.with({
      kids: kids.map(shapeOf),
      names: isRecord(type) ? names : undefined,
      traits: traits && { callConv: traits.callConv, iterator: traits.iterator || undefined },
    });
    shapes.set(type, shape);
  }
  return shape;
}

/** The number of bytes in a set. Sets of up to 8 are integers. */
export function setSize({ cx }: TypeFacts, set: Type): number {
  const bits = set.elem.kind === TypeKind.Empty ? 0 : Number(ordinalCount(cx, set.elem));
  return bits > 64 ? Math.ceil(bits / 8) : bits > 32 ? 8 : bits > 16 ? 4 : bits > 8 ? 2 : 1;
}

/** For a plain type, and a parameter without pragmas. */
export function isPassedByAddress(types: TypeFacts, type: Type): boolean {
  if (type.kind === TypeKind.Array || type.kind === TypeKind.UncheckedArray) return true;
  if (type.kind === TypeKind.Set) return setSize(types, type) > 8;
  if (type.kind !== TypeKind.Object && type.kind !== TypeKind.Tuple) return false;
  const flags = type.decl?.flags ?? TypeFlag.None;
  if (flags & (TypeFlag.ByRef | TypeFlag.ByCopy)) return (flags & TypeFlag.ByRef) !== 0;
  if (flags & TypeFlag.Inheritable || types.hasHeader(type)) return true;
  const size = types.size(type);
  return size === undefined ? !isImported(type) : size > types.target.largestByValue;
}

/** In JavaScript an object is its own address, so only a lent result needs more than the value of the first parameter. */
const lendsFrom = ({ result }: Type, first: Type): boolean =>
  result.kind === TypeKind.Lent && hasStorage(first) && !isReference(first) && !isOpenArray(first);

/** For each parameter of a routine, whether it is passed by address though it is not a `var`. */
export function addressing(types: TypeFacts, signature: Type, parameters?: readonly Sym[]): boolean[] {
  if (atCompileTime(types)) return [];
  if (types.forJavaScript)
    return signature.params.map((declared, index) => index === 0 && lendsFrom(signature, declared));
  return signature.params.map((declared, index) => {
    if (!hasStorage(declared) || isReference(declared)) return false;
    const [type, parameter] = [types.plain(declared), parameters?.[index]];
    if (isOpenArray(type) || parameter?.has(SymFlag.ByCopy)) return false;
    // A result that is lent may point into the first parameter.
    if (parameter?.has(SymFlag.ByRef) || (index === 0 && signature.result.kind === TypeKind.Lent)) return true;
    return isPassedByAddress(types, type);
  });
}

export const OWN_CONVENTIONS: readonly CallConv[] = ["nimcall", "closure", "inline", "noinline"];

/** Whether the caller provides the storage of `result`, which then has one address from its first write on. */
export function returnsByAddress(types: TypeFacts, { kids: [result], traits }: Type): boolean {
  if (atCompileTime(types) || types.forJavaScript) return false;
  if (!hasStorage(result) || isReference(result) || traits!.iterator || !OWN_CONVENTIONS.includes(traits!.callConv))
    return false;
  const type = types.plain(result);
  const isLarge = hasParts(type) && !isImported(type) && (types.size(type) ?? Infinity) > types.target.largestByValue;
  return isLarge && !types.has(type, Trait.Class);
}
