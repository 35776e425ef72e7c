// A test run as JUnit XML, with one suite for each folder. Each case of a `unittest` program is a test of its own.
import { basename, dirname } from "node:path";
import { type Markup, markup } from "../../queries/doc/html.ts";
import type { TestRun } from "./history.ts";
import { countOf, type Result } from "./verdict.ts";

function totals(results: readonly Result[], seconds: number): Markup {
  const [failures, skipped] = [countOf(results, "failed"), countOf(results, "skipped")];
  return markup`tests="${results.length}" failures="${failures}" errors="0" skipped="${skipped}" time="${seconds.toFixed(3)}"`;
}

interface Entry extends Result {
  readonly group: string;
}

/** A program that fails outside its cases, as by a crash, has an entry of its own too. */
function entriesOf(result: Result): Entry[] {
  const { file, cases = [] } = result;
  const whole = { ...result, group: dirname(file), name: basename(file) + result.name.slice(file.length) };
  const parts = cases.map(({ suite, ...own }) => ({
    ...own,
    file,
    group: suite ? `${result.name}::${suite}` : result.name,
    seconds: result.seconds / cases.length,
    reason: own.status === "failed" ? (own.log?.trim().split("\n")[0] ?? "it failed") : "it skips itself",
  }));
  // `unittest` exits with 1 after a failed case, which a spec may expect.
  const isExplained =
    result.status === "failed" ? countOf(cases, "failed") > 0 && result.reason === "it exits with 1" : cases.length > 0;
  const isExpected = result.status !== "failed" && countOf(cases, "failed") > 0;
  return isExpected ? [whole] : isExplained ? parts : [...parts, whole];
}

function testCase({ name, group, file, status, seconds, reason, diff, log }: Entry): Markup {
  const details = [diff, log].filter(Boolean).join("\n");
  return markup`    <testcase name="${name}" classname="${group}" file="${file}" time="${seconds.toFixed(3)}">${[
    status === "failed" && markup`<failure message="${reason}">${details}</failure>`,
    status === "skipped" && markup`<skipped message="${reason}"/>`,
  ]}</testcase>\n`;
}

export function junitReport({ started, seconds, results: programs }: TestRun): string {
  const results = programs.flatMap(entriesOf);
  const suites = [...new Set(results.map(({ file }) => dirname(file)))].map((folder) => {
    const own = results.filter(({ file }) => dirname(file) === folder);
    const time = own.reduce((sum, result) => sum + result.seconds, 0);
    return markup`  <testsuite name="${folder}" timestamp="${started.slice(0, 19)}" ${totals(own, time)}>
${own.map(testCase)}  </testsuite>\n`;
  });
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="nimq test" ${totals(results, seconds)}>
${suites}</testsuites>\n`.text;
}
