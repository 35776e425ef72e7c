// What compile-time code does to this machine: commands and written files. A session that only looks pretends instead:
// commands give what they gave in the last build, and files are written in memory.
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { scratchNameFor } from "../../backend/toolchain/files.ts";
import { action, type Source } from "../../engine/api.ts";
import { digest, fromBytes } from "../../ir/names.ts";
import {
  type Command,
  commandOutput,
  type CommandResult,
  dirEntries,
  fileText,
  type FileWrite,
  fileWrite,
  moduleNames,
  pathKind,
} from "../../queries/catalog.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { openNimcache, sharedFolder } from "../cache/folders.ts";
import { statOf, textOf, unlessItFails } from "../host/disk.ts";
import { environmentOf, type Run } from "./run.ts";
import { captureCommand, entriesOf } from "./sources.ts";
import { whileRunningCommand } from "./store-turns.ts";

const NO_OUTPUT: CommandResult = { output: "", exitCode: 0 };

/** Is told of each action as it starts and as it ends, also of a pretended one. */
export type ActionListener = (written: string | undefined) => void;

/** Has `start` run a command behind the given words, which name a program that watches what it reads. */
export type CommandObserver = <R extends { readonly exitCode: number }>(start: (launcher: readonly string[]) => R) => R;

export const UNOBSERVED: CommandObserver = (start) => start([]);

export function announcing<V>(onAction: ActionListener | undefined, written: string | undefined, act: () => V): V {
  onAction?.(written);
  try {
    return act();
  } finally {
    onAction?.(written);
  }
}

export interface Acting {
  readonly run: Run;
  /** A script changes them as it runs. */
  options(): Options;
  onlyLooks(): boolean;
  readonly store: string | undefined;
  readonly onAction?: ActionListener;
  readonly observe?: CommandObserver;
}

function keep(path: string, text: string): void {
  if (textOf(path, "latin1") === text) return;
  const scratch = scratchNameFor(path);
  unlessItFails(() => (writeFileSync(scratch, text, "latin1"), renameSync(scratch, path)));
}

/** Tells whether it had to. A file that holds the bytes already keeps its times, and so wakes no watcher. */
export function writeIfChanged(path: string, bytes: string): boolean {
  const stats = statOf(path);
  if (stats?.isFile() && stats.size === bytes.length && textOf(path, "latin1") === bytes) return false;
  writeFileSync(path, bytes, "latin1");
  return true;
}

class Commands {
  /** How often each has been reached in this build. */
  private readonly counts = new Map<string, number>();

  constructor(private readonly acting: Acting) {}

  begin(): void {
    this.counts.clear();
  }

  /** The same command may answer differently each time that a build reaches it, so each time has its record. */
  private recordOf({ line, input, folder }: Command, isReached: boolean): string {
    const { run, options } = this.acting;
    const name = digest(JSON.stringify([line, input, folder]));
    const count = this.counts.get(name) ?? 0;
    if (isReached) this.counts.set(name, count + 1);
    const records = sharedFolder(run, options(), "builds", run.installation.buildId);
    return join(records, `command-${name}-${isReached ? count : Math.max(0, count - 1)}`);
  }

  private recorded(record: string): CommandResult {
    const [, exitCode, output] = /^(-?\d+)\n([^]*)$/.exec(textOf(record, "latin1") ?? "") ?? [];
    return output === undefined ? NO_OUTPUT : { output, exitCode: Number(exitCode) };
  }

  private execute({ line, input, folder, environment }: Command): CommandResult {
    const { run, options, store, observe = UNOBSERVED } = this.acting;
    const changes = environment.map(([name, value]) => [
      fromBytes(name),
      value === null ? undefined : fromBytes(value),
    ]);
    const env = { ...environmentOf(run, options()), ...Object.fromEntries(changes) };
    return whileRunningCommand(store, () =>
      observe((launcher) => captureCommand(launcher, fromBytes(line), input, folder, env)),
    );
  }

