// A program's modules, and what each declares. All of it is read from the facts that the build stored.
import type { StepId } from "../../../engine/api.ts";
import { fromBytes, GENSYM_MARK } from "../../../ir/names.ts";
import { fileOfAnchor } from "../../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { ALL, finishedModules, moduleCode, moduleRoutines } from "../../catalog.ts";
import { declarations, overflow } from "../../modules/declarations.ts";
import { imports } from "../../modules/scope.ts";
import { includedFiles } from "../../sem/facts.ts";
import { moduleName } from "../../sem/top-level/imports.ts";
import type { Work } from "../../sem/top-level/files.ts";
import { definitionOf, symbolInfo } from "../explain/describe.ts";
import { openFile } from "../names/lookup.ts";
import { isInLibrary, isItemStep, type Program, sitesOf } from "../program.ts";
import type { ModuleInfo, ModuleSymbol } from "../results.ts";

/** A file, or without one every module outside the standard library. */
export interface Scope {
  readonly file?: string;
}

/** The module's own file, and those that it includes. */
export const filesOf = ({ reader }: Program, module: string): string[] => [
  ...new Set([module, ...reader.facts(includedFiles, module)]),
];

export const allModules = ({ reader }: Program): readonly string[] => reader.facts(finishedModules, ALL);

export const ownModules = (program: Program): string[] =>
  allModules(program).filter((module) => !isInLibrary(program, module));

/** For an included file, the modules that include it. */
export function modulesIn(program: Program, { file }: Scope): string[] {
  if (file === undefined) return ownModules(program);
  openFile(program, file);
  return allModules(program).filter((module) => filesOf(program, module).includes(file));
}

/** The steps that check a module's statements, those that a macro's output adds included. */
export function stepsOf(program: Program, module: string, files: readonly string[]): StepId[] {
  const { inspector } = program;
  const written = files.flatMap((path) => {
    const file = program.fileAt(path);
    return file?.items.flatMap((placed) => sitesOf(program, file, placed)) ?? [];
  });
  const steps = new Set([
    ...written.flatMap(({ step, isHypothetical }) => (isHypothetical ? [] : [step])),
    ...[moduleCode, moduleRoutines].flatMap((topic) => inspector.writersOf(topic, module)),
  ]);
  return [...steps].filter((step) => isItemStep(step) && (inspector.argumentOf(step) as Work).module === module);
}

const declaredBy = ({ inspector }: Program, steps: readonly StepId[]): Sym[] =>
  steps
    .flatMap((step) => [...inspector.writtenBy(step, declarations), ...inspector.writtenBy(step, overflow)])
    .flatMap(({ forwarded, sym }) => (forwarded ? [] : [sym.get()]));

/** In the order in which their code runs. */
export const modules = (program: Program, _: null): ModuleInfo[] =>
  allModules(program).map((file) => {
    const named = declaredBy(program, program.inspector.writersOf(imports, file).filter(isItemStep));
    return {
      name: fromBytes(moduleName(file)),
      file,
      isOfLibrary: isInLibrary(program, file),
      imports: [...new Set(named.flatMap(({ kind, module }) => (kind === SymKind.Module ? [module] : [])))],
      includes: filesOf(program, file).slice(1),
    };
  });

/** The top-level symbols, in the order of their first declarations. */
export function moduleSymbols(program: Program, scope: Scope): ModuleSymbol[] {
  return modulesIn(program, scope).flatMap((module) => {
    const all = declaredBy(program, stepsOf(program, module, filesOf(program, module)));
    const isInScope = ({ pos }: Sym): boolean => [undefined, module, fileOfAnchor(pos.anchor)].includes(scope.file);
    const named = all.filter((sym) => sym.kind !== SymKind.Module && !sym.name.includes(GENSYM_MARK) && isInScope(sym));
    return [...new Map(named.map((sym) => [sym.key, sym])).values()].map((sym) => ({
      ...symbolInfo(program, definitionOf(program, sym)),
      module,
      isExported: sym.has(SymFlag.Exported),
      isExportedToC: sym.external?.exported === true,
    }));
  });
}
