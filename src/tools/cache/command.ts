// `nimq cache`: shows, checks and clears the per-user cache, or what `--nimcache` holds.
import { existsSync, lstatSync, readdirSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { removeDatabase } from "../../engine/store/database.ts";
import { foldStyle } from "../../ir/names.ts";
import { CACHE_PARTS, type CacheEntry, cacheEntries, measure, sizeCap } from "./limit.ts";
import { parseSwitches } from "../cli/command-line.ts";
import { userCacheDir } from "../host/installation.ts";
import { UsageError } from "../driver/run.ts";
import { kindOf } from "../driver/sources.ts";
import type { Tool } from "../cli/tool-table.ts";
import { checkFor } from "./integrity.ts";

const HELP = `usage: nimq cache [show | check | clear] [PART...] [--nimcache:DIR]

  show      the size of each part, and the largest projects
  check     read every store and object, and name the damaged ones; --repair removes them
  clear     remove everything, or the named parts

The parts are ${CACHE_PARTS.join(", ")}. With --nimcache, only the stores in that folder count.`;

const SHOWN_PROJECTS = 10;

interface Part {
  readonly name: string;
  readonly entries: readonly CacheEntry[];
}

type Action = (parts: readonly Part[], print: (line: string) => void, repairs: boolean) => number;

function sizeText(bytes: number): string {
  const power = Math.min(3, Math.max(1, Math.floor(Math.log2(bytes) / 10)));
  return `${(bytes / 2 ** (10 * power)).toFixed(1)} ${" KMG"[power]}iB`;
}

const sizeOf = (entries: readonly CacheEntry[]): string => sizeText(entries.reduce((sum, { bytes }) => sum + bytes, 0));
const entriesIn = (parts: readonly Part[]): CacheEntry[] => parts.flatMap(({ entries }) => entries);
const counted = (count: number, noun: string): string =>
  `${count} ${count === 1 ? noun : noun.replace(/y$/, "ie") + "s"}`;

/** Links are not followed. */
function filesIn(path: string): string[] {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return readdirSync(path).flatMap((name) => filesIn(join(path, name)));
  return stats?.isFile() ? [path] : [];
}

const show: Action = (parts, print) => {
  const row = (name: string, size: string, note: string): void =>
    print(`${name.padEnd(10)}${size.padStart(11)}  ${note}`.trimEnd());
  for (const { name, entries } of parts) {
    row(name, sizeOf(entries), counted(entries.length, "entry"));
    const largest = name === "projects" ? entries.toSorted((a, b) => b.bytes - a.bytes).slice(0, SHOWN_PROJECTS) : [];
    for (const { path, bytes, usedAt } of largest)
      row("", sizeText(bytes), `  ${basename(path)}, used ${new Date(usedAt).toISOString().slice(0, 10)}`);
  }
  row("total", sizeOf(entriesIn(parts)), "");
  return 0;
};

const check: Action = (parts, print, repairs) => {
  const files = entriesIn(parts).flatMap(({ path }) => filesIn(path).filter(checkFor));
  let damaged = 0;
  for (const file of files) {
    const fault = existsSync(file) && checkFor(file)!(file);
    if (!fault) continue;
    damaged++;
    print(`${repairs && removeDatabase(file) ? "removed" : "damaged"}: ${file}: ${fault}`);
  }
  const advice = damaged > 0 && !repairs ? "; a build replaces what it finds damaged, and --repair removes it now" : "";
  print(`${counted(files.length, "file")} checked, ${damaged} damaged${advice}`);
  return damaged > 0 && !repairs ? 1 : 0;
};

const clear: Action = (parts, print) => {
  const entries = entriesIn(parts);
  for (const { path } of entries) rmSync(path, { recursive: true, force: true });
  print(`removed ${sizeOf(entries)}`);
  return 0;
};

const ACTIONS: Readonly<Record<string, Action>> = { show, check, clear };

/** The folder is the user's, so only what is surely nimq's counts. */
function storesIn(folder: string): Part[] {
  if (kindOf(folder) !== "dir") throw new UsageError(`there is no folder '${folder}'`);
  const files = filesIn(folder).filter((path) => /^nimq-\w+\.db(-wal|-shm)?$|^last-build$/.test(basename(path)));
  return [{ name: "stores", entries: files.map(measure) }];
}

export const command: Tool = async ({ args, terminal }) => {
  const print = (line: string): void => terminal.line("out", line);
  const switches = args.filter((word) => word.startsWith("-")).flatMap(parseSwitches);
  const options = new Map(switches.map(({ name, value }) => [foldStyle(name), value]));
  const [, action = "show", ...named] = args.filter((word) => !word.startsWith("-"));
  if (options.has("help") || options.has("h")) return (print(HELP), 0);
  const unknown = [
    ...(Object.hasOwn(ACTIONS, action) ? [] : [action]),
    ...named.filter((name) => options.has("nimcache") || !CACHE_PARTS.includes(name)),
    ...[...options.keys()].filter((name) => name !== "nimcache" && name !== "repair").map((name) => `--${name}`),
  ];
  if (unknown.length > 0) throw new UsageError(`nimq cache does not take '${unknown[0]}'; see nimq cache --help`);
  const [folder, root] = [options.get("nimcache"), userCacheDir(process.env)];
  if (folder === "") throw new UsageError("argument for command line option expected: '--nimcache'");
  const parts = folder
    ? storesIn(resolve(folder))
    : (named.length > 0 ? named : CACHE_PARTS).map((name) => ({ name, entries: cacheEntries(root, [name]) }));
  if (action === "show") print(folder ? resolve(folder) : `${root} (capped at ${sizeText(sizeCap(process.env))})`);
  return ACTIONS[action](parts, print, options.has("repair"));
};
