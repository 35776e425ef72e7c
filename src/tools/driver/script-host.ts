// The procs through which a running NimScript changes the options, the files and the environment.
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { findProgram } from "../../backend/toolchain/programs.ts";
import { CompileError } from "../../ir/diagnostic.ts";
import { foldStyle, fromBytes, toBytes } from "../../ir/names.ts";
import { NO_POS } from "../../ir/node.ts";
import { type Place, refine } from "../../queries/modules/config/layers.ts";
import { decodeLosslessly } from "../../queries/modules/config/lossless-text.ts";
import { backendOfCommand, type Options } from "../../queries/modules/config/options.ts";
import { projectNameOf, substitutePath } from "../../queries/modules/config/paths.ts";
import type { ScriptAnswer, ScriptProc, ScriptValue } from "../../queries/modules/config/script.ts";
import { applySwitch } from "../../queries/modules/config/switches.ts";
import { announcing, UNOBSERVED, writeIfChanged } from "./actions.ts";
import { nimcacheOf } from "../cache/folders.ts";
import { commandNamed } from "../cli/command-line.ts";
import type { Environment } from "../host/installation.ts";
import { inheritingStart } from "../process/inheritance.ts";
import { environmentOf, type Run } from "./run.ts";
import { type Conduct, isLooking } from "./session.ts";
import { entriesOf, kindOf, loadExeca } from "./sources.ts";

/** Arguments arrive as bytes, numbers and booleans; each proc knows which. */
type Proc = (script: Script, ...args: never[]) => ScriptValue | void;

class Raise {
  constructor(readonly raises: NonNullable<ScriptAnswer["raises"]>) {}
}

export class Script {
  cwd: string;
  /** What `getError` gives: the library turns it into an exception. */
  lastError = "";
  /** Set once the script has called `quit`. */
  exitCode: number | undefined;

  constructor(
    readonly run: Run,
    readonly file: string,
    public options: Options,
    readonly place: Place,
    readonly conduct: Conduct,
  ) {
    this.cwd = run.cwd;
  }

  get env(): Environment {
    return environmentOf(this.run, this.options);
  }

  path(bytes: string): string {
    return resolve(this.cwd, fromBytes(bytes));
  }

  /** A path on which the script's result depends. */
  read(bytes: string, suffix = ""): string {
    const path = this.path(bytes);
    this.run.onRead?.(path + suffix);
    return path;
  }

  get onlyLooks(): boolean {
    return isLooking(this.conduct, this.options);
  }

  change(recipe: Parameters<typeof refine>[1]): void {
    this.options = refine(this.options, recipe);
  }

  apply(name: string, value: string): void {
    const origin = { ...this.place, pass: "file", pos: NO_POS, dir: dirname(this.file) } as const;
    this.change((draft) => applySwitch(draft, { name: fromBytes(name), value: decodeLosslessly(value) }, origin));
  }

  call(proc: ScriptProc, args: readonly ScriptValue[]): ScriptAnswer {
    if (this.exitCode !== undefined) return { error: "the script has ended" };
    try {
      const listener = CHANGING_PROCS.has(proc) ? this.conduct.onAction : undefined;
      const written = proc === "writeFile" ? this.path(String(args[0])) : undefined;
      const value = announcing(listener, written, () => PROCS[proc](this, ...(args as never[]))) ?? undefined;
      return this.exitCode === undefined ? { value } : { error: "the script has ended" };
    } catch (error) {
      if (error instanceof Raise) return { raises: error.raises };
      if (error instanceof CompileError) return { error: error.diagnostic.message };
      throw error;
    }
  }
}

/** For the procs whose failure the library fetches with `getError`. */
function reporting<A extends never[]>(
  act: (script: Script, ...args: A) => ScriptValue | void,
  fallback?: ScriptValue,
): Proc {
  return (script, ...args) => {
    script.lastError = "";
    try {
      return act(script, ...(args as A));
    } catch (error) {
      script.lastError = toBytes((error as Error).message);
      return fallback;
    }
  };
}

/** `nimq check` and the editor run config scripts for their switches, and let them change nothing. */
const changing = (act: (script: Script, ...args: never[]) => ScriptValue | void, fallback?: ScriptValue): Proc =>
  reporting((script, ...args) => (script.onlyLooks ? fallback : act(script, ...args)), fallback);

