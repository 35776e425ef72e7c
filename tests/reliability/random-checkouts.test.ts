// Checkouts of one program that share a per-user cache, built at once under changing flags, with kills and damage.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, renameSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { ENV, execute, NIMQ, Project, temporaryFolder } from "../support/nimq.ts";
import { runs } from "../support/random.ts";
import { edits, filesOf, programs, versionsOf } from "./generated-program.ts";

const [CHECKOUTS, VERSIONS, ROUNDS] = [3, 4, process.env.NIMQ_TEST_SCALE ? 12 : 3];
const FLAGS = [[], [], ["--debugger:native"], ["--checks:off"], ["-d:release", "--opt:none"]];

const exactly = (count: number, item) => fc.array(fc.noBias(item), { minLength: count, maxLength: count });

const turns = fc.record({
  version: fc.nat(VERSIONS - 1),
  flags: fc.constantFrom(...FLAGS),
  before: fc.constantFrom("nothing", "nothing", "move", "kill", "damage"),
  delay: fc.integer({ min: 50, max: 900 }),
});

class Checkout {
  private dir = temporaryFolder();

  constructor(private readonly env: object) {}

  private args = (flags, folder = this.dir) => [
    "c",
    "--hints:off",
    "--warnings:off",
    `--nimcache:${folder}/cache`,
    `--out:${folder}/main`,
    ...flags,
    "main.nim",
  ];

  private async upset({ before, flags, delay }): Promise<void> {
    const cache = join(this.dir, "cache");
    if (before === "move") renameSync(this.dir, (this.dir = join(temporaryFolder(), "moved")));
    if (before === "damage" && existsSync(cache))
      for (const name of readdirSync(cache).filter((each) => each.endsWith(".db")))
        truncateSync(join(cache, name), statSync(join(cache, name)).size >> 1);
    if (before !== "kill") return;
    const child = spawn(NIMQ, this.args(flags), {
      cwd: this.dir,
      env: { ...process.env, ...ENV, ...this.env },
      detached: true,
    });
    const exit = once(child, "exit");
    await Promise.race([exit, sleep(delay)]);
    if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await exit;
  }

  private async build(flags, folder: string, env: object) {
    const { exitCode, output } = await execute(NIMQ, this.args(flags, folder), { cwd: this.dir, env });
    const messages = output.replace(/^Warning: the cache .* was damaged.*\n?/m, "");
    return { messages, executable: exitCode === 0 ? readFileSync(join(folder, "main")) : undefined };
  }

  /** Tells whether there was an executable to compare. */
  async take(turn, files, isFromNothing: boolean): Promise<boolean> {
    Object.assign(new Project(), { dir: this.dir }).write(files);
    await this.upset(turn);
    const warm = await this.build(turn.flags, this.dir, this.env);
    const clean = await this.build([...turn.flags, ...(isFromNothing ? ["--forceBuild"] : [])], temporaryFolder(), {});
    assert.equal(warm.messages, clean.messages);
    assert.ok(
      warm.executable?.equals(clean.executable) ?? !clean.executable,
      `the executables differ: ${JSON.stringify(turn)}`,
    );
    return warm.executable !== undefined;
  }
}

test("each checkout gives a clean build's messages and executable, whatever the others have stored", async (t) => {
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(
      programs,
      exactly(VERSIONS - 1, edits),
      exactly(ROUNDS, exactly(CHECKOUTS, turns)),
      async (first, sequence, rounds) => {
        const versions = versionsOf(first.slice(0, 6), sequence).map(filesOf);
        const env = { NIMQ_CACHE: temporaryFolder(), NIMQ_SEED: "" };
        const checkouts = Array.from({ length: CHECKOUTS }, () => new Checkout(env));
        for (const [index, round] of rounds.entries()) {
          // The first to build has the others' stores start from its own.
          const taking = round.slice(0, index === 0 ? 1 : CHECKOUTS);
          const isLast = (at) => index === ROUNDS - 1 && at === 0;
          const built = await Promise.all(
            taking.map((turn, at) => checkouts[at].take(turn, versions[turn.version], isLast(at))),
          );
          compared += built.filter(Boolean).length;
        }
      },
    ),
    { ...runs(1), endOnFailure: true },
  );
  assert.ok(compared > 0);
  t.diagnostic(`${compared} executables`);
});
