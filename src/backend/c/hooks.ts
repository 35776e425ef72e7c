// The C that destroys, copies, moves and traces a value. Anything longer than a line is a function of its own.
import { compound, Types } from "../../ir/builtin-types.ts";
import type { Operation } from "../../ir/emitted.ts";
import type { HookOperation } from "../../ir/lowered/routine.ts";
import { isClosure } from "../../ir/lowered/types.ts";
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { shapeOf } from "../../queries/lower/conventions.ts";
import { hookSignature } from "../../queries/lower/lifted-hooks.ts";
import { sinksByParts } from "../../queries/lower/lifted-hooks.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { canonWithDefaults } from "../../queries/types/default-value.ts";
import { runtime } from "./callees.ts";
import { store } from "./collector.ts";
import { clear } from "./constants.ts";
import { converted, isClass } from "./cpp/dialect.ts";
import { disposal, moved } from "./cpp/objects.ts";
import { classSequenceOperation } from "./cpp/sequences.ts";
import { entityName, lvalue, type Lvalue, pointedAt, cast } from "./names.ts";
import type { Output } from "./output.ts";
import { collectedSequenceOperation, sequenceHeading, sequenceOperation } from "./sequence-hooks.ts";
import { typeInfo } from "./type-info.ts";
import { cType } from "./types.ts";

/** A string is destroyed, and a literal added to one, by pointer: these calls are common, and a struct is much to pass. */
export const STRING_PAYLOAD = compound(TypeKind.Seq, Types.void);

/** Stands for every `seq`, in an operation that is told the size of the elements. */
const ANY_SEQUENCE = compound(TypeKind.Seq, Types.char);

/** Stands for every `ref` whose target knows its own type and may lie on a cycle. */
const ANY_CELL = compound(TypeKind.Ref, Types.void);

/** `a` is the value operated on, and `b` the second operand. */
export function operationHeading(out: Output, id: string, operation: Operation, type: Type): string {
  if (type.kind === TypeKind.Ref) {
    if (operation === "release") return `void ${id}(void*a)`;
    if (operation === "dispose") return `__attribute__((noinline)) void ${id}(void*a)`;
    return operation === "dup" ? `void*${id}(void*b)` : `void ${id}(void*a,void*b)`;
  }
  if (type === STRING_PAYLOAD) return `void ${id}(${operation === "add" ? "NS*a,NimStrPayload*b" : "NimStrPayload*a"})`;
  if (type.kind === TypeKind.Seq) return sequenceHeading(out, id, operation, type);
  const [result, ...parameters] = hookSignature(operation as HookOperation, type).map((each) => cType(out, each));
  return `${result} ${id}(${parameters.join()})`;
}

export const lifted = (out: Output, operation: Operation, type: Type): string =>
  out.need(
    entityName(
      `${operation}_${type.decl?.name ?? ""}`,
      operation === "setLen" ? canonWithDefaults(type).id : shapeOf(type).id,
    ),
    {
      kind: "operation",
      operation,
      type,
    },
  );

/** The address of a place, which may be a constant, for a parameter that points at its type. */
export const addressOf = (out: Output, type: Type, { address }: Lvalue): string =>
  out.cpp ? cast(`${cType(out, type)}*`, address) : address;

const operand = (out: Output, type: Type, place: Lvalue): string =>
  type.kind === TypeKind.Seq ? place.text : addressOf(out, type, place);
const isCounted = (type: Type): boolean => type.kind === TypeKind.Ref || isClosure(type);
const counted = (type: Type, value: string): string => (type.kind === TypeKind.Ref ? value : `${value}.ClE_0`);
const isCountedRef = (out: Output, type: Type): boolean => type.kind === TypeKind.Ref && !out.collected;

function cellType(out: Output, type: Type): Type {
  if (isClosure(type)) return ANY_CELL;
  return out.types.isOpen(type.elem) && out.types.isCyclic(type.elem) ? ANY_CELL : type;
}

/** Gives the cell back, with one more owner. */
const retained = (out: Output, cell: string): string => `${lifted(out, "dup", ANY_CELL)}(${cell})`;

