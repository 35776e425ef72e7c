// How each routine is named, declared and called in C.
import { basename } from "node:path";
import { probe, probeRule, type Rule } from "../../engine/api.ts";
import { isOpenArray, skipModifiers } from "../../ir/builtin-types.ts";
import { fail, notImplemented } from "../../ir/diagnostic.ts";
import { fileOfAnchor, NO_POS, NodeKind, type Pos } from "../../ir/node.ts";
import { type Settings, systemModule } from "../../ir/settings.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { compilerProcs, definitions, inferredEffects } from "../../queries/catalog.ts";
import type { Callee, Declaration } from "../facts.ts";
import { inLibrary, isPinned } from "../homes.ts";
import { emitInTurn } from "../turns.ts";
import { entityName, format, quote, symbolId } from "./names.ts";
import type { Output } from "./output.ts";
import { cType, hasStorage, passesByAddress, returnsByAddress } from "./types.ts";

/** By routine key: its symbol, if it has a body. A probe, so that editing the body leaves its callers alone. */
export const definedSymbol = probe<Sym | undefined>("definedSymbol");
export const signatureRule: Rule = probeRule(definedSymbol, (cx, key) => cx.latest(definitions, key)?.sym);

/** The files of the allocator and the collector, which also run while an exception is in flight. */
const MEMORY_RUNTIME = new Set(
  `alloc arc avltree bitmasks cellseqs_v1 cellseqs_v2 cellsets gc gc_common gc_ms malloc memalloc memory mmdisp none orc
  osalloc strs_v2 sysatomics syslocks sysstr`.split(/\s+/),
);

export function isMemoryRuntime(settings: Settings, routine: Sym): boolean {
  const file = fileOfAnchor(routine.pos.anchor);
  return inLibrary(settings, file) && MEMORY_RUNTIME.has(basename(file, ".nim"));
}

function mayRaise(out: Output, routine: Sym): boolean {
  if (routine.has(SymFlag.NeverRaises | SymFlag.CompilerProc) || isMemoryRuntime(out.settings, routine)) return false;
  if (routine.has(SymFlag.RaisesDefect | SymFlag.NoReturn)) return true;
  // Effects leave Defects out. Generic code of `system` may raise one; the rest of it is trusted not to.
  const trusted = routine.module === systemModule(out.settings) && !routine.origin;
  if (!trusted && !out.settings.panics) return true;
  return out.cx.latest(inferredEffects, routine.key)?.raises.length !== 0;
}

export const addressing = (out: Output, signature: Type, parameters?: readonly Sym[]): boolean[] =>
  signature.kids.slice(1).map((_, index) => passesByAddress(out, signature, index, parameters?.[index]));

/** The C parameter types, with `undefined` for those that exist only at compile time. */
export function parameterTypes(
  out: Output,
  signature: Type,
  byAddress: readonly boolean[],
  foreign = false,
): (string | undefined)[] {
  const declared = signature.kids.slice(1).map((type, index) => {
    if (!hasStorage(type)) return undefined;
    if (foreign && isOpenArray(skipModifiers(type))) return "void*,NI";
    if (foreign && skipModifiers(type).kind === TypeKind.Array) return `${cType(out, skipModifiers(type).elem)}*`;
    return byAddress[index] ? `${cType(out, type, false)}*` : cType(out, type);
  });
  return !foreign && returnsByAddress(out, signature) ? [...declared, `${cType(out, signature.kids[0])}*`] : declared;
}

export const resultType = (out: Output, signature: Type, foreign = false): string =>
  hasStorage(signature.kids[0]) && (foreign || !returnsByAddress(out, signature))
    ? cType(out, signature.kids[0])
    : "void";

/** A call as one expression, however its result is passed. */
export function invocation(out: Output, callee: Callee, signature: Type, args: readonly string[]): string {
  if (!callee.fillsResult) return `${callee.name}(${args.join()})`;
  return `({${cType(out, signature.kids[0])} r_;${callee.name}(${[...args, "&r_"].join()});r_;})`;
}

export function parameterList(parameters: readonly (string | undefined)[], signature?: Type): string {
  const present = parameters.filter((parameter) => parameter !== undefined);
  if (signature?.traits?.cVarargs) return present.length > 0 ? `(${present.join()},...)` : "()";
  return `(${present.join() || "void"})`;
}

export function cName(routine: Sym): string {
  const plain = routine.external?.exported || (routine.has(SymFlag.CompilerProc) && !routine.origin);
  return plain ? (routine.external?.name ?? routine.name) : entityName(routine.name, routine.key);
}

