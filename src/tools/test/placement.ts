// Puts a test's executable beside its source, where `getAppDir` and `$ORIGIN` lead to the test's own files.
import { copyFileSync, lstatSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { replaceFile } from "../../backend/toolchain/files.ts";

/** ELF and Mach-O. */
const MAGIC_NUMBERS = ["7f454c46", "cffaedfe"];

/** Any other file of that name is the user's. */
function isFreeOrProgram(path: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return true;
  return (
    stats.isFile() && (stats.mode & 0o100) !== 0 && MAGIC_NUMBERS.includes(readFileSync(path).toString("hex", 0, 4))
  );
}

/** Gives the path to run: that of `built` itself if the source's folder cannot be written. */
export function placeBeside(source: string, built: string): string {
  let path = join(realpathSync(dirname(source)), basename(source, ".nim"));
  while (!isFreeOrProgram(path)) path += ".out";
  try {
    replaceFile(path, (scratch) => copyFileSync(built, scratch));
    return path;
  } catch (error) {
    if (["EACCES", "EPERM", "EROFS"].includes((error as NodeJS.ErrnoException).code ?? "")) return built;
    throw error;
  }
}

/** The entries of a matrix have one place for their executables, and take turns in it. */
export class Turns {
  private readonly last = new Map<string, Promise<unknown>>();

  take<T>(source: string, work: () => Promise<T>): Promise<T> {
    const key = realpathSync(source);
    const turn = (this.last.get(key) ?? Promise.resolve()).then(work, work);
    this.last.set(key, turn);
    return turn;
  }
}
