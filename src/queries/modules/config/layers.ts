// Applies the layers of configuration in Nim's order: stock, user, parent folders, project, command line.
import { dirname, extname, join, resolve } from "node:path";
import { type Either, left, right } from "fp-ts/lib/Either.js";
import { type Draft, Immer } from "immer";
import type { Reader } from "../../../engine/api.ts";
import { CompileError, type Diagnostic } from "../../../ir/diagnostic.ts";
import { foldStyle, fromBytes } from "../../../ir/names.ts";
import { NO_POS } from "../../../ir/node.ts";
import { envVar, fileText, pathKind } from "../../catalog.ts";
import { readCfg } from "./cfg-file.ts";
import { encodeLosslessly } from "./lossless-text.ts";
import { isOn, type Options, type Switch } from "./options.ts";
import { applyStockDefaults } from "./stock.ts";
import { applySwitch, type Origin } from "./switches.ts";
import { isDefined } from "./symbols.ts";

export type World = Pick<Reader, "read">;
export type Place = Pick<Origin, "cwd" | "home">;

export interface Invocation {
  readonly cwd: string;
  readonly switches: readonly Switch[];
  /** Runs a NimScript file, which sees and changes the options. Throws `CompileError` if it fails. */
  runScript(file: string, options: Options, place: Place): Options;
}

const { produce } = new Immer({ autoFreeze: false });

export const refine = (options: Options, change: (draft: Draft<Options>) => void): Options =>
  produce(options, (draft) => void change(draft));

function environmentValue(world: World, options: Options, name: string): string | undefined {
  if (Object.hasOwn(options.environment, name)) return options.environment[name] ?? undefined;
  const bytes = world.read(envVar, name);
  return bytes && fromBytes(bytes);
}

function applyCfg(world: World, options: Options, file: string, place: Place): Options {
  const text = world.read(fileText, file);
  if (text === undefined) return options;
  const dir = dirname(file);
  return refine(options, (draft) => {
    const getEnv = (name: string): string => environmentValue(world, draft, name) ?? "";
    draft.configFiles.push(file);
    draft.variables.selfdir = dir;
    readCfg(file, text, {
      getEnv,
      isDefined: (symbol) => isDefined(draft, "config", symbol),
      variable: (name) =>
        Object.hasOwn(draft.variables, foldStyle(name)) ? draft.variables[foldStyle(name)] : getEnv(name) || undefined,
      putEnv: (name, value) => void (draft.environment[name] = value),
      write: (line, pos) =>
        void draft.messages.push({ severity: "output", code: "", message: encodeLosslessly(line), pos }),
      apply: (entry, pos) => applySwitch(draft, entry, { ...place, pass: "file", pos, dir }),
    });
  });
}

/** From the root down. */
function ancestorsOf(dir: string): string[] {
  const parent = dirname(dir);
  return parent === dir ? [] : [...ancestorsOf(parent), parent];
}

function applyLayers(world: World, start: Options, invocation: Invocation): Options {
  const { cwd } = invocation;
  const home = environmentValue(world, start, "HOME") ?? "/";
  let options = start;
  const commandLine = (pass: "early" | "late"): void => {
    options = refine(options, (draft) => {
      for (const given of invocation.switches) applySwitch(draft, given, { pass, pos: NO_POS, dir: cwd, cwd, home });
    });
  };
  const isFile = (file: string): boolean => world.read(pathKind, file) === "file";
  const script = (file: string): void => {
    if (isFile(file)) options = invocation.runScript(file, options, { cwd, home });
  };
  const folder = (dir: string): void => {
    options = applyCfg(world, options, join(dir, "nim.cfg"), { cwd, home });
    script(join(dir, "config.nims"));
  };

  commandLine("early");
  const nimbleDir = environmentValue(world, options, "NIMBLE_DIR");
  const surroundings = { home, nimbleDir };
  if (!isOn(options, "skipcfg")) options = refine(options, (draft) => applyStockDefaults(draft, surroundings));
  if (!isOn(options, "skipusercfg")) {
    folder(join(environmentValue(world, options, "XDG_CONFIG_HOME") || join(home, ".config"), "nim"));
  }
  const { mainFile } = options;
  const projectDir = mainFile ? dirname(mainFile) : cwd;
  const stem = mainFile.slice(0, mainFile.length - extname(mainFile).length);
  if (!isOn(options, "skipparentcfg")) ancestorsOf(projectDir).forEach(folder);
  if (!isOn(options, "skipprojcfg")) {
    folder(projectDir);
    const own = isFile(`${stem}.nimcfg`) ? `${stem}.nimcfg` : `${stem}.nim.cfg`;
    if (mainFile) options = applyCfg(world, options, own, { cwd, home });
  }
  const isItsOwnScript = mainFile === `${stem}.nims` && options.command === "check";
  if (mainFile && !isItsOwnScript && options.command !== "e") script(`${stem}.nims`);
  commandLine("late");
  options = refine(options, (draft) => {
    const located = (file: string): string[] => [...draft.searchPaths, cwd].map((dir) => resolve(dir, file));
    draft.extraSources = draft.extraSources.map((file) => located(file).find(isFile) ?? resolve(cwd, file));
  });
  // A lock file says exactly which packages to use, so those that happen to be installed do not count.
  const lockFolders = [...(isOn(options, "skipparentcfg") ? [] : ancestorsOf(projectDir)), projectDir];
  const isLocked = lockFolders.some((dir) => isFile(join(dir, "nimble.lock")));
  return isLocked ? refine(options, (draft) => (draft.tool.nonimblepath = "on")) : options;
}

export function loadOptions(world: World, start: Options, invocation: Invocation): Either<Diagnostic, Options> {
  try {
    return right(applyLayers(world, start, invocation));
  } catch (error) {
    if (error instanceof CompileError) return left(error.diagnostic);
    throw error;
  }
}
