// A module's units are made at the end of its turn, and what is reached afterwards goes into units of its own.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Project, temporaryFolder } from "../support/nimq.ts";

test("a routine that only an imported module reaches moves between its module's units", async () => {
  const project = new Project({
    "runner.nim": `
      type Job* = ref object of RootObj
      method cost*(job: Job): int {.base.} = 0
      proc total*(job: Job): int = job.cost + 1`,
    "main.nim": `
      import runner
      type Heavy = ref object of Job
      type Entry = tuple[name: string, weight: int]
      proc weights(): seq[Entry] =
        result.add ("first", 40)
        for i in 1..3: result.add result[0]
      method cost(job: Heavy): int = weights()[^1].weight + weights().len
      echo total(Heavy())`,
  });
  const first = await project.build();
  assert.equal(await project.output(), "45");
  assert.ok(first.ran("assembleUnit").some((name) => name.includes("late")));

  project.edit("main.nim", "echo total(Heavy())", "echo total(Heavy()), weights()[1].name");
  assert.equal(await project.run(), "45first");
  await project.assertSameAsNew();

  project.edit("main.nim", "import runner", 'import runner\n{.emit: "static int unused;".}');
  assert.equal(await project.run(), "45first");
  await project.assertSameAsNew();
});

test("{.global.} variables start in the order that an edit gives their routines", async () => {
  const project = new Project({
    "main.nim": `
      proc noted(name: string): int =
        stdout.write name
      proc first() =
        var v {.global.} = noted("f")
      proc second() =
        var v {.global.} = noted("s")
      proc both() = (first(); second())
      both()`,
  });
  assert.equal(await project.run(), "fs");
  project.edit("main.nim", "first(); second()", "second(); first()");
  assert.equal(await project.run(), "sf");
  await project.assertSameAsNew();
});

test("many small library modules share a unit, and a few keep their own", async () => {
  const uses = `
    echo [sqrt(4.0).int, 'a'.isAlphaAscii.ord, some(3).get, toDeque([4]).len, toHeapQueue([5])[0], countSetBits(3)]
    echo [encode("a"), $runeLen("ab"), $existsEnv("A B"), $paramCount(), $(getMonoTime().ticks > 0), $(1 // 2)]`;
  const project = new Project({
    "main.nim": `
    import std/[base64, bitops, cmdline, deques, envvars, heapqueue, math, monotimes, options, rationals, strutils, unicode]
    when true:${uses.replaceAll("\n", "\n  ")}
    echo "end"`,
  });
  const isPool = (name: string) => name.startsWith("library");
  assert.ok((await project.build()).ran("assembleUnit").some(isPool));
  assert.equal(await project.output(), '[2, 1, 3, 1, 5, 2]\n["YQ==", "2", "false", "0", "true", "1/2"]\nend');

  project.edit("main.nim", '"end"', '"last"');
  assert.ok(!(await project.build()).ran("object").some(isPool));

  project.edit("main.nim", "when true", "when false");
  assert.equal(await project.run(), "last");
  await project.assertSameAsNew();
});

test("an optimised unit holds copies of what its loops call, and an edit compiles a small part of its module", async () => {
  const step = (name) => `proc ${name}*(x: int): int = (x * x + 3 * x + 7) mod 1000 + (x + 1) * (x + 2) mod 7`;
  const fillers = Array.from(
    { length: 40 },
    (_, i) => `proc f${i}(x: int): string = $x & " of ${i} " & $(x * ${i + 2})`,
  );
  const project = new Project({
    "steps.nim": `${step("inLoop")}\n${step("once")}`,
    "main.nim": `import steps\n${fillers.join("\n")}
proc run(): int =
  result = once(2)
  for i in 1..3: result += inLoop(i)
echo run(), " ", [${fillers.map((_, i) => `f${i}`)}][7](1)`,
  });
  const first = await project.build("-d:release");
  assert.equal(await project.output(), "92 1 of 7 9");
  assert.ok(first.ran("assembleUnit").filter((name) => name.startsWith("main_")).length > 2);
  project.edit("main.nim", " of 7 ", " in 7 ");
  assert.ok((await project.build("-d:release")).ran("assembleUnit").length <= 2);
  project.edit("steps.nim", "once*(x: int): int = (x * x", "once*(x: int): int = (x * x * x");
  project.edit("steps.nim", "inLoop*(x: int): int = (x * x", "inLoop*(x: int): int = (x * x * x");
  const cache = temporaryFolder();
  await project.nimq("c", "-d:release", "--compileOnly", `--nimcache:${cache}`, "main.nim");
  const units = readdirSync(cache).filter((name) => /^main_.*\.c$/.test(name));
  const text = units.map((name) => readFileSync(join(cache, name), "latin1")).join("");
  assert.deepEqual(text.match(/(?<=extern Q_INLINE NI )(inloop|once)/g), ["inloop"]);
  await project.build("-d:release");
  assert.equal(await project.output(), "118 1 in 7 9");
});
