// `emit` and `asm`: the author's own C, with Nim's names and expressions spliced in.
import { isOpenArray, isPointerTo } from "../../ir/builtin-types.ts";
import type { Statement, VerbatimPart } from "../../ir/lowered/statements.ts";
import { isClosure, isReference } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import { SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { routineName } from "./callees.ts";
import { routinePointerType } from "./calls.ts";
import { cppType, isCppReference } from "./cpp/types.ts";
import { cast, fieldName, quote } from "./names.ts";
import { cType } from "./types.ts";
import { firstElement, placeText } from "./values.ts";
import type { Writer } from "./writer.ts";

function isParameter(fn: Writer, value: Value): boolean {
  if (value.kind === "target") return isParameter(fn, value.pointer);
  return value.kind === "local" && fn.routine.locals[value.id].role.startsWith("parameter");
}

/** Gives a value the C type that hand-written code expects, where ours differs. */
function partText(fn: Writer, part: VerbatimPart): string {
  const { out } = fn;
  if (typeof part === "string") return out.given(part);
  if (part.kind === "typeName") return (out.cpp ? cppType : cType)(out, part.type);
  if (part.kind === "memberName")
    return part.sym.kind === SymKind.Field ? fieldName(part.sym, false) : routineName(out, part.sym);
  const type = out.types.plain(part.type);
  if (isOpenArray(type)) return cast(`${cType(out, type.elem)}*`, firstElement(fn, part));
  const [value, isPointer] = [placeText(fn, part), isReference(part.type)];
  cType(out, isPointerTo(type) ? type.elem : type);
  if (type.kind === TypeKind.Array) {
    const elements = isPointer ? `${value}->a` : `${value}.a`;
    // An array parameter is a pointer in C, and `asm` may take that pointer as an operand to write.
    return !out.cpp && (isPointer || isParameter(fn, part)) ? `(${cType(out, type.elem)}*){${elements}}` : elements;
  }
  if (type.kind === TypeKind.Proc && !isClosure(type) && !isPointer)
    return `(*(${routinePointerType(out, type, "**")})&${value})`;
  const parameter = part.kind === "local" ? fn.routine.sym.params?.[part.id] : undefined;
  if (out.cpp && isCppReference(out, part.type, parameter)) return isPointer ? `(*${value})` : value;
  // A parameter's name stands for the parameter as C has it, which may be an address.
  return part.kind === "local" && fn.routine.locals[part.id].role === "parameter by address"
    ? fn.names[part.id]
    : value;
}

export const verbatimText = (fn: Writer, parts: readonly VerbatimPart[]): string =>
  parts.map((part) => partText(fn, part)).join("");

/** Lines that are not already in the form of gcc's operands or strings become strings. */
function assembly(text: string): string {
  const lines = text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "");
  return `__asm__(${lines.map((line) => (/^[":]/.test(line) ? line : quote(`${line}\n`))).join("\n")});`;
}

/** What an author writes that a copy of the function would break. */
const UNIQUE = /\bstatic\b|#\s*(define|include)|\b_*asm/;

export function printVerbatim(fn: Writer, { language, parts }: Extract<Statement, { kind: "verbatim" }>): void {
  fn.isUnique ||= language === "asm" || parts.some((part) => typeof part === "string" && UNIQUE.test(part));
  const text = verbatimText(fn, parts);
  fn.emitLines(language === "asm" ? assembly(text) : text);
}
