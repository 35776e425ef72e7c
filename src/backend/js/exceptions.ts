// Prints `try` and cleanup. The library keeps the current exception in `lastJSError`, and counts the handlers that are
// waiting in `excHandler`: without any, it throws an `Error` with the message and the stack trace.
import { isPointerTo } from "../../ir/builtin-types.ts";
import { isImported } from "../../ir/lowered/types.ts";
import type { Cleanup, Control } from "../../ir/lowered/statements.ts";
import type { Type } from "../../ir/type.ts";
import { isInstance } from "./reflection.ts";
import { printCode } from "./statements.ts";
import { FRAME, type Writer } from "./writer.ts";

type Of<Kind extends Control["kind"]> = Extract<Control, { kind: Kind }>;

/** The frames that an exception has left never took themselves off the stack. */
const backToFrame = (w: Writer): string => (w.routine.traceName === undefined ? "" : `framePtr=${FRAME};`);

/** One of JavaScript's own, which has neither a tag nor a trace of Nim's frames. */
export function isForeignException({ out: { types } }: Writer, declared: Type): boolean {
  const type = types.plain(declared);
  return isImported(isPointerTo(type) ? types.plain(type.elem) : type);
}

const catches = (w: Writer, type: Type): string =>
  isImported(type) ? `lastJSError instanceof ${type.decl!.external!.name}` : isInstance(w.out, "lastJSError", type);

export function printTry(w: Writer, { body, handlers }: Of<"try">): void {
  const outer = w.spare();
  w.line("excHandler++;try{try{");
  w.attempts++;
  printCode(w, body);
  w.attempts--;
  w.line(`}finally{excHandler--}}catch($error){${backToFrame(w)}${outer}=lastJSError;lastJSError=$error;try{`);
  for (const [index, handler] of handlers.entries()) {
    const tests = handler.catches.map((type) => catches(w, type));
    w.line(`${index > 0 ? "}else " : ""}${tests.length > 0 ? `if(lastJSError&&(${tests.join("||")}))` : ""}{`);
    if (handler.panicsOnDefect) w.line(`${w.out.runtime("raiseDefect")};`);
    printCode(w, handler.body);
  }
  const mayPass = handlers.every((handler) => handler.catches.length > 0);
  w.line(`}${mayPass ? `else ${w.out.runtime("reraiseException")};` : ""}}finally{lastJSError=${outer}}}`);
}

/** Prints code that no `return` may leave by itself, since what follows may still change the result. */
function guarded(w: Writer, print: () => void): void {
  const { returning } = w;
  w.returning = undefined;
  print();
  w.returning = returning;
}

export function printFinally(w: Writer, { body, section }: Of<"finally">): void {
  const [isRaised, outer] = [w.spare(), w.spare()];
  w.line(`${isRaised}=false;try{`);
  guarded(w, () => printCode(w, body));
  w.line(`}catch($error){${backToFrame(w)}${isRaised}=true;${outer}=lastJSError;throw lastJSError=$error}finally{try{`);
  printCode(w, section);
  w.line(`}finally{if(${isRaised})lastJSError=${outer}}}`);
}

export function withCleanup(w: Writer, cleanups: readonly Cleanup[], printBody: () => void): void {
  if (cleanups.length === 0) return printBody();
  const isRaised = cleanups.some(({ when }) => when !== "always") && w.spare();
  w.line(isRaised ? `${isRaised}=false;try{` : "try{");
  guarded(w, printBody);
  w.line(`}${isRaised ? `catch($error){${isRaised}=true;throw $error}` : ""}finally{`);
  for (const { when, code } of cleanups) {
    if (when !== "always") w.line(`if(${when === "raised" ? "" : "!"}${isRaised}){`);
    printCode(w, code);
    if (when !== "always") w.line("}");
  }
  w.line("}");
}
