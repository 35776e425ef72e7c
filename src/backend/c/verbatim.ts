// `emit` and `asm`: the author's own C, with Nim's names and expressions spliced in.
import { isOpenArray, skipModifiers } from "../../ir/builtin-types.ts";
import { isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { isRoutineKind, SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { isClosure } from "../../queries/lower/lowered.ts";
import { addressing, calleeOf, parameterList, parameterTypes, resultType } from "./callees.ts";
import { read } from "./expressions.ts";
import { cast, fieldName, quote } from "./names.ts";
import { cType } from "./types.ts";
import type { Writer } from "./writer.ts";

/** Gives a value the C type that hand-written code expects, where ours differs. */
function partText(fn: Writer, part: Node): string {
  const { out } = fn;
  if (isStringLiteral(part)) return part.text;
  if (part.kind === NodeKind.Type) return cType(out, part.type!);
  if (part.sym?.kind === SymKind.Field) return fieldName(part.sym, false);
  if (part.sym && isRoutineKind(part.sym.kind)) return calleeOf(out, part.sym, part.pos).name;
  const value = read(fn, part);
  const type = out.types.plain(part.type!);
  if (isOpenArray(type)) return cast(`${cType(out, type.elem)}*`, `${value}.p`);
  const isPointer = skipModifiers(part.type!) !== part.type && part.type!.kind !== TypeKind.Sink;
  if (type.kind === TypeKind.Array) return isPointer ? `${value}->a` : `${value}.a`;
  if (type.kind === TypeKind.Ptr || type.kind === TypeKind.Ref) cType(out, type.elem);
  else cType(out, type);
  if (type.kind === TypeKind.Proc && !isClosure(type) && !isPointer) {
    const parameters = parameterList(parameterTypes(out, type, addressing(out, type)), type);
    return `(*(${resultType(out, type)}(**)${parameters})&${value})`;
  }
  // A parameter's name stands for the parameter as C has it, which may be an address.
  return part.sym?.kind === SymKind.Param ? value.replace(/^\(\*(\w+)\)$/, "$1") : value;
}

export const verbatimText = (fn: Writer, parts: readonly Node[]): string =>
  parts.map((part) => partText(fn, part)).join("");

/** Lines that are not already in the form of gcc's operands or strings become strings. */
function assembly(text: string): string {
  const lines = text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "");
  return `__asm__(${lines.map((line) => (/^[":]/.test(line) ? line : quote(`${line}\n`))).join("\n")});`;
}

export function emitVerbatim(fn: Writer, n: Node): void {
  const text = verbatimText(fn, n.kids);
  fn.verbatim ||= /\bstatic\b|#\s*(define|include)|\b_*asm/.test(text) || n.kind === NodeKind.AsmStmt;
  fn.act(`\n${n.kind === NodeKind.AsmStmt ? assembly(text) : text}`);
}
