// Prints lowered routines, closure iterators and top-level statements as C functions.
import { compound } from "../../ir/builtin-types.ts";
import type { Action, Emitted, Entity, Fragment, Operation, Verbatim } from "../../ir/emitted.ts";
import type { HookOperation, Initializer, RoutineSource } from "../../ir/lowered/routine.ts";
import type { Code } from "../../ir/lowered/statements.ts";
import { NO_POS, type Node } from "../../ir/node.ts";
import { inLibrary } from "../../ir/settings.ts";
import { SymFlag } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { signatures } from "../../queries/catalog.ts";
import { baseMethod } from "../../queries/lower/callees.ts";
import { returnsByAddress } from "../../queries/lower/conventions.ts";
import { hasCppSignature, isCalledFromCpp } from "../../queries/lower/cpp/routines.ts";
import { declaredName } from "../../queries/lower/simplify/simplify.ts";
import { displayType } from "../debugger/display-types.ts";
import { joinMarked, type MarkedText } from "../debugger/source-lines.ts";
import { qualifiedAlias, withSourceNames } from "../debugger/source-names.ts";
import { homeOfRoutine, homeOfType } from "../homes.ts";
import { threadLocal } from "../prelude.ts";
import { cName, heading, iteratorMaker, plainHeading, runtime } from "./callees.ts";
import { registerRoot } from "./collector.ts";
import { clear, zeroInitializer } from "./constants.ts";
import { isClass } from "./cpp/dialect.ts";
import { catchesCpp } from "./cpp/exceptions.ts";
import { localSlot } from "./cpp/objects.ts";
import { cppHeading, cppPrologue, cppResult, isMember } from "./cpp/signatures.ts";
import { builtInOperation, duplicateText, operationHeading } from "./hooks.ts";
import { nameLocals, parameterDeclarations } from "./locals.ts";
import { entityName, lvalue, pointedAt, quote } from "./names.ts";
import type { Output } from "./output.ts";
import { allocation } from "./primitives.ts";
import { printCode } from "./statements.ts";
import { typeInfo } from "./type-info.ts";
import { cType } from "./types.ts";
import { verbatimText } from "./verbatim.ts";
import { Writer } from "./writer.ts";

function writerFor(out: Output, id: string, source: RoutineSource): Writer {
  const fn = new Writer(out, out.lowered(id, source));
  nameLocals(fn, id);
  return fn;
}

/** A function's definition, with what a debugger needs around it. */
function annotated(fn: Writer, text: MarkedText): MarkedText {
  const { pos } = fn.routine.sym;
  if (fn.out.marksLines) text = [{ pos: pos.anchor === NO_POS.anchor ? undefined : pos }, text, {}];
  return fn.out.debugging ? withSourceNames(fn, text) : text;
}

/** C++ may call the routine while an exception of Nim's is in flight, as it does a destructor. */
function calledFromCpp({ out }: Writer, text: MarkedText): MarkedText {
  const ending = catchesCpp(out) ? "if(nqError)nqThrow();nqError=before_;" : "nqError|=before_;";
  return ["NIM_BOOL before_=nqError;nqError=0;", text, ending];
}

/** The function's code between its braces. Only a routine that `isNamed` in the source can be known to C++. */
function bodyOf(fn: Writer, isNamed = false): MarkedText {
  const { out, routine } = fn;
  const { sym, traceName, locals } = routine;
  printCode(fn, [routine.body]);
  fn.placeFailure(fn.scope.failure);
  for (const initializer of routine.globals) initializerName(out, initializer);
  let text = fn.text();
  if (traceName !== undefined) {
    const { anchor, line } = fn.start && fn.start.anchor !== sym.pos.anchor ? fn.start : sym.pos;
    const frame = [quote(traceName), out.item(anchor), line].join();
    text = [`Q_ENTER(${frame})${runtime(out, "nimFrame")}(&FR_);${fn.newline}`, text, "Q_LEAVE "];
    if (sym.notes?.isSplitOff) text = ["TFrame*caller_=nqFrame;nqFrame=caller_->prev;", text, "nqFrame=caller_;"];
  }
  const isNaked = sym.has(SymFlag.Naked);
  if (isNamed && !isNaked && isCalledFromCpp(out.types, sym)) text = calledFromCpp(fn, text);
  const result = locals.find(({ role }) => role === "result");
  if (!result || isNaked) return text;
  if (sym.has(SymFlag.Constructor)) return ["auto&result=*this;", text];
  const { type, startsZero } = result;
  if (returnsByAddress(out.types, sym.type)) {
    cType(out, type);
    return [startsZero ? clear(out, type, pointedAt("result")) : "", text];
  }
  return [
    `${displayType(out, type)} result${startsZero ? `=${zeroInitializer(out, type)}` : ""};`,
    text,
    `return ${isNamed && hasCppSignature(out.types, sym) ? cppResult(out, sym) : "result"};`,
  ];
}

