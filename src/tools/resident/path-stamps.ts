// What a watcher compares to tell whether a path has changed. Links are followed, as a build follows them.
import { namesIn, statOf } from "../host/disk.ts";

/** The coarsest file systems keep time in steps of two seconds. */
const COARSE_TICK_MS = 2500;

export const ABSENT = "";

export const isListing = (path: string): boolean => path.endsWith("/");

export const withoutSlash = (path: string): string => path.replace(/(?<=.)\/$/, "");

/** A folder's times change with every file that is saved into it, so they do not count. */
export function stampOf(path: string): string {
  const stats = statOf(path);
  if (!stats) return ABSENT;
  if (!stats.isDirectory()) return `${stats.dev} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  return `${stats.dev} ${stats.ino}/${isListing(path) ? namesIn(path).sort().join("/") : ""}`;
}

/** Where times are whole seconds, a file that was just written can be written again and keep its stamp. */
export function mayHideChange(path: string): boolean {
  const stats = statOf(path);
  return (
    stats?.isFile() === true && stats.ctimeMs % 1000 === 0 && Math.abs(Date.now() - stats.ctimeMs) < COARSE_TICK_MS
  );
}
