// Prints lowered routines and closure iterators as functions, and top-level statements as they stand.
import { basename } from "node:path";
import type { Action } from "../../ir/emitted.ts";
import type { Initializer, RoutineSource } from "../../ir/lowered/routine.ts";
import type { Code, Statement } from "../../ir/lowered/statements.ts";
import { toBytes, withoutGensym } from "../../ir/names.ts";
import { fileOfAnchor, NO_POS } from "../../ir/node.ts";
import { SymFlag } from "../../ir/symbol.ts";
import { signatures } from "../../queries/catalog.ts";
import { declaredName } from "../../queries/lower/simplify/simplify.ts";
import { entityName, format, keyTag } from "../c/names.ts";
import type { MarkedText } from "../debugger/source-lines.ts";
import { iteratorMaker } from "./calls.ts";
import { type JsEmitted, SUPPORT_HOME } from "./facts.ts";
import { isBoxed, isLasting, nameOfLocal, parametersOf, readLocal, startLocal } from "./locals.ts";
import { quoteText } from "./names.ts";
import { STATE } from "./operators.ts";
import { nameOf, type Output } from "./output.ts";
import { printCode } from "./statements.ts";
import { Usage } from "./usage.ts";
import { codeIn } from "./walk.ts";
import { FRAME, INSTANCE, Writer } from "./writer.ts";

function find(code: Code, isWanted: (s: Statement) => boolean): Statement | undefined {
  for (const s of code) {
    const found = isWanted(s)
      ? s
      : codeIn(s).reduce<Statement | undefined>((first, inner) => first ?? find(inner, isWanted), undefined);
    if (found) return found;
  }
  return undefined;
}

function writerFor(out: Output, id: string, source: RoutineSource, isTopLevel = false): Writer {
  const routine = out.lowered(id, source);
  const usage = new Usage(out, routine);
  for (const initializer of routine.globals) initializerName(out, initializer);
  const w = new Writer(out, routine, usage, id, isTopLevel && usage.hasVerbatim ? `_${keyTag(id)}` : "");
  const own = fileOfAnchor(routine.sym.pos.anchor);
  w.leavesFile =
    find([routine.body], (s) => s.kind === "traceLine" && fileOfAnchor(s.pos.anchor) !== own) !== undefined;
  return w;
}

const declared = ({ variables }: Writer, keyword = "var"): string =>
  variables.size > 0 ? `${keyword} ${[...variables].join()};\n` : "";

/** Marks the text as standing for the routine's own line, and what follows it for none. */
function marked({ out, routine: { sym } }: Writer, text: MarkedText): MarkedText {
  return out.types.code.switches.linedir === "on" && sym.pos.anchor !== NO_POS.anchor
    ? [{ pos: sym.pos }, text, {}]
    : text;
}

/** Puts the routine's frame on the stack. Gives the code that takes it off. */
function enter(w: Writer, isTopLevel: boolean): string {
  const { sym, traceName } = w.routine;
  if (traceName === undefined) return "";
  const outer = sym.owner === undefined ? undefined : w.out.cx.latest(signatures, sym.owner);
  const owner = outer ? withoutGensym(outer.name) : toBytes(basename(sym.module, ".nim"));
  const name = quoteText(isTopLevel ? `module ${owner}` : `${owner}.${traceName}`);
  w.variables.add(FRAME);
  // A block that is split off goes on in the frame of its statement.
  if (sym.notes?.isSplitOff) return (w.line(`${FRAME}=framePtr;`), "");
  w.line(`framePtr=${FRAME}={procname:${name},prev:framePtr,filename:${w.out.file(sym.pos)},line:0};`);
  return `framePtr=${FRAME}.prev;`;
}

/** The temporaries of top-level code belong to no block. */
const startTemporaries = (w: Writer): string =>
  w.routine.locals
    .map(({ storage }, id) => (storage === "static" && !isLasting(w, id) ? startLocal(w, id) : ""))
    .join("");

function functionText(w: Writer, name: string, opening = ""): MarkedText {
  const { sym, locals, body, frame } = w.routine;
  const { names, prologue } = parametersOf(w);
  const result = sym.has(SymFlag.Naked) ? -1 : locals.findIndex(({ role }) => role === "result");
  const start =
    opening + prologue + startTemporaries(w) + (result < 0 ? "" : startLocal(w, result, frame ? true : undefined));
  if (start) w.line(start);
  const leave = enter(w, false);
  const returning = (): string => `${leave}return${result < 0 ? "" : ` ${readLocal(w, result)}`};`;
  w.returning = returning;
  printCode(w, [body]);
  if (result >= 0 || leave) w.line(result < 0 ? leave : returning());
  const heading = format(sym.external?.codegenDecl ?? "function $2($3)", ["", name, names.join()]);
  return marked(w, [`${heading}{\n`, declared(w), w.text, "}\n"]);
}

