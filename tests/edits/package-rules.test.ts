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

test("a constant that does not fit is an error while the program reaches it", async () => {
  const project = new Project({
    "table.nim": `
      const size* = 3
      proc count(n: Natural): int = n
      proc third*(a: array[size, int]): int = a[3]
      proc spare*(): int = count(size - 4)`,
    "main.nim": `
      import table
      var a: array[size, int]
      echo size`,
  });
  assert.equal(await project.run(), "3");

  project.edit("main.nim", "echo size", "echo third(a)");
  assert.match((await project.tryBuild()).output, /table.nim\(3, \d+\) Error: index 3 not in 0 .. 2/);
  project.edit("main.nim", "third(a)", "spare()");
  assert.match((await project.tryBuild()).output, /table.nim\(4, \d+\) Error: -1 can't be converted to Natural/);
  assert.equal(firstError((await project.check()).output), "table.nim:4");

  project.edit("table.nim", "size* = 3", "size* = 4");
  assert.equal(await project.run(), "0");
  await project.assertSameAsNew();
});

test("an instance's name, and a field behind a pointer, follow their declarations", async () => {
  const project = new Project({
    "shapes.nim": `
      type
        Pair*[T] = array[2, T]
        Point* = Pair[int]
        Path* = ref object
          points: seq[Point]
      proc origin*(): Point = discard`,
    "main.nim": `
      import shapes
      proc nameOf[T](x: T): string = $T
      var path: Path
      echo nameOf(origin())`,
  });
  assert.equal(await project.run(), "Point");

  project.edit("shapes.nim", "origin*(): Point", "origin*(): Pair[int]");
  assert.equal(await project.run(), "Pair[system.int]");
  await project.assertSameAsNew();

  project.edit("shapes.nim", "seq[Point]", "openArray[Point]");
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:3");
  await project.assertSameAsNew();
});

test("a routine goes on after a call that raises while it is quirky", async () => {
  const project = new Project({
    "steps.nim": `
      proc failing(): string = raise newException(ValueError, "stop")
      {.push quirky: on.}
      proc steps*() =
        let text = failing()
        echo "went on ", text.len
      {.pop.}`,
    "main.nim": `
      import steps
      try:
        steps()
        echo "returned"
      except ValueError as error:
        echo error.msg`,
  });
  assert.equal(await project.run(), "went on 0\nstop");

  project.edit("steps.nim", "quirky: on", "quirky: off");
  assert.equal(await project.run(), "stop");
  await project.assertSameAsNew();
});

test("a macro sees the pragmas of a forward declaration, and who owns a generic parameter", async () => {
  const project = new Project({
    "routes.nim": `
      template route*(path: string) {.pragma.}
      proc home*(): int {.route: "/a".}
      proc home(): int = 1
      proc same*[T](x: T): T = x`,
    "main.nim": `
      import std/macros, routes
      macro ownerOfParameter(generic: typed): string = newLit($generic.getImpl[2][0].owner)
      echo home.getCustomPragmaVal(route), " ", ownerOfParameter(same)`,
  });
  assert.equal(await project.run(), "/a same");

  project.edit("routes.nim", "/a", "/b");
  assert.equal(await project.run(), "/b same");
  await project.assertSameAsNew();
});
