// What an edit makes compile-time code redo, across process restarts.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../../support/nimq.ts";

async function printed(project: Project): Promise<string[]> {
  const { exitCode, output } = await project.check("--hints:off");
  assert.equal(exitCode, 0, output);
  return output.trim().split("\n");
}

test("editing a routine that a constant reaches translates that routine alone again", async () => {
  const project = new Project({
    "main.nim": `
      proc inner(x: int): int = x + 1
      proc outer(x: int): int = inner(x) * 2
      const answer = outer(20)
      static: echo answer
    `,
  });
  assert.deepEqual(await printed(project), ["42"]);
  project.edit("main.nim", "x + 1", "x + 2");
  const rebuild = await project.check("--hints:off");
  assert.equal(rebuild.output.trim(), "44");
  assert.equal(rebuild.ran("routineCode").length, 1);
});

test("a changed write to a compile-time variable reaches readers of its alias", async () => {
  const project = new Project({
    "main.nim": `
      var original {.compileTime.} = new int
      var alias {.compileTime.} = original
      static: original[] = 1
      static: echo alias[]
    `,
  });
  assert.deepEqual(await printed(project), ["1"]);
  project.edit("main.nim", "original[] = 1", "original[] = 2");
  assert.deepEqual(await printed(project), ["2"]);
  project.edit("main.nim", "static: original[] = 2", "static: original = new int; original[] = 3");
  assert.deepEqual(await printed(project), ["0"]);
});

test("an entry inserted into a macro cache moves the later ones", async () => {
  const project = new Project({
    "main.nim": `
      import std/[macros, macrocache]
      const names = CacheSeq"names"
      static: names.add ident"last"
      static:
        for name in names: echo name
    `,
  });
  assert.deepEqual(await printed(project), ["last"]);
  project.edit("main.nim", "static: names", 'static: names.add ident"first"\nstatic: names');
  assert.deepEqual(await printed(project), ["first", "last"]);
});

test("a file that was looked for, and then appears or changes, is read again", async () => {
  const project = new Project({
    "main.nim": `
      import std/os
      static: echo(if fileExists("note.txt"): readFile("note.txt") else: "no note")
    `,
  });
  assert.deepEqual(await printed(project), ["no note"]);
  project.write({ "note.txt": "one" });
  assert.deepEqual(await printed(project), ["one"]);
  project.write({ "note.txt": "two" });
  assert.deepEqual(await printed(project), ["two"]);
});

test("text that would be code in JavaScript stays text", async () => {
  const project = new Project({
    "main.nim": String.raw`
      type Odd = enum odd = "\"); throw 1; //"
      proc constructor(this: string): string = this & "*/ \\ ' </script>"
      static: echo constructor($odd)
    `,
  });
  assert.deepEqual(await printed(project), [`"); throw 1; //*/ \\ ' </script>`]);
});

test("editing an inline iterator changes the constants whose routines loop over it, and no other", async () => {
  const project = new Project({
    "main.nim": `
      iterator steps(): int =
        yield 1
        yield 2
      proc total(): int =
        for step in steps(): result += step
      proc other(): int = 7
      const sum = total()
      const seven = other()
      static: echo sum, " ", seven
    `,
  });
  assert.deepEqual(await printed(project), ["3 7"]);
  project.edit("main.nim", "yield 2", "yield 5");
  const rebuild = await project.check("--hints:off");
  assert.equal(rebuild.output.trim(), "6 7");
  assert.equal(rebuild.ran("routineCode").length, 1);
});

test("a routine that an evaluation names but never calls is neither lowered nor depended on", async () => {
  const project = new Project({
    "main.nim": `
      proc rare(x: int): int = x + 1
      proc pick(x: int): int = (if x > 9: rare(x) else: x)
      static: echo pick(1)
    `,
  });
  assert.deepEqual(await printed(project), ["1"]);
  project.edit("main.nim", "x + 1", "x + 2");
  const rebuild = await project.check("--hints:off");
  assert.equal(rebuild.output.trim(), "1");
  assert.deepEqual(rebuild.ran("routineCode"), []);
});

test("a closure in a compile-time variable keeps its environment from one evaluation to the next", async () => {
  const project = new Project({
    "main.nim": `
      proc counter(): proc (): int =
        var count = 10
        result = proc (): int =
          inc count
          count
      var next {.compileTime.} = counter()
      static: echo next()
      static: echo next()
    `,
  });
  assert.deepEqual(await printed(project), ["11", "12"]);
  project.edit("main.nim", "inc count", "inc count, 5");
  assert.deepEqual(await printed(project), ["15", "20"]);
});
