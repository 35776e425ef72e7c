// Files, commands, the environment and the clock at compile time. All are the catalog's inputs and actions.
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { fromBytes, toBytes } from "../../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../../ir/node.ts";
import { joinPortably } from "../../../ir/roots.ts";
import {
  ALL,
  clock,
  type Command,
  commandOutput,
  type CommandResult,
  dirEntries,
  environmentChanges,
  envVar,
  fileText,
  type FileWrite,
  fileWrite,
  hasErrors,
  pathKind,
  project,
  searchPaths,
  settings,
} from "../../catalog.ts";
import { actualPathOf } from "../../types/paths.ts";
import { enumLayout } from "../../types/structure.ts";
import { invocation } from "../inputs.ts";
import type { Machine } from "../machine.ts";
import { fault } from "../runtime/faults.ts";
import { Str } from "../runtime/text.ts";
import { asText, Seq, type Value, type View } from "../runtime/values.ts";
import { type Native, type Natives, type NativeSite, resultType, seqOfTexts, structOf } from "./native.ts";

const pathText = (path: string): Str => new Str(toBytes(path));
const folderOf = ({ anchor }: Pos): string => dirname(fileOfAnchor(anchor));
const mainFile = ({ cx }: Machine): string => actualPathOf(cx, cx.latest(project, ALL)!.mainFile);
const listed = (text: string): string[] => (text === "" ? [] : text.split("\n"));

/** A path as the operating system takes it: from the compiler's working directory. */
function located({ cx }: Machine, path: Str): string {
  const text = fromBytes(path.toString());
  return text.startsWith("/") ? resolve(text) : resolve(cx.read(invocation, "cwd"), text);
}

const contentOf = ({ cx }: Machine, path: string): string | undefined => cx.read(fileText, path);

const exists =
  (kind: "file" | "dir"): Native =>
  (machine, _, path: Str) =>
    path.length > 0 && machine.cx.read(pathKind, located(machine, path)) === kind;

const readFile = (machine: Machine, path: Str): string =>
  contentOf(machine, located(machine, path)) ?? fault(EvaluationErrors.CannotRead.file(path.toString()));

