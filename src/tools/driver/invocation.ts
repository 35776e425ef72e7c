// What compile-time code can learn about the way the compiler was started.
import type * as Os from "node:os";
import { basename, dirname } from "node:path";
import { type Source, source } from "../../engine/api.ts";
import { invocation } from "../../queries/eval/inputs.ts";
import type { Options } from "../../queries/modules/config/options.ts";
import { packagePaths } from "../../queries/modules/config/packages.ts";
import { nimcacheOf } from "../cache/folders.ts";
import { parseCommandLine } from "../cli/command-line.ts";
import { statOf, textOf } from "../host/disk.ts";
import { environmentOf, outputOf, type Run } from "./run.ts";
import { machineSources, unrecorded } from "./sources.ts";

function mathLibrary(): string {
  const stats = statOf(/\/.*\/(libm[.-]|ld-musl).*/.exec(textOf("/proc/self/maps", "utf8") ?? "")?.[0] ?? "");
  return stats ? `${stats.size} ${stats.mtimeMs}` : (require("node:os") as typeof Os).release();
}

export function invocationSource(run: Run, options: Options): Source {
  const lazyPaths = (root: string): string[] => packagePaths(unrecorded(machineSources(run.env)), root);
  const answers: Readonly<Record<string, () => string | readonly string[]>> = {
    cwd: () => run.cwd,
    compilerExe: () => run.installation.executable,
    envNames: () => Object.keys(environmentOf(run, options)).sort(),
    mathLibrary,
    nimcacheDir: () => nimcacheOf(run, options),
    outFile: () => basename(outputOf(run, options)),
    outDir: () => dirname(outputOf(run, options)),
    arguments: () => parseCommandLine(run.args).programArguments.join(" "),
    commandLine: () => run.args.map((word) => ` ${word}`).join(""),
    commandArgs: () => parseCommandLine(run.args).file ?? "",
    compileOptions: () => options.passC.join(" "),
    linkOptions: () => options.passL.join(" "),
    ccompilerPath: () => options.variables[`${options.cc}.path`] ?? "",
    nimblePaths: () => options.nimblePaths.toReversed(),
    lazyPaths: () => options.nimblePaths.toReversed().flatMap(lazyPaths),
    cincludes: () => options.cIncludes,
    clibs: () => options.cLibDirs,
  };
  return source(invocation, (name) => [answers[name]?.() ?? ""].flat().join("\n"));
}
