// Runs the bundled compiler as a user would, on projects in temporary folders.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { findProgram } from "../../src/backend/toolchain/programs.ts";

export const ROOT = join(import.meta.dirname, "..", "..");
export const LIB = realpathSync(process.env.NIMQ_LIB || join(ROOT, "stdlib", "lib"));
/** `NIMQ_BIN` tests another build than the one in dist/. */
export const NIMQ = process.env.NIMQ_BIN || join(ROOT, "dist", "nimq.cjs");

/** The tests share one per-user cache, and see none of the user's own configuration. */
export const ENV = {
  NIMQ_CACHE: join(ROOT, ".cache", "tests"),
  // Otherwise a test's store could start from that of a similar test, and a clean build's from the warm one.
  NIMQ_SEED: "library",
  NIMQ_LIB: LIB,
  NIMBLE_DIR: join(ROOT, ".cache", "no-packages"),
  XDG_CONFIG_HOME: join(ROOT, ".cache", "no-config"),
  // Node reads this file on every start.
  NODE_EXTRA_CA_CERTS: undefined,
};

export type Files = Record<string, string | Buffer | null>;

export interface Result {
  readonly exitCode: number | undefined;
  /** Both streams. */
  readonly output: string;
  readonly stdout: string;
}

export interface Build extends Result {
  /** The keys of the steps or queries called `name` that ran. `object` and `link` stand for the C tools. */
  ran(name: string): string[];
  readonly log: readonly { name: string; key: string }[];
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "nimq-test-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const temporaryFolder = () => mkdtempSync(join(scratch, "t"));

/** For a test's `skip` option: names a program that the machine lacks. In CI a missing one fails the test. */
export const unlessInstalled = (program: string) =>
  !process.env.CI && !findProgram(program, { cwd: ROOT, env: process.env }) && `${program} is not installed`;

export async function execute(
  program: string,
  args: readonly string[],
  options: { cwd: string; env?: object; input?: string },
): Promise<Result> {
  const env = { ...ENV, ...options.env };
  const result = await execa(program, args, { input: "", ...options, env, all: true, reject: false, timeout: 300_000 });
  assert.doesNotMatch(result.all ?? "", /\{nimq-/, "users see only actual paths");
  return { exitCode: result.exitCode, output: result.all ?? result.message, stdout: result.stdout };
}

/** Removes the indentation that Nim source has inside a test. */
export function dedent(text: string): string {
  if (!text.startsWith("\n")) return text;
  const indent = /^\n+( *)/.exec(text)![1];
  return `${text.replaceAll(`\n${indent}`, "\n").slice(1).trimEnd()}\n`;
}

/** A folder whose entry is `main.nim`. Every build is a new process on the same store. */
export class Project {
  readonly dir = temporaryFolder();
  private readonly work = temporaryFolder();
  readonly program = join(this.work, "main");

  constructor(files: Files = {}) {
    this.write(files);
  }

  /** `null` removes a file. */
  write(files: Files): void {
    for (const [name, text] of Object.entries(files)) {
      const path = join(this.dir, name);
      mkdirSync(dirname(path), { recursive: true });
      if (text === null) rmSync(path);
      else writeFileSync(path, typeof text === "string" ? dedent(text) : text);
    }
  }

  edit(name: string, from: string, to: string): void {
    const text = readFileSync(join(this.dir, name), "utf8");
    assert.ok(text.includes(from), `${name} lacks ${from}`);
    this.write({ [name]: Buffer.from(text.replace(from, () => to)) });
  }

  nimq(...args: string[]): Promise<Result> {
    return execute(NIMQ, args, { cwd: this.dir });
  }

  private async logged(command: string, flags: readonly string[]): Promise<Build> {
    const logFile = join(this.work, "log");
    writeFileSync(logFile, "");
    const own = [`--nimcache:${join(this.work, "cache")}`, `--out:${this.program}`, `--executionLog:${logFile}`];
    const result = await this.nimq(command, ...own, "--hint:SuccessX:off", ...flags, "main.nim");
    const log = readFileSync(logFile, "utf8")
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    return { ...result, log, ran: (name) => log.filter((entry) => entry.name === name).map(({ key }) => key) };
  }

  check(...flags: string[]): Promise<Build> {
    return this.logged("check", flags);
  }

  /** May fail; `build` may not. */
  tryBuild(...flags: string[]): Promise<Build> {
    return this.logged("c", flags);
  }

  async build(...flags: string[]): Promise<Build> {
    const build = await this.tryBuild(...flags);
    assert.equal(build.exitCode, 0, build.output);
    return build;
  }

  /** What the program that was last built prints. */
  async output(): Promise<string> {
    const { exitCode, output } = await execute(this.program, [], { cwd: this.dir });
    assert.equal(exitCode, 0, output);
    return output;
  }

  /** Builds, and gives what the program prints. */
  async run(...flags: string[]): Promise<string> {
    await this.build(...flags);
    return this.output();
  }

  /** Builds from nothing, and requires the same messages and the same executable as a build on the store. */
  assertSameAsClean(...flags: string[]): Promise<void> {
    return this.assertSameAs(["--forceBuild"], flags);
  }

  /** The same at a third of the cost: the new store starts from the per-user cache, which has seen no edit. */
  assertSameAsNew(...flags: string[]): Promise<void> {
    return this.assertSameAs([], flags);
  }

  private async assertSameAs(start: readonly string[], flags: readonly string[]): Promise<void> {
    const warm = await this.tryBuild(...flags);
    const elsewhere = temporaryFolder();
    const program = join(elsewhere, "main");
    const own = [...start, `--nimcache:${elsewhere}`, `--out:${program}`, "--hint:SuccessX:off"];
    const clean = await this.nimq("c", ...own, ...flags, "main.nim");
    assert.deepEqual([warm.exitCode, warm.output], [clean.exitCode, clean.output]);
    if (warm.exitCode === 0)
      assert.ok(readFileSync(this.program).equals(readFileSync(program)), "the executables differ");
  }
}

/** The first error's `file:line`. */
export function firstError(output: string): string | undefined {
  const match = /([^/\n]+)\((\d+), \d+\) Error: /.exec(output);
  return match ? `${match[1]}:${match[2]}` : undefined;
}