/** The start of a routine's definition or prototype. */
export function heading(out: Output, routine: Sym, parameters: readonly (string | undefined)[]): string {
  const parts = [resultType(out, routine.type), cName(routine), parameterList(parameters, routine.type)];
  if (routine.external?.codegenDecl) return format(routine.external.codegenDecl, parts);
  // Optimising the text of a failed check's message for speed is a third of the work on `system`.
  const reportsDefect = routine.has(SymFlag.CompilerProc) && /^raise\w*(Error\w*|Overflow|ByZero)$/.test(routine.name);
  const attributes = reportsDefect ? "noinline,cold" : "noinline";
  const noInline = routine.type.traits!.callConv === "noinline" ? `__attribute__((${attributes})) ` : "";
  const naked = routine.has(SymFlag.Naked) ? "__attribute__((naked)) " : "";
  return `${noInline}${naked}${parts[0]} ${parts[1]}${parts[2]}`;
}

/** The function that makes a fresh instance of a closure iterator from its environment. */
export const iteratorMaker = (name: string): string => `${name}_new`;

function declareOwn(out: Output, routine: Sym, hasEnvironment: boolean): Omit<Declaration, "needs"> {
  const byAddress = addressing(out, routine.type, routine.params);
  const name = cName(routine);
  const isIterator = routine.kind === SymKind.Iterator;
  const parameters = [
    ...parameterTypes(out, routine.type, byAddress),
    hasEnvironment || isIterator ? "void*" : undefined,
  ];
  const maker = isIterator ? `void*${iteratorMaker(name)}(void*);` : "";
  return {
    text: `${heading(out, routine, parameters)};${maker}\n`,
    callee: { name, raises: mayRaise(out, routine), byAddress, fillsResult: returnsByAddress(out, routine.type) },
  };
}

function declareImported(out: Output, id: string, routine: Sym): Omit<Declaration, "needs"> {
  const { header, noDecl, dynlib, codegenDecl, name = routine.name } = routine.external!;
  const byAddress = addressing(out, routine.type, routine.params);
  const callee = { name, raises: false, byAddress, foreign: true };
  out.include(routine.external);
  if (header || noDecl || /^__(builtin|sync|atomic)_/.test(name)) return { text: "", callee };
  const own = out.cx.facts(compilerProcs, name).find(({ key }) => out.cx.probe(definedSymbol, key));
  if (own) return { text: "", callee: calleeOf(out, own) };
  const result = resultType(out, routine.type, true);
  const parameters = parameterList(parameterTypes(out, routine.type, byAddress, true), routine.type);
  if (dynlib && dynlib.kind !== NodeKind.Empty) {
    out.spawn(id, { kind: "import", sym: routine });
    const loaded = `((${result}(*)${parameters})(${id}?${id}:${id}_load()))`;
    return { text: `extern void*${id};void*${id}_load(void);\n`, callee: { ...callee, name: loaded } };
  }
  if (codegenDecl) return { text: `${format(codegenDecl, [result, name, parameters])};\n`, callee };
  if (out.cx.probe(isPinned, routine.module)) return { text: `${result} ${name}${parameters};\n`, callee };
  // Under a name of our own, the prototype cannot conflict with a header's or with another import's.
  return { text: `${result} ${id}${parameters}Q_SYMBOL(${quote(name)});\n`, callee: { ...callee, name: id } };
}

/** Declares a routine, and has it emitted if this is its first use. A nested one needs its `environment` type. */
export function calleeOf(out: Output, routine: Sym, at: Pos = routine.pos, environment?: Type): Callee {
  const id = symbolId(routine);
  return out.declare(id, () => {
    if (routine.external?.imported) return declareImported(out, id, routine);
    if (routine.has(SymFlag.CompileTime) || routine.kind === SymKind.Macro || routine.kind === SymKind.Template)
      fail(at, `request to generate code for .compileTime proc: ${routine.name}`);
    const defined = out.cx.probe(definedSymbol, routine.key);
    if (!defined && routine.magic) notImplemented(at, `'${routine.name}' at run time`);
    if (!defined) fail(at, `implementation of '${routine.name}' expected`);
    const declaration = declareOwn(out, defined, environment !== undefined);
    const entity = { kind: "routine", key: routine.key, environment } as const;
    // An instance may call routines of any module that its arguments come from, so it does not wait.
    if (defined.origin) out.spawn(id, entity);
    else emitInTurn(out.cx, defined.module, id, entity);
    return declaration;
  }).callee!;
}

export function runtimeSymbol(out: Output, name: string): Sym {
  const candidates = out.cx.facts(compilerProcs, name);
  return (
    candidates.find((sym) => !sym.external?.imported) ?? candidates[0] ?? fail(NO_POS, `system module needs: ${name}`)
  );
}

/** The C name of a `compilerproc`. */
export function runtime(out: Output, name: string): string {
  return out.declare(`!${name}`, () => ({ text: "", callee: calleeOf(out, runtimeSymbol(out, name)) })).callee!.name;
}
