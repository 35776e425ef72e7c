// Whatever happens to a build or its cache, the next build is right, with at most a one-line notice.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { trimUserCache } from "../../src/tools/cache/limit.ts";
import { ENV, execute, NIMQ, Project, temporaryFolder, unlessInstalled } from "../support/nimq.ts";
import { runs } from "../support/random.ts";

const mainPrinting = (word: string) => `proc word(): string = "${word}"\necho word()\n`;

/** A project with a per-user cache of its own, which the test may ruin. */
class Victim {
  readonly project = new Project({ "main.nim": mainPrinting("start") });
  readonly cache = join(temporaryFolder(), "cache");
  readonly nimcache = join(this.cache, "projects", "main");
  readonly program = join(this.project.dir, "main");
  readonly options = { cwd: this.project.dir, env: { NIMQ_CACHE: this.cache } };
  readonly args = ["c", "--hints:off", `--nimcache:${this.nimcache}`];
  private edits = 0;

  /** Gives what the program should now print. */
  edit(): string {
    const word = `word${++this.edits}`.padEnd(10, ".");
    this.project.write({ "main.nim": mainPrinting(word) });
    return word;
  }

  build = (...flags: string[]) => execute(NIMQ, [...this.args, ...flags, "main.nim"], this.options);
  output = async () => (await execute(this.program, [], this.options)).output;

  async assertBuilds(word: string, ...flags: string[]): Promise<string> {
    const { exitCode, output } = await this.build(...flags);
    assert.equal(exitCode, 0, output);
    assert.match(output, /^(Warning: .*)?$/);
    assert.equal(await this.output(), word);
    return output;
  }

  files(folder: string, pattern: RegExp): string[] {
    const names = fs.readdirSync(join(this.cache, folder), { recursive: true, encoding: "utf8" });
    const found = names.filter((name) => pattern.test(name)).map((name) => join(this.cache, folder, name));
    assert.notEqual(found.length, 0);
    return found;
  }

  /** A C compiler that runs `script`, and then gcc. */
  wrapCompiler(script: string): string {
    const path = join(this.project.dir, "cc");
    fs.writeFileSync(path, `#!/bin/sh\n${script}\nexec gcc "$@"\n`, { mode: 0o755 });
    return `--gcc.exe:${path}`;
  }
}

const victim = new Victim();

test("the per-user cache is private", async () => {
  await victim.assertBuilds("start");
  for (const folder of [join(victim.cache, "objects"), join(victim.cache, "builds"), victim.nimcache])
    assert.equal(fs.statSync(folder).mode & 0o077, 0, folder);
});

test("kill -9 at any moment leaves a whole executable and a usable cache", async (t) => {
  const started = performance.now();
  let last = victim.edit();
  await victim.assertBuilds(last);
  const usual = performance.now() - started;
  let [kills, attempts] = [0, 0];
  const { seed, numRuns } = runs(10);
  for (const percent of fc.sample(fc.noBias(fc.integer({ min: 10, max: 100 })), { seed, numRuns: numRuns * 4 })) {
    if (kills === numRuns) break;
    // Some of the builds are first ones, which copy the seed and write much more.
    const isFirst = ++attempts % 5 === 0;
    if (isFirst) fs.rmSync(victim.nimcache, { recursive: true });
    const word = victim.edit();
    const env = { ...process.env, ...ENV, ...victim.options.env };
    const child = spawn(NIMQ, [...victim.args, "main.nim"], { ...victim.options, env, detached: true });
    const exit = once(child, "exit");
    await Promise.race([exit, sleep((usual * percent * (isFirst ? 2 : 1)) / 100)]);
    // Alone, it leaves its C compiler running into the next build.
    if (child.exitCode === null) process.kill(attempts % 2 ? child.pid : -child.pid, "SIGKILL");
    if ((await exit)[1] === "SIGKILL") kills++;
    assert.ok([last, word].includes(await victim.output()));
    assert.equal(await victim.assertBuilds((last = word)), "");
  }
  assert.ok(kills > 0);
  t.diagnostic(`${kills} kills`);
});

const truncate = (path: string) => fs.truncateSync(path, fs.statSync(path).size >> 1);
const overwrite = (path: string) => {
  const bytes = fs.readFileSync(path);
  fs.writeFileSync(path, bytes.fill(0x55, bytes.length >> 2, (bytes.length * 3) >> 2));
};

for (const [what, folder, pattern] of [
  ["database", "projects", /\.db$/],
  ["object", "objects", /\.o$/],
  ["record", ".", /\.made$|last-build$/],
  ["code cache", "builds", /\.code$/],
] as const) {
  test(`a truncated or overwritten ${what} is replaced`, async () => {
    for (const damage of [truncate, overwrite]) {
      victim.files(folder, pattern).forEach(damage);
      await victim.assertBuilds(victim.edit());
      assert.equal(await victim.assertBuilds(victim.edit()), "");
    }
  });
}

test("a damaged seed troubles one new project, and not the next", async () => {
  victim.files("builds", /seed-.*\.db$/).forEach(truncate);
  fs.rmSync(victim.nimcache, { recursive: true });
  await victim.assertBuilds(victim.edit());
  fs.rmSync(victim.nimcache, { recursive: true });
  assert.equal(await victim.assertBuilds(victim.edit()), "");
});

