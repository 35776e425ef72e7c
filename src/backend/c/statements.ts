// Prints the statements of the lowered IR.
import type { Block, Code, HookUse, Statement } from "../../ir/lowered/statements.ts";
import { itemAnchor, type Pos } from "../../ir/node.ts";
import { TypeKind } from "../../ir/type.ts";
import { heldVariables } from "../debugger/held-variables.ts";
import { iteratorMaker, routineName } from "./callees.ts";
import { printCall } from "./calls.ts";
import { printCheck } from "./checks.ts";
import { store, visitText } from "./collector.ts";
import { clear } from "./constants.ts";
import { printGuarded } from "./cpp/exceptions.ts";
import { localSlot } from "./cpp/objects.ts";
import { printFinally, printRaise, printTry } from "./exceptions.ts";
import { caseLabels } from "./fields.ts";
import { copyText, destroyText, duplicateText, moveText, sinkText, traceText, wasMovedText } from "./hooks.ts";
import { localDeclarations } from "./locals.ts";
import { printParallelLoop } from "./parallel-loops.ts";
import { primitiveText } from "./primitives.ts";
import { initializerName } from "./routines.ts";
import { spawnText } from "./tasks.ts";
import { lvalueOf, valueText, closureText, passedText } from "./values.ts";
import { printVerbatim } from "./verbatim.ts";
import type { FlagTest, Writer } from "./writer.ts";

type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

/** With `isAttempt`, even code that only makes or copies C++ objects has their exceptions caught. */
export function printCode(fn: Writer, code: Code, isAttempt = false): void {
  if (fn.out.cpp) return printGuarded(fn, code, (statement) => printStatement(fn, statement), isAttempt);
  for (const statement of code) printStatement(fn, statement);
}

function printStatement(fn: Writer, statement: Statement): void {
  switch (statement.kind) {
    case "call":
      return printCall(fn, statement);
    case "check":
    case "checkOffset":
    case "checkBounds":
    case "checkField":
    case "checkedArithmetic":
      return printCheck(fn, statement);
    case "block":
      return printBlock(fn, statement);
    case "leave": {
      let target = fn.scope;
      while (target.label !== statement.label) target = target.parent!;
      return fn.jumpTo(target);
    }
    case "if":
      return printIf(fn, statement);
    case "switch":
      return printSwitch(fn, statement);
    case "loop":
      fn.join("for(;;){");
      fn.repeating(() => printCode(fn, statement.body));
      return fn.join(`}${fn.newline}`);
    case "parallelLoop":
      return printParallelLoop(fn, statement);
    case "raise":
    case "reraise":
      return printRaise(fn, statement);
    case "try":
      return printTry(fn, statement);
    case "finally":
      return printFinally(fn, statement);
    case "resumable":
      return printResumable(fn, statement);
    case "yield": {
      const number = ++fn.resumable.yields;
      fn.join(`${fn.resumable.state}=${number};goto Y0;Y${number}:;${fn.newline}`);
      return heldVariables(fn)?.rebind();
    }
    case "initializeGlobal": {
      const id = initializerName(fn.out, fn.routine.globals[statement.index]);
      fn.emit(`if(Q_RARE(!Q_IS_DONE(${id}_state))){${id}();`);
      fn.testFlag();
      return fn.punctuate("}");
    }
    case "traceLine":
      return printLine(fn, statement.pos);
    case "debugLine":
      heldVariables(fn)?.beforeLine(statement.pos);
      return fn.markLine(statement.pos);
    case "verbatim":
      return printVerbatim(fn, statement);
    default:
      return fn.emit(simpleText(fn, statement) + fn.newline);
  }
}

/** The statements that need no label. */
function simpleText(
  fn: Writer,
  statement: HookUse | StatementOf<"assign" | "primitive" | "spawn" | "newIterator">,
): string {
  const { out } = fn;
  switch (statement.kind) {
    case "assign": {
      const { target, value } = statement;
      if (value.kind === "zero") return clear(out, target.type, lvalueOf(fn, target));
      return store(out, target.type, lvalueOf(fn, target), passedText(fn, value));
    }
    case "primitive":
      return primitiveText(fn, statement);
    case "spawn":
      return spawnText(fn, statement);
    case "newIterator": {
      const { target, sym, environment } = statement;
      const name = routineName(out, sym, environment?.type);
      const frame = `${iteratorMaker(name)}(${environment ? valueText(fn, environment) : 0})`;
      return store(out, target.type, lvalueOf(fn, target), closureText(out, name, frame));
    }
    case "destroy": {
      const { place } = statement;
      const slot = out.cpp && place.kind === "local" && localSlot(fn, place.id);
      return slot ? `${slot}.clear();` : destroyText(out, place.type, lvalueOf(fn, place));
    }
    case "wasMoved":
      return wasMovedText(out, statement.place.type, lvalueOf(fn, statement.place));
    case "trace":
    case "visit": {
      const { kind, place, collector } = statement;
      return (kind === "trace" ? traceText : visitText)(out, place.type, lvalueOf(fn, place), valueText(fn, collector));
    }
    default: {
      const { kind, target, source } = statement;
      const write = { copy: copyText, sink: sinkText, duplicate: duplicateText, move: moveText }[kind];
      return write(out, (kind === "move" ? source : target).type, lvalueOf(fn, target), lvalueOf(fn, source));
    }
  }
}

