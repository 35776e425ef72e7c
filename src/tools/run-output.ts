// Runs the program that a build has made, for `-r` and the command `r`.
import type { Options } from "../queries/modules/config/options.ts";
import { environmentOf, outputOf, type Run, UsageError } from "./run.ts";
import { loadExeca } from "./sources.ts";

/** Runs the output on this process's streams. As in Nim, its failure is an error of the command. */
export function runOutput(run: Run, options: Options, args: readonly string[]): void {
  const program = outputOf(run, options);
  const result = loadExeca().execaSync(program, args, {
    env: environmentOf(run, options),
    extendEnv: false,
    stdio: "inherit",
    reject: false,
  });
  if (!result.failed) return;
  const ending = result.signal ?? (result.exitCode === undefined ? result.code : `exit code ${result.exitCode}`);
  throw new UsageError(`execution of an external program failed: '${[program, ...args].join(" ")}' (${ending})`);
}