test("a deleted executable is linked again", async () => {
  const word = victim.edit();
  await victim.assertBuilds(word);
  fs.rmSync(victim.program);
  await victim.assertBuilds(word);
});

test("an edit of the same size is seen under the same mtime, an older one or a future one", async () => {
  const source = join(victim.project.dir, "main.nim");
  for (const time of [1e9, 1e9, 1e8, 4e9, 4e9]) {
    const word = victim.edit();
    fs.utimesSync(source, time, time);
    await victim.assertBuilds(word);
  }
});

test("a file that changes while the C compiler runs is seen by the next build", async () => {
  const word = victim.edit();
  fs.writeFileSync(join(victim.project.dir, "next"), mainPrinting("changed..."));
  const compiler = victim.wrapCompiler("cp next main.nim");
  await victim.assertBuilds(word, compiler);
  await victim.assertBuilds("changed...", compiler);
});

test("a C compiler that dies leaves the last executable, and an upgraded one compiles everything again", async () => {
  const last = victim.edit();
  const compiler = victim.wrapCompiler('[ -e die ] && [ "$1" = -c ] && kill -9 $$');
  await victim.assertBuilds(last, compiler);
  victim.project.write({ die: "" });
  const word = victim.edit();
  const failed = await victim.build(compiler);
  assert.equal(failed.exitCode, 1);
  assert.match(failed.output, /^Error: the C compiler died/m);
  assert.equal(await victim.output(), last);
  victim.project.write({ die: null });
  await victim.assertBuilds(word, compiler);

  await victim.assertBuilds(word, victim.wrapCompiler('echo "$1" >> calls'));
  const calls = fs.readFileSync(join(victim.project.dir, "calls"), "utf8").split("\n");
  assert.ok(calls.filter((first) => first === "-c").length > 3);
});

/** Runs a build with the cache mounted in a namespace of its own. */
const buildAfterMount = (mount: string) =>
  execute(
    "unshare",
    ["-rm", "sh", "-c", `${mount} && exec "$@"`, victim.cache, NIMQ, ...victim.args, "main.nim"],
    victim.options,
  );
const noNamespaces =
  unlessInstalled("unshare") ||
  (!process.env.CI && (await execute("unshare", ["-rm", "true"], victim.options)).exitCode !== 0 && "no namespaces");

test("a read-only cache costs one notice", { skip: noNamespaces }, async () => {
  const word = victim.edit();
  const { exitCode, output } = await buildAfterMount('mount --bind "$0" "$0" && mount -o remount,bind,ro "$0"');
  assert.equal(exitCode, 0, output);
  assert.match(output, /^Warning: the cache .* cannot be written \(EROFS\); building without it$/);
  assert.equal(await victim.output(), word);
});

test("a full disk gives a plain error, and leaves the last executable", { skip: noNamespaces }, async () => {
  const last = await victim.output();
  const word = victim.edit();
  const { exitCode, output } = await buildAfterMount('mount -t tmpfs -o size=100k none "$0"');
  assert.equal(exitCode, 1, output);
  assert.match(output, /^(Warning: .*\n)?Error: .*no space left[^\n]*$/i);
  assert.equal(await victim.output(), last);
  await victim.assertBuilds(word);
});

test("a cache restored onto a fresh checkout is reused in full", async () => {
  const word = victim.edit();
  await victim.assertBuilds(word);
  for (const folder of [victim.cache, victim.project.dir]) {
    fs.renameSync(folder, `${folder}.saved`);
    fs.cpSync(`${folder}.saved`, folder, { recursive: true });
  }
  fs.rmSync(victim.program);
  const log = join(temporaryFolder(), "log");
  await victim.assertBuilds(word, `--executionLog:${log}`);
  assert.deepEqual(fs.readFileSync(log, "utf8").match(/(?<="name":")\w+/g), ["link"]);
});

test("a cache over its cap loses what was used longest ago", () => {
  const root = temporaryFolder();
  const hours = {
    "objects/000000000000000a.o": 50,
    "objects/000000000000000b.o": 30,
    "projects/p_d_00000000000000/nimq-c.db": 40,
    "objects/000000000000000c.o": 2,
    "objects/000000000000000d.o": 0,
  };
  for (const [name, age] of Object.entries(hours)) {
    const [path, time] = [join(root, name), Date.now() / 1000 - age * 3600];
    fs.mkdirSync(join(path, ".."), { recursive: true });
    fs.writeFileSync(path, Buffer.alloc(1024));
    for (const each of [path, join(path, "..")]) fs.utimesSync(each, time, time);
  }
  const left = () => Object.keys(hours).filter((name) => fs.existsSync(join(root, name)));
  trimUserCache({ NIMQ_CACHE: root, NIMQ_CACHE_SIZE: "4K" });
  assert.deepEqual(
    left(),
    [..."bcd"].map((digit) => `objects/000000000000000${digit}.o`),
  );
  fs.rmSync(join(root, "measured"));
  trimUserCache({ NIMQ_CACHE: root, NIMQ_CACHE_SIZE: "1" });
  assert.deepEqual(left(), ["objects/000000000000000d.o"]);
  assert.throws(() => trimUserCache({ NIMQ_CACHE: root, NIMQ_CACHE_SIZE: "big" }), /should be a size/);
});
