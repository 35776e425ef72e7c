// The same bytes for any number of jobs, and from another program or machine that compiles the C.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { execute, NIMQ, Project, temporaryFolder, unlessInstalled } from "../support/nimq.ts";

const project = new Project({ "main.nim": 'proc word(): string = "one"\necho word(), " ", CompileDate' });
const program = join(project.dir, "main");
const nimcache = temporaryFolder();

async function build(env: object, ...flags: string[]): Promise<Buffer> {
  const options = { cwd: project.dir, env: { SOURCE_DATE_EPOCH: "86400", ...env } };
  const { exitCode, output } = await execute(NIMQ, ["c", `--nimcache:${nimcache}`, ...flags, "main.nim"], options);
  assert.equal(exitCode, 0, output);
  return readFileSync(program);
}

const printed = async () => (await execute(program, [], { cwd: project.dir })).output;

test("a release build gives the same bytes for any number of jobs", async () => {
  const single = await build({ TZ: "Asia/Tokyo" }, "-d:release", "--forceBuild", "--parallelBuild:1");
  assert.ok(single.equals(await build({ LC_ALL: "C" }, "-d:release", "--forceBuild", "--parallelBuild:7")));
  assert.equal(await printed(), "one 1970-01-02");
});

test("ccache serves a forced build", { skip: unlessInstalled("ccache") }, async () => {
  const env = { CCACHE_DIR: temporaryFolder() };
  const count = async (name: string) => {
    const { stdout } = await execute("ccache", ["--print-stats"], { cwd: project.dir, env });
    return [...stdout.matchAll(new RegExp(`^${name}\\t(\\d+)`, "gm"))].reduce((sum, [, n]) => sum + Number(n), 0);
  };
  const first = await build(env, "--ccLauncher:ccache", "--forceBuild");
  const misses = await count("cache_miss");
  assert.ok(misses > 3);
  assert.ok(first.equals(await build(env, "--ccLauncher:ccache", "--forceBuild")));
  assert.deepEqual([await count("cache_miss"), await count("\\w+_cache_hit")], [misses, misses]);
});

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

test(
  "distccd compiles the units, and the build ends locally if it dies",
  { skip: unlessInstalled("distccd") },
  async () => {
    const port = await freePort();
    const flags = `--daemon --no-detach --listen 127.0.0.1 --allow 127.0.0.1 --port ${port} --log-stderr --log-level info`;
    const daemon = spawn("distccd", [...flags.split(" "), "--enable-tcp-insecure"], { detached: true });
    let log = "";
    daemon.stderr.on("data", (text) => (log += text));
    let isAlive = true;
    const kill = () => isAlive && ((isAlive = false), process.kill(-daemon.pid, "SIGKILL"));
    const logged = async (pattern: RegExp) => {
      for (let tries = 0; !pattern.test(log); tries++) await (tries < 3000 ? sleep(20) : assert.fail(log));
    };
    try {
      await logged(/listening on/);
      // Without distcc's own fallback, only nimq's can finish the build.
      const env = { DISTCC_HOSTS: `127.0.0.1:${port}/4`, DISTCC_DIR: temporaryFolder(), DISTCC_FALLBACK: "0" };
      const distributed = ["--ccLauncher:distcc", "--parallelBuild:2", "--forceBuild"];
      await build(env, ...distributed);
      assert.ok(log.match(/COMPILE_OK/g).length > 3, log);
      assert.ok((await build({})).equals(await build({}, "--forceBuild")), "a local build took distcc's objects");

      log = "";
      project.edit("main.nim", "one", "two");
      await Promise.all([build(env, ...distributed), logged(/COMPILE_OK/).then(kill)]);
      assert.equal(await printed(), "two 1970-01-02");
    } finally {
      kill();
    }
  },
);

test("a launcher that is not installed is named", async () => {
  const { exitCode, output } = await project.nimq("c", "--ccLauncher:absent-launcher", "-o:unmade", "main.nim");
  assert.deepEqual([exitCode, output], [1, "Error: cannot find 'absent-launcher', which --ccLauncher names"]);
  assert.ok(!existsSync(join(project.dir, "unmade")));
});
