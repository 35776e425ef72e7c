// The language server understands code that uses the extensions.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor } from "../../support/editor.ts";
import { Project } from "../../support/nimq.ts";

test("names resolve through each extension, and their errors come while typing", async () => {
  const project = new Project({
    "kinds.nim": `
      {.experimental: "sharedFields".}
      type Entry* {.positional.} = object
        case open*: bool
        of true: name*: string
        of false: name*: string
      proc \`$\`*(entry: Entry): string = entry.name
      proc pad*(text: string; width {.keywordOnly.}: int): string = text`,
    "main.nim": `
      {.experimental: "typeBoundOps".}
      from kinds import Entry, pad
      let entry = Entry(false, "a")
      echo entry.name, pad($entry, width = 2)`,
  });
  const editor = await Editor.start(project.dir);
  try {
    editor.open("main.nim");
    assert.deepEqual(await editor.errors("main.nim"), []);
    assert.match((await editor.hover("main.nim", "entry.na|me"))!, /name: string/);
    assert.match((await editor.hover("main.nim", "pad(|$entry"))!, /\(entry: Entry\): string/);
    await editor.editing("main.nim", "width = 2", "2", async () => {
      assert.match((await editor.diagnostics("main.nim"))[0].message as string, /'width' can be passed only by name/);
    });
  } finally {
    await editor.stop();
  }
});
