// The notes about unused names follow edits, without checking anything else again.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../support/nimq.ts";

const notesIn = (output: string) =>
  output.match(/(?<=Hint: |Warning: ).*(?= \[(XDeclaredButNotUsed|UnusedImport)\])/g) ?? [];

test("removing the last use of a routine and an import reports both, and checks one body", async () => {
  const project = new Project({
    "units.nim": "proc metres*(feet: int): int = feet div 3",
    "main.nim": `
      import units
      proc double(x: int): int = 2 * x
      proc report() = echo double(metres(9))
      report()`,
  });
  assert.deepEqual(notesIn((await project.build()).output), []);

  project.edit("main.nim", "double(metres(9))", "9");
  const edited = await project.build();
  assert.deepEqual(notesIn(edited.output), ["'double' is declared but not used", "imported and not used: 'units'"]);
  assert.equal(edited.ran("item").length, 1);
  await project.assertSameAsClean();

  project.edit("main.nim", "echo 9", "echo metres(9)");
  assert.deepEqual(notesIn((await project.build()).output), ["'double' is declared but not used"]);

  project.edit("main.nim", "metres(9)", "metres(12)");
  assert.deepEqual((await project.build()).ran("moduleEnd"), []);
});

test("a module of the user's that is named system counts as used", async () => {
  const project = new Project({
    "parts/system.nim": "proc boot*(): int = 1",
    "main.nim": "import parts/system as machine\necho boot()",
  });
  assert.deepEqual(notesIn((await project.check()).output), []);
  project.edit("main.nim", "boot()", "1");
  assert.equal(notesIn((await project.check()).output).length, 1);
});
