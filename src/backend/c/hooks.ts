// The C that destroys, copies, moves and traces a value. Anything longer than a line is a function of its own, which
// lifted-hooks.ts defines.
import { compound, Types } from "../../ir/builtin-types.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isClosure } from "../../queries/lower/lowered.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import type { Operation } from "../facts.ts";
import { runtime } from "./callees.ts";
import { store } from "./collector.ts";
import { clear } from "./constants.ts";
import { addressOf, entityName } from "./names.ts";
import type { Output } from "./output.ts";
import { typeInfo } from "./type-info.ts";
import { cType, shapeOf } from "./types.ts";

/** A string is destroyed, and a literal added to one, by pointer: these calls are common, and a struct is much to pass. */
export const STRING_PAYLOAD = compound(TypeKind.Seq, Types.void);

/** Stands for every `seq`, in an operation that is told the size of the elements. */
const ANY_SEQUENCE = compound(TypeKind.Seq, Types.char);

/** `a` is the value operated on, and `b` the second operand. */
export function operationHeading(out: Output, id: string, operation: Operation, type: Type): string {
  if (operation === "release") return `void ${id}(void*a)`;
  if (operation === "grow") return `void*${id}(NS*a,NI size,NI align)`;
  if (type === STRING_PAYLOAD) return `void ${id}(${operation === "add" ? "NS*a,NimStrPayload*b" : "NimStrPayload*a"})`;
  if (type.kind === TypeKind.Ref && operation === "dup") return `void*${id}(void*b)`;
  if (type.kind === TypeKind.Ref) return `void ${id}(void*a,void*b)`;
  const c = cType(out, type);
  const read = type.kind === TypeKind.Seq ? c : `${c}*`;
  switch (operation) {
    case "destroy":
      return `void ${id}(${read} a)`;
    case "dup":
      return `${c} ${id}(${read} b)`;
    case "copy":
    case "sink":
      return `void ${id}(${c}*a,${read} b)`;
    case "wasMoved":
      return `void ${id}(${c}*a)`;
    case "trace":
      return `void ${id}(${c}*a,void*env)`;
    case "visit":
      return `void ${id}(${c}*a,NI op)`;
    case "add":
      return `void ${id}(NS*a,${cType(out, type.elem)} b)`;
    case "setLen":
      return `void ${id}(NS*a,NI length)`;
  }
}

export function lifted(out: Output, operation: Operation, type: Type): string {
  const id = entityName(`${operation}_${type.decl?.name ?? ""}`, shapeOf(type).id);
  out.claim(id, { kind: "operation", operation, type }, () => ({
    text: `${operationHeading(out, id, operation, type)};\n`,
  }));
  return id;
}

const operand = (type: Type, place: string): string => (type.kind === TypeKind.Seq ? place : addressOf(place));
const isCounted = (type: Type): boolean => type.kind === TypeKind.Ref || isClosure(type);
const counted = (type: Type, value: string): string => (type.kind === TypeKind.Ref ? value : `${value}.ClE_0`);

/** Stands for every `ref` whose target knows its own type and may lie on a cycle. */
export const ANY_CELL = compound(TypeKind.Ref, Types.void);

function cellType(out: Output, type: Type): Type {
  if (isClosure(type)) return ANY_CELL;
  return out.types.isOpen(type.elem) && out.types.isCyclic(type.elem) ? ANY_CELL : type;
}

const release = (out: Output, type: Type, value: string): string =>
  `${lifted(out, "release", cellType(out, type))}(${counted(type, value)});`;

/** Gives the cell back, with one more owner. */
const retained = (out: Output, cell: string): string => `${lifted(out, "dup", ANY_CELL)}(${cell})`;

const retain = (out: Output, type: Type, value: string): string =>
  out.collected ? "" : `${retained(out, counted(type, value))};`;

const isCountedRef = (out: Output, type: Type): boolean => type.kind === TypeKind.Ref && !out.collected;

export function destroy(out: Output, declared: Type, place: string): string {
  if (!out.types.has(declared, out.collected ? Trait.UserHook : Trait.Managed)) return "";
  const type = out.types.owning(declared);
  if (type.kind === TypeKind.String) return `${lifted(out, "destroy", STRING_PAYLOAD)}((${place}).p);`;
  return isCounted(type) ? release(out, type, place) : `${lifted(out, "destroy", type)}(${operand(type, place)});`;
}