const retain = (out: Output, type: Type, value: string): string =>
  out.collected ? "" : `${retained(out, counted(type, value))};`;

export function destroyText(out: Output, declared: Type, place: Lvalue): string {
  if (!out.types.has(declared, out.collected ? Trait.UserHook : Trait.Managed)) return "";
  const type = out.types.owning(declared);
  if (type.kind === TypeKind.String) return `${lifted(out, "destroy", STRING_PAYLOAD)}(${place.text}.p);`;
  if (isCounted(type)) return `${lifted(out, "release", cellType(out, type))}(${counted(type, place.text)});`;
  return `${lifted(out, "destroy", type)}(${operand(out, type, place)});`;
}

export function copyText(out: Output, declared: Type, target: Lvalue, source: Lvalue): string {
  if (!out.types.isManaged(declared)) return store(out, declared, target, source.text);
  const type = out.types.owning(declared);
  if (out.collected && (type.kind === TypeKind.String || type.kind === TypeKind.Seq))
    return duplicateText(out, type, target, source);
  if (type.kind === TypeKind.String) return `${runtime(out, "nimAsgnStrV2")}(${target.address},${source.text});`;
  if (isCountedRef(out, type)) return sinkText(out, type, target, lvalue(retained(out, source.text)));
  if (isCounted(type)) return retain(out, type, source.text) + sinkText(out, type, target, source);
  return `${lifted(out, "copy", type)}(${target.address},${operand(out, type, source)});`;
}

export function duplicateText(out: Output, declared: Type, target: Lvalue, source: Lvalue): string {
  if (!out.types.isManaged(declared)) return store(out, declared, target, source.text);
  const type = out.types.owning(declared);
  if (isCountedRef(out, type)) return store(out, type, target, retained(out, source.text));
  if (isCounted(type)) return store(out, type, target, source.text) + retain(out, type, target.text);
  if (type.kind !== TypeKind.String)
    return store(out, type, target, `${lifted(out, "dup", type)}(${operand(out, type, source)})`);
  if (out.collected) return store(out, type, target, `(NS)${runtime(out, "copyString")}((void*)${source.text})`);
  return `${target.text}=(NS){};${copyText(out, type, target, source)}`;
}

export function sinkText(out: Output, declared: Type, target: Lvalue, source: Lvalue): string {
  const type = out.types.owning(declared);
  if (sinksByParts(out.types, type))
    return `${lifted(out, "sink", type)}(${target.address},${addressOf(out, type, source)});`;
  if (out.collected || type.kind === TypeKind.String || out.types.has(type, Trait.UserHook))
    return destroyText(out, type, target) + store(out, type, target, source.text);
  if (isCountedRef(out, type)) return `${lifted(out, "sink", cellType(out, type))}(${target.address},${source.text});`;
  // Destroying may run the cycle collector, which must not find the old value still in place.
  const destruction = destroyText(out, type, lvalue("old_"));
  return `{${cType(out, type)} old_=${target.text};${store(out, type, target, source.text)}${destruction}}`;
}

export function wasMovedText(out: Output, declared: Type, place: Lvalue): string {
  if (!out.types.has(declared, Trait.UserWasMoved)) return clear(out, declared, place);
  return `${lifted(out, "wasMoved", out.types.owning(declared))}(${place.address});`;
}

export const moveText = (out: Output, type: Type, target: Lvalue, source: Lvalue): string =>
  store(out, type, target, moved(out, type, source.text)) + wasMovedText(out, type, source);

/** Adds `value`, which it takes over, to the sequence at `address`. */
export function appendElement(out: Output, type: Type, address: string, value: string): string {
  const isRecord = [TypeKind.Object, TypeKind.Tuple].includes(out.types.plain(type.elem).kind);
  if (out.collected || out.code.opt !== "none" || !isRecord || isClass(out, type.elem))
    return `${lifted(out, "add", type)}(${address},${converted(out, type.elem, value)});`;
  // Unoptimised, a function for each type of record would be most of the cost of compiling this.
  const c = cType(out, type.elem);
  return `{${c} item_=${value};*(${c}*)${lifted(out, "grow", ANY_SEQUENCE)}(${address},sizeof(${c}),NIM_ALIGNOF(${c}))=item_;}`;
}