function readLines(machine: Machine, _: NativeSite, path: Str, count: number): Seq {
  const lines = readFile(machine, path).split(/\r\n|\r|\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines.length >= count ? seqOfTexts(lines.slice(0, count)) : fault(EvaluationErrors.CannotRead.lines());
}

/** Looks beside the calling file first, and then along the search path. */
function staticRead(machine: Machine, { pos }: NativeSite, name: Str): Str {
  const relative = fromBytes(name.toString());
  const within = (folder: string): string =>
    isAbsolute(relative) ? resolve(relative) : joinPortably(folder, relative);
  const beside = contentOf(machine, within(folderOf(pos)));
  if (beside !== undefined) return new Str(beside);
  for (const folder of machine.cx.latest(searchPaths, ALL)!) {
    const found = contentOf(machine, within(folder));
    if (found !== undefined) return new Str(found);
  }
  fault(EvaluationErrors.CannotRead.slurped(name.toString()));
}

function run({ cx, host }: Machine, line: Str, input: Str, folder: string, cache = ""): CommandResult {
  host.beforeActing?.();
  const command: Command = {
    ...{ line: line.toString(), input: input.toString(), folder, cache },
    environment: [...new Map(cx.facts(environmentChanges, ALL))],
    followsError: cx.probe(hasErrors, ALL),
  };
  return cx.read(commandOutput, JSON.stringify(command));
}

const gorge = (machine: Machine, { pos }: NativeSite, line: Str, input: Str, cache: Str): CommandResult =>
  run(machine, line, input, actualPathOf(machine.cx, folderOf(pos)), cache.toString());

function write(machine: Machine, path: Str, bytes?: string): void {
  const { cx, host } = machine;
  host.beforeActing?.();
  const change: FileWrite = { path: located(machine, path), bytes, followsError: cx.probe(hasErrors, ALL) };
  const failure = cx.read(fileWrite, JSON.stringify(change));
  if (failure !== undefined) fault(EvaluationErrors.CannotWrite(path.toString(), toBytes(failure)));
}

function walkDir(machine: Machine, site: NativeSite, folder: Str, relative: boolean): Seq {
  const entries = machine.cx.read(dirEntries, located(machine, folder)).map(({ name, kind, link }) => {
    const component = (kind === "dir" ? 2 : 0) + (link ? 1 : 0);
    const path = relative ? name : join(fromBytes(folder.toString()), name);
    return structOf(machine, resultType(site).elem, component, pathText(path));
  });
  return new Seq(entries, true);
}

function variable({ cx }: Machine, name: string): string | undefined {
  const put = cx.facts(environmentChanges, ALL).findLast(([changed]) => changed === name);
  return put ? (put[1] ?? undefined) : cx.read(envVar, fromBytes(name));
}

function putEnv({ cx, host }: Machine, name: Str, value: Str | null): void {
  host.beforeActing?.();
  cx.publish(environmentChanges, ALL, [name.toString(), value && value.toString()]);
}

function envPairs(machine: Machine, site: NativeSite): Seq {
  const put = machine.cx.facts(environmentChanges, ALL).map(([name]) => name);
  const names = new Set([...listed(toBytes(machine.cx.read(invocation, "envNames"))), ...put]);
  const pairs = [...names].flatMap((name) => {
    const value = variable(machine, name);
    return value === undefined ? [] : [structOf(machine, resultType(site).elem, new Str(name), new Str(value))];
  });
  return new Seq(pairs, true);
}

/** One of the settings of std/compilesettings, by its ordinal. */
function setting(machine: Machine, { callee }: NativeSite, ordinal: number): string {
  const { cx } = machine;
  const { name } = enumLayout(cx, callee.type.param(0)).values[ordinal].sym;
  switch (name) {
    case "projectName":
      return basename(cx.latest(project, ALL)!.mainFile).replace(/\.\w+$/, "");
    case "projectPath":
      return dirname(mainFile(machine));
    case "projectFull":
      return mainFile(machine);
    case "command":
      return cx.latest(project, ALL)!.command === "check" ? "check" : cx.latest(settings, ALL)!.backend;
    case "backend":
      return cx.latest(settings, ALL)!.backend;
    case "libPath":
      return actualPathOf(cx, cx.latest(settings, ALL)!.libDir);
    case "gc":
    case "mm":
      return cx.latest(settings, ALL)!.mm;
    case "searchPaths":
      return cx
        .latest(searchPaths, ALL)!
        .map((path) => actualPathOf(cx, path))
        .join("\n");
    default:
      return cx.read(invocation, name);
  }
}

function now({ cx }: Machine): number {
  return Date.parse(`${cx.read(clock, "date")}T${cx.read(clock, "time")}Z`) / 1000;
}

export const WORLD_NATIVES = {
  Slurp: staticRead,
  StaticExec: (machine, site, line: Str, input: Str, cache: Str) =>
    new Str(gorge(machine, site, line, input, cache).output),
  "system.gorgeEx": (machine, site, line: Str, input: Str, cache: Str) => {
    const { output, exitCode } = gorge(machine, site, line, input, cache);
    return structOf(machine, resultType(site), new Str(output), exitCode);
  },
  "osproc.execCmdEx": (machine, site, line: Str, _options: Value, _env: Value, folder: Str, input: Str) => {
    const { output, exitCode } = run(machine, line, input, located(machine, folder));
    return structOf(machine, resultType(site), new Str(output && `${output}\n`), exitCode);
  },

  "syncio.readFile": (machine, _, path: Str) => new Str(readFile(machine, path)),
  "syncio.readLines": readLines,
  "syncio.writeFile": (machine, _, path: Str, content: Str | View) => write(machine, path, asText(content).toString()),
  "osdirs.createDir": (machine, _, path: Str) => write(machine, path),
  "oscommon.fileExists": exists("file"),
  "oscommon.dirExists": exists("dir"),
  "staticos.staticFileExists": exists("file"),
  "staticos.staticDirExists": exists("dir"),
  "staticos.staticWalkDir": walkDir,
  "ospaths2.getCurrentDir": ({ cx }) => pathText(cx.read(invocation, "cwd")),
  "os.getCurrentCompilerExe": ({ cx }) => pathText(cx.read(invocation, "compilerExe")),
  "macros.getProjectPath": (machine) => pathText(dirname(mainFile(machine))),

  "envvars.getEnv": (machine, _, name: Str, fallback: Str) =>
    new Str(variable(machine, name.toString()) ?? fallback.toString()),
  "envvars.existsEnv": (machine, _, name: Str) => variable(machine, name.toString()) !== undefined,
  "envvars.putEnv": (machine, _, name: Str, value: Str) => putEnv(machine, name, value),
  "envvars.delEnv": (machine, _, name: Str) => putEnv(machine, name, null),
  "envvars.envPairsImplSeq": envPairs,

  "compilesettings.querySetting": (machine, site, which: number) => pathText(setting(machine, site, which)),
  "compilesettings.querySettingSeq": (machine, site, which: number) =>
    seqOfTexts(listed(toBytes(setting(machine, site, which)))),
  "times.getTimeImpl": (machine, site) => structOf(machine, resultType(site), now(machine), 0),
  // The reference gives the same fixed answer, so that a build cannot depend on its own speed.
  "times.cpuTime": () => 5.391245e-44,
} satisfies Natives;
