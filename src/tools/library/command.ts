// `nimq check-library`, which set-up runs: checks and emits the standard library, and seals the results as the
// foundation of all stores. Its tree holds an empty program, and the modules wait outside it until they are imported.
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { scratchNameFor } from "../../backend/toolchain/files.ts";
import { source, type Source, type Step } from "../../engine/api.ts";
import { surveyStretches } from "../../engine/build/survey.ts";
import { type Engine, type EngineOptions, openEngine } from "../../engine/index.ts";
import { removeDatabase } from "../../engine/store/database.ts";
import { sealAsFoundation } from "../../engine/store/seal.ts";
import { irCodec } from "../../ir/codec.ts";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import { LIBRARY_ROOT, PROJECT_ROOT } from "../../ir/roots.ts";
import { ALL, diagnostics, program, signatures } from "../../queries/catalog.ts";
import { portableConfigurationOf } from "../../queries/modules/config/configuration.ts";
import { configuration } from "../../queries/modules/config/rules.ts";
import { startedModules } from "../../queries/sem/facts.ts";
import { parseCommandLine } from "../cli/command-line.ts";
import { Reporter } from "../cli/report.ts";
import type { Invocation, Tool } from "../cli/tool-table.ts";
import { configureRun } from "../driver/load-options.ts";
import { orThrow } from "../driver/outcome.ts";
import { scriptFoundationOf } from "../driver/script.ts";
import { linesOf, loadCheckingRules, loadCodeRules, type Session, sourcesOf } from "../driver/session.ts";
import { sourceRules } from "../driver/source-rules.ts";
import { foundationOf } from "../host/installation.ts";
import { libraryProgram, SCRIPT } from "./program.ts";
import { isCallableAtRunTime, libraryRules, wholeLibrary } from "./rules.ts";

const ARGS = ["c", "--skipUserCfg", "--skipParentCfg", "--skipProjCfg", "--noNimblePath"];

function sessionFor(
  { installation, terminal }: Invocation,
  overlays: ReadonlyMap<string, string>,
  isScript: boolean,
): Session {
  const { run, world, options: given } = orThrow(configureRun(ARGS, parseCommandLine(ARGS), installation, terminal));
  // A project whose main file had this name would seem to have been built before.
  const mainFile = join(dirname(installation.executable), `nimq_library.${isScript ? "nims" : "nim"}`);
  const roots = [
    [LIBRARY_ROOT, given.libDir],
    [PROJECT_ROOT, dirname(mainFile)],
  ] as const;
  const options = { ...given, mainFile, roots };
  return {
    run: { ...run, overlays },
    options,
    configuration: portableConfigurationOf(world, options, isScript ? mainFile : undefined),
    store: undefined,
    onlyLooks: () => true,
  };
}

/** No result may tell where it was made: each root stands for itself, and nothing has a stamp. */
function placelessSources(session: Session): Source[] {
  const roots = session.options.roots.map(([name]) => [name, name] as const);
  const placeless = source(configuration, () => ({ ...session.configuration, roots }));
  return sourcesOf(session).map((each) =>
    each.of.name === configuration.name ? placeless : { ...each, stamp: undefined },
  );
}

/** Builds a text as the main file, and tells whether it is free of errors. */
type Build = <A>(text: string, root: Step<A>, argument: A) => boolean;

function fillLibrary(build: Build, engine: Engine, { options }: Session): boolean {
  const { modules, uses } = libraryProgram(options.libDir);
  const text = modules.map((module) => `from ${module} import nil\n`).join("") + uses;
  if (!build(text, wholeLibrary, [])) return false;
  const keys = engine.inspect((inspector) => inspector.keysOf(signatures)).sort();
  build(text, wholeLibrary, keys.map((key) => engine.reader.latest(signatures, key)!).filter(isCallableAtRunTime));
  return build(text, program, undefined);
}

function makeFoundation(invocation: Invocation, foundation: string, isScript: boolean): boolean {
  if (existsSync(foundation)) return true;
  mkdirSync(dirname(foundation), { recursive: true });
  const overlays = new Map<string, string>();
  const session = sessionFor(invocation, overlays, isScript);
  const options: EngineOptions & { path: string } = {
    ...{ path: scratchNameFor(foundation), buildId: invocation.installation.buildId, codec: irCodec },
    rules: [...sourceRules, ...loadCheckingRules(), ...loadCodeRules(), ...libraryRules],
    sources: placelessSources(session),
  };
  const engine = openEngine(options);
  const errors = (): Diagnostic[] =>
    engine.reader.facts(diagnostics, ALL).filter(({ severity }) => severity === "error");
  const build: Build = (text, root, argument) => {
    overlays.set(session.options.mainFile, text);
    engine.build(root, ALL, argument);
    return errors().length === 0;
  };
  try {
    const isFilled = isScript ? build(SCRIPT, program, undefined) : fillLibrary(build, engine, session);
    // An import may start a module, with all its steps.
    const stretches = surveyStretches(options, [startedModules]);
    if (!isFilled || !build("", program, undefined)) {
      new Reporter(invocation.terminal, { ...session.options, command: "check" }).report(
        errors(),
        linesOf(engine.reader),
      );
      return false;
    }
    engine.close();
    sealAsFoundation(options, stretches);
    renameSync(options.path, foundation);
    return true;
  } finally {
    engine.close();
    removeDatabase(options.path);
  }
}

export const command: Tool = async (invocation) => {
  const { installation } = invocation;
  if (existsSync(foundationOf(installation))) return 0;
  const makeBoth = (): boolean =>
    makeFoundation(invocation, scriptFoundationOf(installation), true) &&
    makeFoundation(invocation, foundationOf(installation), false);
  return installation.prepareCodeCache(makeBoth) ? 0 : 1;
};
