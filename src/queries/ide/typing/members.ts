// What may follow a dot: a module's symbols, an enum's values, a value's fields, and the routines that take it first.
import { isPointerTo, skipModifiers } from "../../../ir/builtin-types.ts";
import { normalize } from "../../../ir/names.ts";
import type { Node } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { overloadsOf } from "../../modules/scope.ts";
import type { Checker } from "../../sem/checker.ts";
import { tupleField } from "../../sem/expr/constructors.ts";
import { localsNamed, moduleMembers, moduleNamed } from "../../sem/lookup.ts";
import { argumentHeads } from "../../sem/overload/heads.ts";
import { Fit, fitOf } from "../../sem/overload/relation.ts";
import { enumLayout } from "../../types/structure.ts";
import { fieldsOfObject } from "../names/fields.ts";
import { checkedAlone } from "../names/guesses.ts";
import type { Hole } from "./hole.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";

function partsOf(c: Checker, value: Node): Sym[] {
  const type = skipModifiers(value.type!);
  if (type.kind === TypeKind.TypeDesc)
    return type.elem?.kind === TypeKind.Enum ? enumLayout(c.cx, type.elem).values.map(({ sym }) => sym) : [];
  const target = isPointerTo(type) ? type.elem : type;
  if (target.kind === TypeKind.Tuple) return (target.names ?? []).map((_, i) => tupleField(c, target, i, value));
  return fieldsOfObject(c, target);
}

/** A routine that takes anything at all says little about this value. */
export function takesAnything({ type }: Sym): boolean {
  const first = skipModifiers(type.param(0));
  const formal = first.kind === TypeKind.Varargs ? first.elem : first;
  return formal.kind >= TypeKind.Untyped && formal.kind <= TypeKind.Param && formal.kids.length === 0;
}

function takesFirst(c: Checker, routine: Sym, value: Node): boolean {
  if (!routine.params || routine.params.length === 0) return false;
  const first = skipModifiers(routine.type.param(0));
  const formal = first.kind === TypeKind.Varargs ? first.elem : first;
  return takesAnything(routine) || (asFarAsItGoes(() => fitOf(c, formal, value.type!, value)) ?? Fit.None) !== Fit.None;
}

export interface Members {
  /** Fields or enum values. */
  readonly parts: readonly Sym[];
  /** The others that have this normalized name. */
  named(name: string): Sym[];
  /** The type of the value before the dot. A module has none. */
  readonly subject?: Type;
  takesFirst(routine: Sym): boolean;
}

/** `undefined` if the receiver has no type. */
export function membersAt({ c, receiver, pass }: Hole): Members | undefined {
  const module = moduleNamed(c, receiver!);
  if (module) return { parts: [], named: (name) => moduleMembers(c, module, name), takesFirst: () => false };
  const value = checkedAlone(pass.recording, c, receiver!);
  if (!value?.type || value.type.kind <= TypeKind.Void) return undefined;
  const heads = argumentHeads(c, value.type);
  const named = (name: string): Sym[] => {
    const outer = overloadsOf(c.cx, c.top, name, heads).map((declared) => declared.sym.get());
    return [...localsNamed(c, name).map(({ sym }) => sym), ...outer].filter((sym) => takesFirst(c, sym, value));
  };
  return {
    parts: asFarAsItGoes(() => partsOf(c, value)) ?? [],
    named,
    subject: value.type,
    takesFirst: (sym) => takesFirst(c, sym, value),
  };
}

export function membersNamed(members: Members, name: string): Sym[] {
  const parts = members.parts.filter((sym) => normalize(sym.name) === name);
  return parts.length > 0 ? parts : members.named(name);
}
