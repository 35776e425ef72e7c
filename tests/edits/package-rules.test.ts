// Rules that packages lean on follow an edit of the declarations that decide them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { firstError, Project } from "../support/nimq.ts";

test("a path with a prefix keeps its extension, and ranking and required values follow the module", async () => {
  const project = new Project({
    "boxes.inc": `
      type
        Handle* {.requiresInit.} = object
          id: int
        Box*[T] = object
          when T is object:
            item: T
            isFull: bool
      proc kinds*[T](a, b: Box[T]): string = "same"
      proc kinds*[T, U](a: Box[T], b: Box[U]): string = "mixed"
      proc form*[T](x: T{lit}): string = "literal"
      proc form*[T](x: T): string = "other"
      template one*(): float = float(1)`,
    "main.nim": `
      import ./boxes.inc
      var box: Box[Handle]
      echo kinds(box, box), " ", form(one())`,
  });
  assert.equal(await project.run(), "same other");

  project.edit("boxes.inc", "(a, b: Box[T])", "(a: Box[T], b: T)");
  project.edit("boxes.inc", "float(1)", "1.0");
  assert.equal(await project.run(), "mixed literal");

  project.edit("boxes.inc", "\n      isFull: bool", "");
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:2");
  await project.assertSameAsNew();
});
