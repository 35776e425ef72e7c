// Methods: finding the base method that each one overrides.
import { isPointerTo, skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { normalize } from "../../../ir/names.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { definitions, methodBase, methods } from "../../catalog.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { inheritanceDistance } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { baseMethods, genericMethods } from "../facts.ts";
import { instanceSymbol, instantiate } from "../generics/instance.ts";
import { bindingsOf } from "../generics/parameters.ts";
import { attempt, warn } from "../report.ts";

function objectOf(type: Type): Type | undefined {
  const target = skipModifiers(type);
  const object = isPointerTo(target) ? target.elem : target;
  return object.kind === TypeKind.Object ? object : undefined;
}

const isInferred = (method: Sym): boolean => method.type.result.kind === TypeKind.Anything;

/** What `auto` stands for is known once the body is checked. */
const resultOf = (c: Checker, method: Sym): Type =>
  ((isInferred(method) && c.cx.latest(definitions, method.key)?.sym) || method).type.result;

function overrides(c: Checker, method: Sym, base: Sym): boolean {
  const [own, inherited] = [method.type.kids, base.type.kids];
  if (own.length !== inherited.length) return false;
  const isMulti = (): boolean => switchValue(c.cx, "multimethods") === "on";
  const takesSame = own.every((type, i) => {
    if (i === 0 || type.canon === inherited[i].canon) return true;
    const [child, parent] = [objectOf(type), objectOf(inherited[i])];
    const isSameForm = type.kind === inherited[i].kind && skipModifiers(type).kind === skipModifiers(inherited[i]).kind;
    return child && parent && isSameForm && (i === 1 || isMulti()) && inheritanceDistance(c.cx, child, parent) >= 0;
  });
  return takesSame && (isInferred(method) || own[0].canon === resultOf(c, base).canon);
}

function link(c: Checker, method: Sym): Sym {
  const known = c.cx.latest(methodBase, method.key);
  if (known) return known === method.key ? method.with({ flags: method.flags | SymFlag.Base }) : method;
  const name = normalize(method.name);
  const family = c.cx.facts(baseMethods, name);
  const base = family.find((other) => overrides(c, method, other));
  if (base && method.has(SymFlag.Base) && !method.origin) fail(method.pos, RoutineErrors.MethodNotBase());
  const early =
    base || method.origin ? undefined : family.find((other) => !other.origin && overrides(c, other, method));
  if (early) {
    const notes = [{ pos: early.pos, message: "the method for the derived type is declared here" }];
    fail(method.pos, RoutineErrors.BaseMethodTooLate(method.name), () => ({ notes }));
  }
  if (!base && !method.has(SymFlag.Base)) warn(c, method.pos, Warnings.UseBase());
  const type =
    base && isInferred(method) ? method.type.with({ kids: method.type.kids.with(0, resultOf(c, base)) }) : method.type;
  const linked = method.with({ type, flags: base ? method.flags & ~SymFlag.Base : method.flags | SymFlag.Base });
  if (!base) c.cx.publish(baseMethods, name, linked);
  c.cx.publish(methodBase, method.key, (base ?? method).key);
  c.cx.publish(methods, (base ?? method).key, linked);
  return linked;
}

export function registerMethod(c: Checker, method: Sym): Sym {
  if (method.generics) {
    warn(c, method.pos, Warnings.Deprecated.genericMethod());
    return method;
  }
  if (!method.type.params.some(objectOf)) fail(method.pos, RoutineErrors.MethodWithoutObject());
  return link(c, method);
}

/** Instantiates `generic` with the arguments of `instance`, if one of the two would then override the other. */
function instantiateAlongside(c: Checker, generic: Sym, instance: Sym): void {
  const args = instance.origin?.args;
  if (args?.length !== generic.generics!.length) return;
  const twin = attempt(c, (trial) => instanceSymbol(trial, generic, args, generic.pos));
  if (twin && (overrides(c, twin, instance) || overrides(c, instance, twin)))
    instantiate(c, generic, bindingsOf(generic.generics!, args), generic.pos);
}

/** A dispatcher needs every override, also those that no call names. */
export function registerInstanceOfMethod(c: Checker, method: Sym): void {
  const family = c.cx.facts(genericMethods, normalize(method.name));
  const own = family.findIndex(({ key }) => key === method.origin!.key);
  for (const generic of family.slice(0, Math.max(own, 0))) instantiateAlongside(c, generic, method);
  link(c, method);
  for (const generic of family.slice(own + 1)) instantiateAlongside(c, generic, method);
}

export function registerGenericMethod(c: Checker, method: Sym): void {
  const name = normalize(method.name);
  c.cx.publish(genericMethods, name, method);
  for (const base of c.cx.facts(baseMethods, name)) instantiateAlongside(c, method, base);
}
