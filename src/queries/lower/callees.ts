// Which routine a name stands for at run time, and whether calling it may raise.
import { fail, notImplemented } from "../../ir/diagnostic.ts";
import { MAGICS } from "../../ir/magics.ts";
import { GeneralErrors } from "../../ir/messages/general.ts";
import { LoweringErrors } from "../../ir/messages/lowering.ts";
import { RoutineErrors } from "../../ir/messages/routines.ts";
import { fileOfAnchor, NO_POS, type Pos } from "../../ir/node.ts";
import type { RuntimeRoutine, RuntimeType } from "../../ir/runtime-library.ts";
import { inLibrary, type Settings, systemModule } from "../../ir/settings.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { compilerProcs, inferredEffects, methodBase, methods, signatures } from "../catalog.ts";
import { atCompileTime } from "./compile-time/facts.ts";
import { isThrowingImport } from "./cpp/routines.ts";
import { reachesRaise } from "./facts.ts";
import { isInlineIterator } from "./simplify/environments.ts";
import type { TypeFacts } from "./type-facts.ts";

/** The files of the allocator and the collector, which also run while an exception is in flight. */
const MEMORY_RUNTIME = new Set(
  `alloc arc avltree bitmasks cellseqs_v1 cellseqs_v2 cellsets gc gc_common gc_ms malloc memalloc memory mmdisp none orc
  osalloc strs_v2 sysatomics syslocks sysstr`
    .split(/\s+/)
    .map((name) => `${name}.nim`),
);

export function isMemoryRuntime(settings: Settings, { pos: { anchor } }: Sym): boolean {
  if (!inLibrary(settings, anchor)) return false;
  const file = fileOfAnchor(anchor);
  return MEMORY_RUNTIME.has(file.slice(file.lastIndexOf("/") + 1));
}

/** `undefined` for a routine that only its code can tell of. */
export function isKnownToRaise(types: TypeFacts, routine: Sym): boolean | undefined {
  const { cx, settings } = types;
  if (routine.has(SymFlag.NeverRaises | SymFlag.CompilerProc)) return false;
  if (routine.external?.imported) return isThrowingImport(types, routine);
  if (isMemoryRuntime(settings, routine)) return false;
  if (!settings.panics && routine.has(SymFlag.RaisesDefect | SymFlag.NoReturn)) return true;
  // Effects leave Defects out. Generic code of `system` may raise one; the rest of it is trusted not to.
  const isTrusted = routine.module === systemModule(settings) && !routine.origin;
  if (isTrusted) return cx.latest(inferredEffects, routine.key)?.raises.length !== 0;
  return settings.panics ? undefined : true;
}

export const mayRaise = (types: TypeFacts, routine: Sym): boolean =>
  atCompileTime(types) || (isKnownToRaise(types, routine) ?? types.cx.ask(reachesRaise, routine.key, routine));

/** Whether the target's compiler knows an imported routine without being told. */
export const isDeclaredElsewhere = ({ external, name }: Sym): boolean =>
  Boolean(external!.header || external!.noDecl || (external!.cpp && !external!.dynlib)) ||
  /^__(builtin|sync|atomic)_/.test(external!.name ?? name);

/** Whether a definition can become a routine of the running program. */
export const hasOwnCode = (sym: Sym): boolean =>
  !isInlineIterator(sym) && sym.kind !== SymKind.Macro && !sym.has(SymFlag.CompileTime) && !sym.external?.imported;

/** The symbol of a routine's definition. An import of one of the library's `compilerproc`s is that routine. */
export function resolveRoutine(types: TypeFacts, routine: Sym, at: Pos): Sym {
  // The evaluator looks a routine up when it first calls it.
  if (atCompileTime(types) || routine.notes?.isSplitOff) return routine;
  const { cx } = types;
  if (routine.external?.imported) {
    const own = isDeclaredElsewhere(routine) ? [] : cx.facts(compilerProcs, routine.external.name ?? routine.name);
    return own.flatMap(({ key, external }) => (!external?.imported && cx.latest(signatures, key)) || [])[0] ?? routine;
  }
  if (routine.magic && MAGICS.compileTime.some((magic) => magic === routine.magic))
    fail(at, LoweringErrors.OnlyAtCompileTime.magic(routine.name));
  if (routine.has(SymFlag.CompileTime) || routine.kind === SymKind.Macro || routine.kind === SymKind.Template)
    fail(at, LoweringErrors.OnlyAtCompileTime.routine(routine.name));
  const defined = cx.latest(signatures, routine.key);
  if (!defined && routine.magic) notImplemented(at, `'${routine.name}' at run time`);
  return defined ?? fail(at, RoutineErrors.ImplementationExpected(routine.name));
}

export function baseMethod({ cx }: TypeFacts, key: string): Sym {
  const base = cx.latest(methodBase, key) ?? key;
  return cx.latest(signatures, base) ?? cx.facts(methods, base)[0];
}

/** A routine that `system` declares for the compiler. */
export function runtimeRoutine(types: TypeFacts, name: RuntimeRoutine): Sym {
  const candidates = types.cx.facts(compilerProcs, name);
  const found = candidates.find((sym) => !sym.external?.imported) ?? candidates.at(0);
  return resolveRoutine(types, found ?? fail(NO_POS, GeneralErrors.SystemNeeds(name)), NO_POS);
}

/** A type that `system` declares for the compiler. */
export function runtimeType({ cx }: TypeFacts, name: RuntimeType): Type {
  return (cx.latest(compilerProcs, name) ?? fail(NO_POS, GeneralErrors.SystemNeeds(name))).type;
}
