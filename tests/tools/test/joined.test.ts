// Many plain tests of one folder are built as one program, and each still runs alone.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Project, temporaryFolder } from "../../support/nimq.ts";

const NUMBERS = [...Array(11).keys()];
const work = temporaryFolder();
const project = new Project({
  "library.nim": `var calls* = 0\n${NUMBERS.map((n) => `proc f${n}*(): int = (inc calls; ${n}0)\n`).join("")}`,
  ...Object.fromEntries(
    NUMBERS.map((n) => [
      `tests/t${n}.nim`,
      `discard """\n  output: "true 1"\n"""\nimport ../library\nwhen isMainModule: echo f${n}() >= ${n}0, " ", calls\n`,
    ]),
  ),
  "tests/tapart.nim": 'discard """\n  joinable: false\n"""\n',
});

/** The tests that ran, each after its result. */
async function ran(): Promise<string[]> {
  const { output } = await project.nimq("test", "--changed", `--nimcache:${work}`);
  return [...output.matchAll(/\] (PASS|FAIL)\w* tests\/(\w+)/gi)]
    .map(([, result, name]) => `${result} ${name}`.toLowerCase())
    .sort();
}

const programs = (): string[] =>
  readdirSync(work)
    .flatMap((name) => /^(tests_joined|t\w+(?=_t_))/.exec(name)?.[0] ?? [])
    .sort();

test("joined tests pass from one build, and an edit runs only the one that reaches it", async () => {
  assert.deepEqual(await ran(), [...NUMBERS, "apart"].map((n) => `pass t${n}`).sort());
  assert.deepEqual(programs(), ["tapart", "tests_joined"]);
  assert.ok(!existsSync(join(project.dir, "tests/t0")));
  project.edit("library.nim", "proc f3*(): int = (inc calls; 30)", "\nproc f3*(): int = (inc calls; 31)");
  assert.deepEqual(await ran(), ["pass t3"]);
});

test("a test that fails, or does not compile, is judged as a program of its own", async () => {
  project.edit("library.nim", "; 40)", "; 39)");
  project.edit("tests/t5.nim", "f5()", "missing()");
  assert.deepEqual(await ran(), ["fail t4", "fail t5"]);
  assert.deepEqual(programs(), ["t4", "t5", "tapart", "tests_joined"]);
  project.edit("library.nim", "; 39)", "; 40)");
  project.edit("tests/t5.nim", "missing()", "f5()");
  assert.deepEqual(await ran(), ["pass t4", "pass t5"]);
  assert.deepEqual(await ran(), []);
});

test("tests whose modules share a compile-time variable are not joined", async () => {
  project.edit("library.nim", "var calls*", "var seen* {.compileTime.} = 0\nvar calls*");
  project.edit("tests/t1.nim", "when isMainModule", "static: inc seen\nwhen isMainModule");
  project.edit("tests/t2.nim", "when isMainModule", "static: doAssert seen == 1\nwhen isMainModule");
  assert.ok((await ran()).includes("fail t2"));
});
