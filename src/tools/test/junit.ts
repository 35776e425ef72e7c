// A test run as JUnit XML, with one suite for each folder.
import { basename, dirname } from "node:path";
import { type Markup, markup } from "../../queries/doc/html.ts";
import type { TestRun } from "./history.ts";
import { countOf, type Result } from "./verdict.ts";

function totals(results: readonly Result[], seconds: number): Markup {
  const [failures, skipped] = [countOf(results, "failed"), countOf(results, "skipped")];
  return markup`tests="${results.length}" failures="${failures}" errors="0" skipped="${skipped}" time="${seconds.toFixed(3)}"`;
}

function testCase({ name, file, status, seconds, reason, diff, log }: Result): Markup {
  const own = basename(file) + name.slice(file.length);
  const details = [diff, log].filter(Boolean).join("\n");
  return markup`    <testcase name="${own}" classname="${dirname(file)}" file="${file}" time="${seconds.toFixed(3)}">${[
    status === "failed" && markup`<failure message="${reason}">${details}</failure>`,
    status === "skipped" && markup`<skipped message="${reason}"/>`,
  ]}</testcase>\n`;
}

export function junitReport({ started, seconds, results }: TestRun): string {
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
