// The `nimq` command as a user meets it.
import assert from "node:assert/strict";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { execute, firstError, NIMQ, Project, temporaryFolder } from "../../support/nimq.ts";

const hello = () => new Project({ "main.nim": 'echo "hello"' });
const errorsIn = (output: string) => output.match(/ Error: /g)?.length ?? 0;

describe("the command line", { concurrency: 2 }, () => {
  test("--version starts with the line that nimble reads", async () => {
    assert.match((await hello().nimq("--version")).stdout, /^Nim Compiler Version 2\.2\.6 \[\w+: \w+\]\nnimq \d/);
    assert.match((await hello().nimq("--help")).stdout, /usage: nimq/);
  });

  test("a mistake gets one line and exit code 1", async () => {
    const project = hello();
    const mistakes = {
      "c absent": `cannot open '${project.dir}/absent.nim'`,
      "c --fast main": "invalid command line option: '--fast'",
      c: "command expects a filename",
      "biuld main": "invalid command: biuld",
      "objc main": "not implemented in nimq: the command 'objc'",
      "c main -d:x": "arguments can only be given if the '--run' option is selected; options go before the file",
      "c --out:main.nim main": `the output would overwrite the source file ${project.dir}/main.nim`,
      "c --gcc.exe:absent-cc main": "cannot find the C compiler 'absent-cc'; install it, or choose another with --cc",
      "c --lib:. main": `no standard library in ${project.dir}; name the lib folder of Nim 2.2.6 with --lib or NIMQ_LIB`,
    };
    for (const [line, message] of Object.entries(mistakes)) {
      const { exitCode, output } = await project.nimq(...line.split(" "));
      assert.deepEqual([exitCode, output], [1, `Error: ${message}`]);
    }
  });

  test("c writes the executable beside the source, and r leaves the folder alone", async () => {
    const project = hello();
    assert.equal((await project.nimq("r", "main")).stdout, "hello");
    assert.deepEqual(readdirSync(project.dir), ["main.nim"]);
    assert.equal((await project.nimq("c", "-r", "main.nim")).stdout, "hello");
    await project.nimq("c", "--outdir:out/bin", "main.nim");
    assert.ok(existsSync(join(project.dir, "main")) && existsSync(join(project.dir, "out/bin/main")));
  });

  test("-r passes on arguments and standard input, and a failed run is an error", async () => {
    const project = new Project({ "main.nim": "import std/cmdline\necho commandLineParams(), stdin.readLine\nquit 3" });
    const result = await execute(NIMQ, ["r", "main", "a b", "--c", "$HOME"], { cwd: project.dir, input: "in\n" });
    assert.deepEqual([result.exitCode, result.stdout], [1, '@["a b", "--c", "$HOME"]in']);
    assert.match(result.output, /Error: execution of an external program failed: .*exit code 3/);
  });

  test("a program may come from --eval or from standard input", async () => {
    const cwd = temporaryFolder();
    assert.equal((await execute(NIMQ, ["r", "--eval:echo 6 * 7"], { cwd })).stdout, "42");
    assert.equal((await execute(NIMQ, ["r", "-"], { cwd, input: 'echo "é".len' })).stdout, "2");
  });

  test("folders may hold spaces, quotes and other alphabets", async () => {
    const project = new Project({ 'dé j"à #1/main.nim': "import b\necho one", 'dé j"à #1/b.nim': "const one* = 1" });
    const result = await project.nimq("r", "--nimcache:ca che", 'dé j"à #1/main.nim');
    assert.equal(result.stdout, "1", result.output);
  });

  test("c stops at the first error, check and --errorMax go on", async () => {
    const project = new Project({ "main.nim": 'echo 1\nlet a: int = "a"\nlet b: int = "b"\nlet c: int = "c"' });
    const build = await project.tryBuild();
    assert.ok(build.output.startsWith(`${project.dir}/main.nim(2, 14) Error: `), build.output);
    assert.deepEqual([build.exitCode, errorsIn(build.output), existsSync(project.program)], [1, 1, false]);
    assert.equal(errorsIn((await project.tryBuild("--errorMax:2")).output), 2);
    assert.equal(errorsIn((await project.check()).output), 3);
    project.edit("main.nim", "echo 1\n", "echo 1\n\n\n");
    assert.equal(firstError((await project.tryBuild()).output), "main.nim:4");
  });

  test("warnings and compile-time output are printed again by a cached build, and obey their switches", async () => {
    const project = new Project({ "main.nim": 'proc old() {.deprecated.} = discard\nold()\nstatic: echo "early"' });
    const first = await project.check();
    assert.match(first.output, /main\.nim\(2, \d+\) Warning: .*\[Deprecated\]/);
    assert.equal(first.stdout, "early");
    const again = await project.check();
    assert.deepEqual([again.log, again.output.split("\n").sort()], [[], first.output.split("\n").sort()]);
    assert.equal((await project.check("--warning:Deprecated:off")).output, "early");
    assert.equal((await project.check("--warnings:off")).output, "early");
    const strict = await project.tryBuild("--warningAsError:Deprecated");
    assert.deepEqual(
      [strict.exitCode, firstError(strict.output), existsSync(project.program)],
      [1, "main.nim:2", false],
    );
  });

  test("--stats counts what ran and what was reused", async () => {
    const project = hello();
    await project.build();
    project.edit("main.nim", "hello", "bye");
    assert.match((await project.build("--stats")).output, /^item +1 +[1-9]\d+$/m);
  });

  test("--compileOnly leaves C and needs no C compiler", async () => {
    const project = hello();
    assert.equal((await project.nimq("c", "-c", "--gcc.exe:absent-cc", "--nimcache:out", "main")).exitCode, 0);
    assert.ok(readdirSync(join(project.dir, "out")).some((name) => name.endsWith(".c")));
    assert.ok(!existsSync(join(project.dir, "main")));
  });

  test("builds of one project may run side by side", async () => {
    const project = hello();
    const results = await Promise.all([1, 2, 3].map(() => project.nimq("c", "--hints:off", "main")));
    assert.deepEqual(
      results.map(({ exitCode, output }) => [exitCode, output]),
      Array(3).fill([0, ""]),
    );
    assert.equal((await execute("./main", [], { cwd: project.dir })).output, "hello");
  });

  test("a store that was seeded gives what a clean build gives", async () => {
    // The symbol gives these projects a seed of their own, which no other test's options have shaped.
    const flag = "-d:nimSeedTest";
    assert.match((await hello().build(flag, "--stats")).output, /^item +1 +\d+$/m);
    const second = new Project({ "main.nim": 'import std/strutils\necho "hello".toUpperAscii' });
    assert.ok((await second.build(flag)).ran("item").length < 20);
    await second.assertSameAsClean(flag);
  });

  test("it starts through a link, under plain node, and on a small stack", async () => {
    const project = hello();
    const link = join(temporaryFolder(), "nimq");
    symlinkSync(NIMQ, link);
    for (const start of ['"$0"', 'node "$0"', 'ulimit -s 2048; "$0"']) {
      const result = await execute("/bin/sh", ["-c", `${start} r main`, link], { cwd: project.dir });
      assert.equal(result.stdout, "hello", result.output);
    }
  });

  test("nesting too deep for the stack is an error, not a crash", async () => {
    const project = new Project({ "main.nim": `echo ${"(".repeat(200_000)}1${")".repeat(200_000)}` });
    const { exitCode, output } = await project.check();
    assert.deepEqual([exitCode, firstError(output)], [1, "main.nim:1"], output);
  });
});
