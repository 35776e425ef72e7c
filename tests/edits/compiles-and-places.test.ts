// What `compiles` leaves behind, and the places that a macro reads from a type, follow an edit.
import assert from "node:assert/strict";
import { test } from "node:test";
import { firstError, Project } from "../support/nimq.ts";

test("an import and a compile-time write under compiles reach later items", async () => {
  const project = new Project({
    "extra.nim": "const bonus* = 10",
    "main.nim": `
      var calls {.compileTime.} = 0
      macro counted(x: int) = calls += 1
      proc generic[T]() = counted(0)
      discard compiles(generic[int]())
      discard compiles((; import extra))
      const seen = calls
      echo seen + bonus`,
  });
  assert.equal(await project.run(), "11");
  project.edit("main.nim", "calls += 1", "calls += 2");
  assert.equal(await project.run(), "12");
  project.edit("main.nim", "discard compiles(generic", "discard not compiles(generic");
  assert.equal(await project.run(), "12");
  project.edit("main.nim", "generic[int]()", "1");
  assert.equal(await project.run(), "10");
  await project.assertSameAsNew();
  project.edit("main.nim", "import extra", "discard");
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:7");
});

test("the place of a field in getTypeImpl follows its declaration", async () => {
  const project = new Project({
    "parts.nim": "type Box* = object\n  side*: int",
    "main.nim": `
      import std/macros, parts
      macro line(x: typed): int = newLit x.getTypeImpl[2][0].lineInfoObj.line
      echo line(Box())`,
  });
  assert.equal(await project.run(), "2");
  project.edit("parts.nim", "type Box", "const lid* = 1\ntype Box");
  assert.equal(await project.run(), "3");
});
