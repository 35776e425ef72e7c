// The path by which the compiler knows a file.
import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

function realFolder(dir: string): string {
  try {
    return realpathSync.native(dir);
  } catch {
    return dir === dirname(dir) ? dir : join(realFolder(dirname(dir)), basename(dir));
  }
}

/** Modules are found from the main file's real folder, and the file itself need not exist. */
export const canonicalPath = (path: string): string => join(realFolder(dirname(resolve(path))), basename(path));