/** A function that is known by its `id` alone. */
function functionText(out: Output, id: string, source: RoutineSource, linkage = out.linkage): MarkedText {
  const fn = writerFor(out, id, source);
  return [`${linkage}${plainHeading(out, fn.routine.sym.type, id, parameterDeclarations(fn))}{`, bodyOf(fn), "}\n"];
}

export function defineRoutine(out: Output, id: string, source: Extract<Entity, { kind: "routine" }>): Emitted {
  const fn = writerFor(out, id, source);
  const { sym, frame } = fn.routine;
  const define = (home: string, text: MarkedText, copy?: Fragment["copy"]): Emitted => {
    if (out.code.opt === "none") return out.define(id, home, text);
    const isIntensive = fn.hasNestedLoops || out.fragment("").needs.includes(id);
    return out.define(id, home, text, { copy, repeated: [...fn.repeated], isIntensive });
  };
  if (!out.cx.latest(signatures, source.key)) return define(sym.module, topLevelText(fn, id, id, "destroyGlobals"));
  const home = homeOfRoutine(out.cx, out.settings, sym);
  const linkage = sym.external?.dynlib ? "N_LIB_EXPORT " : out.linkage;
  if (hasCppSignature(out.types, sym)) {
    if (sym.has(SymFlag.Constructor)) out.constructed = sym.type.result.canon;
    const opening = `${isMember(sym) ? "" : linkage}${cppHeading(out, sym)}{${cppPrologue(fn)}`;
    return define(home, annotated(fn, [opening, bodyOf(fn, true), "}\n"]));
  }
  const parameters = [...parameterDeclarations(fn), source.environment || frame ? "void*ClE_0" : undefined];
  const start = `${linkage}${heading(out, sym, parameters)}{`;
  if (frame) {
    const text = [`${start}${cType(out, frame)}*F_=(${cType(out, frame)}*)ClE_0;`, bodyOf(fn), "}\n"];
    return define(home, [annotated(fn, text), frameMaker(fn, frame)]);
  }
  const text = annotated(fn, [start, bodyOf(fn, true), "}\n"]);
  if (out.debugging && !sym.external?.codegenDecl && !inLibrary(out.settings, home))
    return define(home, [text, qualifiedAlias(sym, cName(out, sym))]);
  const { callConv, cVarargs } = sym.type.traits!;
  const isUnique = fn.isUnique || callConv === "noinline" || sym.external?.codegenDecl || cVarargs;
  return define(home, text, isUnique ? undefined : callConv === "inline" ? "inline" : "small");
}

function frameMaker({ out, routine, names }: Writer, frame: Type): string {
  const up = routine.locals.findIndex(({ role }) => role === "environment");
  const link = up < 0 ? "" : duplicateText(out, routine.locals[up].type, lvalue(names[up]), lvalue("up"));
  const c = cType(out, frame);
  const made = `${c}*F_=(${c}*)${allocation(out, compound(TypeKind.Ref, frame))};`;
  const start = isClass(out, frame) ? `Q_PUT(F_)${c}();` : `F_->m_type=&${typeInfo(out, frame)};`;
  const body = `${made}${start}${link}return F_;`;
  return `${out.linkage}void*${iteratorMaker(cName(out, routine.sym))}(void*up){${body}}\n`;
}

