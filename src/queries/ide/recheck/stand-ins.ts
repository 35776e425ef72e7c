// Arguments for generic parameters that nothing has bound, so that generic code can be checked as it is written.
import type { Context } from "../../../engine/api.ts";
import { compound, isInteger, staticValue, Types } from "../../../ir/builtin-types.ts";
import { digest } from "../../../ir/names.ts";
import { NO_POS } from "../../../ir/node.ts";
import { Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { layouts } from "../../catalog.ts";
import type { Checker } from "../../sem/checker.ts";
import { typeRecipes } from "../../sem/facts.ts";
import { bindingsOf } from "../../sem/generics/parameters.ts";
import { substitute } from "../../sem/generics/substitute.ts";
import { intNode, stringNode } from "../../types/literals.ts";

const STAND_IN = "stand-in ";

/** An empty object that is known only by the parameter's name. */
function opaque(cx: Context, { decl }: Type): Type {
  const name = decl!.flags & TypeFlag.Implicit ? "auto" : decl!.name;
  const key = STAND_IN + digest(decl!.key);
  cx.publish(layouts, key, { kind: "object", members: [] });
  return Type.of({ kind: TypeKind.Object, decl: { key, name, module: decl!.module, flags: TypeFlag.None } });
}

function someValue(type: Type): Type | undefined {
  if (type.kind === TypeKind.String) return staticValue(type, stringNode("", type, NO_POS));
  const isOrdinal = isInteger(type) || type.kind === TypeKind.Bool || type.kind === TypeKind.Range;
  return isOrdinal ? staticValue(type, intNode(1n, type, NO_POS)) : undefined;
}

function memberOf(c: Checker, param: Type, constraint: Type): Type | undefined {
  if (constraint.kind === TypeKind.Static) return someValue(constraint.base ?? Types.int);
  if (!constraint.open) return constraint;
  if (constraint.kind === TypeKind.Or) return memberOf(c, param, constraint.kids[0]);
  if (constraint.kind === TypeKind.Ordinal) return Types.int;
  if (constraint.kind === TypeKind.Class && constraint.low === TypeKind.Seq)
    return compound(TypeKind.Seq, opaque(c.cx, param));
  const recipe = constraint.kind === TypeKind.Generic ? c.cx.latest(typeRecipes, constraint.decl!.key) : undefined;
  const args = recipe?.generics.map(({ type }) => standInFor(c, type));
  return recipe && substitute(c, recipe.shape, bindingsOf(recipe.generics, args!), NO_POS);
}

export const isStandIn = ({ decl, alias }: Type): boolean => (alias?.decl ?? decl)?.key.startsWith(STAND_IN) ?? false;

/** Some type that meets the parameter's constraint, shown under the parameter's name. */
export function standInFor(c: Checker, param: Type): Type {
  const member = param.kids.length > 0 ? memberOf(c, param, param.elem) : undefined;
  if (!member) return opaque(c.cx, param);
  if (member.kind > TypeKind.Pointer || param.decl!.flags & TypeFlag.Implicit) return member;
  return member.with({
    alias: { decl: { ...param.decl!, key: STAND_IN + param.decl!.key, flags: TypeFlag.None }, args: [] },
  });
}
