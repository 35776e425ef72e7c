// Prints statements.
import { notImplemented } from "../../ir/diagnostic.ts";
import type { Block, Code, Statement } from "../../ir/lowered/statements.ts";
import { fileOfAnchor, type Pos } from "../../ir/node.ts";
import { RETURN } from "../../queries/lower/translate/builder.ts";
import { callExpression, iteratorMaker, verbatimPart } from "./calls.ts";
import { checkedArithmetic, checkText } from "./checks.ts";
import { isForeignException, printFinally, printTry, withCleanup } from "./exceptions.ts";
import { Form, formOf } from "./forms.ts";
import { startLocal } from "./locals.ts";
import { bare, type Js, quoteText, symbolId } from "./names.ts";
import { withNesting } from "./nesting.ts";
import { rangeTest } from "./operators.ts";
import { hasExpression, perform, primitiveExpression } from "./primitives.ts";
import { initializerName } from "./routines.ts";
import { assign, duplicated, owned, store, useHook } from "./storage.ts";
import { argument, number } from "./values.ts";
import { FRAME, INSTANCE, type Writer } from "./writer.ts";

type Of<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

/** A choice among at most this many ordinals becomes JavaScript's `switch`. */
const MOST_LABELS = 64n;

/** What a statement stores, if that is one expression. */
export function resultOf(w: Writer, s: Statement): Js {
  return w.within(s, () => {
    if (s.kind === "assign") return owned(w, s.value);
    if (s.kind === "move") return owned(w, s.source);
    if (s.kind === "duplicate") return duplicated(w, s);
    if (s.kind === "call") return callExpression(w, s);
    return s.kind === "checkedArithmetic" ? checkedArithmetic(w, s) : primitiveExpression(w, s as Of<"primitive">);
  });
}

export function printCode(w: Writer, code: Code): void {
  for (const s of withNesting(w, code)) w.within(s, () => printStatement(w, s));
}

function printStatement(w: Writer, s: Statement): void {
  const { out } = w;
  switch (s.kind) {
    case "assign":
      return assign(w, s.target, s.value);
    case "call":
    case "checkedArithmetic":
      return s.target ? store(w, s.target, resultOf(w, s)) : w.line(`${bare(resultOf(w, s))};`);
    case "primitive":
      return hasExpression(s) ? store(w, s.target!, resultOf(w, s)) : perform(w, s);
    case "check":
    case "checkOffset":
    case "checkBounds":
    case "checkField":
      return w.line(checkText(w, s));
    case "block":
      return printBlock(w, s);
    case "leave":
      return w.line(leaving(w, s.label));
    case "if":
      return printIf(w, s);
    case "switch":
      return printSwitch(w, s);
    case "loop":
      return braced(w, "for(;;)", s.body);
    case "parallelLoop": {
      const [counter, first, last, step] = [s.counter, s.first, s.last, s.step].map((each) => argument(w, each));
      return braced(w, `for(${counter}=${first};${counter}<=(${last});${counter}+=${step})`, s.body);
    }
    case "raise":
      if (isForeignException(w, s.exception.type)) return w.line(`throw ${argument(w, s.exception)};`);
      return w.line(`${out.runtime("raiseException", argument(w, s.exception), quoteText(s.typeName))};`);
    case "reraise":
      return w.line(`${out.runtime("reraiseException")};`);
    case "try":
      return printTry(w, s);
    case "finally":
      return printFinally(w, s);
    case "resumable":
      return w.line(`${INSTANCE}.$run.next();`);
    case "yield":
      return printYield(w);
    case "newIterator":
      out.routine(s.sym, s.environment?.type);
      return store(
        w,
        s.target,
        `${iteratorMaker(symbolId(s.sym))}(${s.environment ? argument(w, s.environment) : ""})`,
      );
    case "initializeGlobal":
      return w.line(`${initializerName(out, w.routine.globals[s.index])}();`);
    case "verbatim":
      return w.line(s.parts.map((part) => verbatimPart(w, part)).join(""));
    case "traceLine":
      return traceLine(w, s.pos);
    case "debugLine":
      return void w.text.push({ pos: s.pos });
    case "spawn":
      return notImplemented(w.routine.sym.pos, "spawn in JavaScript");
    default:
      return useHook(w, s);
  }
}

