// File operations that stay safe when builds run side by side or are interrupted.
import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";

/** The clock of a file system may lag this far behind the process's. */
export const CLOCK_TICK_MS = 10;

/** A path that cannot be followed is as good as absent. */
export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const stampFrom = (stats: Stats | undefined): string =>
  stats ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}` : "";

/** Changes whenever the file does. A missing file has the empty stamp. */
export const stampOf = (path: string): string => stampFrom(statusOf(path));

/** Stamps by path. */
export type Stamps = Readonly<Record<string, string>>;

export const stampsOf = (paths: readonly string[]): Stamps =>
  Object.fromEntries(paths.map((path) => [path, stampOf(path)]));

/** A file that was missing does not count as kept. */
export const areKept = (stamps: Stamps): boolean =>
  Object.entries(stamps).every(([path, stamp]) => stamp !== "" && stampOf(path) === stamp);

/** A name beside `path` that nothing else uses. */
export const scratchNameFor = (path: string): string =>
  `${path}.${process.pid}-${Math.random().toString(36).slice(2, 8)}.tmp`;

/** Lends `use` an empty folder beside `path`. */
export async function withScratchFolder<T>(path: string, use: (folder: string) => Promise<T>): Promise<T> {
  const folder = scratchNameFor(path);
  mkdirSync(folder);
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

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

export function fileStartsWith(path: string, magic: string): boolean {
  let descriptor: number | undefined;
  try {
    const start = Buffer.alloc(magic.length);
    readSync((descriptor = openSync(path, "r")), start);
    return start.toString("latin1") === magic;
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