/** Replaces the value in `target` with a copy of `source`. */
export function copy(out: Output, declared: Type, target: string, source: string): string {
  if (!out.types.isManaged(declared)) return store(out, declared, target, source);
  const type = out.types.owning(declared);
  if (out.collected && (type.kind === TypeKind.String || type.kind === TypeKind.Seq))
    return duplicate(out, type, target, source);
  if (type.kind === TypeKind.String) return `${runtime(out, "nimAsgnStrV2")}(${addressOf(target)},${source});`;
  if (isCountedRef(out, type)) return sink(out, type, target, retained(out, source));
  if (isCounted(type)) return retain(out, type, source) + sink(out, type, target, source);
  return `${lifted(out, "copy", type)}(${addressOf(target)},${operand(type, source)});`;
}

/** Like `copy`, for a `target` that is zero. */
export function copyIntoEmpty(out: Output, type: Type, target: string, source: string): string {
  return isCounted(out.types.owning(type)) ? duplicate(out, type, target, source) : copy(out, type, target, source);
}

/** Puts a copy of `source` in `target`, whose bits mean nothing. */
export function duplicate(out: Output, declared: Type, target: string, source: string): string {
  if (!out.types.isManaged(declared)) return store(out, declared, target, source);
  const type = out.types.owning(declared);
  if (isCountedRef(out, type)) return `${target}=${retained(out, source)};`;
  if (isCounted(type)) return store(out, type, target, source) + retain(out, type, target);
  if (type.kind !== TypeKind.String)
    return store(out, type, target, `${lifted(out, "dup", type)}(${operand(type, source)})`);
  if (out.collected) return store(out, type, target, `(NS)${runtime(out, "copyString")}((void*)${source})`);
  return `${target}=(NS){};${copy(out, type, target, source)}`;
}

/** Replaces the value in `target` with `source`, which it takes over. */
export function sink(out: Output, declared: Type, target: string, source: string): string {
  if (!out.types.isManaged(declared)) return store(out, declared, target, source);
  const type = out.types.owning(declared);
  if (out.types.has(type, Trait.UserSink))
    return `${lifted(out, "sink", type)}(${addressOf(target)},${addressOf(source)});`;
  if (out.collected || type.kind === TypeKind.String || out.types.has(type, Trait.UserHook))
    return destroy(out, type, target) + store(out, type, target, source);
  if (isCountedRef(out, type)) return `${lifted(out, "sink", cellType(out, type))}(${addressOf(target)},${source});`;
  // Destroying may run the cycle collector, which must not find the old value still in place.
  return `{${cType(out, type)} old_=${target};${target}=${source};${destroy(out, type, "old_")}}`;
}

/** Adds `value`, which it takes over, to the sequence at `address`. */
export function append(out: Output, type: Type, address: string, value: string): string {
  const isRecord = [TypeKind.Object, TypeKind.Tuple].includes(out.types.plain(type.elem).kind);
  if (out.collected || out.settings.opt !== "none" || !isRecord)
    return `${lifted(out, "add", type)}(${address},${value});`;
  // Unoptimised, a function for each type of record would be most of the cost of compiling this.
  const c = cType(out, type.elem);
  return `{${c} item_=${value};*(${c}*)${lifted(out, "grow", ANY_SEQUENCE)}(${address},sizeof(${c}),__alignof__(${c}))=item_;}`;
}

export function wasMoved(out: Output, declared: Type, place: string): string {
  if (!out.types.has(declared, Trait.UserWasMoved)) return clear(out, declared, place);
  return `${lifted(out, "wasMoved", out.types.owning(declared))}(${addressOf(place)});`;
}

/** Tells the cycle collector about the references in `place`. */
export function trace(out: Output, declared: Type, place: string, env: string): string {
  const { types } = out;
  if (out.settings.mm !== "orc" || !types.isManaged(declared)) return "";
  const type = types.owning(declared);
  if (!isCounted(type))
    return types.mayReachCycle(type) ? `${lifted(out, "trace", type)}(${addressOf(place)},${env});` : "";
  if (cellType(out, type) === ANY_CELL) return `${runtime(out, "nimTraceRefDyn")}(&${counted(type, place)},${env});`;
  if (!types.isCyclic(type.elem)) return "";
  return `${runtime(out, "nimTraceRef")}(&${place},&${typeInfo(out, type.elem)},${env});`;
}
