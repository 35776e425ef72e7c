// Programs of Nim that speak to the C compiler through pragmas and options.
import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { execute, Project, temporaryFolder } from "../../support/nimq.ts";

const giving = (name: string, value: string) => `int ${name}(void) { return ${value}; }`;

test("the compile and link pragmas search and match as in Nim, and a rebuild follows what they find", async () => {
  const project = new Project({
    "main.nim": `
      import std/envvars
      {.compile: "a.c".}
      {.compile: ("c/*/b[0-9]?.c", "$1.o").}
      {.link: "linked".}
      {.passC: "-I" & currentSourcePath[0 .. ^9] & "josé".}
      static: putEnv("CPATH", "more")
      proc a(): cint {.importc.}
      proc b(): cint {.importc.}
      proc c(): cint {.importc.}
      proc twice(x: int): int {.importc, header: "twice.h".}
      echo a(), b(), c(), twice(2)
    `,
    "vendor/a.c": `#include <one.h>\n${giving("a", "ONE")}`,
    "more/one.h": "#define ONE 1",
    "c/x/b1x.c": giving("b", "2"),
    "c/x/b1.c": "not C",
    "c/.hidden/b1x.c": "not C",
    "vendor/linked.c": giving("c", "3"),
    "josé/twice.h": '#include "nimbase.h"\nstatic N_INLINE(NI, twice)(NI x) { return 2 * x; }',
  });
  await execute("gcc", ["-c", "linked.c"], { cwd: join(project.dir, "vendor") });
  assert.equal(await project.run("--path:vendor"), "1234");
  project.write({ "a.c": giving("a", "5"), "c/x/b1x.c": null, "c/y/b2y.c": giving("b", "6") });
  assert.equal(await project.run("--path:vendor"), "5634");
});

test("--compileOnly lists the commands that build the program", async () => {
  const [project, cache] = [new Project({ "main.nim": "echo 7" }), temporaryFolder()];
  await project.nimq("c", "--compileOnly", `--nimcache:${cache}`, "main.nim");
  const { compile, linkcmd } = JSON.parse(readFileSync(join(cache, "main.json"), "utf8"));
  const script = [...compile.map(([, command]) => command), linkcmd, "./main"].join("\n");
  assert.equal((await execute("sh", ["-ec", script], { cwd: project.dir })).output, "7");
});

test("flags alone make a shared library, with debug information, from a source with any name", async () => {
  const project = new Project({ 'a"b/lib.nim': 'proc f(n: int): int {.exportc, dynlib.} = len($n & "x")' });
  const flags = ["-g", "--noMain", "--passC:-fPIC", "--passL:-shared", "-o:liba.so", "--hints:off"];
  assert.equal((await project.nimq("c", ...flags, 'a"b/lib.nim')).output, "");
  assert.match((await execute("nm", ["-D", "liba.so"], { cwd: project.dir })).output, / T f$/m);
});

test("a module is one module by whatever link it is reached, and a rebuild follows the link", async () => {
  const project = new Project({
    "real/state.nim": "var counter* = 0",
    "other/state.nim": "var counter* = 0",
    "b.nim": "import link/state\nproc bump*() = inc counter",
    "main.nim": "import real/state, b\nbump()\necho counter",
  });
  symlinkSync("real", join(project.dir, "link"));
  assert.equal(await project.run(), "1");
  await execute("ln", ["-sfn", "other", "link"], { cwd: project.dir });
  assert.equal(await project.run(), "0");
});
