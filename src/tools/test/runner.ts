// Builds, runs and judges the cases, several at a time.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { findProgram } from "../../backend/toolchain/programs.ts";
import { isUnitOf } from "../../backend/c/names.ts";
import type { Captured } from "../process/capture.ts";
import { parseCommandLine } from "../cli/command-line.ts";
import type { Environment } from "../host/installation.ts";
import { Builder } from "./builder.ts";
import type { Case } from "./cases.ts";
import { casesOf, type LastEnding } from "./history.ts";
import type { Observer } from "./inputs/observer.ts";
import { type Reads, stillHold } from "./inputs/state.ts";
import { failure, judgeBuild, judgeCode, judgeRun } from "./judge.ts";
import { placeBeside, Turns } from "./placement.ts";
import { Stores } from "./stores.ts";
import { casesInOutput } from "./unittest-cases.ts";
import type { Result, Verdict } from "./verdict.ts";

export interface Plan {
  readonly executable: string;
  /** Holds the tests' cache folders. */
  readonly cacheRoot: string;
  readonly lanes: number;
  /** The limit for one build or one run. A spec may set its own for the run. */
  readonly seconds: number;
  readonly observer: Observer;
  /** How a test last ended, if that may spare it a run. */
  lastEnding(test: Case): LastEnding | undefined;
  onStart(test: Case): void;
  onResult(result: Result): void;
}

type Ending = Verdict & Pick<Result, "fingerprint" | "reads">;

const VALGRIND_FOUND_ERRORS = 97;

/** The mark that keeps a task from starting itself is set for some command lines only. */
const testEnvironment = (): Environment => ({ ...process.env, NIMQ_TASK: undefined });

/** One test on its way through one lane. */
class Trial {
  private readonly program: string;

  constructor(
    private readonly test: Case,
    private readonly folder: string,
    private readonly builder: Builder,
    private readonly plan: Plan,
    private readonly turns: Turns,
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
    const units = (): string[] =>
      readdirSync(this.folder)
        .filter((name) => name.endsWith(".c") && isUnitOf(name, realpathSync(file)))
        .map((name) => join(this.folder, name));
    for (const unit of units()) rmSync(unit);
    const build = await this.build("--compileOnly");
    if (build.exitCode !== 0) return failure("it does not compile", build.output);
    return judgeCode(
      spec,
      units().reduce((code, unit) => code + readFileSync(unit, "latin1"), ""),
    );
  }

  private judge(run: Captured): Verdict | undefined {
    const { spec } = this.test;
    if (spec.valgrind && run.exitCode === VALGRIND_FOUND_ERRORS && spec.exitCode !== 1)
      return failure("valgrind found errors", run.output);
    return judgeRun(spec, run);
  }

  private async execute(fingerprint: string): Promise<Ending> {
    const { spec, file, args } = this.test;
    const leaks = spec.valgrind === "all" ? ["--leak-check=yes"] : [];
    const valgrind = spec.valgrind ? ["valgrind", "-q", `--error-exitcode=${VALGRIND_FOUND_ERRORS}`, ...leaks] : [];
    if (spec.valgrind && !findProgram("valgrind", { cwd: process.cwd(), env: process.env }))
      return { status: "skipped", reason: "valgrind is not installed" };
    const command = [...valgrind, placeBeside(file, this.program), ...parseCommandLine(args).programArguments];
    for (let attempt = 0; ; attempt++) {
      const run = await this.plan.observer.run(command, {
        seconds: spec.seconds ?? this.plan.seconds,
        input: spec.input,
        env: testEnvironment(),
        passes: (ended) => this.judge(ended) === undefined,
      });
      const fault = this.judge(run);
      const found = casesInOutput(run.output);
      const cases = found.length > 0 ? found : undefined;
      // A later attempt may have passed because of what an earlier one left behind.
      if (!fault) return { status: "passed", cases, fingerprint, reads: attempt === 0 ? run.reads : undefined };
      if (attempt >= (spec.retries ?? 0)) return { ...fault, cases };
    }
  }

  async conduct(): Promise<Ending> {
    const { test } = this;
    const build = await this.build();
    const isScript = test.command === "e" && test.spec.action === "run";
    const fault = isScript
      ? judgeRun(test.spec, build)
      : (judgeBuild(test, build) ?? (build.exitCode === 0 ? await this.checkCode() : undefined));
    if (fault) return fault;
    // Every test is built, so the executable stands for all that went into it, the output of `staticExec` included.
    const fingerprint = createHash("sha1")
      .update(JSON.stringify([test.spec, test.args, this.plan.seconds]))
      .update(this.runs ? readFileSync(this.program) : build.output)
      .digest("hex");
    const last = this.plan.lastEnding(test);
    const isSame = last?.fingerprint === fingerprint;
    if (!this.runs) return { status: isSame ? "unchanged" : "passed", fingerprint };
    const reads = isSame && last.reads ? (JSON.parse(last.reads) as Reads) : undefined;
    if (reads && stillHold(reads, testEnvironment()))
      return { status: "unchanged", fingerprint, reads, cases: casesOf(last!) };
    return this.turns.take(test.file, () => this.execute(fingerprint));
  }
}

export async function runCases(tests: readonly Case[], plan: Plan): Promise<void> {
  const stores = new Stores(plan.cacheRoot, tests);
  const builders = tests.slice(0, plan.lanes).map(() => new Builder(plan.executable));
  const turns = new Turns();
  const waiting = [...tests];
  const runNext = async (lane: number): Promise<void> => {
    const test = waiting.shift()!;
    const start = performance.now();
    plan.onStart(test);
    const verdict = await new Trial(test, stores.claim(test, lane), builders[lane], plan, turns)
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