function opening<V>(path: string, act: () => V): V {
  try {
    return act();
  } catch {
    throw new Raise({ type: "IOError", message: `cannot open: ${path}` });
  }
}

// Without a filter, Node 22 and later take a way that cannot replace a link.
const WHOLE_TREE = { recursive: true, verbatimSymlinks: true, filter: (): boolean => true };

function move(script: Script, from: string, to: string): void {
  try {
    fs.renameSync(script.path(from), script.path(to));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
    fs.cpSync(script.path(from), script.path(to), WHOLE_TREE);
    fs.rmSync(script.path(from), { recursive: true });
  }
}

function listing(script: Script, dir: string, keep: (entry: { kind: string; link: boolean }) => boolean): string[] {
  return entriesOf(script.read(dir, "/"))
    .filter(keep)
    .map(({ name }) => join(dir, toBytes(name)));
}

function readLine(): string {
  const byte = Buffer.alloc(1);
  let line = "";
  while (fs.readSync(0, byte) === 1) {
    if (byte[0] === 10) return line.replace(/\r$/, "");
    line += byte.toString("latin1");
  }
  if (line === "") throw new Error("EOF reached");
  return line;
}

function compare(a: string, b: string): number {
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    if (a[i] !== b[i]) return (a.charCodeAt(i) || 0) - (b.charCodeAt(i) || 0);
  }
  return 0;
}

const lowerAscii = (text: string): string => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
const variableOf = (script: Script, key: string): string | undefined =>
  Object.hasOwn(script.options.variables, foldStyle(key)) ? script.options.variables[foldStyle(key)] : undefined;

function patchFile(script: Script, owner: string, module: string, replacement: string): void {
  const dir = dirname(script.file);
  const path = substitutePath(fromBytes(replacement), {
    lib: () => script.options.libDir,
    mainFile: () => script.options.mainFile,
    home: () => script.place.home,
    config: () => dir,
  });
  const file = resolve(dir, path ?? fromBytes(replacement)).replace(/(\.nim)?$/, ".nim");
  script.change((draft) => draft.patches.unshift({ owner, module, replacement: file }));
}

function setCommand(script: Script, command: string, project = ""): void {
  script.change((draft) => {
    draft.command = commandNamed(command);
    draft.backend = backendOfCommand(draft.command) ?? draft.backend;
    if (project) draft.mainFile = script.path(/\.\w+$/.test(project) ? project : `${project}.nim`);
  });
}

function execute(script: Script, command: string): number {
  script.run.terminal.endProgress();
  const { cwd, env } = script;
  return (script.conduct.observe ?? UNOBSERVED)((launcher) => {
    const [program, ...words] = [...launcher, "/bin/sh", "-c", fromBytes(command)];
    const { file, args, stdio } = inheritingStart(program, words, env);
    const { exitCode = 1 } = loadExeca().execaSync(file, args, { cwd, env, extendEnv: false, stdio, reject: false });
    return { exitCode };
  }).exitCode;
}

/** Those after which a file may be otherwise. */
export const CHANGING_PROCS: ReadonlySet<ScriptProc> = new Set([
  ...(["writeFile", "createDir", "removeFile", "removeDir", "moveFile", "moveDir", "copyFile", "copyDir"] as const),
  "rawExec",
]);

