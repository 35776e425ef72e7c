// The single cases of `unittest` programs: choosing them, and their place in the reports.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Project, temporaryFolder } from "../../support/nimq.ts";

const work = temporaryFolder();
const project = new Project({
  "tests/tsums.nim": `
    import std/unittest
    suite "sums <&>":
      test "small, and \\"quoted\\"": check 1 + 1 == 2
      test "large":
        echo "adding"
        check 10 + 10 == 21
      test "later": skip()
    test "alone": check true
  `,
  "tests/tplain.nim": "doAssert true",
});

const nimqTest = (...args: string[]) => project.nimq("test", `--nimcache:${work}`, ...args);

/** `classname name outcome`. */
async function reported(...args: string[]): Promise<string[]> {
  await nimqTest(`--junit:${join(work, "junit.xml")}`, ...args);
  const cases = readFileSync(join(work, "junit.xml"), "utf8").matchAll(
    /<testcase name="(.*?)" classname="(.*?)".*?><\/?(\w+)/g,
  );
  return [...cases].map(([, name, group, tag]) =>
    `${group} ${name} ${tag === "testcase" ? "passed" : tag}`.replace(/&[#\w]+;/g, "?"),
  );
}

test("each case is reported by itself", async () => {
  const { output, exitCode } = await nimqTest(`--html:${join(work, "run.html")}`);
  assert.equal(exitCode, 1);
  assert.match(output, /Failed:\n {2}tests\/tsums.nim\n {4}sums <&>::large\n/);
  assert.match(
    readFileSync(join(work, "run.html"), "utf8"),
    /sums &.*::large<\/span><pre class="log">adding\n.*Check failed/,
  );
  assert.deepEqual(await reported("--report"), [
    "tests tplain.nim passed",
    "tests/tsums.nim::sums ??? small, and ?quoted? passed",
    "tests/tsums.nim::sums ??? large failure",
    "tests/tsums.nim::sums ??? later skipped",
    "tests/tsums.nim alone passed",
  ]);
});

test("--case runs only those that match, and leaves the file's failure on record", async () => {
  assert.deepEqual(await reported('--case:sums*::small, and "quoted"', "--case:alone"), [
    "tests/tsums.nim::sums ??? small, and ?quoted? passed",
    "tests/tsums.nim alone passed",
  ]);
  assert.equal((await nimqTest("--failing", "--list")).output, "tests/tsums.nim");
  const { output, exitCode } = await nimqTest("--case:absent");
  assert.deepEqual([exitCode, output.split("\n").at(-1)], [1, "Error: no unittest case matches 'absent'"]);
});

test("a test that --changed passes over keeps its cases", async () => {
  project.edit("tests/tsums.nim", "21", "20");
  const first = await reported("--changed");
  assert.equal(first[2], "tests/tsums.nim::sums ??? large passed");
  assert.deepEqual(await reported("--changed"), first);
});
