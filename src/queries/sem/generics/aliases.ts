// A type carries only the last name that it was given. The names beneath it are found through that name's recipe.
import { isPointerTo } from "../../../ir/builtin-types.ts";
import { normalize } from "../../../ir/names.ts";
import { Node } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { typeRecipes } from "../facts.ts";
import { bindingsOf } from "./parameters.ts";
import { argumentNode, trySubstitute } from "./substitute.ts";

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

/** Whether the type is an instance of a generic alias such as `Pair[T] = (T, T)`. Only its `alias` shows that. */
export const isStructuralInstance = (type: Type): boolean =>
  type.alias !== undefined && type.alias.args.length > 0 && (!type.decl || type.kind === TypeKind.Param);

export function genericArgument(c: Checker, type: Type, name: string, at: Node): Node | undefined {
  for (const [decl, args] of [
    [type.alias?.decl, type.alias?.args],
    [type.decl, type.kids],
  ] as const) {
    if (!decl || !args || args.length === 0 || type.kind === TypeKind.Param) continue;
    const generics = c.cx.latest(typeRecipes, decl.key.replace(/:object$/, ""))?.generics ?? [];
    const index = generics.findIndex((param) => normalize(param.name) === name);
    if (index >= 0) return argumentNode(args[index], at.pos);
  }
  const inner = beneathAlias(c, type) ?? (isPointerTo(type) ? type.elem : undefined);
  return inner && genericArgument(c, inner, name, at);
}
