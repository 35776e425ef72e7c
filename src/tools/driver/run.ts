// What one run of the command line knows about itself, and where its files go.
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Either, left, right } from "fp-ts/lib/Either.js";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { projectNameOf } from "../../queries/modules/config/paths.ts";
import { openNimcache } from "../cache/folders.ts";
import type { Environment, Installation } from "../host/installation.ts";
import { kindOf } from "./sources.ts";
import type { Terminal } from "../cli/terminal.ts";

export interface Run {
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Environment;
  readonly installation: Installation;
  readonly terminal: Terminal;
  /** Programs given by `--eval` or on standard input, as bytes by the path that stands for them. */
  readonly overlays: ReadonlyMap<string, string>;
  /** Is told each path that the result depends on, present or not. That of a listed folder ends in a slash. */
  readonly onRead?: (path: string) => void;
}

/** A mistake that one line explains. */
export class UsageError extends Error {}

/** Ends the run; whatever had to be said has been printed. */
export class Exit {
  constructor(readonly code: number) {}
}

/** The environment after the configuration's changes. */
export function environmentOf(run: Run, options: Options): Environment {
  const changes = Object.entries(options.environment);
  if (changes.length === 0) return run.env;
  const merged = Object.entries({ ...run.env, ...options.environment });
  return Object.fromEntries(merged.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}

export function makeFolder(path: string): Either<UsageError, string> {
  try {
    mkdirSync(path, { recursive: true });
    return right(path);
  } catch (error) {
    return left(new UsageError(`cannot create the folder ${path} (${(error as NodeJS.ErrnoException).code})`));
  }
}

function outputName({ mainFile, app, os, backend }: Options): string {
  const name = projectNameOf(mainFile);
  if (backend === "js") return `${name}.js`;
  if (app === "staticlib") return os === "windows" ? `${name}.lib` : `lib${name}.a`;
  if (app === "lib") return os === "windows" ? `${name}.dll` : `lib${name}.${os === "macosx" ? "dylib" : "so"}`;
  return os === "windows" ? `${name}.exe` : name;
}

export function outputOf(run: Run, options: Options): string {
  const inCache = options.command === "r" || isOn(options, "usenimcache") || run.overlays.has(options.mainFile);
  const dir = options.tool.outdir ?? (inCache ? openNimcache(run, options) : dirname(options.mainFile));
  const path = options.tool.out ?? join(dir, outputName(options));
  return kindOf(path) === "dir" ? `${path}.out` : path;
}

/** JavaScript runs on the Node that nimq runs on. */
export const NODE_WORDS: readonly string[] = [process.execPath, "--unhandled-rejections=strict"];

/** The words that start the output, before the program's own arguments. */
export function startingWords(options: Options, output: string): string[] {
  if (options.backend !== "js") return [output];
  const maps = isOn(options, "sourcemap") ? ["--enable-source-maps"] : [];
  return [...NODE_WORDS, ...maps, output];
}
