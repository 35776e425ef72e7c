// A type carries only the last name that it was given. The names beneath it are found through that name's recipe.
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { typeRecipes } from "../facts.ts";
import { bindingsOf } from "./instance.ts";
import { trySubstitute } from "./substitute.ts";

/** `Matrix[4, 4, int]` for `Transform[int]`, where `Transform[T] = Matrix[4, 4, T]`. */
export function beneathAlias(c: Checker, type: Type): Type | undefined {
  const { alias } = type;
  const recipe = alias && alias.args.length > 0 ? c.cx.latest(typeRecipes, alias.decl.key) : undefined;
  const named = recipe?.aliased && trySubstitute(c, recipe.aliased, bindingsOf(recipe.generics, alias!.args));
  return named?.alias?.args.length ? named : undefined;
}

/** The arguments with which `type` is an instance of the generic alias `key`. */
export function aliasArguments(c: Checker, type: Type, key: string): readonly Type[] | undefined {
  for (let named: Type | undefined = type; named?.alias; named = beneathAlias(c, named)) {
    if (named.alias.decl.key === key) return named.alias.args;
  }
  return undefined;
}

/** An instance of a structural generic type is told from its structure alone only by its name. */
export const isStructuralInstance = (type: Type): boolean =>
  type.alias !== undefined && type.alias.args.length > 0 && (!type.decl || type.kind === TypeKind.Param);
