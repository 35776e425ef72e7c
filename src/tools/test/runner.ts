// Builds, runs and judges the cases, several at a time.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { findProgram } from "../../backend/toolchain/programs.ts";
import { isUnitOf } from "../../backend/c/names.ts";
import { BACKENDS } from "../../ir/settings.ts";
import { NODE_WORDS } from "../driver/run.ts";
import type { Captured } from "../process/capture.ts";
import { parseCommandLine } from "../cli/command-line.ts";
import type { Environment } from "../host/installation.ts";
import type { Member } from "../worker/joined-build.ts";
import { Builder } from "./builder.ts";
import type { Case } from "./cases.ts";
import { casesOf, type LastEnding } from "./history.ts";
import type { Observer } from "./inputs/observer.ts";
import { type Reads, stillHold } from "./inputs/state.ts";
import { batchesOf } from "./joining.ts";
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
  readonly env: Environment;
  /** How a test last ended, if that may spare it a run. */
  lastEnding(test: Case): LastEnding | undefined;
  onStart(test: Case): void;
  onResult(result: Result): void;
}

type Ending = Verdict & Pick<Result, "fingerprint" | "reads">;

const VALGRIND_FOUND_ERRORS = 97;
const BUILDING: readonly string[] = [...BACKENDS, "r"];
const JOINED_PROGRAM = "tests";

/** One test on its way through one lane. */
class Trial {
  private readonly program: string;

  constructor(
    private readonly test: Case,
    private readonly folder: string,
    private readonly builder: Builder,
    private readonly plan: Plan,
    private readonly turns: Turns,
    /** If the folder is that of a joined program. */
    private readonly member?: Member,
  ) {
    this.program = join(folder, member ? JOINED_PROGRAM : basename(test.file, ".nim"));
  }

  private get env(): Environment {
    return { ...this.plan.env, ...this.member?.env };
  }

  /** A script runs as it is compiled, and the other commands leave nothing to run. */
  private get runs(): boolean {
    return this.test.spec.action === "run" && BUILDING.includes(this.test.command);
  }

  private build(...flags: string[]): Promise<Captured> {
    const { args, command } = this.test;
    const output = BUILDING.includes(command) ? [`--out:${this.program}`] : [];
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
    if (this.test.onNode) return judgeCode(spec, readFileSync(this.program, "latin1"));
    const units = (): string[] =>
      readdirSync(this.folder)
        .filter((name) => /\.c(pp)?$/.test(name) && isUnitOf(name, realpathSync(file)))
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
    const placed = this.test.onNode ? this.program : placeBeside(file, this.program);
    const command = [...(this.test.onNode ? NODE_WORDS : valgrind), placed, ...parseCommandLine(args).programArguments];
    for (let attempt = 0; ; attempt++) {
      const run = await this.plan.observer.run(command, {
        seconds: spec.seconds ?? this.plan.seconds,
        input: spec.input,
        env: this.env,
        passes: (ended) => this.judge(ended) === undefined,
      });
      // Started by hand, it would run every test.
      if (this.member && placed !== this.program) rmSync(placed, { force: true });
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
    return this.runUnlessUnchanged(this.runs ? readFileSync(this.program) : build.output);
  }

  async runUnlessUnchanged(code: Buffer | string): Promise<Ending> {
    const { test } = this;
    const fingerprint = createHash("sha1")
      .update(JSON.stringify([test.spec, test.args, this.plan.seconds]))
      .update(code)
      .digest("hex");
    const last = this.plan.lastEnding(test);
    const isSame = last?.fingerprint === fingerprint;
    if (!this.runs) return { status: isSame ? "unchanged" : "passed", fingerprint };
    const reads = isSame && last.reads ? (JSON.parse(last.reads) as Reads) : undefined;
    if (reads && stillHold(reads, this.env)) return { status: "unchanged", fingerprint, reads, cases: casesOf(last!) };
    return this.turns.take(test.file, () => this.execute(fingerprint));
  }
}

class Runner {
  private readonly builders: Builder[];
  private readonly turns = new Turns();
  private readonly stores: Stores;

  constructor(
    tests: readonly Case[],
    private readonly plan: Plan,
  ) {
    this.stores = new Stores(plan.cacheRoot, tests);
    this.builders = tests.slice(0, plan.lanes).map(() => new Builder(plan.executable));
  }

  private async inLanes<T>(tasks: readonly T[], work: (task: T, lane: number) => Promise<void>): Promise<void> {
    const waiting = [...tasks];
    const drain = async (_: Builder, lane: number): Promise<void> => {
      while (waiting.length > 0) await work(waiting.shift()!, lane);
    };
    await Promise.all(this.builders.map(drain));
  }

  /** `conduct` gives nothing if it leaves the test unsettled. */
  private async settle(test: Case, conduct: () => Promise<Ending | undefined>): Promise<boolean> {
    const start = performance.now();
    this.plan.onStart(test);
    const ending = await conduct().catch((error: Error) => failure(error.message));
    const seconds = (performance.now() - start) / 1000;
    if (ending) this.plan.onResult({ ...ending, name: test.name, file: test.file, seconds });
    return ending !== undefined;
  }

  /** Gives the tests that it has settled. One that fails among others may pass alone, so only its own program can fail it. */
  async runJoined(batches: readonly Case[][]): Promise<Set<Case>> {
    const { plan, builders, turns } = this;
    const built: { test: Case; folder: string; member: Member }[] = [];
    await this.inLanes(batches, async (batch, lane) => {
      const [[first], folder] = [batch, this.stores.joinedFolder(batch)];
      const args = first.args.toSpliced(-1, 0, `--nimcache:${folder}`, `--out:${join(folder, JOINED_PROGRAM)}`);
      const members = await builders[lane].join({ args, files: batch.map(({ file }) => file) }, plan.seconds);
      for (const test of batch) if (members[test.file]) built.push({ test, folder, member: members[test.file]! });
    });
    const settled = new Set<Case>();
    await this.inLanes(built, async ({ test, folder, member }, lane) => {
      const trial = new Trial(test, folder, builders[lane], plan, turns, member);
      const unlessFailed = (ending: Ending): Ending | undefined => (ending.status === "failed" ? undefined : ending);
      if (await this.settle(test, () => trial.runUnlessUnchanged(member.fingerprint).then(unlessFailed)))
        settled.add(test);
    });
    return settled;
  }

  async runApart(tests: readonly Case[]): Promise<void> {
    const { plan, stores, builders, turns } = this;
    const run = async (test: Case, lane: number): Promise<void> => {
      await this.settle(test, () => new Trial(test, stores.claim(test, lane), builders[lane], plan, turns).conduct());
      stores.release(test);
    };
    // The others start from the first test's store, instead of each checking the same modules.
    const ahead = stores.isEmpty && tests.length > plan.lanes ? 1 : 0;
    if (ahead > 0) await run(tests[0], 0);
    await this.inLanes(tests.slice(ahead), run);
  }

  async close(): Promise<void> {
    await Promise.all(this.builders.map((builder) => builder.close()));
  }
}

export async function runCases(tests: readonly Case[], plan: Plan): Promise<void> {
  const runner = new Runner(tests, plan);
  try {
    const settled = await runner.runJoined(batchesOf(tests));
    await runner.runApart(tests.filter((test) => !settled.has(test)));
  } finally {
    await runner.close();
  }
}
