// Defines the hooks of a type from those of its parts, or from the ones that its author wrote.
import { isMutableView, skipModifiers } from "../../ir/builtin-types.ts";
import type { Member } from "../../ir/layout.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { distinctBase, ordinalCount } from "../../queries/types/structure.ts";
import type { Operation } from "../facts.ts";
import { homeOfType } from "../homes.ts";
import { calleeOf, invocation, runtime } from "./callees.ts";
import { store, visit } from "./collector.ts";
import { clear, zeroInitializer } from "./constants.ts";
import { ownField, switchOnVariant } from "./fields.ts";
import { ANY_CELL, copy, destroy, duplicate, lifted, operationHeading, sink, trace, wasMoved } from "./hooks.ts";
import { addressOf } from "./names.ts";
import type { Output } from "./output.ts";
import { collectedSequenceOperation, sequenceOperation } from "./sequence-hooks.ts";
import { typeInfo } from "./type-info.ts";
import { cType, hasStorage } from "./types.ts";

/** Gives the code for one part. `at` finds that part in a whole; a part that is not `owned` is only bits. */
type PartAction = (type: Type, at: (whole: string) => string, owned: boolean) => string;

/** Runs `action` on each part of a value. The branches of variants are those of `selector`. */
export function eachMember(
  out: Output,
  type: Type,
  members: readonly Member[],
  selector: string,
  action: PartAction,
  reversed = false,
): string {
  const code = members.map((member) => {
    const { field } = member;
    if (!hasStorage(field.type) || out.types.plain(field.type).kind === TypeKind.UncheckedArray) return "";
    const at = (whole: string): string => ownField(out, type, whole, field);
    const own = action(field.type, at, !field.has(SymFlag.Cursor));
    if (member.kind === "field") return own;
    const branches = switchOnVariant(member, at(selector), (branch) =>
      eachMember(out, type, branch.members, selector, action),
    );
    return reversed ? branches + own : own + branches;
  });
  return code.join("");
}

function eachPart(out: Output, type: Type, selector: string, action: PartAction, baseLast = false): string {
  switch (type.kind) {
    case TypeKind.Distinct:
      return action(distinctBase(out.cx, type), (whole) => whole, true);
    case TypeKind.Tuple:
      return type.kids
        .map((kid, i) => (hasStorage(kid) ? action(kid, (whole) => `${whole}.Field${i}`, true) : ""))
        .join("");
    case TypeKind.Array:
      return `for(NI i=0;i<${ordinalCount(out.cx, type)};i++){${action(type.elem, (whole) => `${whole}.a[i]`, true)}}`;
    default: {
      const { base, members } = out.types.layout(type);
      const inherited = base ? action(base, (whole) => `${whole}.Sup`, true) : "";
      const own = eachMember(out, type, members, selector, action, baseLast);
      return baseLast ? own + inherited : inherited + own;
    }
  }
}

const hasVariant = (out: Output, type: Type): boolean =>
  type.kind === TypeKind.Object && out.types.layout(type).members.some(({ kind }) => kind === "variant");

function callHook(out: Output, hook: Sym, ...places: string[]): string {
  const callee = calleeOf(out, hook);
  const args = places.map((place, i) => {
    const parameter = hook.type.kids[i + 1];
    const isFinalizer = i === 0 && skipModifiers(parameter).kind === TypeKind.Ref;
    return callee.byAddress[i] || isMutableView(parameter) || isFinalizer ? addressOf(place) : place;
  });
  return invocation(out, callee, hook.type, args);
}

/** Destructors and tracers also run while an exception is in flight, which their own code must not notice. */
const shielded = (call: string): string => `NIM_BOOL raised=nqError;nqError=0;${call};nqError|=raised;`;

function releaseCell(out: Output, type: Type): string {
  const { types } = out;
  const orc = out.settings.mm === "orc";
  const call = (name: string, ...more: string[]): string => `${runtime(out, name)}(${["a", ...more].join()})`;
  if (type === ANY_CELL || types.isOpen(type.elem)) {
    const last = !orc ? "nimDecRefIsLast" : type === ANY_CELL ? "nimDecRefIsLastCyclicDyn" : "nimDecRefIsLastDyn";
    return `if(a&&${call(last)})${call("nimDestroyAndDispose")};`;
  }
  const c = cType(out, type.elem);
  const last =
    orc && types.isCyclic(type.elem) ? call("nimDecRefIsLastCyclicStatic", `&${typeInfo(out, type.elem)}`) : undefined;
  // Through a closure or an ancestor, an object that knows its type may have been taken for part of a cycle.
  const plain = orc && types.hasHeader(types.plain(type.elem)) ? "nimDecRefIsLastDyn" : "nimDecRefIsLast";
  return `if(a&&${last ?? call(plain)}){${destroy(out, type.elem, `(*(${c}*)a)`)}${call("nimRawDispose", `__alignof__(${c})`)};}`;
}

