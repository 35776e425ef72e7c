// The language server under a real editor.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { installedNimq } from "../../support/installed.ts";
import { execute, Project, temporaryFolder, unlessInstalled } from "../../support/nimq.ts";

test(
  "Neovim shows an error, loses it on an edit, hovers, renames and jumps",
  { skip: unlessInstalled("nvim") },
  async () => {
    const project = new Project({
      "main.nim": 'import words\n\necho "😀 é ", greting("you")\n',
      "words.nim": 'proc greeting*(name: string): string =\n  ## Says hello.\n  "hello " & name\n',
    });
    const home = temporaryFolder();
    const env = { NIMQ: await installedNimq(), XDG_CACHE_HOME: home, XDG_DATA_HOME: home, XDG_STATE_HOME: home };
    const args = ["--headless", "--clean", "-n", "-c", `luafile ${join(import.meta.dirname, "neovim.lua")}`];
    const { stdout, output } = await execute("nvim", args, { cwd: project.dir, env });
    const { problem, error, hover, line, definition } = JSON.parse(stdout);
    assert.equal(problem, undefined, output);
    assert.deepEqual(error, [3, "greting"]);
    assert.match(hover, /proc greeting\(name: string\): string[^]*Says hello\./);
    assert.equal(line, 'echo "😀 é ", welcome("you")');
    assert.equal(definition, "proc welcome*(name: string): string =");
  },
);