/** Tells the cycle collector about the references in `place`. */
export function traceText(out: Output, declared: Type, place: Lvalue, env: string): string {
  const { types } = out;
  if (out.settings.mm !== "orc" || !types.isManaged(declared)) return "";
  const type = types.owning(declared);
  if (!isCounted(type))
    return types.mayReachCycle(type) ? `${lifted(out, "trace", type)}(${place.address},${env});` : "";
  if (cellType(out, type) === ANY_CELL)
    return `${runtime(out, "nimTraceRefDyn")}(&${counted(type, place.text)},${env});`;
  if (!types.isCyclic(type.elem)) return "";
  return `${runtime(out, "nimTraceRef")}(${place.address},&${typeInfo(out, type.elem)},${env});`;
}

/** How cell `a` loses an owner: a test that it was the last, and what follows then. */
function releaseSteps(out: Output, type: Type): { isLast: string; disposal: string; mayBeOnCycle: boolean } {
  const { types } = out;
  const orc = out.settings.mm === "orc";
  const call = (name: RuntimeRoutine, ...more: string[]): string => `${runtime(out, name)}(${["a", ...more].join()})`;
  const mayBeOnCycle = orc && (type === ANY_CELL || types.isCyclic(type.elem));
  if (type === ANY_CELL || types.isOpen(type.elem)) {
    const last = !orc ? "nimDecRefIsLast" : type === ANY_CELL ? "nimDecRefIsLastCyclicDyn" : "nimDecRefIsLastDyn";
    return { isLast: call(last), disposal: `${call("nimDestroyAndDispose")};`, mayBeOnCycle };
  }
  const c = cType(out, type.elem);
  // Through a closure or an ancestor, an object that knows its type may have been taken for part of a cycle.
  const plain = orc && types.hasHeader(types.plain(type.elem)) ? "nimDecRefIsLastDyn" : "nimDecRefIsLast";
  const isLast = mayBeOnCycle ? call("nimDecRefIsLastCyclicStatic", `&${typeInfo(out, type.elem)}`) : call(plain);
  const ending = disposal(out, type.elem, pointedAt(`((${c}*)a)`));
  return { isLast, disposal: `${ending}${call("nimRawDispose", `NIM_ALIGNOF(${c})`)};`, mayBeOnCycle };
}

/**
 * An optimiser would copy the cycle collector's bookkeeping, and the destructors of all that a cell leads to, into each
 * place that drops one. So there `release` leaves all but the cheap tests to `dispose`, which is never copied.
 */
function releaseCell(out: Output, operation: "release" | "dispose", type: Type): string {
  const { isLast, disposal, mayBeOnCycle } = releaseSteps(out, type);
  if (out.code.opt === "none") return `if(a&&${isLast}){${disposal}}`;
  if (operation === "dispose") return mayBeOnCycle ? `if(${isLast}){${disposal}}` : disposal;
  return `if(a${mayBeOnCycle ? "" : `&&${isLast}`})${lifted(out, "dispose", type)}(a);`;
}

/** The body of an operation on a `ref` or `seq`, whose representation is the run-time library's. */
export function builtInOperation(out: Output, operation: Operation, type: Type): string {
  if (type.kind === TypeKind.Seq && !out.collected && operation !== "trace" && isClass(out, type.elem))
    return classSequenceOperation(out, operation, type);
  if (type.kind === TypeKind.Seq)
    return (out.collected ? collectedSequenceOperation : sequenceOperation)(out, operation, type);
  if (operation === "release" || operation === "dispose") return releaseCell(out, operation, type);
  if (operation === "dup") return `if(b)${runtime(out, "nimIncRef")}(b);return b;`;
  return `void*old=*(void**)a;*(void**)a=b;${lifted(out, "release", type)}(old);`;
}
