// The `configure` step, which turns the configuration into facts so that each reader depends on its own part alone.
import { input, type Reader, type Rule, stepRule, topic } from "../../../engine/api.ts";
import type { Roots } from "../../../ir/roots.ts";
import type { CodeOptions, ImplicitModules, NoteOptions, Project, Settings } from "../../../ir/settings.ts";
import { describeTarget } from "../../../ir/target.ts";
import { ALL, configure, defines, project, roots, searchPaths, settings, target } from "../../catalog.ts";
import { implicitModules, publishCodeOptions, publishNoteOptions, publishSwitches } from "./facts.ts";
import type { ModulePatch } from "./options.ts";
import { withPredefined } from "./symbols.ts";

export interface Configuration {
  /** Those that its paths start with. */
  readonly roots: Roots;
  readonly project: Project;
  readonly settings: Settings;
  readonly codeOptions: CodeOptions;
  /** Every switch that code may depend on, by its style-folded name. */
  readonly switches: Readonly<Record<string, string>>;
  readonly notes: NoteOptions;
  readonly implicit: ImplicitModules;
  readonly searchPaths: readonly string[];
  /** Changes to the predefined symbols: style-folded names and their values, as bytes. `null` undefines. */
  readonly defines: readonly (readonly [string, string | null])[];
  readonly patches: readonly ModulePatch[];
}

/** The command line and config files, read afresh for each build: they also say where the store is. */
export const configuration = input<Configuration>("configuration");
export const modulePatches = topic<readonly ModulePatch[]>("modulePatches");
const library = topic<string>("library");

/**
 * What the paths of the files start with whose notes are not the user's to fix. Every item asks, so it is a fact of its
 * own: as a probe of `project` it would have all of `system` replayed in each new project.
 */
export const libraryPrefix = (cx: Reader): string => cx.latest(library, ALL)!;

export const configRules: readonly Rule[] = [
  stepRule(configure, (cx) => {
    const given = cx.read(configuration, ALL);
    for (const root of given.roots) for (const key of [root[0], ALL]) cx.publish(roots, key, root);
    cx.publish(project, ALL, given.project);
    cx.publish(settings, ALL, given.settings);
    publishCodeOptions(cx, given.codeOptions);
    publishSwitches(cx, given.switches);
    publishNoteOptions(cx, given.notes);
    cx.publish(implicitModules, ALL, given.implicit);
    cx.publish(target, ALL, describeTarget(given.settings.cpu, given.settings.os));
    const prefix = `${given.settings.libDir}/`;
    cx.publish(library, ALL, given.project.mainFile.startsWith(prefix) ? `${prefix}system` : prefix);
    cx.publish(searchPaths, ALL, given.searchPaths);
    cx.publish(modulePatches, ALL, given.patches);
    for (const [name, value] of withPredefined(given.defines)) cx.publish(defines, name, value);
  }),
];
