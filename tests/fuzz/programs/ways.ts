// Runs a batch of generated programs in one of several ways. They share a file, as starting a compiler is costly.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execute, LIB, NIMQ, temporaryFolder } from "../../support/nimq.ts";
import type { Program } from "./program.ts";

const PRELUDE = readFileSync(join(import.meta.dirname, "prelude.nim"), "utf8");
const SANITIZED = ["-d:useMalloc", "--passC:-fsanitize=address", "--passL:-fsanitize=address"];

export interface Way {
  readonly name: string;
  readonly compiler: string;
  readonly flags: readonly string[];
  readonly atCompileTime?: boolean;
  /** What runs the output, if that is no executable. */
  readonly runner?: string;
}

export const OWN_WAYS: readonly Way[] = [
  { name: "run time, under ASan", compiler: NIMQ, flags: SANITIZED },
  // The C is that of an optimised build, but optimising it would take longer than all the rest.
  { name: "-d:danger", compiler: NIMQ, flags: ["-d:danger", "-d:allHooks", "--gcc.options.speed:-O0"] },
  { name: "JavaScript", compiler: NIMQ, flags: ["-b:js"], runner: process.execPath },
  { name: "compile time", compiler: NIMQ, flags: ["-d:atCompileTime"], atCompileTime: true },
];

export const referenceWay = (compiler: string): Way => ({ name: "the reference", compiler, flags: [`--lib:${LIB}`] });

/** Once built, it runs the programs whose labels are among its arguments. */
export const sourceOf = (programs: readonly Program[]): string =>
  [PRELUDE, ...programs.map((program) => program.source())].join("\n");

const reportsIn = (output: string): string[] => [...output.matchAll(/^program \d+: (.*)$/gm)].map(([, line]) => line);

export const FAILED_TO_BUILD = "does not build: ";

/** Keeps one cache for all its batches. */
export class Runner {
  private readonly folder = temporaryFolder();
  private readonly executable = join(this.folder, "main");

  constructor(readonly way: Way) {}

  /** What each program prints, or else how it fails. */
  async outputs(programs: readonly Program[]): Promise<string[]> {
    if (programs.length === 0) return [];
    const { compiler, flags, atCompileTime } = this.way;
    const source = sourceOf(programs);
    writeFileSync(join(this.folder, "main.nim"), source);
    const settings = [
      "--hints:off",
      "--warnings:off",
      "--parallelBuild:1",
      "--nimcache:cache",
      `--out:${this.executable}`,
    ];
    const command = [atCompileTime ? "check" : "c", ...settings, ...flags, "main.nim"];
    const { exitCode, output } = await execute(compiler, command, { cwd: this.folder });
    if (exitCode === 0) return atCompileTime ? reportsIn(output) : this.run(programs.map(({ label }) => String(label)));
    if (programs.length === 1) return [FAILED_TO_BUILD + output];
    const blamed = blamedBy(output, source, programs);
    const [first, second] = blamed < 0 ? [0, programs.length >> 1] : [blamed, blamed + 1];
    const apart = blamed < 0 ? await this.outputs(programs.slice(first, second)) : [FAILED_TO_BUILD + output];
    return (await this.outputs(programs.toSpliced(first, second - first))).toSpliced(first, 0, ...apart);
  }

  /** A crash or a leak is traced to its program by running each half apart. */
  private async run(labels: readonly string[]): Promise<string[]> {
    const start = this.way.runner ? [this.way.runner, this.executable] : [this.executable];
    const { exitCode, output } = await execute("timeout", ["20", ...start, ...labels], { cwd: this.folder });
    if (exitCode === 0 && reportsIn(output).length === labels.length) return reportsIn(output);
    if (labels.length === 1) return [`exits with ${exitCode}: ${output}`];
    const half = labels.length >> 1;
    return [...(await this.run(labels.slice(0, half))), ...(await this.run(labels.slice(half)))];
  }
}

/** The index of the program whose text holds the first error, or -1. */
function blamedBy(output: string, source: string, programs: readonly Program[]): number {
  const line = Number(/main\.nim\((\d+), \d+\) Error/.exec(output)?.[1] ?? 0);
  const lines = source.split("\n").slice(0, line);
  const label = lines.findLast((each) => each.startsWith("var g"))?.match(/of(\d+)/)?.[1];
  return programs.findIndex((program) => String(program.label) === label);
}
