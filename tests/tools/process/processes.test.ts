// What a program under `-r` inherits, and how nimq ends: on a signal, and out of memory.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, test, type TestContext } from "node:test";
import { commandOf, descendantsOf, isAlive, until } from "../../support/editor.ts";
import { GREEDY, SMALL_HEAP } from "../../support/greedy.ts";
import { ENV, execute, NIMQ, Project, temporaryFolder } from "../../support/nimq.ts";

const project = new Project({
  "main.nim": `
    proc usleep(microseconds: cuint): cint {.importc, header: "<unistd.h>".}
    proc execv(path: cstring, arguments: cstringArray): cint {.importc, header: "<unistd.h>".}
    var cmdLine {.importc.}: cstringArray
    var interrupts {.volatile.} = 0

    if cmdLine[1] == "count-interrupts":
      setControlCHook(proc () {.noconv.} = inc interrupts)
      writeFile("ready", "")
      while interrupts == 0: discard usleep(1000)
      for _ in 1 .. 300: discard usleep(1000)
      writeFile("interrupts", $interrupts)
    else:
      discard execv(cmdLine[1], cast[cstringArray](addr cmdLine[1]))
  `,
  "slow.nim": `static: discard staticExec("trap 'touch asked' TERM; sleep 1000 & touch ready; wait")`,
  "greedy.nim": GREEDY,
  "variable.nim": 'import std/envvars\nstatic: echo getEnv("odd.name"), " ", existsEnv("PWD")',
});
const inProject = (name: string) => join(project.dir, name);
const RUN = ["r", "--hints:off", "main.nim"];
const link = join(temporaryFolder(), "nimq");
symlinkSync(NIMQ, link);

/** As shell text. The last three have a second Node as the compiler's parent. */
const LAUNCHES = {
  "a link to the executable": `exec ${link}`,
  node: `exec node -- ${NIMQ}`,
  "a small stack": `ulimit -s 4096; exec ${NIMQ}`,
  "no free descriptor": `exec 7</dev/null 8</dev/null; exec ${NIMQ}`,
};

const shell = (script: string, env?: object) => execute("/bin/sh", ["-c", script], { cwd: project.dir, env });

/** `command` must see the same when the built program runs it as when the shell does. */
async function assertInherited(setUp: string, launch: string, command: string): Promise<string> {
  const direct = await shell(
    `${setUp}; ${launch.replace(/exec (node -- )?\S+$/, "exec")} /bin/sh -c 'exec "$@"' sh ${command}`,
  );
  const through = await shell(`${setUp}; ${launch} ${RUN.join(" ")} ${command}`);
  assert.deepEqual(through, direct);
  return direct.stdout;
}

/** Resolves when the build or the program has written the file `ready`. */
async function started(t: TestContext, launch: string, ...args: string[]) {
  for (const name of ["ready", "asked", "interrupts"]) rmSync(inProject(name), { force: true });
  const child = spawn("/bin/sh", ["-c", `${launch} "$@"`, "sh", ...args], {
    cwd: project.dir,
    env: { ...process.env, ...ENV },
    detached: true,
    stdio: "ignore",
  });
  t.after(() => child.kill("SIGKILL"));
  const exit = once(child, "exit");
  await until("the start", () => existsSync(inProject("ready")));
  const all = descendantsOf(child.pid!).filter((pid) => !commandOf(pid).startsWith("touch"));
  return { pid: child.pid!, exit, all };
}

for (const [name, launch] of Object.entries(LAUNCHES)) {
  test(`started through ${name}, the program gets its arguments, variables, descriptors and input`, async () => {
    const setUp = `export RAW="$(printf 'caf\\351\\n.')"; exec <main.nim 3<slow.nim 4>/dev/null 9<greedy.nim`;
    const report = `printf "<%s>" "$@" "$RAW" | od -c; env | sort | cksum; ls /proc/$$/fd; head -qc9 - /dev/fd/9`;
    const args = `"$(printf '\\351')" "$(printf "\\352'é")" '' '$(x) *' --env-file=none --inspect`;
    const seen = await assertInherited(setUp, launch, `/bin/sh -c '${report}' sh ${args}`);
    assert.match(seen, /< 351 +> +< 352 [^]*\n3\n4\n[^]*9\n[^]*proc fill$/);
  });
}

test("the program gets descriptors with high numbers", async () => {
  const script = `${NIMQ} ${RUN.join(" ")} /bin/cat /dev/fd/10 /dev/fd/200 10<<<ten 200<<<hundreds`;
  assert.equal((await execute("bash", ["-c", script], { cwd: project.dir })).output, "ten\nhundreds");
});

