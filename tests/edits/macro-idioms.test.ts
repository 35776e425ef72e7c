// What packages do with templates and macros follows an edit of what it reads.
import assert from "node:assert/strict";
import { test } from "node:test";
import { firstError, Project } from "../support/nimq.ts";

test("brackets, written pointer types, static literals and hidden names follow their templates and macros", async () => {
  const project = new Project({
    "parts.nim": `
      import std/[macros, sequtils, sugar]
      template sum*(a, b: untyped): untyped = a + b
      macro pointing*(name: untyped): untyped =
        nnkVarSection.newTree(newIdentDefs(name, nnkCommand.newTree(ident"ptr", ident"int")))
      template typeName*(level: static int8): string = $typeof(level)
      proc apply*[T, U](x: T, f: proc (x: T): U): U = f(x)
      template flattened*[T](lists: seq[seq[T]]): seq[T] = lists.apply(x => x.foldl(a & b, newSeq[T]()))
      macro absent*(): untyped = result = nil
      template apart(body: untyped) =
        block: body
      template both*() =
        apart:
          let item {.used.} = 0
        apart:
          proc item() = echo "first"
          item()`,
    "main.nim": `
      import std/macros, parts
      proc joined[T](a: seq[seq[T]]): seq[T] = a.flattened
      pointing(target)
      echo sum[2, 3], " ", typeof(target), " ", typeName(1), " ", joined(@[@[1], @[2]]), " ", typeof(absent())
      both()`,
  });
  assert.equal(await project.run(), "5 ptr int int @[1, 2] NimNode\nfirst");

  project.edit("parts.nim", "a + b", "a * b");
  project.edit("parts.nim", '"ptr"', '"ref"');
  project.edit("parts.nim", "a & b", "b & a");
  project.edit("parts.nim", "result = nil", "result = newLit 'c'");
  project.edit("parts.nim", '"first"', '"second"');
  project.edit("main.nim", "typeName(1)", "typeName(1'i8)");
  assert.equal(await project.run(), "6 ref int int8 @[2, 1] char\nsecond");
  await project.assertSameAsNew();
});

test("macros, conventions and instances follow an edit of what is pushed", async () => {
  const project = new Project({
    "parts.nim": `
      import std/macros
      proc risky(): string {.compileTime.} =
        if false: raise newException(IOError, "never")
        "one"
      {.push raises: [].}
      macro unbound*(): string = newLit(risky())
      {.pop.}
      {.push callConv: cdecl.}
      proc own*() {.nimcall.} = discard
      {.pop.}
      {.push inline, raises: [IOError].}
      proc declares*[T](x: T): bool =
        proc inner() {.thread.} = discard
        inner is proc () {.nimcall.}
      proc throws*[T](x: T) = raise newException(IOError, "")
      {.pop.}`,
    "main.nim": `
      import parts
      echo unbound(), " ", own is proc () {.cdecl.}, " ", declares(1), " ", compiles(throws(1))`,
  });
  assert.equal(await project.run(), "one false true true");

  project.edit("parts.nim", '"one"', '"two"');
  project.edit("parts.nim", "callConv: cdecl", "cdecl");
  project.edit("parts.nim", "raises: [IOError]", "raises: []");
  assert.equal(await project.run(), "two true true false");
  await project.assertSameAsNew();
});

test("a variable is destroyed once, whether or not an edit makes a template repeat its declaration", async () => {
  const project = new Project({
    "parts.nim": `
      template use*(value: untyped) =
        discard value`,
    "main.nim": `
      import parts
      type Counted = object
        id: int
      proc \`=destroy\`(x: Counted) =
        if x.id != 0: echo "gone ", x.id
      var count = 0
      proc make(): Counted =
        inc count
        Counted(id: count)
      (let held = make(); held.id).use
      echo "kept ", held.id`,
  });
  assert.equal(await project.run(), "kept 1\ngone 1");

  project.edit("parts.nim", "discard value", "discard value + value");
  assert.equal(await project.run(), "gone 1\nkept 2\ngone 2");
  await project.assertSameAsNew();

  project.edit("parts.nim", "value + value", "value");
  assert.equal(await project.run(), "kept 1\ngone 1");
  await project.assertSameAsNew();
});

test("getImpl follows an edit that changes how a value is written, but not the value", async () => {
  const project = new Project({
    "parts.nim": `
      proc limit*(): int8 = int8(127)
      let least* = int8(-128)`,
    "main.nim": `
      import std/macros, parts
      macro body(routine: typed): string = newLit(routine.getImpl.body.repr)
      macro value(variable: typed): string = newLit(variable.getImpl.last.repr)
      echo body(limit), "; ", value(least)`,
  });
  assert.equal(await project.run(), "result = int8(127); int8(-128)");

  project.edit("parts.nim", "int8(127)", "high(int8)");
  project.edit("parts.nim", "int8(-128)", "low(int8)");
  assert.equal(await project.run(), "result = high(int8); low(int8)");
  await project.assertSameAsNew();
});

test("a typed routine that a macro hands back with more locals follows edits of both", async () => {
  const project = new Project({
    "parts.nim": `
      import std/macros
      macro counted*(routine: typed): untyped =
        result = routine.copyNimTree
        result.body = newBlockStmt(newStmtList(
          newLetStmt(ident"number", newLit 2), newBlockStmt(routine.body), newCall("echo", ident"number")))`,
    "main.nim": `
      import parts
      proc numbers() {.counted.} =
        let number = "one"
        echo number
      numbers()`,
  });
  assert.equal(await project.run(), "one\n2");

  project.edit("parts.nim", "newLit 2", "newLit 2.5");
  project.edit("main.nim", '"one"', "'1'");
  assert.equal(await project.run(), "1\n2.5");
  await project.assertSameAsNew();
});

test("isolation follows a type's sendable pragma", async () => {
  const project = new Project({
    "parts.nim": `
      type Sealed* {.sendable.} = object
        target: ref int`,
    "main.nim": `
      import std/isolation, parts
      proc send(x: Sealed) = discard isolate(x)
      send(Sealed())`,
  });
  assert.equal(await project.run(), "");

  project.edit("parts.nim", " {.sendable.}", "");
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:2");
  await project.assertSameAsNew();
});