function braced(w: Writer, heading: string, code: Code): void {
  w.line(`${heading}{`);
  printCode(w, code);
  w.line("}");
}

function traceLine(w: Writer, pos: Pos): void {
  const file = w.leavesFile || fileOfAnchor(pos.anchor) !== fileOfAnchor(w.routine.sym.pos.anchor);
  w.line(`${FRAME}.line=${w.out.line(pos)};${file ? `${FRAME}.filename=${w.out.file(pos)};` : ""}`);
}

/** A suspended `try` waits for no exception, and each resumption has a stack frame of its own. */
function printYield(w: Writer): void {
  const [pause, resume] = ["-=", "+="].map((change) => (w.attempts > 0 ? `excHandler${change}${w.attempts};` : ""));
  w.line(`${pause}yield;${resume}${w.routine.traceName === undefined ? "" : `${FRAME}=framePtr;`}`);
}

function leaving(w: Writer, label: number): string {
  if (label === RETURN && w.returning) return w.returning();
  const exit = w.exits.get(label)!;
  w.usedExits.add(exit);
  return `break ${exit};`;
}

function printBlock(w: Writer, { label, locals, body, cleanup }: Block): void {
  const own = locals.filter((id) => w.usage.uses[id].isResumed === w.isResumed);
  const start = own.map((id) => startLocal(w, id)).join("");
  if (start) w.line(start);
  const [exit, opening] = [w.label(), w.text.push("") - 1];
  const outer = label === undefined ? undefined : w.exits.get(label);
  if (label !== undefined) w.exits.set(label, exit);
  withCleanup(w, cleanup, () => printCode(w, body));
  if (label !== undefined && outer) w.exits.set(label, outer);
  if (!w.usedExits.has(exit)) return;
  w.text[opening] = `${exit}:{`;
  w.line("}");
}

function printIf(w: Writer, { condition, then, otherwise }: Of<"if">): void {
  const test = `if(${argument(w, condition)})`;
  const [only] = then;
  if (then.length === 1 && only.kind === "leave" && only.label !== RETURN && otherwise.length === 0)
    return w.line(test + leaving(w, only.label));
  w.line(`${test}{`);
  printCode(w, then);
  if (otherwise.length > 0) w.line("}else{");
  printCode(w, otherwise);
  w.line("}");
}

function printSwitch(w: Writer, { subject, branches, otherwise }: Of<"switch">): void {
  const isBig = formOf(w.out, subject.type) === Form.Big;
  const selector = isBig ? argument(w, subject) : bare(number(w, subject));
  const count = branches
    .flatMap(({ ranges }) => ranges)
    .reduce((sum, [low, high]) => sum + (high > low ? high - low : 0n), 0n);
  if (count > MOST_LABELS || isBig) {
    const held = w.spare();
    const exact = (bound: bigint): string => `${bound}${isBig ? "n" : ""}`;
    w.line(`${held}=${selector};`);
    for (const { ranges, body } of branches) {
      w.line(`if(${bare(rangeTest(held, held, ranges, exact))}){`);
      printCode(w, body);
      w.text.push("}else ");
    }
    return braced(w, "", otherwise);
  }
  w.line(`switch(${selector}){`);
  for (const { ranges, body } of branches) {
    let cases = "";
    for (const [low, high] of ranges) for (let at = low; at <= high; at++) cases += `case ${at}:`;
    if (cases === "") continue;
    w.line(cases);
    printCode(w, body);
    if (body.at(-1)?.kind !== "leave") w.line("break;");
  }
  if (otherwise.length > 0) w.line("default:");
  printCode(w, otherwise);
  w.line("}");
}
