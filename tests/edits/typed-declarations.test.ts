// What a macro sees of a checked declaration, and what it may hand back, follows an edit of that declaration.
import assert from "node:assert/strict";
import { test } from "node:test";
import { firstError, Project } from "../support/nimq.ts";

test("a macro sees a type's built-in pragmas, a mark's typed argument and an open instance", async () => {
  const project = new Project({
    "parts.nim": `
      template label*(x: typed) {.pragma.}
      type
        Shape* {.inheritable.} = object
          sides* {.label: 3.}: int
        Box*[T] = object`,
    "main.nim": `
      import std/macros, parts
      macro nameOf(t: typed): string = newLit t.getImpl[0].repr
      macro resultKind(p: typed) = newCall("echo", newLit $p.params[0].typeKind)
      proc boxed[T](x: T): Box[T] {.resultKind.} = discard
      echo nameOf(Shape), " ", Shape().sides.getCustomPragmaVal(label)`,
  });
  assert.equal(await project.run(), "ntyGenericInvocation\nShape* {.inheritable.} 3");
  project.edit("parts.nim", " {.inheritable.}", "");
  project.edit("parts.nim", "label: 3", 'label: "three"');
  project.edit("main.nim", "Box[T]", "Box[int]");
  assert.equal(await project.run(), "ntyGenericInst\nShape* three");
  await project.assertSameAsNew();
});

test("a macro can reuse a typedesc parameter, and replace a local forward declaration", async () => {
  const project = new Project({
    "main.nim": `
      import std/macros
      macro filled(p: typed): untyped =
        newProc(ident($p.name), [ident"string", newIdentDefs(ident"t", p.params[1][1])], newLit p.params[1][1].repr)
      proc run() =
        proc named(t: typedesc[int]): string {.filled.}
        echo named(int)
      run()`,
  });
  assert.equal(await project.run(), "typedesc[int]");
  project.edit("main.nim", "named(int)", "named(1)");
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:6");
  await project.assertSameAsNew();
});

test("a block inside a template's argument reaches a macro as plain statements", async () => {
  const project = new Project({
    "main.nim": `
      import std/macros
      macro kindOf(x: typed): string = newLit $x.kind
      template passed(x: untyped): untyped = x
      proc show(text: string) = echo text
      passed:
        let kind = kindOf:
          1
        show kind`,
  });
  assert.equal(await project.run(), "nnkIntLit");
  project.edit("main.nim", "passed:", "block:");
  assert.equal(await project.run(), "nnkStmtListExpr");
  await project.assertSameAsNew();
});

test("a method overrides only with its base's return type, which auto takes over", async () => {
  const project = new Project({
    "main.nim": `
      type
        Animal = ref object of RootObj
        Dog = ref object of Animal
      method legs(a: Animal): auto {.base.} = 2
      method legs(a: Dog): int = 4
      method tails(a: Animal): float {.base.} = 0
      method tails(a: Dog): auto = 1.0
      let pet: Animal = Dog()
      echo pet.legs, " ", Dog().legs, " ", pet.tails`,
  });
  assert.equal(await project.run(), "4 4 1.0");
  project.edit("main.nim", "{.base.} = 2", '{.base.} = "two"');
  assert.equal(await project.run(), "two 4 1.0");
  await project.assertSameAsNew();
});

test("whether a method overrides follows a type that its base infers in another module", async () => {
  const project = new Project({
    "animals.nim": `
      type Animal* = ref object of RootObj
      proc count(): auto = 2
      method legs*(a: Animal): auto {.base.} = count()`,
    "main.nim": `
      import animals
      type Dog = ref object of Animal
      method legs(a: Dog): int = 4
      let pet: Animal = Dog()
      echo pet.legs`,
  });
  assert.equal(await project.run(), "4");
  project.edit("animals.nim", "auto = 2", 'auto = "two"');
  assert.equal(await project.run(), "two");
  await project.assertSameAsNew();
});

test("a thread proc type is no closure", async () => {
  const project = new Project({ "main.nim": "type Job = proc() {.thread.}\necho sizeof(Job)" });
  assert.equal(await project.run(), "8");
  project.edit("main.nim", "thread", "gcsafe");
  assert.equal(await project.run(), "16");
  await project.assertSameAsNew();
});

test("a pragma makes a warning an error only while that warning is on", async () => {
  const project = new Project({
    "main.nim": `
      {.warningAsError[Deprecated]: on.}
      proc old(): int {.deprecated.} = 1
      echo old()`,
  });
  assert.equal(await project.run("--warnings:off"), "1");
  assert.equal(firstError((await project.tryBuild("--warnings:on")).output), "main.nim:3");
  await project.assertSameAsNew("--warnings:on");
  project.edit("main.nim", ": on", ": off");
  assert.equal(await project.run(), "1");
  await project.assertSameAsNew();
});
