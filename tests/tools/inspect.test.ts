// The ways of looking inside the compiler.
import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { execute, NIMQ, Project, ROOT, unlessInstalled } from "../support/nimq.ts";

const project = new Project({
  "shapes.nim": `
    type Point* = object
      x*: int8
      y*: float
    proc twice*[T](x: T): T = x + x`,
  "main.nim": `
    import shapes
    const scale = 1 + 2
    proc total(values: seq[int]): int =
      for value in values:
        result += twice(value) * scale
    {.define(nimCompilerDebug).}
    let point = Point(y: twice(2.0))
    {.undef(nimCompilerDebug).}
    echo total(@[1]), point.x`,
});

async function inspect(...args: string[]): Promise<string> {
  const { exitCode, output } = await project.nimq("inspect", "--nimcache:cache", ...args);
  assert.equal(exitCode, 0, output);
  return output;
}

test("syntax shows the statement at a line as text, JSON and YAML", async () => {
  assert.equal(await inspect("syntax", "main.nim:2"), "const\n  scale = 1 + 2");
  const [section] = JSON.parse(await inspect("syntax", "--format:json", "main.nim:2"));
  assert.deepEqual(section.kids[0].kids[0], { kind: "Ident", line: 2, column: 7, value: "scale" });
  assert.deepEqual(parse(await inspect("syntax", "--format:yaml", "main.nim:2")), [section]);
});

test("typed shows checked code, and a generic's instances", async () => {
  assert.match(
    await inspect("typed", "main.nim"),
    /scale = 3\n[^]*for value in items\(values\):\n +result \+= twice\(value\) \* 3/,
  );
  const instances = await inspect("typed", "--main:main.nim", "shapes.nim:4");
  assert.match(instances, /proc twice\(x: float\w*\): float[^]*proc twice\(x: int\): int =\n {2}result = x \+ x/);
});

test("symbol and type say what a line's names and expressions mean", async () => {
  assert.equal(await inspect("symbol", "main.nim:5:16"), "proc twice[T](x: T): T  # shapes.nim(4, 6)");
  assert.match(await inspect("type", "main.nim:7"), /^point: Point {2}# size 16, align 8$/m);
  const [point] = JSON.parse(await inspect("type", "--format:json", "--main:main.nim", "shapes.nim:1"));
  assert.deepEqual(point.parts[1], { name: "y", type: "float", offset: 8 });
});

test("ir and c show a routine's later forms, and follow an edit", async () => {
  assert.match(
    await inspect("ir", "main.nim:3"),
    /^proc total\(values: seq\[int\]\): int =\n[^]*while true:[^]*(:tmp\d) = twice\(.*\)\n.* = checked\(\1 \* 3\)/,
  );
  project.edit("main.nim", "1 + 2", "4321");
  assert.match(await inspect("c", "main.nim:3"), /total_\w+\([^]*twice_\w+\([^]*4321/);
  assert.match(await inspect("c", "main.nim:9"), /total_\w+\(/);
});

test("a request that makes no sense is refused in one line", async () => {
  const refusal = async (...args: string[]) => (await project.nimq("inspect", ...args)).output;
  assert.match(await refusal("tree", "main.nim"), /^Error: usage: nimq inspect syntax\|typed/);
  assert.match(await refusal("typed", "main.nim:99"), /^Error: .*main.nim' has no line 99$/);
});

test("--trace logs the marked section, and an inspector pauses there", async () => {
  project.write({
    "listen.cjs": `
      const session = new (require("node:inspector").Session)();
      session.connect();
      session.on("Debugger.paused", () => require("node:fs").writeSync(2, "paused\\n"));
      session.post("Debugger.enable");`,
  });
  const node = ["--inspect=127.0.0.1:0", "--require", "./listen.cjs"];
  const { output } = await execute(process.execPath, [...node, NIMQ, "check", "--trace", "main.nim"], {
    cwd: project.dir,
  });
  assert.match(output, /entering the nimCompilerDebug section\npaused\n\[trace\] step item main.nim#let point\n/);
  assert.match(
    output,
    /call twice\(float64\) at main.nim\(7, 27\)\n.* chosen proc twice\[T\].*\n.* query instance twice\[float64\]/,
  );
  assert.match(output, /outranked proc `\+`\(x: float32; y: float32\)/);
  assert.doesNotMatch(output, /total/);
});

test("--trace:FILE logs that file alone", async () => {
  const { output } = await project.check("--trace:shapes.nim");
  assert.match(output, /step item shapes.nim#.*twice[^]*call \+\(int, int\) at shapes.nim\(4, 29\)/);
  assert.doesNotMatch(output, /main.nim/);
});

test("--profile writes a Chrome trace of what ran", async () => {
  await project.check("--profile:profile.json");
  const { traceEvents } = JSON.parse(readFileSync(join(project.dir, "profile.json"), "utf8"));
  const named = (part: string) => traceEvents.find(({ name }: { name: string }) => name.includes(part));
  const [item, instance] = [named("total"), named("instance twice[int]")];
  assert.equal(item.ph, "X");
  assert.ok(item.ts <= instance.ts && instance.ts + instance.dur <= item.ts + item.dur);
});

test("the bisect script tells good, bad and unbuildable commits apart", { skip: unlessInstalled("git") }, async () => {
  const repository = new Project({
    "bin/npm": '#!/bin/sh\n[ "$1" = install ] || { mkdir -p dist && cp compiler dist/nimq.cjs; }\n',
    compiler: '#!/bin/sh\n[ "$1" != fail ]\n',
  });
  for (const name of ["bin/npm", "compiler"]) chmodSync(join(repository.dir, name), 0o755);
  const options = { cwd: repository.dir, env: { PATH: `${join(repository.dir, "bin")}:${process.env.PATH}` } };
  await execute("git", ["init"], options);
  const status = async (...args: string[]) =>
    (await execute(join(ROOT, "scripts", "bisect.sh"), args, options)).exitCode;
  assert.deepEqual(
    [await status("nimq", "pass"), await status("nimq", "fail"), await status("--invert", "nimq", "fail")],
    [0, 1, 0],
  );
  repository.write({ compiler: null });
  assert.equal(await status("nimq", "pass"), 125);
  assert.equal(existsSync(join(repository.dir, "dist", "nimq.cjs")), false);
});
