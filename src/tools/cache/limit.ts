// Keeps the per-user cache under its size cap, by removing what has gone unused for longest.
import { lstatSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { namesIn } from "../host/disk.ts";
import { type Environment, userCacheDir } from "../host/installation.ts";
import { UsageError } from "../driver/run.ts";

const DEFAULT_CAP = "4G";
const UNITS: Readonly<Record<string, number>> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };
/** Measuring looks at every file, so it is done no more often than this. */
const MEASURE_EVERY_MS = 60 * 60 * 1000;
/** Anything used this recently may belong to a build that is running. */
const IN_USE_MS = 10 * 60 * 1000;
/** Trimming goes below the cap, so that the next build does not pass it again. */
const TRIM_TO = 0.8;

/** One object file, one project's folder, or the folder of one build of nimq. */
export interface CacheEntry {
  readonly path: string;
  readonly bytes: number;
  readonly usedAt: number;
}

export function sizeCap(env: Environment): number {
  const text = env.NIMQ_CACHE_SIZE || DEFAULT_CAP;
  const [, count, unit] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  if (count === undefined) throw new UsageError(`NIMQ_CACHE_SIZE should be a size such as 500M or 4G, not '${text}'`);
  return Number(count) * UNITS[unit.toLowerCase()];
}

const pathsIn = (folder: string): string[] => namesIn(folder).map((name) => join(folder, name));

export function measure(path: string): CacheEntry {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory())
    return { path, bytes: stats?.size ?? 0, usedAt: Math.max(stats?.atimeMs ?? 0, stats?.mtimeMs ?? 0) };
  return pathsIn(path)
    .map(measure)
    .reduce((sum, part) => ({ path, bytes: sum.bytes + part.bytes, usedAt: Math.max(sum.usedAt, part.usedAt) }), {
      path,
      bytes: 0,
      usedAt: stats.mtimeMs,
    });
}

export const CACHE_PARTS = ["projects", "objects", "builds", "tests"];

/** All that nimq puts in a part has a hash in its name. `NIMQ_CACHE` may name a folder that holds other things too. */
const isOwn = (path: string): boolean => /[/_]([\da-v]{14}|[\da-f]{16}|[\da-f]{32})(\.[^/]*)?$/.test(path);

export const cacheEntries = (root: string, parts: readonly string[] = CACHE_PARTS): CacheEntry[] =>
  parts.flatMap((part) => pathsIn(join(root, part)).filter(isOwn)).map(measure);

/** Does nothing if the cache was measured lately. */
export function trimUserCache(env: Environment, now = Date.now()): void {
  const [root, cap] = [userCacheDir(env), sizeCap(env)];
  const marker = join(root, "measured");
  try {
    if (Math.abs(now - (lstatSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? 0)) < MEASURE_EVERY_MS) return;
    writeFileSync(marker, `${now}\n`);
    const entries = cacheEntries(root).sort((a, b) => a.usedAt - b.usedAt);
    let total = entries.reduce((sum, { bytes }) => sum + bytes, 0);
    if (total <= cap) return;
    for (const { path, bytes, usedAt } of entries) {
      if (total <= cap * TRIM_TO) break;
      if (Math.abs(now - usedAt) < IN_USE_MS) continue;
      rmSync(path, { recursive: true, force: true });
      total -= bytes;
    }
  } catch {
    // A cache that cannot be written does not grow either.
  }
}
