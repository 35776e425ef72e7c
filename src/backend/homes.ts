// Which module's units hold an entity.
import { probe, probeRule, type Reader, type Rule } from "../engine/api.ts";
import { fileOfAnchor } from "../ir/node.ts";
import { inLibrary, type Settings, systemModule } from "../ir/settings.ts";
import type { Sym } from "../ir/symbol.ts";
import type { Type } from "../ir/type.ts";
import { moduleEmits } from "../queries/catalog.ts";

/** By module: its routines share the C statics and macros of a top-level `emit`, so they stay in one unit. */
export const isPinned = probe<boolean>("isPinned");
export const pinnedRule: Rule = probeRule(isPinned, (cx, module) => cx.facts(moduleEmits, module).length > 0);

/** For a debugger, a module's globals have units of their own, where few names of C can stand in their way. */
export const variablesOf = (module: string): string => `${module}.variables`;

function userModule(settings: Settings, types: readonly Type[]): string | undefined {
  for (const { decl, kids } of types) {
    const found = decl?.module && !inLibrary(settings, decl.module) ? decl.module : userModule(settings, kids);
    if (found) return found;
  }
  return undefined;
}

function declaringModule(type: Type): string | undefined {
  return type.decl?.module || type.kids.map(declaringModule).find((module) => module);
}

/** What is made for a user's type lives beside that type: it may need its C, and the library's units stay stable. */
export const homeOfType = (settings: Settings, type: Type): string =>
  userModule(settings, [type]) ?? declaringModule(type) ?? systemModule(settings);

/** The parts of `system` that are the same in nearly all programs. In units of their own, they are compiled only once. */
const RUNTIME_PARTS = ["alloc", "orc", "excpt", "chcks", "strs_v2", "seqs_v2"];

export const runtimeHomes = (settings: Settings): string[] =>
  RUNTIME_PARTS.map((name) => `${settings.libDir}/system/${name}.nim`);

export function homeOfRoutine(cx: Reader, settings: Settings, routine: Sym): string {
  if (!routine.origin && routine.module === systemModule(settings) && !cx.probe(isPinned, routine.module)) {
    const file = fileOfAnchor(routine.pos.anchor);
    if (runtimeHomes(settings).includes(file)) return file;
  }
  if (!routine.origin || !inLibrary(settings, routine.module)) return routine.module;
  return userModule(settings, routine.origin.args) ?? routine.module;
}
