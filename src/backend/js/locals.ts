// Where the locals of a lowered routine live. One whose address is taken has a box, unless it is its own address.
import type { Local } from "../../ir/lowered/routine.ts";
import { hasStorage } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import { TypeKind } from "../../ir/type.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { Form, formOf, isOwnAddress } from "./forms.ts";
import { localName } from "./names.ts";
import { zero } from "./type-operations.ts";
import { rootOf } from "./usage.ts";
import { INSTANCE, type Writer } from "./writer.ts";

/** Follows the name of a fat pointer in the name of its key. The library's `emit` code spells it. */
export const KEY = "_Idx";

const isParameter = ({ role }: Local): boolean => role === "parameter" || role === "parameter by address";
const isGiven = (local: Local): boolean => isParameter(local) || local.role === "environment";

/** A parameter that is passed as a fat pointer to its value. */
export function isIndirect(w: Writer, id: number): boolean {
  const { role, type } = w.routine.locals[id];
  return role === "parameter by address" && !isOwnAddress(w.out, type);
}

export const isBoxed = (w: Writer, id: number): boolean =>
  isIndirect(w, id) || (w.usage.uses[id].isAddressed && !isOwnAddress(w.out, w.routine.locals[id].type));

/** A fat pointer in two variables. */
export const isSplit = (w: Writer, id: number): boolean =>
  formOf(w.out, w.routine.locals[id].type) === Form.Fat && !isBoxed(w, id);

/** A temporary of top-level code that has a destructor lasts until its module has run. The others are as any local. */
export function isLasting({ out, routine }: Writer, id: number): boolean {
  const { storage, type } = routine.locals[id];
  return storage === "static" && out.types.has(type, Trait.UserHook);
}

/** In a closure iterator: whether the local passes between a call and the code that it resumes. */
const isShared = ({ routine }: Writer, local: Local): boolean =>
  routine.frame !== undefined && (isGiven(local) || local.role === "result");

/** As the function's heading or declarations spell it. */
function ownName(w: Writer, id: number): string {
  const { name, sym } = w.routine.locals[id];
  if (sym?.external?.name) return sym.external.name;
  return localName(name, id) + (isLasting(w, id) ? `_${w.id}` : w.suffix);
}

export function nameOfLocal(w: Writer, id: number): string {
  const [local, name] = [w.routine.locals[id], ownName(w, id)];
  if (isShared(w, local)) return `${INSTANCE}.${name}`;
  if (isGiven(local) || isLasting(w, id) || local.sym?.external?.noDecl) return name;
  w.variables.add(name);
  if (isSplit(w, id)) w.variables.add(name + KEY);
  return name;
}

/** The local's whole value. */
export function readLocal(w: Writer, id: number): string {
  const name = nameOfLocal(w, id);
  if (isIndirect(w, id)) return `${name}[${name}${KEY}]`;
  return isBoxed(w, id) ? `${name}[0]` : isSplit(w, id) ? `[${name},${name}${KEY}]` : name;
}

/** Gives a local its box, or its zero, if it needs one. */
export function startLocal(w: Writer, id: number, isZeroed = w.usage.uses[id].needsZero): string {
  const { type, sym } = w.routine.locals[id];
  if (!(isZeroed || isBoxed(w, id)) || sym?.external?.noDecl) return "";
  const name = nameOfLocal(w, id);
  if (isSplit(w, id)) return `${name}=null,${name}${KEY}=0;`;
  return isBoxed(w, id) ? `${name}=[${zero(w.out, type)}];` : `${name}=${zero(w.out, type)};`;
}

/** The names in the heading, and the code that puts their values where the body finds them. */
export function parametersOf(w: Writer): { readonly names: string[]; readonly prologue: string } {
  const { locals, frame } = w.routine;
  const ids = [...locals.keys()];
  const environment = frame ? [] : ids.filter((id) => locals[id].role === "environment");
  const names: string[] = [];
  let prologue = "";
  for (const id of [
    ...environment,
    ...ids.filter((each) => isParameter(locals[each]) && hasStorage(locals[each].type)),
  ]) {
    const [own, home] = [ownName(w, id), nameOfLocal(w, id)];
    const isPair = isIndirect(w, id) || formOf(w.out, locals[id].type) === Form.Fat;
    const given = isPair ? [own, own + KEY] : [own];
    names.push(...given);
    if (isBoxed(w, id) && !isIndirect(w, id)) prologue += `${home}=[${isPair ? `[${given.join()}]` : own}];`;
    else if (frame) prologue += given.map((each) => `${INSTANCE}.${each}=${each};`).join("");
  }
  return { names, prologue };
}

/** The local that holds the place, if nothing but its name can reach that. A store may then replace the place's object. */
export function privateRoot(w: Writer, place: Value): number | undefined {
  const root = rootOf(w.out, place);
  if (!root || w.usage.uses[root.id].isAddressed) return undefined;
  const local = w.routine.locals[root.id];
  const isOwn = !isParameter(local) || w.routine.sym.type.param(root.id)?.kind === TypeKind.Sink;
  return isOwn ? root.id : undefined;
}

/** Whether no code after the current statement reads the place. */
export function isDying(w: Writer, place: Value, s = w.current): boolean {
  const id = privateRoot(w, place);
  if (id === undefined) return false;
  const [local, use] = [w.routine.locals[id], w.usage.uses[id]];
  if (use.last !== s || use.timesInLast > 1 || use.firstLoop !== use.lastLoop) return false;
  if (local.role === "result" || isLasting(w, id) || isShared(w, local)) return false;
  if (w.usage.hasVerbatim && local.name !== "") return false;
  return use.lastLoop === undefined || !(use.needsZero || isGiven(local));
}