test("the program gets ignored signals and limits, and its failure is the command's", async () => {
  const command = `/bin/sh -c 'grep SigIgn /proc/self/status; ulimit -n'`;
  const seen = await assertInherited("trap '' HUP PIPE USR1; ulimit -S -n 333", `exec ${NIMQ}`, command);
  assert.match(seen, /1201\n333$/);
  const failed = await project.nimq(...RUN, "/bin/sh", "-c", "exit 7");
  assert.equal(failed.exitCode, 1);
  assert.match(failed.output, /^Error: execution of an external program failed: .* \(exit code 7\)$/);
});

test("a file of variables that Node reads by mistake does not reach the program", async () => {
  project.write({ "some.env": "ADDED=yes" });
  const { output } = await shell(`node ${NIMQ} ${RUN.join(" ")} /bin/sh -c 'echo "$0 $ADDED."' --env-file=some.env`);
  assert.equal(output, "--env-file=some.env .");
});

test("compile-time code sees the variables as they were given", async () => {
  const { output } = await shell(`env -u PWD odd.name=kept ${NIMQ} check --hints:off variable.nim`);
  assert.equal(output, "kept false");
});

for (const name of ["a link to the executable", "node"] as const) {
  describe(`started through ${name}`, () => {
    const launch = LAUNCHES[name];

    for (const signal of ["SIGTERM", "SIGHUP", "SIGKILL"] as const) {
      test(`${signal} during a build ends every process`, async (t) => {
        const { pid, exit, all } = await started(t, launch, "c", "slow.nim");
        process.kill(pid, signal);
        assert.deepEqual(await exit, [null, signal]);
        if (signal === "SIGKILL") await until("the end of every process", () => !all.some(isAlive));
        assert.deepEqual(all.filter(isAlive), []);
        assert.equal(existsSync(inProject("asked")), signal === "SIGTERM");
      });
    }

    test("SIGTERM ends the program and what it started", async (t) => {
      const { pid, exit, all } = await started(t, launch, ...RUN, "/bin/sh", "-c", "sleep 1000 & touch ready; wait");
      process.kill(pid, "SIGTERM");
      assert.deepEqual([await exit, all.filter(isAlive)], [[null, "SIGTERM"], []]);
    });

    test("Ctrl-C reaches the program once, and nimq waits for it", async (t) => {
      const { pid, exit } = await started(t, launch, ...RUN, "count-interrupts");
      process.kill(-pid, "SIGINT");
      assert.deepEqual([await exit, readFileSync(inProject("interrupts"), "utf8")], [[0, null], "1"]);
    });

    test("running out of memory is one line of error", async () => {
      const { exitCode, output } = await shell(`${launch} check --hints:off greedy.nim`, SMALL_HEAP);
      assert.match(output, /^Error: nimq ran out of memory[^\n]*$/);
      assert.equal(exitCode, 1);
    });
  });
}

test("the API reports running out of memory, and goes on with a module that is opened through a link", async () => {
  symlinkSync("greedy.nim", inProject("linked.nim"));
  project.write({
    "importer.nim": "import linked",
    "ask.mjs": `
      import { openWorkspace } from ${JSON.stringify(join(dirname(NIMQ), "index.js"))};
      const workspace = await openWorkspace({ main: "importer.nim" });
      console.log((await workspace.diagnostics()).left.text);
      workspace.setOverlay("linked.nim", "let size = absent");
      console.log((await workspace.diagnostics()).right[0].message);
    `,
  });
  const { output } = await shell("node ask.mjs", SMALL_HEAP);
  assert.match(output, /^Error: nimq ran out of memory[^\n]*\nundeclared identifier: 'absent'$/);
});

test("SIGINT to nimq alone, as a script's background job, ends even a program that ignores it", async (t) => {
  const script = "trap '' INT; touch ready; exec sleep 1000";
  const { pid, exit, all } = await started(t, `trap '' INT; exec ${NIMQ}`, ...RUN, "/bin/sh", "-c", script);
  process.kill(pid, "SIGINT");
  await exit;
  assert.deepEqual(all.filter(isAlive), []);
});

test("a compiler that is killed from outside is reported, and a script's exit code is not taken for that", async () => {
  project.write({ "killer.nim": 'static: discard staticExec("kill -s KILL $PPID")' });
  const { exitCode, output } = await project.nimq("c", "--hints:off", "killer.nim");
  assert.deepEqual([exitCode, output], [137, "Error: the compiler's process ended (SIGKILL)"]);
  project.write({ "quits.nims": "quit 137" });
  assert.deepEqual(await project.nimq("e", "--hints:off", "quits.nims"), { exitCode: 127, output: "", stdout: "" });
});

test("under nohup, a hangup ends neither nimq nor the program", async (t) => {
  const { pid, exit } = await started(t, `exec nohup ${NIMQ}`, ...RUN, "count-interrupts");
  process.kill(-pid, "SIGHUP");
  process.kill(-pid, "SIGINT");
  assert.deepEqual(await exit, [0, null]);
});
