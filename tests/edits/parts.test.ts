// A long block, a suite and a macro's many routines are checked and compiled in parts.
import assert from "node:assert/strict";
import { test } from "node:test";
import { dedent, firstError, Project } from "../support/nimq.ts";

const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
const indented = (text) => dedent(text).replace(/^(?=.)/gm, "  ");

/** Enough statements with bodies that the block around them is cut, each with enough code to be split off. */
const FILLER = times(
  10,
  (i) =>
    `  block:\n    var sum = ${i}\n    for k in [1, 2, 3]: sum += k * k + k div 2 + k mod 3\n    doAssert sum > ${i}`,
);
const longBlock = (before, statements, heading = "block:") =>
  `${dedent(before)}\n${heading}\n${FILLER}\n${indented(statements)}`;
const BULK = "for k in [1, 2, 3]: doAssert k * k + k div 2 + k mod 3 > 0";

test("an edit to one test of a suite checks, lowers and compiles that test alone", async () => {
  const tests = times(12, (i) => `  test "t${i}":\n    let x = base + ${i}\n    check x == ${i + 1}`);
  const project = new Project({
    "main.nim": `import std/unittest\nsuite "s":\n  setup:\n    let base = 1\n${tests}\n`,
  });
  assert.equal((await project.run()).match(/\[OK]/g).length, 12);
  project.edit("main.nim", "let x = base + 3\n", "let x = 3 + base\n");
  const build = await project.build();
  assert.equal(build.ran("part").length, 1);
  assert.equal(build.ran("lower").length, 1);
  project.edit("main.nim", "let base = 1", "let base = 2");
  await project.build();
  assert.match((await project.nimq("r", "main.nim")).output, /main.nim\(22, 12\): Check failed: x == 6\n *x was 7/);
  await project.assertSameAsNew();
});

test("parts see and add to the names of their block, and follow edits to them", async () => {
  const project = new Project({
    "main.nim": longBlock(
      `
      import std/macros
      macro initial(x: typed): string = newLit(x.getImpl[2].repr)
      template declaring(name, body) =
        var name = 40
        body`,
      `
      let limit = 3
      var seen: seq[int]
      proc twice[T](x: T): T =
        x + x + T(limit)
      proc later(): int
      proc early(): int =
        later() + 1
      proc later(): int =
        5
      declaring count:
        inc count
      if limit > 0:
        ${BULK}
        seen.add twice(limit)
        let unused = 1
      block:
        ${BULK}
        echo seen, " ", twice(1.5), " ", early(), " ", count, " ", initial(limit), " ", declared(unused)`,
    ),
  });
  const first = await project.build();
  assert.deepEqual(first.output.match(/'\w+' is declared but not used/g), ["'unused' is declared but not used"]);
  assert.equal(await project.output(), "@[9] 6.0 6 41 3 false");
  project.edit("main.nim", "let limit = 3", "let limit = 4");
  assert.equal(await project.run(), "@[12] 7.0 6 41 4 false");
  project.edit("main.nim", "x + x + T", "x + T");
  const build = await project.build();
  assert.equal(await project.output(), "@[8] 5.5 6 41 4 false");
  assert.ok(build.ran("part").length <= 3);
  project.edit("main.nim", "var seen: seq[int]", "var seen: string");
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:61");
  await project.assertSameAsNew();
});

test("a part keeps its jumps, its cleanups and its place in a stack trace", async () => {
  const project = new Project({
    "main.nim": longBlock(
      `
      type Loud = object
        name: string
      proc \`=destroy\`(x: Loud) = echo "end of ", x.name
      proc isMade(x: Loud): bool = true
      proc make(name: string): Loud = Loud(name: name)
      proc fault() = raise newException(IOError, "")`,
      `
      defer:
        echo "deferred"
      if make("condition").isMade:
        ${BULK}
        let inner = make("branch")
        discard inner.isMade
      try:
        ${BULK}
        fault()
      except IOError as e:
        for entry in e.getStackTraceEntries: echo entry.procname, " ", entry.line
      block:
        ${BULK}
        var once {.global.} = make("global")
        if once.isMade: break outer
      echo "passed over"`,
      "block outer:",
    ),
  });
  const rest = "fault 6\nend of condition\ndeferred\nend of global";
  assert.equal(await project.run(), `end of branch\nmain 57\n${rest}`);
  project.edit("main.nim", "var sum = 0\n", "var sum = 0\n\n");
  await project.build();
  assert.equal(await project.output(), `end of branch\nmain 58\n${rest}`);
  await project.assertSameAsNew();
});

test("an edit to one of the routines that a macro makes checks that one", async () => {
  const project = new Project({
    "main.nim": `${dedent(`
      import std/macros
      macro routes(body: untyped): untyped =
        result = newStmtList()
        for route in body: result.add newProc(route[1], [ident"string"], route[2])
      routes:`)}${times(16, (i) => `  get page${i}:\n    "text ${i}"`)}\necho page3(), page4()\n`,
  });
  assert.equal(await project.run(), "text 3text 4");
  project.edit("main.nim", '"text 3"', 'let more = "!"\n    "text 3" & more');
  const build = await project.build();
  assert.equal(await project.output(), "text 3!text 4");
  assert.equal(build.ran("part").length, 1);
  await project.assertSameAsNew();
});

test("a field added to one type of a long section checks no user of the others", async () => {
  const project = new Project({
    "main.nim": `type\n${times(20, (i) => `  T${i} = object\n    x: int`)}
${times(20, (i) => `proc use${i}(t: T${i}): int = t.x`)}\necho use19(T19(x: 2)), " ", sizeof(T2)\n`,
  });
  assert.equal(await project.run(), "2 8");
  project.edit("main.nim", "T2 = object\n", "T2 = object\n    y: int\n");
  const checked = (await project.build()).ran("item").filter((key) => key.includes("#use"));
  assert.equal(checked.length, 1);
  assert.equal(await project.output(), "2 16");
  await project.assertSameAsNew();
});

test("the editor answers in a part, and in a template that other parts expand", async () => {
  const project = new Project({
    "main.nim": longBlock(
      "",
      `
      template doubled(): untyped =
        near * 2
      block:
        let near = 1.5
        let text = $doubled()
        echo text`,
    ),
  });
  const typeAt = async (place) => JSON.parse((await project.nimq("query", "typeOf", `main.nim:${place}`)).stdout).text;
  assert.deepEqual([await typeAt("47:10"), await typeAt("43:5")], ["string", "float64"]);
  project.edit("main.nim", "1.5", "1");
  assert.equal(await typeAt("43:5"), "int");
});
