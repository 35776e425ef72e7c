// Builds, runs and judges the cases, several at a time.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { findProgram } from "../../backend/toolchain/programs.ts";
import { unitStem } from "../../backend/c/names.ts";
import { capture, type Captured } from "../capture.ts";
import { parseCommandLine } from "../command-line.ts";
import { Builder } from "./builder.ts";
import type { Case } from "./cases.ts";
import { failure, judgeBuild, judgeCode, judgeRun } from "./judge.ts";
import { Stores } from "./stores.ts";
import type { Result, Verdict } from "./verdict.ts";

export interface Plan {
  readonly executable: string;
  /** Holds the tests' cache folders. */
  readonly cacheRoot: string;
  readonly lanes: number;
  /** The limit for one build or one run. A spec may set its own for the run. */
  readonly seconds: number;
  /** Whether a test with this fingerprint need not run. */
  isUnchanged(test: Case, fingerprint: string): boolean;
  onStart(test: Case): void;
  onResult(result: Result): void;
}

const VALGRIND_FOUND_ERRORS = 97;

/** One test on its way through one lane. */
class Trial {
  private readonly program: string;

  constructor(
    private readonly test: Case,
    private readonly folder: string,
    private readonly builder: Builder,
    private readonly plan: Plan,
  ) {
    this.program = join(folder, basename(test.file, ".nim"));
  }

  /** A script runs as it is compiled, and the other commands leave nothing to run. */
  private get runs(): boolean {
    return this.test.spec.action === "run" && ["c", "r"].includes(this.test.command);
  }

  private build(...flags: string[]): Promise<Captured> {
    const { args, command } = this.test;
    const output = ["c", "r"].includes(command) ? [`--out:${this.program}`] : [];
    const own = [`--nimcache:${this.folder}`, ...output, "--colors:off", "--hint:SuccessX:off", ...flags];
    const given = this.runs && command === "r" ? args.with(args.indexOf("r"), "c") : args;
    // The last options count, and the program's arguments wait for its run.
    const { file, programArguments } = parseCommandLine(args);
    const end = args.length - programArguments.length - Number(file !== undefined);
    const rest = given.slice(end, this.runs ? end + 1 : undefined);
    return this.builder.run([...given.slice(0, end), ...own, ...rest], this.plan.seconds);
  }

  private async checkCode(): Promise<Verdict | undefined> {
    const { spec, file } = this.test;
    if (spec.codeChecks.length === 0 && spec.maxCodeSize === undefined) return undefined;
    const stem = unitStem(realpathSync(file));
    const units = (): string[] =>
      readdirSync(this.folder)
        .filter((name) => name.startsWith(stem) && name.endsWith(".c"))
        .map((name) => join(this.folder, name));
    for (const unit of units()) rmSync(unit);
    const build = await this.build("--compileOnly");
    if (build.exitCode !== 0) return failure("it does not compile", build.output);
    return judgeCode(
      spec,
      units().reduce((code, unit) => code + readFileSync(unit, "latin1"), ""),
    );
  }

  private async execute(): Promise<Verdict | undefined> {
    const { spec } = this.test;
    const leaks = spec.valgrind === "all" ? ["--leak-check=yes"] : [];
    const valgrind = spec.valgrind ? ["valgrind", "-q", `--error-exitcode=${VALGRIND_FOUND_ERRORS}`, ...leaks] : [];
    if (spec.valgrind && !findProgram("valgrind", { cwd: process.cwd(), env: process.env }))
      return { status: "skipped", reason: "valgrind is not installed" };
    const run = await capture([...valgrind, this.program, ...parseCommandLine(this.test.args).programArguments], {
      seconds: spec.seconds ?? this.plan.seconds,
      input: spec.input,
    });
    if (spec.valgrind && run.exitCode === VALGRIND_FOUND_ERRORS) return failure("valgrind found errors", run.output);
    return judgeRun(spec, run);
  }

  async conduct(): Promise<Verdict & Pick<Result, "fingerprint">> {
    const { test } = this;
    const build = await this.build();
    const isScript = test.command === "e" && test.spec.action === "run";
    const fault = isScript
      ? judgeRun(test.spec, build)
      : (judgeBuild(test, build) ?? (build.exitCode === 0 ? await this.checkCode() : undefined));
    if (fault) return fault;
    const fingerprint = createHash("sha1")
      .update(JSON.stringify([test.spec, test.args]))
      .update(this.runs ? readFileSync(this.program) : build.output)
      .digest("hex");
    if (this.plan.isUnchanged(test, fingerprint)) return { status: "unchanged", fingerprint };
    let verdict = this.runs ? await this.execute() : undefined;
    for (let left = test.spec.retries ?? 0; left > 0 && verdict?.status === "failed"; left--)
      verdict = await this.execute();
    return verdict ?? { status: "passed", fingerprint };
  }
}

export async function runCases(tests: readonly Case[], plan: Plan): Promise<void> {
  const stores = new Stores(plan.cacheRoot, tests);
  const builders = tests.slice(0, plan.lanes).map(() => new Builder(plan.executable));
  const waiting = [...tests];
  const runNext = async (lane: number): Promise<void> => {
    const test = waiting.shift()!;
    const start = performance.now();
    plan.onStart(test);
    const verdict = await new Trial(test, stores.claim(test, lane), builders[lane], plan)
      .conduct()
      .catch((error: Error) => failure(error.message));
    stores.release(test);
    plan.onResult({ ...verdict, name: test.name, file: test.file, seconds: (performance.now() - start) / 1000 });
  };
  try {
    // The others start from the first test's store, instead of each checking the same modules.
    if (stores.isEmpty && waiting.length > plan.lanes) await runNext(0);
    await Promise.all(
      builders.map(async (_, lane) => {
        while (waiting.length > 0) await runNext(lane);
      }),
    );
  } finally {
    await Promise.all(builders.map((builder) => builder.close()));
  }
}
