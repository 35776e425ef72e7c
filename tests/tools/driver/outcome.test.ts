// The driver gives its failures as values.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { isLeft, left } from "fp-ts/lib/Either.js";
import { parseCommandLine } from "../../../src/tools/cli/command-line.ts";
import { configureRun, requireProgram } from "../../../src/tools/driver/load-options.ts";
import { misuse, orThrow } from "../../../src/tools/driver/outcome.ts";
import { Exit, makeFolder } from "../../../src/tools/driver/run.ts";
import { Transcript } from "../../../src/tools/workspace/transcript.ts";
import { LIB, NIMQ, Project, ROOT } from "../../support/nimq.ts";

function configure({ dir }: Project, lib = LIB) {
  const args = ["c", `--lib:${lib}`, "--skipUserCfg", "--skipParentCfg", join(dir, "main.nim")];
  const installation = { buildId: "test", executable: NIMQ, root: ROOT, finished() {} };
  const terminal = new Transcript();
  const outcome = configureRun(args, parseCommandLine(args), installation, terminal);
  return { outcome, printed: terminal.take().join() };
}

test("an error in a config file is printed, and gives an exit code", () => {
  const { outcome, printed } = configure(new Project({ "nim.cfg": "--noSuchOption" }));
  assert.deepEqual(outcome, left(new Exit(1)));
  assert.match(printed, /nim\.cfg\(1, \d+\).*invalid command line option: '--noSuchOption'/);
});

test("a config script that lacks its library gives a failure, and prints nothing", () => {
  const project = new Project({ "config.nims": "discard" });
  const { outcome, printed } = configure(project, project.dir);
  assert.ok(isLeft(outcome) && outcome.left instanceof Error);
  assert.match(outcome.left.message, /^no standard library in /);
  assert.equal(printed, "");
});

test("a missing main file and a folder that cannot be made give failures", () => {
  const project = new Project({ taken: "" });
  const { world, options } = orThrow(configure(project).outcome);
  assert.deepEqual(requireProgram(world, options), misuse(`cannot open '${join(project.dir, "main.nim")}'`));
  const below = join(project.dir, "taken", "out");
  assert.deepEqual(makeFolder(below), misuse(`cannot create the folder ${below} (ENOTDIR)`));
});
