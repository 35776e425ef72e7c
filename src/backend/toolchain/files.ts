// File operations that stay safe when builds run side by side or are interrupted.
import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Files that only the system's package manager replaces. */
export const isSystemFile = (path: string): boolean => path.startsWith("/usr/");

/**
 * Changes whenever the file does. A missing file has the empty stamp. A package gives its files the same size and
 * mtime on every machine, so a cache that moves to another keeps its objects.
 */
export function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.size}:${stats.mtimeMs}:${isSystemFile(path) ? "" : stats.ctimeMs}` : "";
  } catch {
    return "";
  }
}

/** A name beside `path` that nothing else uses. */
export const scratchNameFor = (path: string): string =>
  `${path}.${process.pid}-${Math.random().toString(36).slice(2, 8)}.tmp`;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Removes the scratch files of processes that were killed. */
export function removeAbandonedScratch(folder: string): void {
  for (const name of readdirSync(folder)) {
    const [, pid] = /\.(\d+)-\w+\.tmp\b/.exec(name) ?? [];
    if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** Lets `write` fill a scratch file, which then takes the place of `path` whole or not at all. */
export function replaceFile(path: string, write: (scratch: string) => void): void {
  const scratch = scratchNameFor(path);
  try {
    write(scratch);
    renameSync(scratch, path);
  } catch (error) {
    rmSync(scratch, { force: true });
    throw error;
  }
}

export function writeAtomically(path: string, data: string | Uint8Array): void {
  replaceFile(path, (scratch) => writeFileSync(scratch, data));
}

export function readIfPresent(path: string, encoding: "utf8" | "latin1"): string | undefined {
  try {
    return readFileSync(path, encoding);
  } catch {
    return undefined;
  }
}
