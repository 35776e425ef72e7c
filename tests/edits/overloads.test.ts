// A name with very many overloads is filed in several lists, which no program can tell.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../support/nimq.ts";

const overload = (i: number) => `type T${i}* = object\nproc rank*(x: T${i}): int = ${i}\n`;

test("the last of 120 overloads is found by call, qualifier and value, and follows an edit", async () => {
  const project = new Project({
    "ranks.nim": `${Array.from({ length: 120 }, (_, i) => overload(i)).join("")}
proc rank*(x: string): int
proc early*(): int = rank("abc")
proc rank*(x: string): int = x.len
`,
    "main.nim": `
      import ranks
      let byValue: proc (x: T118): int = rank
      echo T3().rank, " ", ranks.rank(T119()), " ", byValue(T118()), " ", early()`,
  });
  assert.equal(await project.run(), "3 119 118 3");
  project.edit("ranks.nim", "proc rank*(x: T0): int = 0\n", "");
  project.edit("ranks.nim", "int = 119", "int = 7");
  assert.equal(await project.run(), "3 7 118 3");
  await project.assertSameAsClean();
});
