// Files as people save them give the same result, and input past a limit is refused with its cause and place.
import assert from "node:assert/strict";
import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { dedent, execute, type Files, NIMQ, Project } from "./support/nimq.ts";

const project = new Project();

/** With the heap that a machine of 2 GiB can spare. */
async function check(files: Files, main = "main.nim", env: object = {}): Promise<string> {
  project.write(files);
  const args = ["check", "--hints:off", "--filenames:canonical", "--nimcache:cache", main];
  return (await execute(NIMQ, args, { cwd: project.dir, env: { NODE_OPTIONS: "--max-old-space-size=1600", ...env } }))
    .output;
}

const headlines = (output: string) => output.split("\n").filter((line) => line.includes("Error: "));

const SAMPLE = {
  "main.nim": dedent(`
    import größe
    const level {.intdefine.} = 0
    const text = """
    a
    b"""
    static: echo level, " ", text.len, " ", maß # the end`),
  "größe.nim": "const maß* = 7\n",
  "nim.cfg": '# settings\n@if not windows:\n  define = "level=3"\n@end\n',
};

const SAVED: Record<string, (text: string) => string> = {
  "a byte order mark and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "CR alone, and no final line break": (text) => text.trimEnd().replaceAll("\n", "\r"),
};

for (const [name, save] of Object.entries(SAVED)) {
  test(`files saved with ${name} mean the same`, async () => {
    const files = Object.entries(SAMPLE).map(([file, text]) => [file, Buffer.from(save(text))]);
    assert.equal(await check(Object.fromEntries(files)), "3 3 7");
  });
}

test("a project may lie behind a symbolic link, in a folder of any name, under any locale", async () => {
  const folder = `it's "a" földer $x`;
  project.write(Object.fromEntries(Object.entries(SAMPLE).map(([file, text]) => [join(folder, file), text])));
  symlinkSync(folder, join(project.dir, "link"));
  project.write({ "nim.cfg": null });
  assert.equal(await check({}, "link/main.nim", { LC_ALL: "tr_TR.ISO-8859-9" }), "3 3 7");
});

test("tabs and UTF-16 are named, in source and config files", async () => {
  const wide = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
  const output = await check({ "main.nim": "import wide\nif true:\n\techo 1\n", "wide.nim": wide("echo 1\n") });
  assert.deepEqual(headlines(output), [
    "main.nim(3, 1) Error: tabs are not allowed, use spaces instead",
    "wide.nim(1, 1) Error: the file is encoded as UTF-16; save it as UTF-8",
  ]);
  assert.match(await check({ "nim.cfg": wide("-d:a\n") }), /nim.cfg\(1, 1\) Error: the file is encoded as UTF-16/);
  assert.match(
    await check({ "nim.cfg": `@if ${"(".repeat(50_000)}` }),
    /nim.cfg\(1, \d+\) Error: conditions are nested more/,
  );
  project.write({ "nim.cfg": null });
});

test("each limit is reported where it is passed, and code just below it is accepted", async () => {
  const source = [
    "import std/macros",
    `echo ${"(".repeat(50_000)}1${")".repeat(50_000)}`,
    `echo ${"1+".repeat(50_000)}1`,
    "proc grow[T](x: T) = grow([x])\ngrow(1)",
    "template again() = again()\nagain()",
    "static:\n  while true: discard",
    "proc down(n: int): int = down(n + 1)\nconst bottom = down(0)",
    'macro deep(): untyped =\n  result = newLit(1)\n  for _ in 1..2500: result = newCall("abs", result)\necho deep()',
    `let one = 1\necho ${"one+".repeat(1990)}one, ${"(".repeat(190)}1${")".repeat(190)}`,
  ];
  const output = await check({ "main.nim": source.join("\n") });
  const expected = [
    /^main.nim\(2, \d+\) Error: code is nested more than 400 levels deep/,
    /^main.nim\(3, \d+\) Error: an expression chains more than 2000 operations/,
    /^main.nim\(4, \d+\) Error: generic instantiation too nested/,
    /^main.nim\(7, \d+\) Error: template instantiation too nested/,
    /^main.nim\(9, \d+\) Error: .*too many iterations/,
    /^main.nim\(10, \d+\) Error: .*call depth/,
    /macros.nim\(\d+, \d+\) Error: the tree is nested more than 2400 levels deep/,
  ];
  assert.equal(headlines(output).length, expected.length, output);
  expected.forEach((pattern, i) => assert.match(headlines(output)[i], pattern));
  assert.match(
    output,
    /^main.nim\(15, 10\) template\/generic instantiation of `deep` from here\n.*the tree is nested/m,
  );
  assert.ok(output.length < 20_000);
});

test("a huge file is refused by its size", async () => {
  const file = join(project.dir, "main.nim");
  truncateSync(file, 33 * 2 ** 20);
  assert.deepEqual(headlines(await check({})), ["main.nim(1, 1) Error: the file is larger than 32 MiB"]);
  truncateSync(file, 3 * 2 ** 30);
  assert.equal(await check({}), `Error: '${file}' is larger than 256 MiB`);
});

test("a jump over a top-level statement is refused at that statement", async () => {
  const text =
    'type State = enum A, B\nvar state {.goto.} = B\necho "skipped"\ncase state\nof A: discard\nof B: echo "b"';
  const project = new Project({ "main.nim": text });
  assert.match((await project.check()).output, /main\.nim\(3, \d+\) Error: not implemented in nimq: code between/);
  project.edit("main.nim", 'echo "skipped"\n', "");
  assert.equal(await project.run(), "b");
});
