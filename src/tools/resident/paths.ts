// The path by which the compiler knows a file.
import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** A module is known by its real path, and any other file by its name in its real folder. Neither need exist. */
export const canonicalPath = (path: string): string =>
  path.endsWith(".nim") ? realPath(resolve(path)) : join(realPath(dirname(resolve(path))), basename(path));
