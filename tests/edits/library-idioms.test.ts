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

test("a template keeps the definition that it was bound to, as redefinitions come and go", async () => {
  const project = new Project({
    "main.nim": `
      template edition: int = 1
      template first: int = edition
      template edition: int {.redefine.} = 2
      template second: int = edition
      # a third
      proc show() = echo first, second, edition
      show()`,
  });
  assert.equal(await project.run(), "122");
  project.edit("main.nim", "# a third", "template edition: int {.redefine.} = 3");
  assert.equal(await project.run(), "123");
  project.edit("main.nim", "template edition: int {.redefine.} = 2", "");
  assert.equal(await project.run(), "113");
  project.edit("main.nim", "int = 1", "int = 4");
  assert.equal(await project.run(), "443");
  await project.assertSameAsNew();
});

test("local generics, generated procs, concepts in constraints and call operators follow edits", async () => {
  const project = new Project({
    "parts.nim": `
      import std/macros
      type
        Sized* = concept x
          x.size is int
        Crate* = object
        Tag* = distinct string
        Parcel* = object
          label*: Tag
      proc size*(crate: Crate): int = 1
      proc label*(parcel: Parcel, n: int): string = "routine"
      macro twice*(): int =
        let name = genSym(nskProc)
        quote do:
          proc \`name\`(): int = 10
          proc \`name\`(): int = 20
          \`name\`()`,
    "main.nim": `
      import parts
      {.experimental: "callOperator".}
      proc \`()\`(tag: Tag, n: string): string = "operator"
      proc kind(x: Sized or string): string = "sized"
      proc kind[T](x: T): string = "other"
      proc local(): string =
        proc name(x: float): string = "float"
        # early
        proc show[T](x: T): string = name(x)
        show(1.5'f32)
      echo local(), " ", twice(), " ", kind(Crate()), " ", Parcel().label(1)`,
  });
  assert.equal(await project.run(), "float 20 sized routine");
  project.edit("main.nim", "# early", 'proc name(x: float32): string = "float32"');
  project.edit("main.nim", "n: string)", "n: int)");
  project.edit("parts.nim", "= 20", "= 30");
  project.edit("parts.nim", "proc size*", "proc weight*");
  assert.equal(await project.run(), "float32 30 other operator");
  await project.assertSameAsNew();
});

test("a generic converter is instantiated only for the candidate that wins, and serves a conversion to a class", async () => {
  const project = new Project({
    "main.nim": `
      type Boxed = object
      converter boxed[T: SomeNumber](x: T): Boxed = {.error: "not boxable".}
      converter listed[I, T](items: array[I, T]): seq[T] = @items
      proc show(x: Boxed): string = "boxed"
      proc show(x: int): string = "int"
      echo show(1), " ", seq([1, 2])`,
  });
  assert.equal(await project.run(), "int @[1, 2]");
  project.edit("main.nim", "show(x: int)", "show(x: string)");
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:2");
  await project.assertSameAsNew();
});

test("a goto variable follows its pragma, and jumps from outside its case too", async () => {
  const project = new Project({
    "main.nim": `
      proc run() =
        var lit = false
        case lit
        of false: echo "off"
        of true: echo "on"
        # later
      run()`,
  });
  assert.equal(await project.run(), "off");
  project.edit("main.nim", "var lit", "var lit {.goto.}");
  assert.equal(await project.run(), "off\non");
  project.edit("main.nim", "# later", "if (var once {.global.} = true; once): (once = false; lit = true)");
  assert.equal(await project.run(), "off\non\non");
  await project.assertSameAsNew();
});

test("quote takes the first token between backticks, and an ambiguous name lists its signatures", async () => {
  const project = new Project({
    "main.nim": `
      import std/macros
      proc pick(x: int) = discard
      proc pick(x: string) = discard
      macro shown(text: untyped): untyped = quote do: echo \`text[0]\`
      shown("whole")`,
  });
  assert.equal(await project.run(), "whole");
  project.edit("main.nim", 'shown("whole")', "let chosen = pick");
  assert.match((await project.tryBuild()).output, /main.pick: proc \(x: int\).*\n.*main.pick: proc \(x: string\)/);
});
