// Where a build keeps its results, and what stands in for a folder that cannot be written.
import { accessSync, constants, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Options } from "../../queries/modules/config/options.ts";
import { projectFolder } from "../../queries/modules/config/paths.ts";
import { userCacheDir } from "../host/installation.ts";
import type { Run } from "../driver/run.ts";

/** A cache holds a program's text, and code that nimq will run. */
export const PRIVATE = 0o700;

let temporary: string | undefined;
const reported = new Set<string>();

/** The error's code, if the folder cannot be made or written. The folders above `own` are ordinary ones. */
function faultOf(path: string, own: string): string | undefined {
  try {
    mkdirSync(dirname(own), { recursive: true });
    mkdirSync(path, { recursive: true, mode: PRIVATE });
    accessSync(path, constants.W_OK);
    return undefined;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code;
  }
}

function temporaryFolder(run: Run, name: string): string {
  if (temporary === undefined) {
    const made = (temporary = mkdtempSync(join(run.env.TMPDIR || "/tmp", "nimq-")));
    process.on("exit", () => rmSync(made, { recursive: true, force: true }));
  }
  mkdirSync(join(temporary, name), { recursive: true });
  return join(temporary, name);
}

/** The project's folder as the options name it. Nothing is created. */
export const nimcacheOf = (run: Run, options: Options): string =>
  options.tool.nimcache ?? join(userCacheDir(run.env), projectFolder(options));

/** The project's folder, ready for writing: `--nimcache`, else one in the per-user cache, else one for this run. */
export function openNimcache(run: Run, options: Options): string {
  const [wanted, root] = [nimcacheOf(run, options), userCacheDir(run.env)];
  const fault = faultOf(wanted, options.tool.nimcache ?? root);
  if (!fault) return wanted;
  const usual = join(root, projectFolder(options));
  const standIn = faultOf(usual, root) ? temporaryFolder(run, projectFolder(options)) : usual;
  if (!reported.has(wanted))
    run.terminal.line("err", `Warning: the cache ${wanted} cannot be written (${fault}); building without it`);
  reported.add(wanted);
  return standIn;
}

/** A folder of the per-user cache. Without a writable one, each project keeps its own. */
export function sharedFolder(run: Run, options: Options, ...name: string[]): string {
  const root = userCacheDir(run.env);
  if (!faultOf(join(root, ...name), root)) return join(root, ...name);
  const own = join(openNimcache(run, options), ...name);
  mkdirSync(own, { recursive: true, mode: PRIVATE });
  return own;
}
