// The defaults of a tuple's fields reach the new elements of a sequence, and follow an edit.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../support/nimq.ts";

test("newSeq and setLen give a tuple type's own defaults, and none to an equal type without them", async () => {
  const project = new Project({
    "main.nim": `
      type Entry = tuple[count: int = 4, name: string = "d"]
      proc grown(): string =
        var entries = newSeq[Entry](1)
        entries.setLen 2
        var plain = newSeq[tuple[count: int, name: string]](1)
        plain.setLen 2
        $entries & $plain[1]
      echo grown(), " ", static(grown()) == grown()
    `,
  });
  const expected = (n) => `@[(count: ${n}, name: "d"), (count: ${n}, name: "d")](count: 0, name: "") true`;
  assert.equal(await project.run(), expected(4));
  project.edit("main.nim", "= 4", "= 5");
  assert.equal(await project.run(), expected(5));
  await project.assertSameAsNew();
});
