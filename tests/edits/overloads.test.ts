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

test("calls of one shape share a stored winner, which follows the overloads", async () => {
  const overloads = ["int8", "int16", "int32", "var int64"].map(
    (type) => `proc kind*(x: ${type}): string = "${type}"\n`,
  );
  const project = new Project({
    "kinds.nim": overloads.join(""),
    "main.nim": "import kinds\nvar (small, large) = (1'i8, 1'i64)\necho kind(small), kind(large), kind(70000)\n",
  });
  assert.equal(await project.run(), "int8var int64int32");

  project.edit("main.nim", "echo", "proc more(tiny: var int8) = echo kind(tiny), kind(80000)\nmore(small)\necho");
  assert.deepEqual((await project.build()).ran("overloadWinner"), []);
  assert.equal(await project.output(), "int8int32\nint8var int64int32");

  project.write({ "kinds.nim": `${overloads.join("")}proc kind*(x: int): string = "int"` });
  assert.notDeepEqual((await project.build()).ran("overloadWinner"), []);
  assert.equal(await project.output(), "int8int\nint8var int64int");
  project.edit("main.nim", "var (small, large) = (1'i8, 1'i64)", "var small = 1'i8\nlet large = 1'i64");
  assert.equal(await project.run(), "int8int\nint8intint");
});

test("a concept becomes the better match when it starts to refine another", async () => {
  const project = new Project({
    "kinds.nim": "type\n  Wide* = concept x\n    x is int\n  Narrow* = concept x\n    x is int\n    x is Wide\n",
    "main.nim": 'import kinds\nproc f(x: Wide): string = "wide"\nproc f(x: Narrow): string = "narrow"\necho f(1)\n',
  });
  assert.equal(await project.run(), "narrow");
  project.edit("kinds.nim", "    x is Wide\n", "");
  project.edit("kinds.nim", "Wide* = concept x\n", "Wide* = concept x\n    x is Narrow\n");
  assert.equal(await project.run(), "wide");
  await project.assertSameAsClean();
});

test("a variable that is a generic argument, and what `except` lets through, follow their declarations", async () => {
  const project = new Project({
    "values.nim": "var sample* = 1.5\ntype Level* = enum low1, high1\n",
    "main.nim": "import values except Level\nproc name[T](): string = $T\necho name[sample](), compiles(low1)\n",
  });
  assert.equal(await project.run(), "float64true");
  project.write({ "values.nim": "var sample* = 'a'\ntype Level* {.pure.} = enum low1, high1\n" });
  assert.equal(await project.run(), "charfalse");
  await project.assertSameAsClean();
});

test("a discardable call becomes a routine's value when a template stops assigning to `result`", async () => {
  const project = new Project({
    "start.nim": "template start*() = result = 5\n",
    "main.nim": "import start\nproc one(): int {.discardable.} = 1\nproc f(): int =\n  start()\n  one()\necho f()\n",
  });
  assert.equal(await project.run(), "5");
  project.edit("start.nim", "result = 5", "result += 5");
  assert.equal(await project.run(), "1");
  await project.assertSameAsClean();
});
