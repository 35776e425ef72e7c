// Editing what an extension declares changes the code that uses it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../support/nimq.ts";

const project = new Project({
  "kinds.nim": `
    {.experimental: "sharedFields".}
    type
      Size* {.positional.} = object
        width*, height*: int
      Entry* = object
        case kind*: range[0..2]
        of 0: name*: string
        of 1: name*: string
        of 2: discard
    proc pick*(count {.keywordOnly.}: int): string = "by name"
    proc pick*(count: int64): string = "by position"
    proc \`$\`*(entry: Entry): string = "an entry"`,
  "main.nim": `
    from kinds import Size, Entry, pick
    proc hasName(entry: Entry): bool =
      try: entry.name == ""
      except FieldDefect: false
    echo Size(1, 2).width, " ", hasName(Entry(kind: 2)), " ", pick(1), " ", Entry(kind: 1)`,
});

test("each extension follows an edit to its declaration", async () => {
  const warning = /main.nim\(5, \d+\) Warning: the generic '\$' is used.*\[HiddenTypeBoundOp\]/;
  assert.match((await project.build()).output, warning);
  assert.equal(await project.output(), '1 false by position (kind: 1, name: "")');

  project.edit("kinds.nim", "width*, height*", "height*, width*");
  project.edit("kinds.nim", "of 2: discard", "of 2: name*: string");
  project.edit("kinds.nim", " {.keywordOnly.}", "");
  project.edit("main.nim", "from kinds", '{.experimental: "typeBoundOps".}\nfrom kinds');
  assert.doesNotMatch((await project.build()).output, /HiddenTypeBoundOp/);
  assert.equal(await project.output(), "2 true by name an entry");

  project.edit("kinds.nim", "`$`*", "`$`");
  assert.equal(await project.run("--verify"), '2 true by name (kind: 1, name: "")');
});
