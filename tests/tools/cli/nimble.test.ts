// The real nimble, with nimq as its compiler and no network.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { execute, NIMQ, Project, unlessInstalled } from "../../support/nimq.ts";

const manifest = (rest: string) =>
  `version = "1.2.0"\nauthor = "a"\ndescription = "d"\nlicense = "MIT"\nsrcDir = "src"\n${rest}`;

const project = new Project({
  "packages/packages_official.json": "[]",
  "greet/greet.nimble": manifest(""),
  "greet/src/greet.nim": 'proc greeting*(name: string): string = "Hello, " & name',
  "app/app.nimble": manifest(`bin = @["app"]
requires "nim >= 2.0.0", "greet >= 1.0"
task stamp, "Writes the version":
  writeFile("stamp.txt", version & " " & commandLineParams[^1])
  echo "stamped ", readFile("stamp.txt")
`),
  "app/src/app.nim":
    'import greet\nconst NimblePkgVersion {.strdefine.} = ""\necho greeting("app " & NimblePkgVersion)',
  "app/tests/tgreet.nim": 'import greet\ndoAssert greeting("you") == "Hello, you"\necho "greeted"',
  "alone/main.nim": 'import greet\necho greeting("script")',
});

const packages = join(project.dir, "packages");
const skip = unlessInstalled("nimble") || unlessInstalled("unshare");

function offline(folder: string, command: readonly string[], env: object = {}) {
  const isolation = process.getuid?.() === 0 ? ["-n"] : ["-rn"];
  return execute("unshare", [...isolation, ...command], { cwd: join(project.dir, folder), env });
}

const tryNimble = (folder: string, ...args: string[]) =>
  offline(folder, ["nimble", `--nim:${NIMQ}`, `--nimbleDir:${packages}`, "--offline", "-y", ...args], {
    TMPDIR: project.dir,
  });

async function nimble(folder: string, ...args: string[]): Promise<string> {
  const { exitCode, output } = await tryNimble(folder, ...args);
  assert.equal(exitCode, 0, output);
  return output;
}

test("nimble builds, runs and tests a package that has a local dependency", { skip }, async () => {
  await nimble("greet", "install");
  await nimble("app", "build");
  assert.equal((await execute(join(project.dir, "app/app"), [], { cwd: project.dir })).output, "Hello, app 1.2.0");
  project.edit("app/src/app.nim", '"app "', '"edited "');
  assert.match(await nimble("app", "run"), /^Hello, edited 1\.2\.0$/m);
  assert.match(await nimble("app", "test"), / greeted$/m);
  project.edit("app/tests/tgreet.nim", "Hello", "Goodbye");
  const failed = await tryNimble("app", "test");
  assert.match(failed.output, /tgreet\.nim\(2, 1\) `greeting/);
  assert.notEqual(failed.exitCode, 0);
});

test("nimble runs a package's task", { skip }, async () => {
  assert.match(await nimble("app", "stamp", "now"), /stamped 1\.2\.0 now/);
});

test("a plain build finds what nimble has installed, and obeys nimble.paths", { skip }, async () => {
  const run = ["r", "--hints:off"];
  assert.equal((await offline("alone", [NIMQ, ...run, "main.nim"], { NIMBLE_DIR: packages })).output, "Hello, script");
  assert.match((await offline("app", [NIMQ, ...run, "src/app.nim"])).output, /cannot open file: greet/);
  await nimble("app", "setup");
  assert.ok(existsSync(join(project.dir, "app/nimble.paths")));
  assert.equal((await offline("app", [NIMQ, ...run, "src/app.nim"])).output, "Hello, edited ");
});
