// File operations that stay safe when builds run side by side or are interrupted.
import { readFileSync, renameSync, statSync, writeFileSync } from "node:fs";

/** Changes whenever the file does. A missing file has the empty stamp. */
export function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : "";
  } catch {
    return "";
  }
}

/** A name beside `path` that no other process uses. */
export const scratchNameFor = (path: string): string => `${path}.${process.pid}.tmp`;

export function writeAtomically(path: string, data: string | Uint8Array): void {
  writeFileSync(scratchNameFor(path), data);
  renameSync(scratchNameFor(path), path);
}

export function readIfPresent(path: string, encoding: "utf8" | "latin1"): string | undefined {
  try {
    return readFileSync(path, encoding);
  } catch {
    return undefined;
  }
}

/** A missing or damaged record only costs the work that it would have saved. */
export function readRecord<T>(path: string): T | undefined {
  try {
    return JSON.parse(readFileSync(path, "utf8")) as T;
  } catch {
    return undefined;
  }
}
