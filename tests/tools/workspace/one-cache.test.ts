// Builds, a watcher and a language server that all use one cache at once.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Editor, until } from "../../support/editor.ts";
import { installedNimq } from "../../support/installed.ts";
import { ENV, execute, Project, temporaryFolder } from "../../support/nimq.ts";

test("eight builds, a watcher and a language server on one cache all give right results", async (t) => {
  const project = new Project({
    "main.nim":
      'import parts\nconst who {.strdefine.} = "watcher"\nlet value = part()\necho "<", who, " ", value, ">"\n',
    "parts.nim": "proc part*(): auto = 0\n",
  });
  const [nimq, cache, out] = [await installedNimq(), `--nimcache:${temporaryFolder()}`, temporaryFolder()];
  const watcher = spawn(nimq, ["watch", "-r", cache, "main.nim"], {
    cwd: project.dir,
    env: { ...process.env, ...ENV },
  });
  t.after(() => watcher.kill());
  let watched = "";
  watcher.stdout.on("data", (data) => (watched += data));
  const editor = await Editor.start(project.dir, { args: [cache] });
  t.after(() => editor.server.kill());
  editor.open("main.nim");
  editor.open("parts.nim");

  async function type(): Promise<void> {
    for (const [value, type] of [
      ['"text"', "string"],
      ["1.5", "float64"],
      ["'c'", "char"],
      ["true", "bool"],
    ]) {
      editor.splice("parts.nim", 0, editor.textOf("parts.nim").length, `proc part*(): auto = ${value}\n`);
      assert.match((await editor.hover("main.nim", "let val|ue"))!, new RegExp(`let value: ${type}\n`));
      assert.deepEqual(await editor.errors("parts.nim"), []);
    }
  }
  const build = (who: number, ...flags: string[]) =>
    execute(nimq, ["c", "-r", cache, `-d:who=${who}`, `--out:${join(out, `${who}`)}`, ...flags, "main.nim"], {
      cwd: project.dir,
    });

  for (const round of [1, 2]) {
    project.write({ "parts.nim": `proc part*(): auto = ${round}\n` });
    const builds = Array.from({ length: 8 }, async (_, who) => {
      const { stdout, output } = await build(who);
      assert.equal(stdout, `<${who} ${round}>`, output);
    });
    await Promise.all([
      ...builds,
      type(),
      until("the watcher's program", () => watched.includes(`<watcher ${round}>`)),
    ]);
  }
  assert.deepEqual(
    watched
      .trim()
      .split("\n")
      .filter((line) => !/^<watcher [012]>$/.test(line)),
    [],
  );
  const shared = readFileSync(join(out, "0"));
  await build(0, `--nimcache:${temporaryFolder()}`);
  assert.ok(shared.equals(readFileSync(join(out, "0"))), "the executable differs from that of a cache of its own");
});
