// Works out a run's options from its command line and the project's config files.
import { readFileSync, realpathSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { isLeft, left, right } from "fp-ts/lib/Either.js";
import { toBytes } from "../../ir/names.ts";
import { pathKind } from "../../queries/catalog.ts";
import { loadOptions, type World } from "../../queries/modules/config/layers.ts";
import { initialOptions, type Options } from "../../queries/modules/config/options.ts";
import { type CommandLine, valueOf } from "../cli/command-line.ts";
import { HOST } from "../host/platform.ts";
import { type Installation, usualLibrary, userCacheDir } from "../host/installation.ts";
import { absoluteLine, Reporter } from "../cli/report.ts";
import { misuse, type Outcome, refusal } from "./outcome.ts";
import { rootsFor } from "./portable.ts";
import { Exit, type Run } from "./run.ts";
import { runScript } from "./script.ts";
import type { Conduct } from "./session.ts";
import { kindOf, machineSources, unrecorded } from "./sources.ts";
import type { Terminal } from "../cli/terminal.ts";

export interface Configured {
  readonly run: Run;
  readonly world: World;
  readonly options: Options;
}

const canonical = (path: string): string => (kindOf(path) ? realpathSync.native(path) : path);

/** The main file's path, and its text if it is not on disk. */
function mainFileOf(line: CommandLine, cwd: string): { path: string; text?: string } {
  const code = valueOf(line, "eval");
  const extension = line.command === "e" || line.command === "" ? "nims" : "nim";
  if (code !== undefined) return { path: join(cwd, `cmdfile.${extension}`), text: toBytes(code) };
  if (line.file === "-") return { path: join(cwd, `stdinfile.${extension}`), text: readFileSync(0, "latin1") };
  if (line.file === undefined) return { path: "" };
  return { path: canonical(resolve(cwd, extname(line.file) ? line.file : `${line.file}.nim`)) };
}

function requireLibrary(world: World, libDir: string): Outcome<void> {
  if (world.read(pathKind, join(libDir, "system.nim")) === "file") return right(undefined);
  return misuse(`no standard library in ${libDir}; name the lib folder of Nim 2.2.6 with --lib or NIMQ_LIB`);
}

export function requireProgram(world: World, { mainFile, libDir }: Options): Outcome<void> {
  if (mainFile === "") return misuse("command expects a filename");
  if (world.read(pathKind, mainFile) !== "file") return misuse(`cannot open '${mainFile}'`);
  return requireLibrary(world, libDir);
}

function loadRun(
  args: readonly string[],
  line: CommandLine,
  installation: Installation,
  terminal: Terminal,
  onRead?: Run["onRead"],
  conduct?: Conduct,
): Outcome<Configured> {
  const [cwd, env] = [process.cwd(), process.env];
  const main = mainFileOf(line, cwd);
  const overlays = new Map(main.text === undefined ? [] : [[main.path, main.text]]);
  const run: Run = { args, cwd, env, installation, terminal, overlays, onRead };
  const world = unrecorded(machineSources(env, overlays, onRead));
  const initial = initialOptions({
    ...HOST,
    command: line.command || (main.text === undefined ? "" : "e"),
    mainFile: main.path,
    cacheDir: userCacheDir(env),
    libDir: canonical(resolve(cwd, usualLibrary(installation, env))),
  });
  const loaded = loadOptions(world, initial, {
    cwd,
    switches: line.switches,
    runScript: (file, options, place) => {
      const library = requireLibrary(world, options.libDir);
      return isLeft(library) ? library : runScript(run, world, file, options, place, conduct);
    },
  });
  if (!isLeft(loaded)) return right({ run, world, options: { ...loaded.right, roots: rootsFor(loaded.right) } });
  if (!("severity" in loaded.left)) return left(loaded.left);
  new Reporter(terminal, initial).report([loaded.left], absoluteLine);
  return left(new Exit(1));
}

/** An error in a config file is printed, and gives `Exit`. */
export function configureRun(...given: Parameters<typeof loadRun>): Outcome<Configured> {
  try {
    return loadRun(...given);
  } catch (thrown) {
    return refusal(thrown);
  }
}
