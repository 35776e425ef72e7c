// One executable for many small programs: each module that the main one imports can run alone, with its own imports.
// Each has a fingerprint of the C that it can reach, which tells whether running it again could end otherwise.
import { type Context, type Rule, step, stepRule, topic } from "../engine/api.ts";
import { digest } from "../ir/names.ts";
import { ALL, finishedModules, itemLine, moduleEmits, project } from "../queries/catalog.ts";
import { imports } from "../queries/modules/scope.ts";
import { entityName, runnerName } from "./c/names.ts";
import { builtinDeclaration, isItemId, itemId } from "./c/output.ts";
import { declarations, fragments, globalCleanups, tracedFiles, usedAnchors } from "./facts.ts";
import { SELECTION_VARIABLE, selections } from "./unit-facts.ts";

export const SELECTOR = `NIM_EXTERNC char*nqGetenv(const char*)Q_SYMBOL("getenv");
static int selected(const char*name){char*names=nqGetenv("${SELECTION_VARIABLE}");return !names||__builtin_strstr(names,name);}\n`;
export const ifSelected = (runner: string): string => `if(selected("${runner}"))`;

/** The ids of all that is exported to C. Any module may reach these, by names that only the linker follows. */
export const exportedIds = topic<readonly string[]>("exportedIds");
export const describeSelections = step<undefined>("describeSelections");
const publishLines = step<undefined>("publishLines");
const hashModuleCode = step<undefined>("hashModuleCode");
const describeSelection = step<undefined>("describeSelection");
/** By module: a hash of all that its top-level code reaches. */
const codeHashes = topic<string>("codeHashes");

/** Stands in the place of a module for `exportedIds`. */
const EXPORTS = "exports";
/** By the id of an item's variable: its first line. */
const firstLines = topic<number>("firstLines");

/** Stack frames name their items too, but those lines reach only a program that asks for its stack. */
const READS_STACK = /^(getStackTrace|getFrame_)/i;

/** A set visits what is added to it while it is being walked. */
function closure(start: readonly string[], next: (id: string) => readonly string[]): string[] {
  const found = new Set(start);
  for (const id of found) for (const other of next(id)) found.add(other);
  return [...found];
}

function rootsOf(cx: Context, module: string): string[] {
  if (module === EXPORTS) return cx.facts(exportedIds, ALL).flat();
  const emits = cx.facts(moduleEmits, module).length > 0 ? [entityName("emits", module)] : [];
  return [runnerName(module), ...cx.facts(globalCleanups, module), ...emits];
}

function hashCode(cx: Context, module: string): void {
  const texts: string[] = [];
  const linesRead: string[] = [];
  const ids = closure(rootsOf(cx, module), (id) => {
    const builtin = builtinDeclaration(id);
    const declaration = builtin ?? cx.latest(declarations, id);
    const fragment = builtin || declaration?.isType ? undefined : cx.latest(fragments, id)?.get();
    linesRead.push(...(fragment?.linesRead ?? []));
    texts.push(JSON.stringify([declaration?.text, fragment?.text, fragment?.literals, fragment?.verbatim]));
    return [...(declaration?.needs ?? []), ...(fragment?.needs ?? [])];
  });
  const code = texts.join();
  const items = new Set(ids.some((id) => READS_STACK.test(id)) ? ids.filter(isItemId) : linesRead);
  cx.publish(codeHashes, module, digest(code + [...items].map((item) => cx.latest(firstLines, item)).join()));
}

const importsOf = (cx: Context, module: string): string[] => cx.facts(imports, module).map((entry) => entry.module);

export const selectionRules: Rule[] = [
  stepRule(describeSelections, (cx) => {
    const { mainFile } = cx.latest(project, ALL)!;
    for (const file of cx.facts(tracedFiles, ALL)) cx.spawn(publishLines, file, undefined);
    for (const module of cx.facts(finishedModules, ALL))
      if (module !== mainFile) cx.spawn(hashModuleCode, module, undefined);
    cx.spawn(hashModuleCode, EXPORTS, undefined);
    for (const module of new Set(importsOf(cx, mainFile))) cx.spawn(describeSelection, module, undefined);
  }),
  stepRule(publishLines, (cx, file) => {
    for (const anchor of cx.facts(usedAnchors, file))
      if (file !== "") cx.publish(firstLines, itemId(anchor), cx.probe(itemLine, anchor));
  }),
  stepRule(hashModuleCode, hashCode),
  stepRule(describeSelection, (cx, module) => {
    const modules = closure([module], (each) => importsOf(cx, each));
    const fingerprint = digest([...modules, EXPORTS].map((each) => cx.latest(codeHashes, each)).join());
    cx.publish(selections, module, { names: modules.map(runnerName).join(), fingerprint });
  }),
];
