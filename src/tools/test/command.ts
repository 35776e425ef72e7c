// `nimq test`: runs a project's tests, keeps their results, and reports on them.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { digest } from "../../ir/names.ts";
import { PRIVATE } from "../cache/folders.ts";
import { orThrow } from "../driver/outcome.ts";
import { userCacheDir, Work } from "../host/installation.ts";
import { makeFolder, UsageError } from "../driver/run.ts";
import type { Invocation, Tool } from "../cli/tool-table.ts";
import { type Case, casesOf, type Settled } from "./cases.ts";
import { comparisonText, runLine, TestConsole } from "./console.ts";
import { findTests } from "./discovery.ts";
import { History, type TestRun } from "./history.ts";
import { htmlReport } from "./html-report.ts";
import { Observer } from "./inputs/observer.ts";
import { junitReport } from "./junit.ts";
import { TEST_HELP } from "./options.ts";
import { readRequest, type Request } from "./request.ts";
import { runCases } from "./runner.ts";
import { mayHaveCases, narrowedTo } from "./unittest-cases.ts";
import { countOf, type Result } from "./verdict.ts";

const isOn = (value: string | undefined): boolean => value !== undefined && value !== "off";

function cacheFolder({ options }: Request, name: string): string {
  if (options.nimcache !== undefined) return orThrow(makeFolder(resolve(options.nimcache)));
  const folder = join(userCacheDir(process.env), name);
  mkdirSync(folder, { recursive: true, mode: PRIVATE });
  return folder;
}

function openHistory({ terminal }: Invocation, request: Request): History {
  if (request.options.results) return History.open(resolve(request.options.results));
  const path = join(cacheFolder(request, "tests"), `${basename(process.cwd())}_${digest(process.cwd())}.db`);
  return History.open(path, () =>
    terminal.line("err", `Warning: the test results in ${path} were damaged, and start anew`),
  );
}

function selectCases({ targets, compilerFlags, options }: Request, history: History): (Case | Settled)[] {
  const casesIn = (files: readonly string[]): (Case | Settled)[] =>
    files.flatMap((file) => casesOf(file, compilerFlags));
  if (!isOn(options.failing)) return casesIn(findTests(targets, process.cwd()));
  const endings = history.lastEndings();
  const failed = new Set([...endings.values()].filter(({ status }) => status === "failed").map(({ file }) => file));
  const files = targets.length > 0 ? findTests(targets, process.cwd()) : [...failed].filter(existsSync).sort();
  const isDue = ({ name }: Case | Settled): boolean => (endings.get(name)?.status ?? "failed") === "failed";
  return casesIn(files.filter((file) => failed.has(file))).filter(isDue);
}

function narrowedCases(request: Request, history: History): Case[] {
  return selectCases(request, history)
    .filter((test) => "spec" in test)
    .filter(({ spec, file }) => spec.action === "run" && mayHaveCases(readFileSync(file, "latin1")))
    .map((test) => narrowedTo(test, request.patterns));
}

async function runTests(
  { args, installation, terminal }: Invocation,
  request: Request,
  history: History,
): Promise<TestRun> {
  const started = new Date();
  const { colors = "auto", changed } = request.options;
  const isNarrowed = request.patterns.length > 0;
  const cases = isNarrowed ? narrowedCases(request, history) : selectCases(request, history);
  const endings = history.lastEndings();
  const isColored = colors === "auto" ? terminal.isOutputInteractive && !process.env.NO_COLOR : isOn(colors);
  const output = new TestConsole(terminal, isColored, cases.length);
  const results: Result[] = [];
  const onResult = (ended: Result): void => {
    const isIdle = isNarrowed && ended.status === "passed" && !ended.cases;
    const result: Result = isIdle ? { ...ended, status: "skipped", reason: "no case matches" } : ended;
    results.push(result);
    output.ended(result);
  };
  for (const test of cases)
    if ("verdict" in test) onResult({ ...test.verdict, name: test.name, file: test.file, seconds: 0 });
  await runCases(
    cases.filter((test) => "spec" in test),
    {
      executable: installation.executable,
      cacheRoot: cacheFolder(request, "projects"),
      lanes: request.lanes,
      seconds: request.seconds,
      observer: new Observer(cacheFolder(request, "tests")),
      // The mark that keeps a task from starting itself is set for some command lines only.
      env: { ...process.env, NIMQ_TASK: undefined },
      lastEnding: ({ name }) => (isOn(changed) ? endings.get(name) : undefined),
      onStart: ({ name }) => output.started(name),
      onResult,
    },
  );
  const seconds = (Date.now() - started.getTime()) / 1000;
  const run = history.run(
    history.add({ started: started.toISOString(), seconds, arguments: args.join(" "), results }, isNarrowed),
  );
  output.summarize(run);
  installation.finished(Work.Nothing);
  return run;
}

/** `numbers` holds up to `count` run numbers. Those left out are the latest runs. */
function storedRuns(history: History, numbers: string, count: number): TestRun[] {
  const given = numbers === "" ? [] : numbers.split(",");
  if (given.length > count || !given.every((word) => /^\d+$/.test(word)))
    throw new UsageError(`'${numbers}' does not name test runs; 'nimq test --runs' lists their numbers`);
  const ids = [...given.map(Number), ...(given.length < count ? history.runIds().slice(given.length - count) : [])];
  if (ids.length < count) throw new UsageError(`this takes ${count} stored test runs, and there are ${ids.length}`);
  return ids.map((id) => history.run(id));
}

function writeReports({ options }: Request, run: TestRun, history: History): void {
  const write = (path: string, text: string): void => {
    orThrow(makeFolder(dirname(resolve(path))));
    writeFileSync(path, text);
  };
  const earlier = history.runIds().findLast((id) => id < run.id);
  if (options.junit) write(options.junit, junitReport(run));
  if (options.html) write(options.html, htmlReport(run, earlier === undefined ? undefined : history.run(earlier)));
}

async function serve(invocation: Invocation, request: Request, history: History): Promise<number> {
  const { runs, compare, report, list } = request.options;
  const print = (lines: readonly string[]): void => lines.forEach((line) => invocation.terminal.line("out", line));
  if (isOn(runs)) print(history.runIds().map((id) => runLine(history.run(id))));
  else if (isOn(list)) print(selectCases(request, history).map(({ name }) => name));
  else if (compare !== undefined) print([comparisonText(...(storedRuns(history, compare, 2) as [TestRun, TestRun]))]);
  else if (report !== undefined) {
    const [run] = storedRuns(history, report, 1);
    writeReports(request, run, history);
    print([runLine(run)]);
  } else {
    const run = await runTests(invocation, request, history);
    writeReports(request, run, history);
    if (request.patterns.length > 0 && countOf(run.results, "skipped") === run.results.length)
      throw new UsageError(`no unittest case matches '${request.patterns.join("' or '")}'`);
    return countOf(run.results, "failed") > 0 ? 1 : 0;
  }
  return 0;
}

export const command: Tool = async (invocation) => {
  const request = readRequest(invocation.args);
  if (request.options.help !== undefined) return (invocation.terminal.line("out", TEST_HELP), 0);
  const history = openHistory(invocation, request);
  try {
    return await serve(invocation, request, history);
  } finally {
    history.close();
  }
};
