// Random edits to a program and to the world around it, through the command line and through watch mode.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import fc from "fast-check";
import { until } from "../support/editor.ts";
import { ENV, execute, NIMQ, Project, temporaryFolder } from "../support/nimq.ts";
import { runs } from "../support/random.ts";
import { applyEdit, edits, filesOf, programs } from "./generated-program.ts";
import { editedWorld, entriesOf, GENERATED, lineOf, MANNERS, save, worldEdits, worlds } from "./generated-world.ts";

/**
 * A history makes new versions by edits, and then goes back and forth among them. A clean build costs several warm ones,
 * so each version gets just one.
 */
const [EDITS, MOVES] = process.env.NIMQ_TEST_SCALE ? [39, 160] : [4, 2];

const placeFlags = (folder: string) => ["--hints:off", `--nimcache:${folder}/cache`, `--out:${folder}/main`];
const executableIn = (folder: string) => existsSync(join(folder, "main")) && readFileSync(join(folder, "main"));

/** A per-user cache that has seen only a trivial program. Checking `system` would be most of a build from nothing. */
const untouched = { folder: temporaryFolder(), files: new Set<string>() };
const untouchedFiles = () => readdirSync(untouched.folder, { recursive: true }) as string[];

before(async () => {
  for (const text of ["echo 1", "import std/math\necho PI"]) {
    const options = {
      cwd: new Project({ "main.nim": text, "config.nims": "" }).dir,
      env: { NIMQ_CACHE: untouched.folder },
    };
    const { exitCode, output } = await execute(NIMQ, ["c", ...placeFlags(temporaryFolder()), "main.nim"], options);
    assert.equal(exitCode, 0, output);
  }
  untouched.files = new Set(untouchedFiles());
});

async function build(dir: string, folder: string, env = {}, ...flags: string[]) {
  const { exitCode, output } = await execute(NIMQ, ["c", ...placeFlags(folder), ...flags, "main.nim"], {
    cwd: dir,
    env,
  });
  return { output: output.replaceAll(folder, "FOLDER"), executable: exitCode === 0 && executableIn(folder) };
}

async function cleanBuild(dir: string, isFromNothing: boolean) {
  const folder = temporaryFolder();
  const result = await build(dir, folder, { NIMQ_CACHE: untouched.folder }, ...(isFromNothing ? ["--forceBuild"] : []));
  const left = untouchedFiles().filter((name) => !untouched.files.has(name));
  for (const path of [folder, ...left.map((name) => join(untouched.folder, name))])
    rmSync(path, { recursive: true, force: true });
  return result;
}

const firstLineOf = (folder: string) => execFileSync(join(folder, "main"), { encoding: "utf8" }).split("\n")[0];

interface Step {
  readonly label: string;
  /** `undefined` if the build must fail. */
  readonly line: string | undefined;
  clean(): ReturnType<typeof cleanBuild>;
}

function versionsOf(dir: string, program, firstWorld, sequence) {
  const history = [program.slice(0, 4)];
  let world = firstWorld;
  return [[{ changes: [] }], ...sequence].map(([edit, inNim], index) => {
    world = editedWorld(world, edit);
    if (inNim && inNim.action !== "break") history.push(applyEdit(history, inNim));
    const files = filesOf(history.at(-1));
    let built;
    return {
      entries: { ...files, "main.nim": `import outside\n${files["main.nim"]}`, ...entriesOf(world) },
      line: world.fault ? undefined : lineOf(world),
      clean: () => (built ??= cleanBuild(dir, index === sequence.length)),
    };
  });
}

/** Brings the folder to each version in turn. */
function* stepsOf(dir: string, [program, world, sequence, moves, manners]): Generator<Step> {
  const versions = versionsOf(dir, program, world, sequence);
  const route = versions.map((_, index) => index);
  for (const move of moves) route.push((route.at(-1)! + move + versions.length) % versions.length);
  let saved = {};
  for (const [step, index] of route.entries()) {
    const { entries, line, clean } = versions[index];
    save(dir, saved, entries, manners[step]);
    saved = entries;
    yield { label: `step ${step}, to version ${index}, ${manners[step]}`, line, clean };
  }
}

const exactly = (count: number, item) => fc.array(fc.noBias(item), { minLength: count, maxLength: count });

const histories = fc.tuple(
  programs,
  worlds,
  exactly(EDITS, fc.tuple(worldEdits, fc.option(edits, { freq: 2 }))),
  exactly(MOVES, fc.constantFrom(-3, -2, -1, -1, -1, 1, 1, 2, 4)),
  exactly(1 + EDITS + MOVES, fc.constantFrom(...MANNERS)),
);

async function forEachHistory(t, follow: (dir: string, steps: Iterable<Step>) => Promise<void>, salt: number) {
  let [count, failing] = [0, 0];
  function* counted(steps: Iterable<Step>) {
    for (const step of steps) {
      yield step;
      count++;
      if (step.line === undefined) failing++;
    }
  }
  const { seed, numRuns } = runs(2);
  await fc.assert(
    fc.asyncProperty(histories, (history) => {
      const dir = temporaryFolder();
      return follow(dir, counted(stepsOf(dir, history)));
    }),
    { seed: seed + salt, numRuns, endOnFailure: true },
  );
  t.diagnostic(`${count} steps, ${failing} of them with a fault`);
}

test("the command line gives a clean build's messages and executable after every edit", (t) =>
  forEachHistory(
    t,
    async (dir, steps) => {
      const folder = temporaryFolder();
      for (const { label, line, clean: cleanly } of steps) {
        const warm = await build(dir, folder);
        assert.equal(warm.executable ? firstLineOf(folder) : undefined, line, `${label}\n${warm.output}`);
        const clean = await cleanly();
        assert.equal(warm.output, clean.output, label);
        assert.ok(line === undefined || warm.executable.equals(clean.executable), `the executables differ at ${label}`);
      }
    },
    0,
  ));

test("watch mode comes to a clean build's executable after every edit", (t) =>
  forEachHistory(
    t,
    async (dir, steps) => {
      const folder = temporaryFolder();
      let [watcher, log] = [undefined, ""];
      const lastOutcome = () => log.match(/\] (built|failed) in/g)?.at(-1);
      const isUpToDate = (line: string) =>
        firstLineOf(folder) === line && GENERATED.every((name) => existsSync(join(dir, name)));
      try {
        for (const { label, line, clean: cleanly } of steps) {
          if (!watcher) {
            const options = { cwd: dir, env: { ...process.env, ...ENV } };
            watcher = spawn(NIMQ, ["watch", ...placeFlags(folder), "main.nim"], options);
            for (const stream of [watcher.stdout, watcher.stderr]) stream.on("data", (text) => (log += text));
          }
          // The clean build writes the generated files too, so it must not be what wakes the watcher.
          const outcome = line === undefined ? "] failed in" : "] built in";
          await until(label, () => lastOutcome() === outcome && (!line || isUpToDate(line)));
          const clean = await cleanly();
          assert.equal(clean.executable !== false, line !== undefined, `${label}\n${clean.output}`);
          if (line) await until(`the executable of ${label}`, () => executableIn(folder).equals(clean.executable));
        }
      } catch (error) {
        t.diagnostic(log.slice(-2000));
        throw error;
      } finally {
        watcher.kill();
        await once(watcher, "exit");
      }
    },
    1000,
  ));
