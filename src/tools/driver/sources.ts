// How the catalog's inputs are read from this machine.
import type * as ChildProcess from "node:child_process";
import { readdirSync, realpathSync } from "node:fs";
import type * as Os from "node:os";
import { dirname, join } from "node:path";
import type * as Execa from "execa";
import { readIfPresent } from "../../backend/toolchain/files.ts";
import { type Input, type Source, source } from "../../engine/api.ts";
import { digest, toBytes } from "../../ir/names.ts";
import {
  clock,
  dirEntries,
  envVar,
  fileText,
  isStopped,
  moduleNames,
  pathKind,
  realPath,
} from "../../queries/catalog.ts";
import type { World } from "../../queries/modules/config/layers.ts";
import { statOf, unlessItFails } from "../host/disk.ts";
import type { Environment } from "../host/installation.ts";
import { UsageError } from "./run.ts";

/** File systems keep time coarsely, so a file this young may change again and keep its times. */
const YOUNG_MS = 2500;
const MAX_READ_MIB = 256;

/** The bundler turns this into a call that loads execa on first use; an `import` would cost every start-up. */
export const loadExeca = (): typeof Execa => require("execa") as typeof Execa;

export function fileStamp(path: string): string | undefined {
  const stats = statOf(path);
  if (!stats) return "absent";
  if (Date.now() - Math.max(stats.mtimeMs, stats.ctimeMs) < YOUNG_MS) return undefined;
  return `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}`;
}

export function kindOf(path: string): "file" | "dir" | undefined {
  const stats = statOf(path);
  return stats?.isDirectory() ? "dir" : stats?.isFile() ? "file" : undefined;
}

export const realPathOf = (path: string): string => unlessItFails(() => realpathSync.native(path)) ?? path;

function readBytes(path: string): string | undefined {
  const stats = statOf(path);
  if (!stats?.isFile()) return undefined;
  if (stats.size > MAX_READ_MIB * 2 ** 20) throw new UsageError(`'${path}' is larger than ${MAX_READ_MIB} MiB`);
  return readIfPresent(path, "latin1");
}

export function entriesOf(dir: string): { name: string; kind: "file" | "dir"; link: boolean }[] {
  if (kindOf(dir) !== "dir") return [];
  return (unlessItFails(() => readdirSync(dir, { withFileTypes: true })) ?? [])
    .map((entry) => {
      const link = entry.isSymbolicLink();
      const isDir = link ? kindOf(join(dir, entry.name)) === "dir" : entry.isDirectory();
      return { name: entry.name, kind: isDir ? ("dir" as const) : ("file" as const), link };
    })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

function moduleNamesIn(dir: string): string | undefined {
  const entries = kindOf(dir) === "dir" ? unlessItFails(() => readdirSync(dir, { withFileTypes: true })) : [];
  const names = entries?.map((entry) => {
    const name = entry.name.toLowerCase();
    return entry.isFile() && name === entry.name ? name : `?${name}`;
  });
  const modules = names?.filter((name) => name.endsWith(".nim")).sort();
  return modules && `/${modules.join("/")}/`;
}

/** As `gorgeEx`: both streams as bytes, with LF for CRLF, less the last line break. */
export function captureCommand(
  launcher: readonly string[],
  command: string,
  stdin: string,
  cwd: string,
  env: Environment,
): { output: string; exitCode: number } {
  // This runs in every build of such a program, even one with nothing to do, and execa takes 15 ms to load.
  const { spawnSync } = require("node:child_process") as typeof ChildProcess;
  const input = Buffer.from(stdin, "latin1");
  const [program, ...words] = [...launcher, "/bin/sh", "-c", `exec 2>&1\n${command}`];
  const result = spawnSync(program, words, { cwd, env, input, maxBuffer: Infinity });
  const output = (result.stdout?.toString("latin1") ?? "").replaceAll("\r\n", "\n").replace(/\n$/, "");
  if (!result.signal) return { output, exitCode: result.status ?? -1 };
  return { output, exitCode: 128 + (require("node:os") as typeof Os).constants.signals[result.signal] };
}

/** By a set of overlays and a path: the text that was last stamped. An editor has many open, and changes one at a time. */
const stampedOverlays = new WeakMap<object, Map<string, { readonly bytes: string; readonly stamp: string }>>();

function overlayStamp(overlays: ReadonlyMap<string, string>, path: string): string | undefined {
  const bytes = overlays.get(path);
  const stamped = stampedOverlays.get(overlays) ?? stampedOverlays.set(overlays, new Map()).get(overlays)!;
  if (bytes === undefined) return void stamped.delete(path);
  if (stamped.get(path)?.bytes !== bytes) stamped.set(path, { bytes, stamp: `overlay ${digest(bytes)}` });
  return stamped.get(path)!.stamp;
}

const volatile: typeof source = (...parts) => ({ ...source(...parts), isVolatile: true });

/** `overlays` gives files that exist only in memory, as bytes by path. */
export function machineSources(
  env: Environment,
  overlays: ReadonlyMap<string, string> = new Map(),
  onRead?: (path: string) => void,
): Source[] {
  const epoch = Number(env.SOURCE_DATE_EPOCH || NaN);
  const now = Number.isInteger(epoch) ? epoch * 1000 : Date.now();
  const kindAt = (path: string): "file" | "dir" | undefined => (overlays.has(path) ? "file" : kindOf(path));
  const hasOverlayOnly = (dir: string): boolean =>
    [...overlays.keys()].some((path) => path.startsWith(dir) && dirname(path) === dir && !statOf(path));
  const noting = <V>(read: (path: string) => V, suffix = ""): typeof read =>
    onRead ? (path) => (onRead(path + suffix), read(path)) : read;
  return [
    volatile(
      fileText,
      noting((path) => overlays.get(path) ?? readBytes(path)),
      noting((path) => overlayStamp(overlays, path) ?? fileStamp(path)),
    ),
    volatile(
      pathKind,
      noting(kindAt),
      noting((path) => kindAt(path) ?? "absent"),
    ),
    volatile(realPath, realPathOf, realPathOf),
    volatile(dirEntries, noting(entriesOf, "/")),
    volatile(
      moduleNames,
      noting((dir) => (hasOverlayOnly(dir) ? undefined : moduleNamesIn(dir)), "/"),
      noting((dir) => (hasOverlayOnly(dir) ? undefined : fileStamp(dir)), "/"),
    ),
    source(envVar, (name) => (typeof env[name] === "string" ? toBytes(env[name]) : undefined)),
    source(isStopped, () => false),
    source(clock, (part) => new Date(now).toISOString().slice(...(part === "date" ? [0, 10] : [11, 19]))),
  ];
}

/** Reads the inputs directly, for the configuration, which must be known before a store is opened. */
export function unrecorded(sources: readonly Source[]): World {
  return {
    read: <V>(from: Input<V>, key: string): V => sources.find(({ of }) => of.name === from.name)!.read(key) as V,
  };
}