function referenceOperation(out: Output, operation: Operation, type: Type): string {
  if (operation === "release") return releaseCell(out, type);
  if (operation === "dup") return `if(b)${runtime(out, "nimIncRef")}(b);return b;`;
  return `void*old=*(void**)a;*(void**)a=b;${lifted(out, "release", type)}(old);`;
}

function valueOperation(out: Output, operation: Operation, type: Type): string {
  const hooks = out.types.hooks(type);
  const c = cType(out, type);
  const [a, b] = ["(*a)", "(*b)"];
  switch (operation) {
    case "destroy":
      if (hooks["=destroy"]) return shielded(callHook(out, hooks["=destroy"], a));
      return eachPart(out, type, a, (part, at, owned) => (owned ? destroy(out, part, at(a)) : ""), true);
    case "trace":
      if (hooks["=trace"]) return shielded(callHook(out, hooks["=trace"], a, "env"));
      return eachPart(out, type, a, (part, at, owned) => (owned ? trace(out, part, at(a), "env") : ""));
    case "visit":
      return eachPart(out, type, a, (part, at) => visit(out, part, at(a), "op"));
    case "wasMoved":
      if (hooks["=wasMoved"]) return `${callHook(out, hooks["=wasMoved"], a)};`;
      return eachPart(
        out,
        type,
        a,
        (part, at, owned) => {
          const isBase = type.kind === TypeKind.Object && at("") === ".Sup";
          const reset = owned ? wasMoved(out, part, at(a)) : clear(out, part, at(a));
          return isBase && out.types.hasHeader(type) ? `void*header=*(void**)a;${reset}*(void**)a=header;` : reset;
        },
        true,
      );
    case "sink":
      if (hooks["=sink"]) return `${callHook(out, hooks["=sink"], a, b)};`;
      if (hooks["=destroy"] || hasVariant(out, type)) return destroy(out, type, a) + store(out, type, a, b);
      return eachPart(out, type, b, (part, at, owned) =>
        owned ? sink(out, part, at(a), at(b)) : store(out, part, at(a), at(b)),
      );
    case "dup": {
      if (hooks["=dup"] && hooks["=dup"].notes?.error === undefined)
        return `return ${callHook(out, hooks["=dup"], b)};`;
      if (hooks["=copy"]) return `${c} r=${zeroInitializer(out, type)};${copy(out, type, "r", b)}return r;`;
      const parts: PartAction = (part, at, owned) =>
        owned && out.types.isManaged(part) ? duplicate(out, part, at("r"), at(b)) : "";
      return `${c} r=*b;${eachPart(out, type, b, parts)}return r;`;
    }
    default: {
      if (hooks["=copy"]) return `${callHook(out, hooks["=copy"], a, b)};`;
      const parts = eachPart(out, type, b, (part, at, owned) =>
        owned ? copy(out, part, at(a), at(b)) : store(out, part, at(a), at(b)),
      );
      const header =
        out.types.has(type, Trait.Header) && out.types.hasHeader(type) ? "if(!*(void**)a)*(void**)a=*(void**)b;" : "";
      if (!hasVariant(out, type)) return header + parts;
      return `if(a==b)return;${c} old=*a;${clear(out, type, a)}${parts}${destroy(out, type, "old")}`;
    }
  }
}

export function defineOperation(out: Output, id: string, operation: Operation, type: Type): void {
  out.stack.add("r");
  const body =
    type.kind === TypeKind.Ref
      ? referenceOperation(out, operation, type)
      : type.kind === TypeKind.Seq
        ? (out.collected ? collectedSequenceOperation : sequenceOperation)(out, operation, type)
        : valueOperation(out, operation, type);
  const text = `${out.linkage}${operationHeading(out, id, operation, type)}{${body}}\n`;
  out.define(id, homeOfType(out.settings, type), text, { copy: operation === "add" ? "inline" : "small" });
}
