// One executable for many small programs: each module that the main one imports can run alone, with its own imports.
// Each has a fingerprint of the C that it can reach, which tells whether running it again could end otherwise.
import { type Context, type Rule, step, stepRule, topic } from "../engine/api.ts";
import { digest } from "../ir/names.ts";
import { ALL, finishedModules, moduleEmits, project } from "../queries/catalog.ts";
import { imports } from "../queries/modules/scope.ts";
import { entityName, runnerName } from "./c/names.ts";
import { builtinDeclaration } from "./c/output.ts";
import { declarations, fragments, globalCleanups } from "./facts.ts";

export interface Selection {
  /** The value of `SELECTION_VARIABLE` that runs it. */
  readonly names: string;
  readonly fingerprint: string;
}

export const SELECTION_VARIABLE = "NIMQ_MODULES";
export const SELECTOR = `char*getenv(const char*);
static int selected(char*name){char*names=getenv("${SELECTION_VARIABLE}");return !names||__builtin_strstr(names,name);}\n`;
export const ifSelected = (runner: string): string => `if(selected("${runner}"))`;

/** By module. */
export const selections = topic<Selection>("selections");
export const describeSelections = step<undefined>("describeSelections");
const hashModuleCode = step<undefined>("hashModuleCode");
const describeSelection = step<undefined>("describeSelection");
/** By module: a hash of all that its top-level code reaches. */
const codeHashes = topic<string>("codeHashes");

/** A set visits what is added to it while it is being walked. */
function closure(start: readonly string[], next: (id: string) => readonly string[]): string[] {
  const found = new Set(start);
  for (const id of found) for (const other of next(id)) found.add(other);
  return [...found];
}

function hashCode(cx: Context, module: string): void {
  const hashes: string[] = [];
  closure([runnerName(module), ...cx.facts(globalCleanups, module)], (id) => {
    const builtin = builtinDeclaration(id);
    const declaration = builtin ?? cx.latest(declarations, id);
    const fragment = builtin || declaration?.isType ? undefined : cx.latest(fragments, id);
    hashes.push(digest(`${declaration?.text}\0${fragment?.text}\0${fragment?.literals.join("")}`));
    return [...(declaration?.needs ?? []), ...(fragment?.needs ?? [])];
  });
  const verbatim = cx.facts(moduleEmits, module).length > 0 && cx.latest(fragments, entityName("emits", module));
  cx.publish(codeHashes, module, digest(hashes.join("") + JSON.stringify(verbatim)));
}

const importsOf = (cx: Context, module: string): string[] => cx.facts(imports, module).map((entry) => entry.module);

export const selectionRules: Rule[] = [
  stepRule(describeSelections, (cx) => {
    const { mainFile } = cx.latest(project, ALL)!;
    for (const module of cx.facts(finishedModules, ALL))
      if (module !== mainFile) cx.spawn(hashModuleCode, module, undefined);
    for (const module of new Set(importsOf(cx, mainFile))) cx.spawn(describeSelection, module, undefined);
  }),
  stepRule(hashModuleCode, hashCode),
  stepRule(describeSelection, (cx, module) => {
    const modules = closure([module], (each) => importsOf(cx, each));
    const fingerprint = digest(modules.map((each) => cx.latest(codeHashes, each)).join());
    cx.publish(selections, module, { names: modules.map(runnerName).join(), fingerprint });
  }),
];
