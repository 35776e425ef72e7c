// Edits to templates and macros that act on code which does not name them, or that read declarations.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../../support/nimq.ts";

test("adding, changing and hiding a pattern rewrites the bodies that it reaches", async () => {
  const project = new Project({
    "rules.nim": `
      proc price*(n: int): int = n * 10
    `,
    "main.nim": `
      import rules
      proc total(): int = price(3)
      echo total()
    `,
  });
  assert.equal(await project.run(), "30");
  project.edit("rules.nim", "n * 10", "n * 10\ntemplate sale*{price(n)}(n: int{lit}): int = n * 9");
  assert.equal(await project.run(), "27");
  project.edit("rules.nim", "n * 9", "n * 8");
  assert.equal(await project.run(), "24");
  await project.assertSameAsClean();
  assert.equal(await project.run("--trmacros:off"), "30");
  project.edit("rules.nim", "sale*", "sale");
  assert.equal(await project.run(), "30");
});

test("--expandMacro shows the present expansion, also from the cache", async () => {
  const project = new Project({
    "main.nim": `
      import std/macros
      macro first(x: untyped): untyped = x[1]
      let (a, b) = (1, 2)
      discard first(a + b)
    `,
  });
  const shown = async (...flags: string[]) =>
    /expanded macro: (.*) \[/.exec((await project.check(...flags)).output)?.[1];
  assert.equal(await shown("--expandMacro:first"), "a");
  assert.equal(await shown("--expandMacro:first"), "a");
  project.edit("main.nim", "x[1]", "x[2]");
  assert.equal(await shown("--expandMacro:first"), "b");
  assert.equal(await shown(), undefined);
});

test("a type that a macro makes for a generic alias follows the macro, whichever use comes first", async () => {
  const project = new Project({
    "main.nim": `
      macro pick(A, B: typedesc): typedesc = A
      type Picked[A, B] = pick(A, B)
      var early: Picked[int, bool]
      var late: Picked[int, bool]
      static: echo default(typeof(late))
    `,
  });
  const printed = async () => (await project.check("--hints:off")).output.trim();
  assert.equal(await printed(), "0");
  project.edit("main.nim", "typedesc = A", "typedesc = B");
  assert.equal(await printed(), "false");
  project.edit("main.nim", "var early: Picked[int, bool]\n", "");
  assert.equal(await printed(), "false");
});
