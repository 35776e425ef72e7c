// `nimq dump`: the defined symbols and the search paths, as text or, with `--dump.format:json`, for other tools.
import { basename, dirname } from "node:path";
import { searchPathsOf } from "../../queries/modules/config/configuration.ts";
import { symbolChanges, withPredefined } from "../../queries/modules/config/symbols.ts";
import { NIM_VERSION } from "../../queries/modules/config/vocabulary.ts";
import { nimcacheOf } from "../cache/folders.ts";
import { noteStates } from "../cli/listings.ts";
import { UsageError } from "../driver/run.ts";
import type { Configured } from "../driver/load-options.ts";
import type { ProjectTool } from "../cli/tool-table.ts";

function asJson({ run, options }: Configured, symbols: readonly string[], paths: readonly string[]): string {
  if (options.mainFile === "") throw new UsageError("command expects a filename");
  const isGiven = (path: string): boolean => path === options.libDir || options.searchPaths.includes(path);
  const { out, outdir } = options.tool;
  return JSON.stringify({
    version: NIM_VERSION,
    nimExe: run.installation.executable,
    prefixdir: dirname(options.libDir),
    libpath: options.libDir,
    project_path: options.mainFile,
    defined_symbols: symbols,
    lib_paths: paths.filter(isGiven),
    lazyPaths: paths.filter((path) => !isGiven(path)),
    outdir: out ? dirname(out) : (outdir ?? dirname(options.mainFile)),
    out: out ? basename(out) : "",
    nimcache: nimcacheOf(run, options),
    hints: Object.fromEntries(noteStates(options, "hint")),
    warnings: Object.fromEntries(noteStates(options, "warning")),
  });
}

export const command: ProjectTool = async (configured) => {
  const { run, world, options } = configured;
  const symbols = [...withPredefined(symbolChanges(options, "program")).keys()].sort();
  const paths = searchPathsOf(world, options);
  const lines = ["-- list of currently defined symbols --", ...symbols, "-- end of list --", ...paths];
  run.terminal.line(
    "out",
    options.variables["dump.format"] === "json" ? asJson(configured, symbols, paths) : lines.join("\n"),
  );
  return 0;
};
