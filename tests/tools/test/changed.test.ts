// `nimq test --changed` runs a test again when anything that it read as it ran has changed, and only then.
import assert from "node:assert/strict";
import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import Sqlite from "better-sqlite3";
import { migrate, readMigrations } from "../../../src/engine/store/database.ts";
import { History } from "../../../src/tools/test/history.ts";
import { execute, NIMQ, Project, temporaryFolder } from "../../support/nimq.ts";

const work = temporaryFolder();
const project = new Project({
  "data.txt": "1",
  "other.txt": "1",
  "piped.txt": "1",
  "built.txt": "1",
  "folder/a": "",
  "tool.sh": "#!/bin/sh\nls piped.txt\ncat piped.txt\n",
  "tests/tdata.nim": 'discard readFile("data.txt")',
  "tests/tlink.nim": 'discard readFile("link.txt")',
  "tests/tlisting.nim": 'import std/os\nfor entry in walkDir("folder"): discard',
  "tests/tmissing.nim": 'import std/os\ndiscard fileExists("absent.txt")',
  "tests/tvariable.nim": 'import std/os\ndiscard getEnv("ASKED")\ndoAssert not existsEnv("LD_PRELOAD")',
  "tests/tchild.nim": 'import std/os\ndoAssert execShellCmd("./tool.sh") == 0',
  "tests/tloaded.nim": 'proc f(): cint {.importc, dynlib: "./libf.so".}\ndiscard f()',
  "tests/tlinked.nim": '{.passL: "-L. -lf -Wl,-rpath,.".}\nproc f(): cint {.importc.}\ndiscard f()',
  "tests/tstatic.nim": '{.passL: "-static".}\ndiscard readFile("data.txt")',
  "tests/tbuilt.nim": 'const text = staticExec("cat ../built.txt")\necho text',
  "tests/tscratch.nim": `
    import std/os
    createDir "scratch"
    writeFile "scratch/a", "a"
    doAssert readFile("scratch/a") == "a"
    removeDir "scratch"
  `,
});

async function buildLibrary(value: number): Promise<void> {
  const input = `int f(void) { return ${value}; }`;
  await execute("cc", ["-shared", "-fPIC", "-o", "libf.so", "-x", "c", "-"], { cwd: project.dir, input });
}

function link(target: string): void {
  rmSync(join(project.dir, "link.txt"), { force: true });
  symlinkSync(target, join(project.dir, "link.txt"));
}

/** The names of the tests that ran, all of which must pass. */
async function ran(env: object = {}, folder = "tests"): Promise<string> {
  const args = ["test", "--changed", `--nimcache:${work}`, folder];
  const { output, exitCode } = await execute(NIMQ, args, { cwd: project.dir, env });
  assert.equal(exitCode, 0, output);
  return [...output.matchAll(/\] PASS \w+\/t(\w+)/g)]
    .map(([, name]) => name)
    .sort()
    .join(" ");
}

test("a test that has passed rests, even if it makes and removes files", async () => {
  chmodSync(join(project.dir, "tool.sh"), 0o755);
  link("data.txt");
  await buildLibrary(1);
  assert.equal((await ran()).split(" ").length, 11);
  project.write({ "unread.txt": "", "folder/a": "only its name was read" });
  assert.equal(await ran(), "");
});

test("files, folders, links, libraries and the reads of other programs are inputs", async () => {
  project.write({ "data.txt": "2", "folder/b": "", "built.txt": "2" });
  assert.equal(await ran(), "built data link listing static");
  project.write({ "absent.txt": "", "piped.txt": "2" });
  link("other.txt");
  await buildLibrary(2);
  assert.equal(await ran(), "child link linked loaded missing");
});

test("a variable is an input of the tests that ask for it, and of those that may", async () => {
  assert.equal(await ran({ UNASKED: "1" }), "child loaded static");
  assert.equal(await ran({ UNASKED: "1", ASKED: "1" }), "child loaded static variable");
});

test("a test whose inputs cannot be known runs every time, undisturbed", async () => {
  project.write({
    "always/tsocket.nim":
      'proc socket(a, b, c: cint): cint {.importc, header: "<sys/socket.h>".}\ndiscard socket(1, 1, 0)',
    "always/tcounter.nim": 'writeFile "other.txt", readFile("other.txt") & "1"',
    "always/tsanitized.nim":
      '{.passC: "-fsanitize=address", passL: "-fsanitize=address".}\ndiscard readFile("/proc/uptime")',
    "always/tsignals.nim": `
      import std/posix
      var action = Sigaction(sa_handler: proc (signal: cint) {.noconv.} = discard)
      discard sigaction(SIGALRM, action)
      discard ualarm(50, 50)
      for i in 1 .. 5000: doAssert access("/proc/self/mounts", R_OK) == 0
    `,
  });
  for (let round = 0; round < 2; round++) assert.equal(await ran({}, "always"), "counter sanitized signals socket");
});

test("results of version 1 are kept, and hold no reads", () => {
  const path = join(temporaryFolder(), "results.db");
  const old = new Sqlite(path);
  migrate(old, readMigrations("test-results").slice(0, 1));
  old.exec(`INSERT INTO runs VALUES (1, '2026-01-01T00:00:00Z', 1, 'test');
    INSERT INTO results VALUES (1, 'ta.nim', 'ta.nim', 'passed', 1, NULL, NULL, NULL);
    INSERT INTO latest VALUES ('ta.nim', 'ta.nim', 'passed', 'abc')`);
  old.close();
  const history = History.open(path);
  assert.equal(history.run(1).results[0].status, "passed");
  assert.deepEqual(
    [...history.lastEndings().values()],
    [{ name: "ta.nim", file: "ta.nim", status: "passed", fingerprint: "abc", reads: null, cases: null }],
  );
  history.close();
});
