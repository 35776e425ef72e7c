// A step that is only replayed is absent from the execution log, but costs time all the same.
import assert from "node:assert/strict";
import { test } from "node:test";
import { buildResult, openCompiler } from "../reliability/in-process.ts";
import { Project } from "../support/nimq.ts";

test("a line inserted in a module replays none of its users", () => {
  const users = Array.from({ length: 40 }, (_, n) => `proc use${n}(): int = checked(twice(${n}))\necho use${n}()\n`);
  const project = new Project({
    "hub.nim": `
      template twice*(x: int): int = x + x
      proc checked*[T](x: T): T =
        doAssert x >= 0
        x
    `,
    "main.nim": `import hub\n${users.join("")}`,
  });
  const engine = openCompiler(project.dir, undefined, "--styleCheck:hint");
  buildResult(engine);
  project.edit("hub.nim", "template twice", "# A comment.\ntemplate twice");
  assert.notEqual(buildResult(engine).units.length, 0);
  const busy = [...engine.stats].filter(([, { ran, replayed }]) => ran + replayed > 0).map(([name]) => name);
  assert.deepEqual(busy, ["assembleBases", "file", "opening", "parse", "placeFile"]);
  engine.close();
});

test("moving a closing bracket checks no item again", () => {
  const project = new Project({ "main.nim": "proc twice(x: int): int = max(x, x * 2)\necho twice(0x1)\n" });
  const engine = openCompiler(project.dir, undefined);
  buildResult(engine);
  project.edit("main.nim", "x * 2)", "x * 2  )");
  project.edit("main.nim", "0x1", "0x001");
  buildResult(engine);
  assert.equal(engine.stats.get("parse")?.ran, 1);
  assert.equal(engine.stats.get("item")?.ran ?? 0, 0);
  engine.close();
});
