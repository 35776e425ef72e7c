// Applies the layers of configuration in Nim's order: stock, user, parent folders, project, command line.
import { dirname, extname, join, resolve } from "node:path";
import { type Either, isLeft, left, right } from "fp-ts/lib/Either.js";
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

export interface Invocation<Failure> {
  readonly cwd: string;
  readonly switches: readonly Switch[];
  /** Runs a NimScript file, which sees and changes the options. */
  runScript(file: string, options: Options, place: Place): Either<Failure, Options>;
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

const isFile = (world: World, file: string): boolean => world.read(pathKind, file) === "file";

const filesIn = (dir: string): string[] => [join(dir, "nim.cfg"), join(dir, "config.nims")];

const projectDirOf = ({ mainFile }: Options, cwd: string): string => (mainFile ? dirname(mainFile) : cwd);

/** In their order, present or not. Each may change the options, `now`, that decide on the later ones. */
function* configFiles(world: World, now: () => Options, { cwd, home }: Place): Generator<string> {
  if (!isOn(now(), "skipusercfg"))
    yield* filesIn(join(environmentValue(world, now(), "XDG_CONFIG_HOME") || join(home, ".config"), "nim"));
  const { mainFile } = now();
  const projectDir = projectDirOf(now(), cwd);
  const stem = mainFile.slice(0, mainFile.length - extname(mainFile).length);
  if (!isOn(now(), "skipparentcfg")) yield* ancestorsOf(projectDir).flatMap(filesIn);
  if (!isOn(now(), "skipprojcfg")) {
    yield* filesIn(projectDir);
    if (mainFile) yield isFile(world, `${stem}.nimcfg`) ? `${stem}.nimcfg` : `${stem}.nim.cfg`;
  }
  const isItsOwnScript = mainFile === `${stem}.nims` && now().command === "check";
  if (mainFile && !isItsOwnScript && now().command !== "e") yield `${stem}.nims`;
}

/** Programs behave alike under `setjmp`, so it is served by `goto`. Those of C++ need an operating system. */
function exceptionsOf({ backend, os, defines, tool }: Options): string {
  if (tool.exceptions === "quirky" || typeof defines.nimquirky === "string") return "quirky";
  const canThrow =
    backend === "cpp" && os !== "standalone" && os !== "any" && typeof defines.nocppexceptions !== "string";
  return canThrow && (tool.exceptions ?? "cpp") === "cpp" ? "cpp" : "goto";
}

/** JavaScript is a machine of its own, with one thread and a garbage collector. */
export function settleBackend(options: Draft<Options>): void {
  options.language.exceptions = exceptionsOf(options);
  if (options.backend !== "js") return;
  Object.assign(options, { os: "js", cpu: "js", mm: "none" } satisfies Partial<Options>);
  Object.assign(options.language, { threads: "off", threadanalysis: "off" });
  options.language.linedir = options.language.sourcemap ?? "off";
}

/** What follows from the options once every layer has had its say. */
function completed(world: World, options: Options, projectDir: string, cwd: string): Options {
  const exists = (file: string): boolean => isFile(world, file);
  return refine(options, (draft) => {
    settleBackend(draft);
    // tcc has neither thread variables nor atomics, and `system` does not compile for it with threads.
    if (draft.cc === "tcc") draft.language.threads = "off";
    const located = (file: string): string[] => [...draft.searchPaths, cwd].map((dir) => resolve(dir, file));
    draft.extraSources = draft.extraSources.map((file) => located(file).find(exists) ?? resolve(cwd, file));
    // A lock file says exactly which packages to use, so those that happen to be installed do not count.
    const lockFolders = [...(isOn(options, "skipparentcfg") ? [] : ancestorsOf(projectDir)), projectDir];
    if (lockFolders.some((dir) => exists(join(dir, "nimble.lock")))) draft.tool.nonimblepath = "on";
  });
}

function applyLayers<Failure>(world: World, start: Options, invocation: Invocation<Failure>): Either<Failure, Options> {
  const { cwd } = invocation;
  const place = { cwd, home: environmentValue(world, start, "HOME") ?? "/" };
  const commandLine = (before: Options, pass: "early" | "late"): Options =>
    refine(before, (draft) => {
      for (const given of invocation.switches) applySwitch(draft, given, { pass, pos: NO_POS, dir: cwd, ...place });
    });

  let options = commandLine(start, "early");
  const projectDir = projectDirOf(options, cwd);
  const surroundings = { home: place.home, nimbleDir: environmentValue(world, options, "NIMBLE_DIR") };
  if (!isOn(options, "skipcfg")) options = refine(options, (draft) => applyStockDefaults(draft, surroundings));
  for (const file of configFiles(world, () => options, place)) {
    if (extname(file) !== ".nims") options = applyCfg(world, options, file, place);
    else if (isFile(world, file)) {
      const scripted = invocation.runScript(file, options, place);
      if (isLeft(scripted)) return scripted;
      options = scripted.right;
    }
  }
  return right(completed(world, commandLine(options, "late"), projectDir, cwd));
}

export function loadOptions<Failure>(
  world: World,
  start: Options,
  invocation: Invocation<Failure>,
): Either<Diagnostic | Failure, Options> {
  try {
    return applyLayers(world, start, invocation);
  } catch (error) {
    if (error instanceof CompileError) return left(error.diagnostic);
    throw error;
  }
}
