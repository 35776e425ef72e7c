// Declarations that change what an item means although it never names them, or the module that holds them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../support/nimq.ts";

test("a converter that comes through another module's import follows an edit of that import", async () => {
  const project = new Project({
    "units.nim": "type Metres* = distinct int\nconverter toMetres*(x: int): Metres = Metres(x)\n",
    "walk.nim": "import units\nproc walk*(x: Metres): int = int(x)\n",
    "main.nim": "import walk\necho compiles(walk(2))\n",
  });
  assert.equal(await project.run(), "true");
  project.edit("walk.nim", "import units", "import units except toMetres");
  assert.equal(await project.run(), "false");
  project.edit("walk.nim", " except toMetres", "");
  assert.equal(await project.run(), "true");
  project.edit("main.nim", "import walk", "from walk import walk");
  assert.equal(await project.run(), "false");
  await project.assertSameAsClean();
});

test("a hook is late only while an earlier routine holds a value of its type", async () => {
  const project = new Project({
    "main.nim": `
      type Handle = object
      proc early() = discard
      echo compiles(early())
      proc \`=destroy\`(x: Handle) = discard`,
  });
  assert.equal(await project.run(), "true");
  project.edit("main.nim", "early() = discard", "early() = discard Handle()");
  assert.match((await project.check()).output, /cannot bind another '=destroy' to: Handle/);
  project.edit("main.nim", "discard Handle()", "discard 1");
  assert.equal(await project.run(), "true");
  await project.assertSameAsClean();
});

test("package level and partial objects follow edits of their distant fields", async () => {
  const project = new Project({
    "shop.nimble": "",
    "holder.nim": "type\n  shop.Item = object\n  Holder* = object\n    item*: ref Item\n",
    "item.nim": "type Item* {.package.} = object\n  price*: int\n",
    "main.nim": `
      import holder, item
      type Task {.partial.} = ref object
      proc label(t: Task) =
        let t.id = 1
      let task = Task()
      label(task)
      echo Holder(item: (ref Item)(price: 2)).item[], task[]`,
  });
  assert.equal(await project.run(), "(price: 2)(id: 1)");
  project.edit("item.nim", "  price*", "  name*: string\n  price*");
  project.edit("main.nim", "let t.id = 1", 'let t.tag = "a"');
  assert.equal(await project.run(), '(name: "", price: 2)(tag: "a")');
  await project.assertSameAsClean();
});

test("a call in a generic type's fields follows the overloads where the type is first applied", async () => {
  const project = new Project({
    "cell.nim":
      "proc stored*[T](x: T): int = 0\nproc stored*(x: int8): int = 0\ntype Cell*[T] = object\n  value*: typeof(stored(default(T)))\n",
    "main.nim": 'import cell\nproc stored(x: char): string = ""\nvar c: Cell[char]\necho c\n',
  });
  assert.equal(await project.run(), '(value: "")');
  project.edit("main.nim", "x: char", "x: bool");
  assert.equal(await project.run(), "(value: 0)");
  project.edit("main.nim", 'x: bool): string = ""', "x: char): float = 0");
  assert.equal(await project.run(), "(value: 0.0)");
  await project.assertSameAsClean();
});