/** A closure iterator is a function that resumes a generator. Both find its parameters and result in its instance. */
function iteratorText(outer: Writer): MarkedText {
  const { out, routine, usage, id } = outer;
  const w = Object.assign(new Writer(out, routine, usage, id), { isResumed: true, leavesFile: outer.leavesFile });
  const { locals, traceName } = routine;
  const own = [...locals.keys()].filter(
    (each) => usage.uses[each].isResumed && (locals[each].storage === "frame" || routine.body.locals.includes(each)),
  );
  const up = locals.findIndex(({ role }) => role === "environment");
  w.line(own.map((each) => (each === up ? "" : startLocal(w, each))).join(""));
  if (traceName !== undefined) w.line(`var ${FRAME}=framePtr;`);
  printCode(w, codeIn(find([routine.body], ({ kind }) => kind === "resumable")!)[0]);
  const link = up < 0 ? "" : `${nameOfLocal(w, up)}=${isBoxed(w, up) ? "[up]" : "up"};`;
  const instance = `var ${INSTANCE}={${STATE}:0,$run:null},f=${id}.bind(${INSTANCE});${link}`;
  return [
    functionText(outer, id, `var ${INSTANCE}=this;`),
    marked(w, [
      `function*${id}$body(${INSTANCE}){\n`,
      declared(w),
      "try{\n",
      w.text,
      `}finally{${INSTANCE}.${STATE}=-1}}\n`,
    ]),
    `function ${iteratorMaker(id)}(up){${instance}${INSTANCE}.$run=${id}$body(${INSTANCE});f.ClE_0=${INSTANCE};return f}\n`,
  ];
}

/** The temporaries that outlive top-level code, and the functions that destroy those and its variables. */
function companions(w: Writer, atExit: Action["stage"]): MarkedText {
  const { out, routine, usage, id } = w;
  const statics = routine.locals.flatMap((_, local) =>
    isLasting(w, local) ? `var ${startLocal(w, local, true)}\n` : [],
  );
  const companion = (name: string, stage: Action["stage"], code: Code): MarkedText => {
    if (code.length === 0) return "";
    const other = new Writer(out, routine, usage, id);
    printCode(other, code);
    out.actions.push({ id: name, module: routine.sym.module, stage });
    return [`function ${name}(){`, declared(other), other.text, "}\n"];
  };
  return [
    statics,
    companion(`${id}$temporaries`, "afterModule", routine.afterModule),
    companion(`${id}$variables`, atExit, routine.atExit),
  ];
}

/** What an `emit` declares must reach the outermost scope. A loop gets a function, which V8 can optimise by itself. */
function statementText(w: Writer): MarkedText {
  w.text.push(startTemporaries(w));
  const leave = enter(w, true);
  printCode(w, [w.routine.body]);
  if (leave) w.line(leave);
  const { hasVerbatim, hasLoop } = w.usage;
  const code = hasVerbatim
    ? [declared(w), w.text]
    : hasLoop
      ? ["void(()=>{\n", declared(w), w.text, "})();\n"]
      : w.variables.size > 0
        ? ["{", declared(w, "let"), w.text, "}\n"]
        : w.text;
  return [companions(w, "destroyGlobals"), marked(w, code)];
}

export function defineRoutine(out: Output, id: string, source: Extract<RoutineSource, { kind: "routine" }>): JsEmitted {
  const isTopLevel = !out.cx.latest(signatures, source.key);
  const w = writerFor(out, id, source, isTopLevel);
  const { sym, frame } = w.routine;
  if (!isTopLevel) return out.define(sym.module, frame ? iteratorText(w) : functionText(w, nameOf(sym)));
  if (!sym.notes?.isSplitOff) return out.define(undefined, statementText(w));
  return out.define(sym.module, [companions(w, "destroyGlobals"), functionText(w, nameOf(sym))]);
}

/** A hook or dispatcher. */
export const defineMadeRoutine = (out: Output, id: string, source: RoutineSource): JsEmitted =>
  out.define(SUPPORT_HOME, functionText(writerFor(out, id, source), id));

/** The function that gives `{.global.}` variables their values. */
export const initializerName = (out: Output, initializer: Initializer): string =>
  out.need(entityName("initialize", declaredName(initializer.variables.kids[0]).key), initializer);

export function defineInitializer(out: Output, id: string, source: Initializer): JsEmitted {
  const w = writerFor(out, id, source);
  const text = functionText(w, id, `if(${id}.hasBegun)return;${id}.hasBegun=true;`);
  return out.define(source.module, [companions(w, "destroyPersistent"), text]);
}