/** The function `name`, with its static temporaries and the functions that destroy those and its variables. */
function topLevelText(fn: Writer, id: string, name: string, atExit: Action["stage"]): MarkedText {
  const { out, routine } = fn;
  const { module } = routine.sym;
  const statics = routine.locals.map(({ type, storage }, local) => {
    if (storage !== "static") return "";
    const [own, slot] = [fn.names[local], localSlot(fn, local)];
    if (slot) return `static QSlot<${cType(out, type)}> ${slot};\n`;
    return `static ${cType(out, type)} ${own}=${zeroInitializer(out, type)};\n${registerRoot(out, module, own, type)}`;
  });
  const companion = (own: string, stage: Action["stage"], code: Code): string => {
    if (code.length === 0) return "";
    const other = new Writer(out, routine);
    nameLocals(other, id);
    other.guarded = other.scope;
    printCode(other, code);
    return out.action({ id: `${id}_${own}`, module, stage }, joinMarked(other.text()).text);
  };
  return [
    ...statics,
    annotated(fn, [`${out.linkage}void ${name}(void){`, bodyOf(fn), "}\n"]),
    companion("temporaries", "afterModule", routine.afterModule),
    companion("variables", atExit, routine.atExit),
  ];
}

/** The function that gives `{.global.}` variables their values. */
export function initializerName(out: Output, initializer: Initializer): string {
  return out.need(entityName("initialize", declaredName(initializer.variables.kids[0]).key), initializer);
}

/** One that runs on demand runs once. Another thread waits for it; its own, from inside it, does not. */
export function defineInitializer(out: Output, id: string, source: Initializer): Emitted {
  const fn = writerFor(out, id, source);
  if (!source.onDemand) return out.define(id, source.module, topLevelText(fn, id, id, "destroyPersistent"));
  const text = topLevelText(fn, id, `${id}_run`, "destroyPersistent");
  const once = `static ${threadLocal(out.settings)}char mine;Q_ONCE(${id}_state,mine,${id}_run())`;
  return out.define(id, source.module, [
    text,
    `${out.linkage}int ${id}_state;${out.linkage}void ${id}(void){${once}}\n`,
  ]);
}

export function defineDispatcher(out: Output, id: string, source: Extract<Entity, { kind: "dispatcher" }>): Emitted {
  const { module } = baseMethod(out.types, source.base);
  return out.define(id, module, functionText(out, id, source), { copy: "small" });
}

export function defineOperation(out: Output, id: string, operation: Operation, type: Type): Emitted {
  const isBuiltIn = type.kind === TypeKind.Ref || type.kind === TypeKind.Seq;
  const text = isBuiltIn
    ? `${out.linkage}${operationHeading(out, id, operation, type)}{${builtInOperation(out, operation, type)}}\n`
    : functionText(out, id, { kind: "hook", operation: operation as HookOperation, type });
  const copy = operation === "dispose" ? undefined : operation === "add" ? "inline" : "small";
  return out.define(id, homeOfType(out.settings, type), text, { copy });
}

/** A static function that gives the value of `expression`. */
export const expressionFunction = (out: Output, name: string, expression: Node, module: string): MarkedText =>
  functionText(out, name, { kind: "expression", expression, module }, "static ");

const SECTIONS: readonly (readonly [string, Verbatim["section"]])[] = [
  ["/*INCLUDESECTION*/", "include"],
  ["/*TYPESECTION*/", "type"],
  ["/*VARSECTION*/", "variable"],
];

export function defineEmits(out: Output, id: string, source: Extract<Entity, { kind: "emits" }>): Emitted {
  const fn = writerFor(out, id, source);
  const pragmas = fn.routine.body.body.filter((statement) => statement.kind === "verbatim");
  const verbatim = pragmas.map(({ parts }): Verbatim => {
    const [text, needs] = out.apart(() => verbatimText(fn, parts));
    for (const need of needs) out.need(need);
    const [first] = parts;
    const section = SECTIONS.find(([mark]) => typeof first === "string" && first.startsWith(mark))?.[1];
    return { section: section ?? "header", text, needs };
  });
  return out.define(id, source.module, "", { verbatim });
}