function printLine(fn: Writer, pos: Pos): void {
  const { anchor, line } = pos;
  if (!fn.start && itemAnchor(anchor) === itemAnchor(fn.routine.sym.pos.anchor)) fn.start = pos;
  if (anchor === fn.start?.anchor) return fn.emit(`Q_LINE(${line})`);
  if (anchor !== fn.otherItem) fn.emit(`Q_OTHER(${fn.out.item(anchor)})`);
  fn.otherItem = anchor;
  fn.emit(`Q_THERE(${line})`);
}

/** Prints each branch after its opening text. What is known before the first holds in all. */
function printBranches(
  fn: Writer,
  branches: readonly (readonly [opening: string, body: Code])[],
  closing: string,
): void {
  const { otherItem } = fn;
  const trailing: FlagTest[] = [];
  for (const [opening, body] of branches) {
    fn.emit(opening);
    fn.otherItem = otherItem;
    printCode(fn, body);
    trailing.push(...fn.trailing);
  }
  fn.join(closing);
  fn.trailing = trailing;
}

function printIf(fn: Writer, first: StatementOf<"if">): void {
  const branches: [string, Code][] = [];
  let rest: Code = [first];
  for (; rest.length === 1 && rest[0].kind === "if"; rest = rest[0].otherwise)
    branches.push([`${branches.length > 0 ? "}else " : ""}if(${valueText(fn, rest[0].condition)}){`, rest[0].then]);
  if (rest.length > 0) branches.push(["}else{", rest]);
  printBranches(fn, branches, `}${fn.newline}`);
}

function printSwitch(fn: Writer, { subject, branches, otherwise }: StatementOf<"switch">): void {
  const isBool = fn.out.types.plain(subject.type).kind === TypeKind.Bool;
  const cases = branches.map(({ ranges, body }): [string, Code] => [caseLabels(ranges), body]);
  if (otherwise.length > 0) cases.push(["default:", otherwise]);
  fn.emit(`switch(${isBool ? "(int)" : ""}${valueText(fn, subject)}){${fn.newline}`);
  const opened = cases.map(([labels, body], i) => [`${i > 0 ? `}break;${fn.newline}` : ""}${labels}{`, body] as const);
  printBranches(fn, opened, cases.length > 0 ? `}}${fn.newline}` : `}${fn.newline}`);
}

const CONDITIONS = { always: "", raised: "if(Q_RARE(nqError))", "not raised": "if(!nqError)" } as const;

function printBlock(fn: Writer, block: Block): void {
  const { label, locals, body, cleanup } = block;
  const scope = fn.open(label);
  if (locals.length > 0) fn.emit(`{${localDeclarations(fn, locals)}${fn.newline}`);
  heldVariables(fn)?.open(block);
  printCode(fn, body);
  const print = (isConditional: boolean): void => {
    for (const { when, code } of cleanup) {
      if (when === "raised" && !scope.failure.used) continue;
      if (isConditional && when !== "always") printBranches(fn, [[`${CONDITIONS[when]}{`, code]], "}");
      else printCode(fn, code);
    }
  };
  if (cleanup.length === 0) fn.close(scope);
  else if (cleanup.every(({ when }) => when === "raised")) fn.closeUnwinding(scope, () => print(false));
  else fn.close(scope, () => print(true));
  heldVariables(fn)?.close();
  if (locals.length > 0) fn.punctuate("}");
}

/** The state is 0 before the first call, the number of the last `yield`, or -1 at the end. */
function printResumable(fn: Writer, { state, body }: StatementOf<"resumable">): void {
  const place = (fn.resumable.state = valueText(fn, state));
  const dispatch = fn.reserve();
  const running = fn.open();
  printCode(fn, body);
  fn.close(running, () => fn.emit(`${place}=-1;`));
  fn.join("Y0:;");
  const resumes = Array.from({ length: fn.resumable.yields }, (_, i) => `case ${i + 1}:goto Y${i + 1};`);
  dispatch.text = `switch(${place}){case 0:break;${resumes.join("")}default:goto Y0;}${fn.newline}`;
}
