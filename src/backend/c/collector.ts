// What `--mm:refc` and its kin ask of generated code. Strings, sequences and the targets of `ref`s are cells. The
// collector scans the stack by itself, counts every other pointer to a cell, and traces from the globals to find cycles.
// A count that is too high only delays a cell until the next trace; one that is too low frees it while in use.
import { isClosure } from "../../ir/lowered/types.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { runtime } from "./callees.ts";
import { defaultObject } from "./cpp/classes.ts";
import { converted, convertedTo, needsCast } from "./cpp/dialect.ts";
import { disposal } from "./cpp/objects.ts";
import { addressOf, lifted } from "./hooks.ts";
import { lvalue, type Lvalue, pointedAt, cast } from "./names.ts";
import type { Output } from "./output.ts";
import { cType, isAggregate } from "./types.ts";

/** What `visit` does to each pointer. The collector's own operations (`WalkOp`) count from 0. */
const Visit = { markGlobal: "0", uncount: "-1", count: "-2" };

const isTraced = (out: Output, type: Type): boolean =>
  out.collected && out.settings.mm !== "none" && out.types.has(type, Trait.Cell);

const isCounted = (out: Output, type: Type, place: Lvalue): boolean =>
  out.settings.mm === "refc" && !place.isOnStack && out.types.has(type, Trait.Cell);

/** The pointer in `place`, if its type holds just one. */
function cellIn(type: Type, place: string): string | undefined {
  if (isClosure(type)) return `${place}.ClE_0`;
  return type.kind === TypeKind.Ref || type.kind === TypeKind.String || type.kind === TypeKind.Seq ? place : undefined;
}

function visitor(out: Output): string {
  const [mark, assign] = [runtime(out, "nimGCvisit"), runtime(out, "unsureAsgnRef")];
  const counts = `else if(op==${Visit.uncount})${assign}(slot,0);else{*slot=0;${assign}(slot,cell);}`;
  return out.literal(
    "visitor",
    (name) => `static inline void ${name}(void**slot,NI op){void*cell=*slot;if(op>=0)${mark}(cell,op);${counts}}`,
  );
}

/** Applies operation `op` to each pointer that `place` holds by value. */
export function visitText(out: Output, declared: Type, place: Lvalue, op: string): string {
  if (!isTraced(out, declared)) return "";
  const type = out.types.plain(declared).canon;
  const cell = cellIn(type, place.text);
  return cell
    ? `${visitor(out)}((void**)&${cell},${op});`
    : `${lifted(out, "visit", type)}(${addressOf(out, type, place)},${op});`;
}

/** What must precede overwriting `place` with zeroes. */
export const uncount = (out: Output, type: Type, place: Lvalue): string =>
  isCounted(out, type, place) ? visitText(out, type, place, Visit.uncount) : "";

function cppStore(out: Output, type: Type, { text, construct, isForeign }: Lvalue, value: string): string {
  if (construct) return construct(value);
  return `${text}=${isForeign && needsCast(out, type) ? cast(`__typeof__(${text})`, value) : converted(out, type, value)};`;
}

/** Copies the bits of `value` to `target`. Every write of a value that may hold a cell goes through here. */
export function store(out: Output, type: Type, target: Lvalue, value: string): string {
  if (!isCounted(out, type, target)) return out.cpp ? cppStore(out, type, target, value) : `${target.text}=${value};`;
  if (target.construct)
    return target.construct(defaultObject(out, type)) + store(out, type, { ...target, construct: undefined }, value);
  if (!isAggregate(out, type))
    return `{void*v_=${convertedTo(out, "void*", value)};${runtime(out, "unsureAsgnRef")}((void**)${target.address},v_);}`;
  const [before, after] = [Visit.uncount, Visit.count].map((op) => visitText(out, type, pointedAt("s_"), op));
  const c = cType(out, type);
  return `{${c} v_=${value},*s_=(${c}*)${target.address};${before}*s_=v_;${after}}`;
}

/** The functions that make a variable with static storage a root before its module's code runs. */
export function registerRoot(out: Output, module: string, name: string, type: Type, perThread = false): string {
  if (!isTraced(out, type)) return "";
  const register = runtime(out, perThread ? "nimRegisterThreadLocalMarker" : "nimRegisterGlobalMarker");
  const marker = `static void ${name}_mark(void){${visitText(out, type, lvalue(name), Visit.markGlobal)}}\n`;
  return marker + out.action({ id: `${name}_root`, module, stage: "prepare" }, `${register}(${name}_mark);`);
}

/** By field of `TNimType`: the functions through which the collector handles a cell of this type. */
export function cellFunctions(out: Output, id: string, type: Type): Map<string, string> {
  const functions = new Map<string, string>();
  if (!isTraced(out, type) || (type.kind !== TypeKind.Ref && type.kind !== TypeKind.Seq)) return functions;
  const { elem } = type;
  const c = cType(out, elem);
  const each = visitText(
    out,
    elem,
    type.kind === TypeKind.Ref ? pointedAt(`((${c}*)p)`) : lvalue(`Q_AT(${c},p)[i]`),
    "op",
  );
  const marks = each && type.kind === TypeKind.Seq ? `for(NI i=0;i<((NS)p)->len;i++)${each}` : each;
  functions.set("marker", `static void ${id}_marker(void*p,NI op){${marks}}\n`);
  const destructor = type.kind === TypeKind.Ref ? disposal(out, elem, pointedAt("p")) : "";
  if (destructor) functions.set("finalizer", `static void ${id}_finalizer(${c}*p){${destructor}}\n`);
  return functions;
}
