// Links objects into an executable or a library, which replaces the old one only once it is whole.
import { copyFileSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { digest } from "../../ir/names.ts";
import { replaceFile, scratchNameFor, stampOf } from "./files.ts";
import { type Outcome, runProgram, type Shell, ToolchainError } from "./programs.ts";
import type { Toolchain } from "./toolchain.ts";

export interface LinkJob {
  /** From the store, so their names stand for their contents. */
  readonly objects: readonly string[];
  /** Named by the program. */
  readonly extraObjects: readonly string[];
  readonly archive: boolean;
  readonly output: string;
}

/** The user's own files that the flags bring in: those named outright, and archives in `-L` folders. */
function filesNamedBy(flags: readonly string[], cwd: string): string[] {
  const valuesOf = (option: string): string[] =>
    flags.flatMap((flag, index) => (flag.startsWith(option) ? [flag.slice(2) || (flags[index + 1] ?? "")] : []));
  const libraries = valuesOf("-l").flatMap((name) =>
    name.startsWith(":") ? [name.slice(1)] : [`lib${name}.a`, `lib${name}.so`],
  );
  const named = flags.flatMap((flag) => flag.split(/[,=]/)).filter((word) => /^[^-].*\.\w+$|^\//.test(word));
  const found = valuesOf("-L").flatMap((dir) => libraries.map((library) => resolve(cwd, dir, library)));
  return [...named.map((word) => resolve(cwd, word)).filter((path) => /\.[^/]*$/.test(path)), ...found];
}

/** Equal keys give equal outputs. */
export function linkKey(job: LinkJob, toolchain: Toolchain, shell: Shell): string {
  const { linker, linkFlags, fastLinker, identity } = toolchain;
  const files = [linker, ...job.extraObjects, ...filesNamedBy(linkFlags, shell.cwd)];
  return digest(JSON.stringify([job, identity, linkFlags, fastLinker, files.map(stampOf)]));
}

function moveIntoPlace(made: string, output: string): void {
  mkdirSync(dirname(output), { recursive: true });
  try {
    renameSync(made, output);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
    replaceFile(output, (scratch) => copyFileSync(made, scratch));
  }
}

/** Gives the output's stamp. It is made in `workDir`, so that a killed build leaves nothing in the project. */
export async function link(job: LinkJob, toolchain: Toolchain, shell: Shell, workDir: string): Promise<string> {
  const { linker, linkFlags, fastLinker } = toolchain;
  const scratch = scratchNameFor(join(workDir, "output"));
  const inputs = [...job.objects, ...job.extraObjects];
  const attempt = (...flags: string[]): Promise<Outcome> =>
    runProgram(
      job.archive ? ["ar", "rcsD", scratch, ...inputs] : [linker, ...flags, "-o", scratch, ...inputs, ...linkFlags],
      shell,
    );
  try {
    // The default linker has the last word: the faster ones lack a few of its options.
    const quick = fastLinker && !job.archive && (await attempt(...fastLinker));
    const { ok, output } = quick && (quick.ok || quick.died) ? quick : await attempt();
    if (!ok) throw new ToolchainError(`linking ${job.output} failed`, output);
    moveIntoPlace(scratch, job.output);
    return stampOf(job.output);
  } finally {
    rmSync(scratch, { force: true });
  }
}