  /** With `staticExec`'s third argument, a command that has succeeded is not run again. */
  private executeUnlessCached(command: Command): { result: CommandResult; changesWorld: boolean } {
    const { line, input, cache } = command;
    if (cache === "") return { result: this.execute(command), changesWorld: true };
    const options = this.acting.options();
    const file = join(openNimcache(this.acting.run, options), `gorge_${digest(JSON.stringify([line, input, cache]))}`);
    const cached = isOn(options, "forcebuild") ? undefined : textOf(file, "latin1");
    if (cached !== undefined) return { result: { output: cached, exitCode: 0 }, changesWorld: false };
    const result = this.execute(command);
    if (result.exitCode === 0) keep(file, result.output);
    return { result, changesWorld: true };
  }

  perform(command: Command): { result: CommandResult; changesWorld: boolean } {
    const record = this.recordOf(command, true);
    const pretends = this.acting.onlyLooks() || command.followsError;
    const performance = pretends
      ? { result: this.recorded(record), changesWorld: false }
      : this.executeUnlessCached(command);
    if (!pretends) keep(record, `${performance.result.exitCode}\n${performance.result.output}`);
    return performance;
  }

  pretend(command: Command): CommandResult {
    return this.recorded(this.recordOf(command, false));
  }
}

/** The files, and with `undefined` the folders, that this build has only pretended to write. */
type Pretended = Map<string, string | undefined>;

function write({ path, bytes, followsError }: FileWrite, acting: Acting, pretended: Pretended): boolean {
  if (acting.onlyLooks() || followsError) {
    if (bytes !== undefined) pretended.set(path, bytes);
    else for (let dir = path; !statOf(dir); dir = dirname(dir)) pretended.set(dir, undefined);
    return true;
  }
  return bytes === undefined ? mkdirSync(path, { recursive: true }) !== undefined : writeIfChanged(path, bytes);
}

function withPretended(source: Source, pretended: Pretended): Source {
  const { of, read, stamp, isVolatile } = source;
  if (!isVolatile) return source;
  const kindOf = (path: string): "file" | "dir" => (pretended.get(path) === undefined ? "dir" : "file");
  if (of.name === dirEntries.name) {
    const listing = (dir: string): ReturnType<typeof entriesOf> => {
      const real = read(dir) as ReturnType<typeof entriesOf>;
      const isNew = (path: string): boolean => dirname(path) === dir && !statOf(path);
      const more = [...pretended.keys()].filter(isNew).map((path) => ({ name: basename(path), kind: kindOf(path) }));
      return [...real, ...more.map((entry) => ({ ...entry, link: false }))].sort((a, b) => (a.name < b.name ? -1 : 1));
    };
    return { ...source, read: listing };
  }
  if (of.name === moduleNames.name) {
    const unlessPretended =
      <V>(look: (dir: string) => V) =>
      (dir: string): V | undefined =>
        [...pretended.keys()].some((path) => dirname(path) === dir) ? undefined : look(dir);
    return { ...source, read: unlessPretended(read), stamp: stamp && unlessPretended(stamp) };
  }
  if (of.name !== fileText.name && of.name !== pathKind.name) return source;
  const pretence = of.name === fileText.name ? (path: string): unknown => pretended.get(path) : kindOf;
  return {
    ...source,
    read: (path) => (pretended.has(path) ? pretence(path) : read(path)),
    stamp: (path) => (pretended.has(path) ? undefined : stamp?.(path)),
  };
}

/** Adds the actions to the machine's sources. */
export function withActions(sources: readonly Source[], acting: Acting): Source[] {
  const commands = new Commands(acting);
  const pretended: Pretended = new Map();
  const running = action(
    commandOutput,
    (key) => announcing(acting.onAction, undefined, () => commands.perform(JSON.parse(key) as Command)),
    (key) => commands.pretend(JSON.parse(key) as Command),
  );
  const writing = action(
    fileWrite,
    (key) => {
      const change = JSON.parse(key) as FileWrite;
      try {
        return {
          result: undefined,
          changesWorld: announcing(acting.onAction, change.path, () => write(change, acting, pretended)),
        };
      } catch (error) {
        if (!(error instanceof Error && "syscall" in error)) throw error;
        return { result: error.message, changesWorld: true };
      }
    },
    () => undefined,
  );
  return [
    ...sources.map((source) => withPretended(source, pretended)),
    { ...running, begin: () => commands.begin() },
    { ...writing, begin: () => pretended.clear() },
  ];
}
