// `nimq cache`, on a cache of its own.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import Sqlite from "better-sqlite3";
import { execute, NIMQ, Project, temporaryFolder } from "../../support/nimq.ts";

const root = temporaryFolder();
const project = new Project({ "main.nim": 'echo "cached"' });
const nimq = (...args: string[]) =>
  execute(NIMQ, args, { cwd: project.dir, env: { NIMQ_CACHE: root, NIMQ_SEED: "off" } });

test("the cache is shown, checked, repaired and cleared", async () => {
  await nimq("r", "main.nim");
  assert.match((await nimq("cache")).output, /^projects +\d+\.\d MiB {2}1 entry\n.* main_d_\w+, used 2/m);
  assert.match((await nimq("cache", "check")).output, /^\d+ files checked, 0 damaged$/);

  const object = join(
    root,
    "objects",
    readdirSync(join(root, "objects")).find((name) => name.endsWith(".o"))!,
  );
  writeFileSync(object, readFileSync(object).reverse());
  const store = new Sqlite(join(root, "projects", readdirSync(join(root, "projects"))[0], "nimq-c.db"));
  store.exec("UPDATE visits SET data = x'0102030405' WHERE id = (SELECT max(id) FROM visits)");
  store.close();
  const { output, exitCode } = await nimq("cache", "check");
  assert.match(output, /nimq-c\.db: a row of visits has a wrong checksum\ndamaged: .*\.o: its content does not fit/);
  assert.equal(exitCode, 1);
  assert.equal((await nimq("cache", "check", "--repair")).exitCode, 0);
  assert.match((await nimq("cache", "check")).output, / 0 damaged$/);

  mkdirSync(join(root, "projects", "thesis"));
  await nimq("cache", "clear", "projects");
  assert.deepEqual(readdirSync(join(root, "projects")), ["thesis"]);
  assert.notDeepEqual(readdirSync(join(root, "objects")), []);
  await nimq("cache", "clear");
  assert.deepEqual(readdirSync(join(root, "objects")), []);
});

test("of a --nimcache folder, only the stores are cleared", async () => {
  project.write({ "out/nimq-c.db": "", "out/notes.txt": "" });
  await nimq("cache", "clear", "--nimcache:out");
  assert.deepEqual(readdirSync(join(project.dir, "out")), ["notes.txt"]);
  assert.match((await nimq("cache", "clear", "../..")).output, /^Error: nimq cache does not take '\.\.\/\.\.'/);
  assert.ok(existsSync(root));
});

test("a build with nothing to do prints its warnings without loading the compiler's rules", async () => {
  const project = new Project({ "main.nim": "proc f() = discard\nimport std/bitops\nf()" });
  const env = { NIMQ_CACHE: temporaryFolder() };
  const builds = join(env.NIMQ_CACHE, "builds");
  const check = () => execute(NIMQ, ["check", "--nimcache:cache", "main.nim"], { cwd: project.dir, env });
  // Each part that is loaded leaves its code cache.
  const loaded = () => readdirSync(builds, { recursive: true }).filter((name) => name.endsWith(".code"));
  await check();
  assert.ok(loaded().some((name) => name.includes("rules.js")));
  rmSync(builds, { recursive: true });
  assert.match((await check()).output, /main\.nim\(2, 11\) Warning: imported and not used/);
  assert.equal(loaded().length, 2, "the main part, and all that it shares with the others");
});
