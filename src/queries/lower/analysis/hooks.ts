// What the program's own hooks mean for a type as a whole. Each answer is a query by the type's id.
import { query, queryRule, type Rule } from "../../../engine/api.ts";
import { skipModifiers } from "../../../ir/builtin-types.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { atCompileTime } from "../compile-time/facts.ts";
import { Trait, TypeFacts } from "../type-facts.ts";

const within = query<Type, readonly Sym[]>("hooksWithin");
const faithful = query<Type, boolean>("copiesFaithfully");

/** The hooks that were written for a value, its parts, and what its `ref`s lead to. */
export function hooksWithin(types: TypeFacts, declared: Type): readonly Sym[] {
  if (atCompileTime(types)) return [];
  const type = skipModifiers(declared).canon;
  return types.isManaged(type) && type.kind !== TypeKind.String ? types.cx.ask(within, type.id, type) : [];
}

/** Whether a copy that nobody asked for is harmless. A destructor without a hook to copy would free something twice. */
export const copiesFaithfully = (types: TypeFacts, { canon: type }: Type): boolean =>
  atCompileTime(types) || !types.has(type, Trait.UserHook | Trait.Sequence) || types.cx.ask(faithful, type.id, type);

export const hookRules: readonly Rule[] = [
  queryRule(within, (cx, _, type) => {
    const [types, hooks, seen] = [new TypeFacts(cx), [] as Sym[], new Set<Type>()];
    const gather = (part: Type): boolean | undefined => {
      hooks.push(...Object.values(types.hooks(part)));
      return part.kind === TypeKind.Ref ? types.holds(part.elem, gather, seen) : undefined;
    };
    types.holds(type, gather, seen);
    return hooks;
  }),
  queryRule(faithful, (cx, _, type) => {
    const types = new TypeFacts(cx);
    return !types.holds(type, (part) => {
      const hooks = types.hooks(part);
      const copying = hooks["=dup"] ?? hooks["=copy"];
      return copying ? copying.notes?.error !== undefined : hooks["=destroy"] && true;
    });
  }),
];
