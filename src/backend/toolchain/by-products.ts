// What the user may want from the C files besides the output: the script of `--genScript`, and the listings of `--asm`.
import { chmodSync } from "node:fs";
import { basename, join } from "node:path";
import { projectNameOf } from "../../queries/modules/config/paths.ts";
import { extraObjectsOf, type NativeJob, sourcesOf, writeUnits } from "./build.ts";
import { writeAtomically } from "./files.ts";
import { inParallel, runProgram, ToolchainError } from "./programs.ts";
import { chooseToolchain, type Toolchain } from "./toolchain.ts";
import { laneCount } from "./workshop.ts";

interface Compilation {
  /** The name of its object or listing, less the extension. */
  readonly stem: string;
  /** Its file is relative to the cache folder. */
  readonly command: readonly string[];
}

async function compilationsOf(
  job: NativeJob,
  { compiler, compileFlags, projectDir }: Toolchain,
): Promise<Compilation[]> {
  return (await sourcesOf(job)).map((source, index) => ({
    stem: "file" in source ? `${basename(source.file)}_${index}` : source.name,
    command: [
      compiler,
      ...compileFlags,
      ...source.flags,
      `-I${projectDir}`,
      "file" in source ? source.file : `${source.name}.c`,
    ],
  }));
}

const shellLine = (words: readonly string[]): string =>
  words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");

/** Writes `compile_NAME.sh`, which builds the output in the cache folder, and `NAME.deps`, which lists `modules`. */
export async function writeBuildScript(job: NativeJob, modules: readonly string[]): Promise<void> {
  const { options, folders } = job;
  const toolchain = await chooseToolchain(options, job.directives, job.shell);
  const compilations = await compilationsOf(job, toolchain);
  const [output, objects] = [
    basename(job.output),
    [...compilations.map(({ stem }) => `${stem}.o`), ...extraObjectsOf(job)],
  ];
  const commands = [
    ...compilations.map(({ stem, command }) => [...command, "-c", "-o", `${stem}.o`]),
    options.app === "staticlib"
      ? ["ar", "rcs", output, ...objects]
      : [toolchain.linker, "-o", output, ...objects, ...toolchain.linkFlags],
  ];
  const name = projectNameOf(options.mainFile);
  const script = join(folders.nimcache, `compile_${name}.sh`);
  writeAtomically(script, ["#!/bin/sh", "set -e", 'cd "$(dirname "$0")"', ...commands.map(shellLine), ""].join("\n"));
  chmodSync(script, 0o755);
  writeAtomically(join(folders.nimcache, `${name}.deps`), modules.map((module) => `${module}\n`).join(""));
}

/** Writes `UNIT.asm` in the cache folder for each C file. */
export async function writeAssembly(job: NativeJob): Promise<void> {
  writeUnits(job);
  const compilations = await compilationsOf(job, await chooseToolchain(job.options, job.directives, job.shell));
  await inParallel(compilations, await laneCount(job.options), async ({ stem, command }) => {
    const listing = [...command, "-S", "-fverbose-asm", "-o", `${stem}.asm`];
    const { ok, output } = await runProgram(listing, { ...job.shell, cwd: job.folders.nimcache });
    if (!ok) throw new ToolchainError(`the C compiler wrote no assembly for ${stem}`, output);
  });
}
