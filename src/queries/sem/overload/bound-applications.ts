// Once `T` is bound, a parameter of type `Box[T]` stands for one type, and matches it exactly rather than generically.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { isStructuralInstance } from "../generics/aliases.ts";

const hasNoClass = (type: Type): boolean =>
  !type.open || type.kind === TypeKind.Param || (type.kind <= TypeKind.TypeDesc && type.kids.every(hasNoClass));

/** Whether every generic parameter in the type is an argument of a generic object or distinct type. */
function isApplied(type: Type): boolean {
  if (!type.open) return true;
  if (type.kind === TypeKind.Object || type.kind === TypeKind.Distinct) return hasNoClass(type);
  return type.kind <= TypeKind.TypeDesc && type.kids.every(isApplied);
}

/**
 * Whether a match that bound nothing new is exact, so that `f[T](a, b: Box[T])` beats `f[T, U](a: Box[T], b: Box[U])`.
 * This holds only for a `proc` or `func`.
 */
export function isExactOnceBound({ kind }: Sym, formal: Type, actual: Type | undefined): boolean {
  if (!formal.open || !actual || (kind !== SymKind.Proc && kind !== SymKind.Func)) return false;
  const wanted = skipModifiers(formal);
  if (!isStructuralInstance(wanted)) return isApplied(wanted);
  return hasNoClass(wanted) && (isStructuralInstance(actual) || actual.kind === TypeKind.Array);
}
