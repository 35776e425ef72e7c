// The packed tarball is a whole compiler.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { execute, Project, ROOT, temporaryFolder } from "../support/nimq.ts";

test("the tarball carries the library and its licence, and builds a program with no other Nim", async () => {
  const dir = temporaryFolder();
  const packed = await execute("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", dir], {
    cwd: ROOT,
  });
  assert.equal(
    (await execute("tar", ["-xzf", packed.stdout.split("\n").at(-1)!], { cwd: dir })).exitCode,
    0,
    packed.output,
  );
  const root = join(dir, "package");
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(join(root, "node_modules", name, ".."), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(root, "node_modules", name));
  }
  assert.ok(existsSync(join(root, "stdlib", "copying.txt")));

  const project = new Project({ "main.nim": 'import std/strutils\necho "packed".toUpperAscii' });
  const env = { NIMQ_LIB: "", NIMQ_CACHE: temporaryFolder() };
  const args = ["c", "-r", "--executionLog:log", "main.nim"];
  const result = await execute(join(root, manifest.bin.nimq), args, { cwd: project.dir, env });
  assert.equal(result.stdout, "PACKED", result.output);
  const parsed = readFileSync(join(project.dir, "log"), "utf8").match(/"name":"parse"/g);
  assert.equal(parsed?.length, 1, "the library comes checked");
  assert.ok(statSync(join(dir, packed.stdout.split("\n").at(-1)!)).size < 40e6);
});
