// What a rebuild runs, in a new process, follows the edit.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { type Build, Project } from "../support/nimq.ts";

const project = new Project({
  "base.nim": `
    import std/tables
    export tables

    proc mix*(a, b: int): int = a * 31 + b
    proc larger*[T](a, b: T): T = (if a < b: b else: a)
  `,
  "shapes.nim": `
    import base

    type Square* = object
      side*: int

    proc area*(square: Square): int = square.side * square.side
    proc label*(square: Square): string = "square of " & $square.side
    proc checksum*(square: Square): int = mix(square.area, larger(square.side, 2))
  `,
  "where.nim": `
    import base

    template here(): int = instantiationInfo().line
    proc unmoved*(): int = mix(1, 2)
    proc ownLine*(): int = static(here())

    template located(): untyped = instantiationInfo()
    proc lineIn(info: tuple[filename: string, line, column: int]): int = info.line
    proc logged*(): int = lineIn(located())
    proc asserted*(): string =
      try: doAssert unmoved() == 0, "why"
      except AssertionDefect as error: result = error.msg[error.msg.find('(') .. ^1]
  `,
  "main.nim": `
    import base, shapes, where

    var counts = {"a": 1}.toTable
    let square = Square(side: 3)
    echo square.label, " ", square.checksum, " ", counts["a"], " ", $unmoved(), " ", ownLine()
    echo logged(), " ", asserted()
  `,
});

const LOCATED = "9 (11, 8) `unmoved() == 0` why";

const textOf = (name: string) => readFileSync(join(project.dir, name), "utf8");
const prepend = (name: string, text: string) => project.write({ [name]: text + textOf(name) });
const append = (name: string, text: string) => project.write({ [name]: textOf(name) + text });

function assertChecked(build: Build, ...items: RegExp[]) {
  const checked = build.ran("item");
  assert.equal(checked.length, items.length, `checked: ${checked.join(", ")}`);
  for (const [index, item] of items.entries()) assert.match(checked[index], item);
  assert.deepEqual(build.ran("instance"), []);
}

// Objects are shared between projects, so only text that no earlier run has seen is sure to be compiled.
const fresh = `edit${process.pid}x${Date.now()}`;

describe("a rebuild", () => {
  before(async () => assert.equal(await project.run(), `square of 3 282 1 33 5\n${LOCATED}`));

  test("of an unchanged project runs nothing", async () => {
    assert.deepEqual((await project.build()).log, []);
  });

  test("after a file is saved with the same text runs nothing", async () => {
    append("base.nim", "");
    assert.deepEqual((await project.build()).log, []);
  });

  test("after a body edit checks that body and compiles one unit", async () => {
    project.edit("shapes.nim", "square of", fresh);
    const build = await project.build();
    assert.equal(build.ran("parse").length, 1);
    assertChecked(build, /shapes\.nim#.*label/);
    assert.equal(build.ran("object").length, 1);
    assert.equal(await project.output(), `${fresh} 3 282 1 33 5\n${LOCATED}`);
  });

  test("after an edit to a generic's body checks it and its instance, and not the routine that asks", async () => {
    project.edit("base.nim", "if a < b: b else: a", "if b < a: a else: b");
    const build = await project.build();
    assert.match(build.ran("item").join(), /^[^,]*#larger[^,]*$/);
    assert.equal(build.ran("instance").length, 1);
  });

  test("after a comment is inserted at the top checks nothing", async () => {
    prepend("shapes.nim", "# Shapes.\n\n");
    const build = await project.build();
    assert.equal(build.ran("parse").length, 1);
    assertChecked(build);
  });

  test("after lines move checks only the body that computes with its own line, and none that passes it on", async () => {
    prepend("where.nim", "# Lines.\n\n");
    assertChecked(await project.build(), /where\.nim#.*ownLine/);
    assert.match(await project.output(), / 33 7\n11 \(13, 8\) `/);
  });

  test("after a proc is added to the module that all import checks only that proc", async () => {
    append("base.nim", "proc twice*(x: int): int = x + x\n");
    const build = await project.build();
    assertChecked(build, /base\.nim#.*twice/);
    assert.deepEqual(build.ran("object"), []);
  });

  test("after a `$` is added for a new type checks only the type and the overload", async () => {
    append("base.nim", 'type Token* = object\nproc `$`*(token: Token): string = "token"\n');
    assertChecked(await project.build(), /base\.nim#.*Token/, /base\.nim#.*\$/);
  });

  test("with other output and reporting switches runs nothing", async () => {
    assert.deepEqual((await project.build("--stats", "--hints:off", "--warnings:off", "--colors:on")).log, []);
  });

  test("leaves what a clean build makes, and --verify agrees", async () => {
    await project.assertSameAsClean();
    await project.build("--verify");
  });
});

test("another search path redoes the imports that it can change, and not the library", async () => {
  const project = new Project({
    "main.nim": "import part\nstatic: echo origin",
    "one/part.nim": "const origin* = 1",
    "two/part.nim": "const origin* = 2",
  });
  assert.equal((await project.check("--path:one")).output, "1");
  const moved = await project.check("--path:two");
  assert.equal(moved.output, "2");
  const others = moved.ran("item").filter((key) => !/[#/](import|from|include) [^#]*$/.test(key));
  assert.deepEqual(
    others.map((key) => key.slice(key.lastIndexOf("#"))),
    ["#const origin", "#static"],
  );
});
