// What `--mm:refc` and its kin ask of generated code. Strings, sequences and the targets of `ref`s are cells. The
// collector scans the stack by itself, counts every other pointer to a cell, and traces from the globals to find cycles.
// A count that is too high only delays a cell until the next trace; one that is too low frees it while in use.
import { type Type, TypeKind } from "../../ir/type.ts";
import { isClosure } from "../../queries/lower/lowered.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { preparations } from "../facts.ts";
import { runtime } from "./callees.ts";
import { destroy, lifted } from "./hooks.ts";
import { addressOf } from "./names.ts";
import type { Output } from "./output.ts";
import { cType } from "./types.ts";

/** What `visit` does to each pointer. The collector's own operations (`WalkOp`) count from 0. */
const Visit = { markGlobal: "0", uncount: "-1", count: "-2" };

const isTraced = (out: Output, type: Type): boolean =>
  out.collected && out.settings.mm !== "none" && out.types.has(type, Trait.Cell);

function isCounted(out: Output, type: Type, place: string): boolean {
  if (out.settings.mm !== "refc" || !out.types.has(type, Trait.Cell)) return false;
  return !out.stack.has(/^(\w+)(\.\w+)*$/.exec(place)?.[1] ?? "");
}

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
export function visit(out: Output, declared: Type, place: string, op: string): string {
  if (!isTraced(out, declared)) return "";
  const type = out.types.plain(declared).canon;
  const cell = cellIn(type, place);
  return cell
    ? `${visitor(out)}((void**)&${cell},${op});`
    : `${lifted(out, "visit", type)}(${addressOf(place)},${op});`;
}

/** What must precede overwriting `place` with zeroes. */
export const uncount = (out: Output, type: Type, place: string): string =>
  isCounted(out, type, place) ? visit(out, type, place, Visit.uncount) : "";

/** Copies the bits of `value` to `target`. Every write of a value that may hold a cell goes through here. */
export function store(out: Output, type: Type, target: string, value: string): string {
  if (!isCounted(out, type, target)) return `${target}=${value};`;
  const c = cType(out, type);
  if (cellIn(out.types.plain(type), target) === target)
    return `{void*v_=${value};${runtime(out, "unsureAsgnRef")}((void**)${addressOf(target)},v_);}`;
  const [before, after] = [Visit.uncount, Visit.count].map((op) => visit(out, type, "(*s_)", op));
  return `{${c} v_=${value},*s_=(void*)${addressOf(target)};${before}*s_=v_;${after}}`;
}

/** The functions that make a variable with static storage a root before its module's code runs. */
export function registerRoot(out: Output, module: string, name: string, type: Type, perThread = false): string {
  if (!isTraced(out, type)) return "";
  const action = `${name}_root`;
  const register = runtime(out, perThread ? "nimRegisterThreadLocalMarker" : "nimRegisterGlobalMarker");
  out.declareAction(action);
  out.cx.publish(preparations, module, action);
  const marker = `static void ${name}_mark(void){${visit(out, type, name, Visit.markGlobal)}}\n`;
  return `${marker}${out.linkage}void ${action}(void){${register}(${name}_mark);}\n`;
}

/** By field of `TNimType`: the functions through which the collector handles a cell of this type. */
export function cellFunctions(out: Output, id: string, type: Type): Map<string, string> {
  const functions = new Map<string, string>();
  if (!isTraced(out, type) || (type.kind !== TypeKind.Ref && type.kind !== TypeKind.Seq)) return functions;
  const { elem } = type;
  const c = cType(out, elem);
  const marks =
    type.kind === TypeKind.Ref
      ? visit(out, elem, `(*(${c}*)p)`, "op")
      : visit(out, elem, `Q_AT(${c},p)[i]`, "op").replace(/^./, "for(NI i=0;i<((NS)p)->len;i++)$&");
  functions.set("marker", `static void ${id}_marker(void*p,NI op){${marks}}\n`);
  const destructor = type.kind === TypeKind.Ref ? destroy(out, elem, "(*p)") : "";
  if (destructor) functions.set("finalizer", `static void ${id}_finalizer(${c}*p){${destructor}}\n`);
  return functions;
}