const PROCS: Readonly<Record<ScriptProc, Proc>> = {
  switch: (script, name: string, value: string) => script.apply(name, value ?? ""),
  hintImpl: (script, note: string) => script.apply("hint", note),
  warningImpl: (script, note: string) => script.apply("warning", note),
  cppDefine: (script, name: string) => script.apply("cppDefine", name),
  put: (script, key: string, value: string) =>
    script.change((draft) => (draft.variables[foldStyle(key)] = fromBytes(value))),
  get: (script, key: string) => toBytes(variableOf(script, key) ?? ""),
  exists: (script, key: string) => variableOf(script, key) !== undefined,
  patchFile,
  getCommand: (script) => toBytes(script.options.command),
  setCommand,

  thisDir: (script) => toBytes(dirname(script.file)),
  projectName: (script) => toBytes(projectNameOf(script.options.mainFile)),
  projectDir: ({ options, run }) => toBytes(options.mainFile ? dirname(options.mainFile) : run.cwd),
  projectPath: (script) => toBytes(script.options.mainFile),
  nimcacheDir: (script) => toBytes(nimcacheOf(script.run, script.options)),
  selfExe: (script) => toBytes(script.run.installation.executable),
  paramCount: (script) => script.run.args.length,
  paramStr: ({ run }, index: number) => {
    const argument = [run.installation.executable, ...run.args][index];
    if (argument === undefined)
      throw new Raise({ type: "OSError", message: `index ${index} not in 0 .. ${run.args.length}` });
    return toBytes(argument);
  },
  cmpIgnoreCase: (_, a: string, b: string) => compare(lowerAscii(a), lowerAscii(b)),
  cmpIgnoreStyle: (_, a: string, b: string) => compare(foldStyle(a), foldStyle(b)),

  getEnv: (script, name: string, fallback: string) => {
    const value = script.env[fromBytes(name)];
    return typeof value === "string" ? toBytes(value) : (fallback ?? "");
  },
  existsEnv: (script, name: string) => typeof script.env[fromBytes(name)] === "string",
  putEnv: (script, name: string, value: string) =>
    script.change((draft) => (draft.environment[fromBytes(name)] = fromBytes(value))),
  delEnv: (script, name: string) => script.change((draft) => (draft.environment[fromBytes(name)] = null)),

  getError: (script) => script.lastError,
  getCurrentDir: (script) => toBytes(script.cwd),
  setCurrentDir: reporting((script, dir: string) => {
    if (kindOf(script.path(dir)) !== "dir") throw new Error(`No such file or directory: ${fromBytes(dir)}`);
    script.cwd = script.path(dir);
  }),
  fileExists: (script, path: string) => path !== "" && kindOf(script.read(path)) === "file",
  dirExists: (script, path: string) => path !== "" && kindOf(script.read(path)) === "dir",
  findExe: (script, name: string) => toBytes(findProgram(fromBytes(name), { cwd: script.cwd, env: script.env }) ?? ""),
  listFilesImpl: reporting((script, dir: string) => listing(script, dir, ({ kind }) => kind === "file"), []),
  listDirsImpl: reporting(
    (script, dir: string) => listing(script, dir, ({ kind, link }) => kind === "dir" && !link),
    [],
  ),
  walkDir: (script, dir: string, relative: boolean) =>
    entriesOf(script.read(dir, "/")).map(({ name, kind, link }) => [
      (kind === "dir" ? 2 : 0) + Number(link),
      relative ? toBytes(name) : join(dir, toBytes(name)),
    ]),
  readFile: (script, path: string) => opening(path, () => fs.readFileSync(script.read(path), "latin1")),
  writeFile: (script, path: string, text: string) => {
    if (!script.onlyLooks) opening(path, () => writeIfChanged(script.path(path), text));
  },
  createDir: changing((script, dir: string) => void (dir && fs.mkdirSync(script.path(dir), { recursive: true }))),
  removeFile: changing((script, path: string) => fs.rmSync(script.path(path), { force: true })),
  // An empty name is no folder at all, not the current one.
  removeDir: changing((script, dir: string, mustExist: boolean) => {
    if (dir !== "" && kindOf(script.path(dir)) === "dir") fs.rmSync(script.path(dir), { recursive: true });
    else if (mustExist) throw new Error(`No such file or directory: ${fromBytes(dir)}`);
  }),
  moveFile: changing(move),
  moveDir: changing(move),
  copyFile: changing((script, from: string, to: string) => fs.copyFileSync(script.read(from), script.path(to))),
  copyDir: changing((script, from: string, to: string) => fs.cpSync(script.path(from), script.path(to), WHOLE_TREE)),

  rawExec: changing(execute, 0),
  echo: (script, line: string) => script.run.terminal.writeBytes("out", `${line}\n`),
  stdinReadLine: changing(readLine, ""),
  stdinReadAll: changing(() => fs.readFileSync(0, "latin1"), ""),
  quit: (script, code: number) => void (script.exitCode = code ?? 0),
};
