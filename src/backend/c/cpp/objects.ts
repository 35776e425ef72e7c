// The lives of C++ objects. One that owns nothing of Nim's lies in a slot, and is constructed by its first store.
import { isImported, isReference } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { Trait } from "../../../queries/lower/type-facts.ts";
import { variableDeclaration } from "../globals.ts";
import { destroyText } from "../hooks.ts";
import { type Lvalue, symbolId } from "../names.ts";
import type { Output } from "../output.ts";
import { cType } from "../types.ts";
import type { Writer } from "../writer.ts";
import { defaultArguments, defaultObject } from "./classes.ts";
import { isClass, isDeduced } from "./dialect.ts";

/** Nim's hooks may meet a value at any time, so one that has any is constructed where it is declared. */
export const livesInSlot = (out: Output, type: Type): boolean =>
  out.cpp && out.types.isConstructed(type) && !isDeduced(type);

export const isGlobalInSlot = (out: Output, sym: Sym): boolean =>
  !sym.external && !sym.has(SymFlag.ThreadVar | SymFlag.CompileTime) && livesInSlot(out, sym.type);

export function localSlot({ out, routine, prefix }: Writer, id: number): string | undefined {
  const { type, role, storage, sym } = routine.locals[id];
  const isOwn = (role === "variable" || role === "cursor") && storage !== "frame";
  return isOwn && !sym?.external?.codegenDecl && !sym?.external?.noDecl && livesInSlot(out, type)
    ? `${storage === "static" ? prefix : ""}S${id}_`
    : undefined;
}

const isTemporary = (fn: Writer, value: Value): value is Value & { readonly kind: "local" } =>
  value.kind === "local" && fn.routine.locals[value.id].name === "";

/** How a store to `place` constructs its object, if it does. */
export function construction(fn: Writer, place: Value): Lvalue["construct"] {
  const { out } = fn;
  if (place.kind === "global" && place.isNew && isGlobalInSlot(out, place.sym))
    return (value) => `Q_MAKE_STATIC(${symbolId(place.sym)},${cType(out, place.type)},${value})`;
  if (place.kind === "local" && isDeduced(place.type) && (place.isNew || isTemporary(fn, place))) {
    const [{ sym }, name] = [fn.routine.locals[place.id], fn.names[place.id]];
    const plain = (): string => `${isReference(place.type) ? "auto" : cType(out, place.type)} ${name}`;
    return (value) => `${sym?.external ? variableDeclaration(out, sym, name) : plain()}=${value};`;
  }
  const slot = place.kind === "local" && (place.isNew || isTemporary(fn, place)) && localSlot(fn, place.id);
  return slot ? (value): string => `Q_MAKE(${slot},${cType(out, place.type)},${value})` : undefined;
}

/** A place in bare memory. */
export const unconstructed = (out: Output, type: Type, place: Lvalue): Lvalue =>
  isClass(out, type)
    ? { ...place, construct: (value) => `Q_PUT(${place.address})${cType(out, type)}(${value});` }
    : place;

/** Whether this use of the value is its last, so that it may be moved from. */
export const isExpiring = (fn: Writer, value: Value): boolean =>
  isTemporary(fn, value) && localSlot(fn, value.id) !== undefined && !fn.foreignResults.has(value.id);

export const moved = (out: Output, type: Type, place: string): string =>
  isClass(out, type) ? `Q_MOVE(${cType(out, type)},${place})` : place;

/** Without a default constructor, the target of a `ref` stays zeroed memory, for the program to construct and destroy. */
const mayLackDefault = (out: Output, type: Type): boolean =>
  isImported(out.types.plain(type)) && !defaultArguments(out, type);

export function targetConstruction(out: Output, type: Type, address: string): string {
  const c = cType(out, type);
  return mayLackDefault(out, type) ? `qStart((${c}*)${address},0);` : `Q_PUT(${address})${defaultObject(out, type)};`;
}

/** Ends a value that lies on the heap. A `=destroy` of the program's is the one to run any destructors of C++. */
export function disposal(out: Output, type: Type, place: Lvalue, isElement = false): string {
  const isDestructed = isClass(out, type) && !out.types.has(type, Trait.UserHook);
  if (!isDestructed) return destroyText(out, type, place);
  const object = `(${cType(out, type)}*)${place.address}`;
  return (
    destroyText(out, type, place) +
    (!isElement && mayLackDefault(out, type) ? `qEndStarted(${object},0);` : `qEnd(*${object});`)
  );
}
