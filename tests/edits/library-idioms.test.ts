// The rarer rules that packages lean on follow an edit of what they read.
import assert from "node:assert/strict";
import { test } from "node:test";
import { firstError, Project } from "../support/nimq.ts";

test("bindings, constraints, pushed pragmas and conditional imports follow their modules", async () => {
  const project = new Project({
    "parts.nim": `
      import std/macros
      proc decode(text: string): string = text & "?"
      template shout*(text: string): string = decode(text)
      macro formOf*(x: untyped{nkBracket}): int = newLit 1
      macro formOf*(x: untyped): int = newLit 2
      {.push cdecl.}
      type Callback* = proc() {.gcsafe.}
      {.pop.}`,
    "main.nim": `
      import parts
      template available(module: untyped): bool =
        when compiles((; import module)):
          import module
          true
        else: false
      when available(optional): echo bonus
      echo shout("a"), " ", formOf([0]), " ", sizeof(Callback)`,
  });
  assert.equal(await project.run(), "a? 1 8");

  project.write({ "optional.nim": "const bonus* = 7" });
  project.edit("parts.nim", '"?"', '"!"');
  project.edit("parts.nim", "nkBracket", "nkCall");
  project.edit("parts.nim", "push cdecl", "push closure");
  assert.equal(await project.run(), "7\na! 2 16");
  await project.assertSameAsNew();
});

test("a magic's declaration is checked again when its parameter's type changes", async () => {
  const project = new Project({
    "main.nim": `
      type Operand = int
      proc masked(x, y: Operand): Operand {.magic: "BitandI", noSideEffect.}
      echo masked(6, 3)`,
  });
  assert.equal(await project.run(), "2");
  project.edit("main.nim", "Operand = int", "Operand = string");
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:2");
  await project.assertSameAsNew();
});

test("an instance keeps the private fields of its first asker's module, and a macro follows a constant's name", async () => {
  const project = new Project({
    "safe.nim": `
      type Safe*[T] = object
        content: T
      proc opened*[T](safe: Safe[T]): T =
        mixin pick
        pick(safe)`,
    "picker.nim": `
      import safe
      proc pick*[T](safe: Safe[T]): T = safe.content`,
    "main.nim": `
      import std/macros, safe, picker
      macro kindOf(x: typed): string = newLit($x.kind)
      const mode = true
      echo opened(Safe[int]()), " ", kindOf(mode)`,
  });
  assert.equal(await project.run(), "0 nnkSym");
  project.edit("main.nim", "mode = true", "mode = 1");
  assert.equal(await project.run(), "0 nnkIntLit");
  project.edit("main.nim", "echo opened", "echo pick");
  assert.equal(firstError((await project.tryBuild()).output), "picker.nim:2");
  await project.assertSameAsNew();
});

test("getImpl follows an edit to a local variable, and to the routine around the call", async () => {
  const project = new Project({
    "main.nim": `
      import std/macros
      macro startOf(x: typed): string = newLit(x.getImpl[2].repr)
      macro firstParam(x: typed): string = newLit(x.getImpl.params[1][0].repr)
      proc show(base: int) =
        let total = 40
        echo startOf(total), " ", firstParam(show)
      show(1)`,
  });
  assert.equal(await project.run(), "40 base");
  project.edit("main.nim", "total = 40", "total = 41");
  project.edit("main.nim", "base: int", "depth: int");
  assert.equal(await project.run(), "41 depth");
  await project.assertSameAsNew();
});
