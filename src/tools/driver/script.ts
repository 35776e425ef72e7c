// Runs a NimScript file: a program of its own, with its own store, whose statements are evaluated.
import { renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isLeft, left, right } from "fp-ts/lib/Either.js";
import { scratchNameFor } from "../../backend/toolchain/files.ts";
import { action } from "../../engine/api.ts";
import { removeDatabase } from "../../engine/store/database.ts";
import { digest } from "../../ir/names.ts";
import { LIBRARY_ROOT } from "../../ir/roots.ts";
import { ALL, diagnostics } from "../../queries/catalog.ts";
import { portableConfigurationOf } from "../../queries/modules/config/configuration.ts";
import { type Place, refine, type World } from "../../queries/modules/config/layers.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import type { Configuration } from "../../queries/modules/config/rules.ts";
import {
  type ScriptAnswer,
  scriptCall,
  type ScriptProc,
  type ScriptValue,
} from "../../queries/modules/config/script.ts";
import { withPredefined } from "../../queries/modules/config/symbols.ts";
import { sharedFolder } from "../cache/folders.ts";
import { Reporter } from "../cli/report.ts";
import { foundationOf, type Installation } from "../host/installation.ts";
import type { Outcome } from "./outcome.ts";
import { Exit, type Run } from "./run.ts";
import { CHANGING_PROCS, Script } from "./script-host.ts";
import { seedStore } from "./seed.ts";
import { buildProgram, type Conduct, linesOf, type Session } from "./session.ts";

/** NimScript has a `system` of its own, and so the library is checked once more for scripts. */
export const scriptFoundationOf = (installation: Installation): string =>
  join(dirname(foundationOf(installation)), "scripts.db");

function tryRename(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch {
    // There is no store yet, or another run has it.
  }
}

/**
 * Takes the store away for the run instead of locking it: a task often starts the compiler again, which runs the
 * same script and must not wait for its parent.
 */
function withPrivateStore<V>(store: string | undefined, use: (own: string | undefined) => V): V {
  if (store === undefined) return use(undefined);
  const own = scratchNameFor(store);
  tryRename(store, own);
  try {
    return use(own);
  } finally {
    tryRename(own, store);
    removeDatabase(own);
  }
}

function changesBetween(before: Configuration, after: Configuration): ScriptAnswer["changes"] {
  const ifChanged = <V>(old: V, now: V): V | undefined => (isDeepStrictEqual(old, now) ? undefined : now);
  const [old, now] = [withPredefined(before.defines), withPredefined(after.defines)];
  return {
    settings: ifChanged(before.settings, after.settings),
    codeOptions: ifChanged(before.codeOptions, after.codeOptions),
    switches: ifChanged(before.switches, after.switches),
    notes: ifChanged(before.notes, after.notes),
    searchPaths: ifChanged(before.searchPaths, after.searchPaths),
    defines: [...new Set([...old.keys(), ...now.keys()])]
      .filter((name) => old.get(name) !== now.get(name))
      .map((name) => [name, now.get(name) ?? null]),
  };
}

/** Gives the options as the script left them. It ends in `Exit` if it fails or quits. */
export function runScript(
  run: Run,
  world: World,
  file: string,
  options: Options,
  place: Place,
  conduct: Conduct = {},
): Outcome<Options> {
  const script = new Script(run, file, options, place, conduct);
  const roots = [[LIBRARY_ROOT, options.libDir]] as const;
  const configurationNow = (): Configuration => portableConfigurationOf(world, { ...script.options, roots }, file);
  const configuration = configurationNow();
  let current = configuration;
  const call = action(
    scriptCall,
    (key) => {
      const [proc, args] = JSON.parse(key) as [ScriptProc, ScriptValue[]];
      const answer = script.call(proc, args);
      if (proc !== "switch") return { result: answer, changesWorld: CHANGING_PROCS.has(proc) };
      const before = current;
      current = configurationNow();
      return { result: { ...answer, changes: changesBetween(before, current) }, changesWorld: false };
    },
    () => ({ error: "the script has ended" }),
  );
  const acting = { ...conduct, moreSources: [call], currentOptions: (): Options => script.options };
  const folder = sharedFolder(run, options, "builds", run.installation.buildId);
  const name = `script-${digest(`${file}\0${options.checks}\0${options.opt}`)}.db`;

  const errors = withPrivateStore(isOn(options, "forcebuild") ? undefined : join(folder, name), (store) => {
    const session: Session = {
      run,
      options,
      configuration,
      store,
      foundation: scriptFoundationOf(run.installation),
      ...acting,
    };
    seedStore(session);
    const built = buildProgram(session);
    if (isLeft(built)) return built;
    const engine = built.right;
    try {
      if (script.exitCode !== undefined) return right(0);
      const reporter = new Reporter(run.terminal, { ...script.options, roots });
      reporter.report(engine.reader.facts(diagnostics, ALL), linesOf(engine.reader));
      return right(reporter.errors);
    } finally {
      engine.close();
    }
  });
  if (isLeft(errors)) return errors;
  if (script.exitCode !== undefined || errors.right > 0) return left(new Exit(script.exitCode ?? 1));
  return right(refine(script.options, (draft) => draft.configFiles.push(file)));
}
