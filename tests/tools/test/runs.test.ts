// One project through a day of `nimq test`: choosing tests, running them again after edits, and reports.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inBrowser, screenshot, visibleTexts } from "../../support/browser.ts";
import { Project, temporaryFolder, unlessInstalled } from "../../support/nimq.ts";

const MARKUP = "<img src=x onerror=alert(1)> & ]]>";
const work = temporaryFolder();
const project = new Project({
  "shapes.nim": `
    proc area*(w, h: int): int = w * h
    proc label*(): string = "shape"
  `,
  "tests/nim.cfg": '--path:".."',
  "tests/math/tarea.nim": `
    import std/unittest, shapes
    test "area": check area(2, 3) == 6
  `,
  "tests/text/tlabel.nim": 'discard """\n  output: "shape"\n"""\nimport shapes\necho label()',
  "tests/text/tother.nim": 'discard """\n  targets: "objc"\n"""',
});

const nimqTest = (...args: string[]) => project.nimq("test", `--nimcache:${work}`, ...args);

async function verdicts(...args: string[]): Promise<string[]> {
  const { output } = await nimqTest(...args);
  return [...output.matchAll(/\] (PASS|FAIL) tests\/\w+\/(\w+)/g)]
    .map(([, verdict, name]) => `${name} ${verdict}`)
    .sort();
}

test("tests are chosen by file, glob, folder or category", async () => {
  const listed = async (...words: string[]) =>
    (await nimqTest("--list", ...words)).output.replace(/tests\/|\.nim/g, "");
  assert.equal(await listed(), "math/tarea\ntext/tlabel\ntext/tother");
  assert.equal(await listed("text"), "text/tlabel\ntext/tother");
  assert.equal(await listed("tests/**/t?[ar]*.nim", "tests/math/tarea"), "math/tarea\ntext/tlabel");
  assert.match(await listed("nothing"), /^Error: no tests found for 'nothing'/);
  assert.match(await listed("--chnged"), /^Error: invalid command line option: '--chnged'/);
  assert.match(await listed("--jobs:0"), /^Error: --jobs takes a number above 0/);
});

test("--changed runs the tests that an edit reaches, and no other", async () => {
  assert.deepEqual(await verdicts("--changed"), ["tarea PASS", "tlabel PASS"]);
  const again = await nimqTest("--changed");
  assert.match(again.output, /Run 2: 2 unchanged, 1 skipped/);
  assert.equal(again.exitCode, 0);
  project.edit("shapes.nim", "w * h", "h * w");
  assert.deepEqual(await verdicts("--changed"), ["tarea PASS"]);
  project.edit("tests/text/tlabel.nim", '"shape"', '"form"');
  assert.deepEqual(await verdicts("--changed"), ["tlabel FAIL"]);
  assert.deepEqual(await verdicts("--changed"), ["tlabel FAIL"]);
});

test("--failing runs the last failures until they pass", async () => {
  project.edit("shapes.nim", '"shape"', '"form"');
  assert.deepEqual(await verdicts("--failing"), ["tlabel PASS"]);
  assert.deepEqual(await verdicts("--failing"), []);
});

test("two stored runs can be compared", async () => {
  project.edit("shapes.nim", "h * w", "h + w");
  assert.match((await nimqTest()).output, /Check failed: area\(2, 3\) == 6/);
  const { output } = await nimqTest("--compare:5,8");
  assert.match(output, /\nnewly failing:\n {2}tests\/math\/tarea.nim\nfixed:\n {2}tests\/text\/tlabel.nim$/);
  assert.equal((await nimqTest("--runs")).output.split("\n").length, 8);
  assert.match((await nimqTest("--compare:5,99")).output, /^Error: there is no test run 99/);
});

test("the reports show a run, and keep a program's output as text", { skip: unlessInstalled("chromium") }, async () => {
  project.edit("shapes.nim", '"form"', `"${MARKUP}\\e"`);
  project.edit("shapes.nim", "h + w", "h * w");
  await nimqTest("--junit:out/junit.xml");
  await nimqTest("--report", "--html:out/report.html");
  await inBrowser(join(project.dir, "out/report.html"), async (page) => {
    await screenshot(page, "test-report");
    assert.equal(await page.textContent("h1"), "1 failed, 1 passed, 1 skipped");
    assert.deepEqual(await visibleTexts(page, ".change"), ["newly failing", "fixed"]);
    assert.deepEqual(await visibleTexts(page, "ins"), [`+${MARKUP}␛`]);
    assert.equal(await page.locator("img").count(), 0);
    await page.fill("#filter", "TEXT");
    assert.deepEqual(await visibleTexts(page, ".name"), ["tests/text/tlabel.nim", "tests/text/tother.nim"]);
    await page.uncheck("[name=skipped]");
    assert.deepEqual(await visibleTexts(page, ".name"), ["tests/text/tlabel.nim"]);

    const xml = JSON.stringify(readFileSync(join(project.dir, "out/junit.xml"), "utf8"));
    const parsed = await page.evaluate(`(() => {
      const doc = new DOMParser().parseFromString(${xml}, "text/xml");
      const suites = [...doc.querySelectorAll("testsuite")];
      const counts = suites.map((suite) => ["name", "tests", "failures", "skipped"].map((key) => suite.getAttribute(key)).join());
      return [doc.querySelector("parsererror"), counts, doc.querySelector("failure").textContent];
    })()`);
    assert.deepEqual(parsed, [null, ["tests/math,1,0,0", "tests/text,2,1,1"], `-form\n+${MARKUP}␛`]);
  });
});

test("a file that holds no results is refused, and left as it is", async () => {
  const notes = join(work, "notes.txt");
  writeFileSync(notes, "these are somebody's notes, and no database");
  assert.match((await nimqTest("--runs", `--results:${notes}`)).output, /^Error: cannot keep the test results in /);
  assert.match(readFileSync(notes, "utf8"), /somebody's notes/);
});

test("a build that hangs is ended, and the next test still runs", async () => {
  project.write({
    "slow/ta.nim": 'const never = staticExec("sleep 20")',
    "slow/tb.nim": 'discard """\n  action: reject\n"""\n)',
  });
  const { output } = await nimqTest("--jobs:1", "--timeout:3", "slow");
  assert.match(output, /FAIL slow\/ta.nim: the compiler timed out\n.*slow\/tb.nim/);
});
