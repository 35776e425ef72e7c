// Generated programs under random edits, reverts and restarts: a warm build always equals a clean one.
import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { test } from "node:test";
import fc from "fast-check";
import { Round } from "../../src/engine/build/round.ts";
import { execute, Project, temporaryFolder } from "../support/nimq.ts";
import { runs } from "../support/random.ts";
import { type Edit, edits, filesOf, type Program, programs, versionsOf } from "./generated-program.ts";
import { buildResult, openCompiler, resultOnce, snapshotOf } from "./in-process.ts";

/** In a long run, the path of nim 2.2.6: warm and clean could be wrong together. */
const REFERENCE = process.env.NIMQ_TEST_REFERENCE;

const sequences = (length: number) => fc.array(edits, { minLength: length, maxLength: length });

function* warmResults(project: Project, store: string, versions: readonly Program[], sequence: readonly Edit[]) {
  let engine = openCompiler(project.dir, store);
  try {
    for (const [index, version] of versions.entries()) {
      project.write(filesOf(version));
      if (sequence[index - 1]?.restart) {
        engine.close();
        engine = openCompiler(project.dir, store);
      }
      yield buildResult(engine);
    }
  } finally {
    engine.close();
  }
}

test("messages and C text equal a clean build's after every edit", (t) => {
  // One store serves every program, so each also starts from the remains of another.
  const [project, store] = [new Project({ "main.nim": "echo 1" }), join(temporaryFolder(), "store.db")];
  // Checking `system` is most of a build from nothing, so only the last step of a sequence is held to one.
  const untouchedStore = snapshotOf(project.dir);
  let [steps, compiled] = [0, 0];
  fc.assert(
    fc.property(programs, sequences(process.env.NIMQ_TEST_SCALE ? 24 : 8), (first, sequence) => {
      const versions = versionsOf(first, sequence);
      let index = 0;
      for (const warm of warmResults(project, store, versions, sequence)) {
        const clean = resultOnce(project.dir, index < sequence.length ? untouchedStore() : undefined);
        assert.deepEqual(warm, clean, `step ${index}`);
        const isValid = !versions[index++].some(({ broken }) => broken);
        assert.equal(warm.units.length > 0, isValid, warm.messages.join("\n"));
        steps++;
        if (isValid) compiled++;
      }
    }),
    { ...runs(3), endOnFailure: true },
  );
  t.diagnostic(`${steps} steps, ${compiled} of them free of errors`);
});

test("executables equal a clean build's, and compile time agrees with run time", async (t) => {
  let [compared, referenceCrashes] = [0, 0];
  await fc.assert(
    fc.asyncProperty(programs, sequences(2), async (first, sequence) => {
      const project = new Project();
      const valid = sequence.filter(({ action }) => action !== "break");
      for (const version of versionsOf(first, valid)) {
        project.write(filesOf(version));
        const output = await project.run();
        assert.equal(output.split("\n").length, version.length);
        if (!REFERENCE) continue;
        const flags = ["--hints:off", "--warnings:off", `--nimcache:${join(project.dir, "reference")}`];
        const expected = (await execute(REFERENCE, ["r", ...flags, "main.nim"], { cwd: project.dir })).output;
        if (expected.includes("Error: internal error")) referenceCrashes++;
        else {
          assert.equal(output, expected);
          compared++;
        }
      }
      await project.assertSameAsClean();
    }),
    { ...runs(2), endOnFailure: true },
  );
  if (!REFERENCE) return;
  t.diagnostic(`${compared} outputs equal the reference's, which crashed on ${referenceCrashes} other programs`);
  assert.ok(compared > referenceCrashes);
});

/** Kinds of recorded read that no other kind doubles, each with a kind of declaration whose edits travel along it. */
const DEPENDENCIES = {
  ...{ fileText: "routine", itemLines: "routine", declarations: "constant", definitions: "routine" },
  ...{ diagnostics: "routine", moduleCode: "global", layouts: "record" },
  ...{ methods: "method", declaredHooks: "hook", compileTimeState: "counted", inferredEffects: "failing" },
  ...{ cDeclarations: "record", fragments: "routine", members: "closure" },
};

test("the comparison fails when any one kind of dependency is dropped", (t) => {
  const { wake } = Round.prototype;
  const project = new Project({ "main.nim": "echo 1" });
  const untouchedStore = snapshotOf(project.dir);
  const isCaught = ([name, kind]) => {
    const trio = [0, 1, 2].map((id) => ({ id, kind, module: id, header: 0, body: 0, comments: 0 }));
    const changes = [1, 2, 3, 4, 5, 6].map((seed) => ({ header: seed, body: seed >> 2, comments: seed % 2 }));
    const versions = [{}, ...changes, { module: 3 }, { broken: true }].map((to) => trio.with(0, { ...trio[0], ...to }));
    versions.splice(1, 0, [...trio, { ...trio[0], id: 3 }]);
    const store = join(temporaryFolder(), "store.db");
    copyFileSync(untouchedStore(), store);
    return versions.some((version, index) => {
      project.write(filesOf(version));
      if (index === 0) return void resultOnce(project.dir, store);
      const clean = resultOnce(project.dir, untouchedStore());
      const dropping = t.mock.method(Round.prototype, "wake", function (slot, why) {
        if (slot.family.name !== name) wake.call(this, slot, why);
      });
      try {
        return !isDeepStrictEqual(resultOnce(project.dir, store), clean);
      } catch {
        // A crash is not the stale result that the comparison is to find.
        return false;
      } finally {
        dropping.mock.restore();
      }
    });
  };
  assert.deepEqual(
    Object.entries(DEPENDENCIES).filter((each) => !isCaught(each)),
    [],
  );
});
