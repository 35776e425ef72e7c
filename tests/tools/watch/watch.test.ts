// `nimq watch` and `nimq why`, through the installed package.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, linkSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { setTimeout as delay } from "node:timers/promises";
import { commandOf, descendantsOf, isAlive, until } from "../../support/editor.ts";
import { GREEDY, SMALL_HEAP } from "../../support/greedy.ts";
import { installedNimq } from "../../support/installed.ts";
import { ENV, execute, Project, temporaryFolder } from "../../support/nimq.ts";

async function watching(t: TestContext, project: Project, args: readonly string[], env: object = {}) {
  const child = spawn(await installedNimq(), ["watch", `--nimcache:${temporaryFolder()}`, ...args], {
    cwd: project.dir,
    env: { ...process.env, ...ENV, ...env },
  });
  t.after(() => child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  /** Gives all that was printed since the last time, up to the end of what was expected. */
  async function expect(pattern: RegExp): Promise<string> {
    const found = await until(`${pattern}`, () => pattern.exec(output)).catch(() =>
      assert.fail(`${pattern} is not in: ${output}`),
    );
    const seen = output.slice(0, found.index + found[0].length);
    output = output.slice(seen.length);
    return seen;
  }
  return { child, expect };
}

test("watch rebuilds after a change to anything that the build read", async (t) => {
  const project = new Project({
    "main.nim": `
      import parts/words
      const flavour {.strdefine.} = "plain"
      echo "=", word(), " ", static(staticRead("note.txt")), " ", flavour, "="
    `,
    "parts/words.nim": 'proc word*(): string = "one"',
    "note.txt": "first",
  });
  const { expect } = await watching(t, project, ["-r", "main.nim"]);
  await expect(/=one first plain=/);

  await t.test("a body, with one line on what was redone", async () => {
    project.edit("parts/words.nim", "one", "two");
    assert.match(
      await expect(/=two first plain=/),
      /^\n\[[\d:]+\] built in [\d.]+s: checked 1 declaration \(proc word\), emitted 1 routine, compiled 1 C file, linked\n=two/,
    );
  });
  await t.test("a file of staticRead, and a new config file", async () => {
    project.write({ "note.txt": "second" });
    await expect(/=two second plain=/);
    project.write({ "nim.cfg": "-d:flavour=salted" });
    await expect(/=two second salted=/);
  });
  await t.test("errors, in a config file too", async () => {
    project.write({ "nim.cfg": "--mm:magic" });
    await expect(/nim\.cfg\(1, \d+\) Error: [^]*failed in/);
    project.write({ "nim.cfg": "", "parts/words.nim": "proc word*(): string = 3" });
    await expect(/words\.nim\(1, 24\) Error: type mismatch[^]*failed in/);
  });
  await t.test("a file that was missing, in a folder that was missing", async () => {
    project.write({ "parts/words.nim": "import ../new/deep/extra\nproc word*(): string = extra.text" });
    await expect(/cannot open file/);
    project.write({ "new/deep/extra.nim": 'const text* = "three"' });
    await expect(/=three second plain=/);
  });
  await t.test("saves by rename, twice", async () => {
    for (const word of ["four", "five"]) {
      project.write({ "parts/.words.swp": `proc word*(): string = "${word}"` });
      renameSync(join(project.dir, "parts/.words.swp"), join(project.dir, "parts/words.nim"));
      await expect(new RegExp(`=${word} second plain=`));
    }
  });
  await t.test("a folder that is replaced, as by a switch of branches, and then edited", async () => {
    rmSync(join(project.dir, "parts"), { recursive: true });
    project.write({ "parts/words.nim": 'proc word*(): string = "six"', "note.txt": "third" });
    await expect(/=six third plain=/);
    project.edit("parts/words.nim", "six", "seven");
    await expect(/=seven third plain=/);
  });
  const link = (target: string, name: string) => {
    symlinkSync(target, join(project.dir, "new link"));
    renameSync(join(project.dir, "new link"), join(project.dir, name));
  };
  await t.test("a file that becomes a chain of links, whose middle is then retargeted", async () => {
    project.write({ "a/note.txt": "a1", "b/note.txt": "b1" });
    link("a", "current");
    link("current/note.txt", "middle");
    link("middle", "note.txt");
    await expect(/=seven a1 plain=/);
    project.write({ "a/note.txt": "a2" });
    await expect(/=seven a2 plain=/);
    link("b", "current");
    await expect(/=seven b1 plain=/);
    project.write({ "b/note.txt": "b2" });
    await expect(/=seven b2 plain=/);
  });
  await t.test("an edit that sends no event, as on a network mount", async () => {
    const elsewhere = new Project();
    linkSync(join(project.dir, "b/note.txt"), join(elsewhere.dir, "other name"));
    elsewhere.write({ "other name": "b3" });
    await expect(/=seven b3 plain=/);
    elsewhere.write({ "other name": "third" });
    await expect(/=seven third plain=/);
  });
  await t.test("a newer edit ends a build that would not end", async () => {
    const marker = join(project.dir, "started");
    project.write({
      "parts/words.nim": `const slow = gorge("touch ${marker}; sleep 1000")\nproc word*(): string = slow`,
    });
    await until("the command", () => existsSync(marker));
    project.write({ "parts/words.nim": 'proc word*(): string = "eight"' });
    await expect(/=eight third plain=/);
  });
});

test("a first build that runs out of memory says so, and the edit that mends it is seen", async (t) => {
  const project = new Project({ "main.nim": 'import greedy\necho "=", size, "="', "greedy.nim": GREEDY });
  const { expect } = await watching(t, project, ["-r", "main.nim", "--env-file=none"], SMALL_HEAP);
  assert.match(await expect(/failed in/), /^Error: nimq ran out of memory[^\n]*\n\[[\d:]+\] failed in$/);
  project.write({ "greedy.nim": "const size* = 3" });
  await expect(/=3=/);
});

for (const signal of ["SIGINT", "SIGKILL"] as const) {
  test(`-r restarts the program, and ${signal} leaves no process behind`, async (t) => {
    const project = new Project({
      "main.nim": `
        proc system(command: cstring): cint {.importc, header: "<stdlib.h>".}
        discard system("trap '' TERM; echo first is up; sleep 1000")
      `,
    });
    const { child, expect } = await watching(t, project, ["-r", "main.nim"]);
    await expect(/\nfirst is up/);
    const program = descendantsOf(child.pid!).find((pid) => commandOf(pid).startsWith(join(project.dir, "main")))!;
    const first = [program, ...descendantsOf(program)];
    assert.ok(first.length >= 2);
    project.edit("main.nim", "first", "second");
    await expect(/\nsecond is up/);
    await until("the end of the first program", () => !first.some(isAlive));
    const all = descendantsOf(child.pid!);
    child.kill(signal);
    assert.deepEqual(await once(child, "exit"), signal === "SIGINT" ? [130, null] : [null, signal]);
    await until("the end of every process", () => !all.some(isAlive));
  });
}

test("why gives the chain from the edit to each declaration that was checked again", async () => {
  const project = new Project({
    "main.nim": "import sizes\n\nproc total(): int = double\n\nproc other(): int = 1\n\necho total(), other()",
    "sizes.nim": "const base = 1\nconst double* = base * 2",
  });
  const cache = temporaryFolder();
  const why = async () =>
    (await execute(await installedNimq(), ["why", `--nimcache:${cache}`, "main.nim"], { cwd: project.dir })).output;
  assert.match(await why(), /^the cache had no build of this program\n/);
  assert.equal(await why(), "nothing changed, and nothing was redone");
  project.edit("sizes.nim", "= 1", "= 5");
  const chain = [
    "  sizes.nim changed",
    "  -> const base (sizes.nim:1) has new text",
    "  -> const double (sizes.nim:2) looks up 'base', whose declarations changed",
    "  -> proc total (main.nim:3) looks up 'double', whose declarations changed",
  ];
  assert.deepEqual((await why()).split("\n").slice(0, -1), [
    ...["const base (sizes.nim:1)", ...chain.slice(0, 2)],
    ...["const double (sizes.nim:2)", ...chain.slice(0, 3)],
    ...["proc total (main.nim:3)", ...chain],
  ]);
  assert.equal((await execute(join(project.dir, "main"), [], { cwd: project.dir })).output, "101");
});

test("why names the declaration whose text the style check reads", async () => {
  const project = new Project({
    "main.nim": "import store\nvar db: Store[int]\ndb.add 1",
    "store.nim": "type Store*[T] = object\n  items: seq[T]\nproc add*[T](s: var Store[T], x: T) = s.items.add x",
  });
  const args = ["why", "--styleCheck:hint", `--nimcache:${temporaryFolder()}`, "main.nim"];
  await project.nimq(...args);
  project.edit("store.nim", "seq[T]", "seq[T]\n  dirty: bool");
  const { output } = await project.nimq(...args);
  assert.match(
    output,
    /^var db \(main.nim:2\)\n {2}store.nim changed\n {2}-> type Store \(store.nim:1\) has new text$/m,
  );
  assert.doesNotMatch(output, /itemText/);
});

test("a build's own writes start no other build, and an edit to what its commands read does", async (t) => {
  const project = new Project({
    "config.nims": 'exec "date +%N > stamp.txt"\ndiscard readFile("stamp.txt")',
    "main.nim": `
      static:
        discard gorge("echo run >> runs; echo 'const value* =' $(cat data.txt) '#' $(date +%N) > made.nim")
        writeFile("made.h", "#define MADE " & gorge("cat data.txt") & " // " & gorge("date +%N"))
      import made
      let inHeader {.importc: "MADE", header: "made.h".}: cint
      echo "=", value, inHeader, "="
    `,
    "data.txt": "1",
  });
  const runs = () => readFileSync(join(project.dir, "runs"), "utf8").split("\n").length - 1;
  const { expect } = await watching(t, project, ["-r", "--hints:off", "main.nim"]);
  await expect(/=11=/);
  for (const value of [2, 3]) {
    // The watcher's poll has come round by then.
    await delay(1500);
    const before = runs();
    project.write({ "data.txt": `${value}` });
    assert.equal((await expect(new RegExp(`=${value}${value}=`))).match(/built in/g)!.length, 1);
    await delay(1500);
    assert.ok(runs() - before <= 2, "a slow build may be cancelled once");
  }
});
