// Strings, and the text of other values.
import { isFloat, isInteger, isOpenArray, Types } from "../../ir/builtin-types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";
import { TypeKind } from "../../ir/type.ts";
import { runtime } from "./callees.ts";
import { store } from "./collector.ts";
import { enumText, stringPayload } from "./constants.ts";
import { lifted, STRING_PAYLOAD } from "./hooks.ts";
import { type Lvalue, quote } from "./names.ts";
import type { Output } from "./output.ts";
import { reflection } from "./reflection.ts";
import { isAggregate } from "./types.ts";
import { firstElement, lengthText, lvalueOf, valueText } from "./values.ts";
import type { Writer } from "./writer.ts";

const isChar = ({ out }: Writer, { type }: Value): boolean => out.types.plain(type).kind === TypeKind.Char;

/** Appends to a string that has room. */
function appendTo(fn: Writer, target: Lvalue, value: Value): string {
  const routine = runtime(fn.out, isChar(fn, value) ? "appendChar" : "appendString");
  return `${routine}(${fn.out.collected ? target.text : target.address},${valueText(fn, value)});`;
}

/** Unoptimised code appends a literal with one short call, which also makes room for it. */
function appendLiteral({ out }: Writer, target: Lvalue, value: Value): string | undefined {
  if (value.kind !== "text" || value.value === "" || out.collected || out.code.opt !== "none") return undefined;
  return `${lifted(out, "add", STRING_PAYLOAD)}(${target.address},(NimStrPayload*)&${stringPayload(out, value.value)});`;
}

/** The runtime's routines that may move a string: one takes its address, and the collector's gives the new one. */
const RESIZERS = {
  addChar: ["nimAddCharV1", "addChar"],
  reserve: ["prepareAdd", "resizeString"],
  setLength: ["setLengthStrV2", "setLengthStr"],
} as const;

export function resizeString(out: Output, how: keyof typeof RESIZERS, target: Lvalue, operand: string): string {
  const routine = runtime(out, RESIZERS[how][out.collected ? 1 : 0]);
  if (out.collected) return store(out, Types.string, target, `(NS)${routine}(${target.text},${operand})`);
  return `${routine}(${target.address},${operand});`;
}

export function concatenation(fn: Writer, target: Lvalue, parts: readonly Value[]): string {
  const { out } = fn;
  const length = parts.map((part) => (isChar(fn, part) ? "1" : lengthText(fn, part))).join("+");
  const appended = parts.map((part) => appendLiteral(fn, target, part) ?? appendTo(fn, target, part));
  return store(out, Types.string, target, `${runtime(out, "rawNewString")}(${length})`) + appended.join("");
}

/** The source is read again after the target has grown, as the two may be the same string. */
export function appendToString(fn: Writer, target: Lvalue, value: Value): string {
  if (isChar(fn, value)) return resizeString(fn.out, "addChar", target, valueText(fn, value));
  return (
    appendLiteral(fn, target, value) ??
    resizeString(fn.out, "reserve", target, lengthText(fn, value)) + appendTo(fn, target, value)
  );
}

export function stringEquality(fn: Writer, value: Value, other: Value): string {
  if (other.kind !== "text") return `${runtime(fn.out, "eqStrings")}(${valueText(fn, value)},${valueText(fn, other)})`;
  const [{ length }, actual] = [other.value, lengthText(fn, value)];
  if (length === 0) return `(!${actual})`;
  return `(${actual}==${length}&&!__builtin_memcmp(${firstElement(fn, value)},${quote(other.value)},${length}))`;
}

const CONVERTERS: Partial<Record<TypeKind, RuntimeRoutine>> = {
  [TypeKind.Bool]: "nimBoolToStr",
  [TypeKind.Char]: "nimCharToStr",
};

export function textOf(fn: Writer, value: Value): string {
  const { out } = fn;
  const type = out.types.plain(value.type);
  const routine =
    type.kind === TypeKind.Enum ? enumText(out, type) : runtime(out, CONVERTERS[type.kind] ?? "cstrToNimstr");
  return `${routine}(${valueText(fn, value)})`;
}

const SIMPLE_REPRS: Partial<Record<TypeKind, RuntimeRoutine>> = {
  [TypeKind.Bool]: "reprBool",
  [TypeKind.Char]: "reprChar",
  [TypeKind.String]: "reprStr",
};

/** `repr` is a magic only beside a garbage collector. */
export function reprOf(fn: Writer, value: Value): string {
  const { out } = fn;
  const call = (routine: RuntimeRoutine, ...args: string[]): string => `${runtime(out, routine)}(${args.join()})`;
  const type = out.types.plain(value.type);
  const simple = isInteger(type) ? "reprInt" : isFloat(type) ? "reprFloat" : SIMPLE_REPRS[type.kind];
  if (simple) return call(simple, valueText(fn, value));
  if (isOpenArray(type))
    return call(
      "reprOpenArray",
      `(void*)${firstElement(fn, value)}`,
      lengthText(fn, value),
      `&${reflection(out, type.elem)}`,
    );
  const info = `&${reflection(out, type)}`;
  if (type.kind === TypeKind.Enum) return call("reprEnum", valueText(fn, value), info);
  const { text, address } = lvalueOf(fn, value);
  const isPointer = type.kind !== TypeKind.Set && !isAggregate(out, type);
  return call(type.kind === TypeKind.Set ? "reprSet" : "reprAny", `(void*)${isPointer ? text : address}`, info);
}
