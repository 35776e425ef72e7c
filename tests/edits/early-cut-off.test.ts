// Edits that change nothing for the users of a declaration check none of them again.
import assert from "node:assert/strict";
import { before, test } from "node:test";
import { execute, Project } from "../support/nimq.ts";

const project = new Project({
  "lib.nim": `
    import std/macros

    type
      Box*[T] = object
        ## A box.
        v*: T ## Its value.
        w*: int
      Plain* = object
        a*: int
        b*: int
      Color* = enum
        red, ## Red.
        green
    const
      first* = "1"
      second* = "2"

    proc same*[T](x: T): T =
      ## Gives its argument.
      runnableExamples: discard
      x
    template twice*(x: int): int =
      ## Doubles.
      x + x
    proc explained*[T](x: T) =
      ## Read by a macro.
      discard

    proc sum(a, b: NimNode): NimNode =
      let name = "+"
      infix(a, name, b)
    macro plus*(a, b: untyped): untyped =
      let total = sum(a, b)
      quote do:
        let kept = \`total\`
        kept
    proc checked*(x: int): int =
      doAssert x > 0
      x
    macro docOf*(routine: typed): string = newLit(routine.getImpl.body[0].strVal)
    macro localValue*(name: typed): untyped =
      echo "looking"
      name.getImpl[^1]
  `,
  "main.nim": `
    import lib
    proc boxed(): int = Box[int](v: 1).v + Box[int]().w
    proc plain(): int = Plain(b: 2).b + ord(green) + second.len
    proc generic(): int = same(3) + twice(4)
    proc expanded(): int = plus(5, 6)
    proc documented(): string = docOf(explained)
    const evaluated = checked(8)
    proc local(): int =
      let x = 7
      localValue(x) + x
    echo boxed(), " ", plain(), " ", generic(), " ", expanded(), " ", local(), " ", documented()
  `,
});

/** The instances, and the declarations of the main module, that an edit to the library has checked again. */
async function woken(from: string, to: string): Promise<string[]> {
  project.edit("lib.nim", from, to);
  const { ran } = await project.build();
  return [
    ...ran("item").flatMap((key) => /main\.nim#(\w+)/.exec(key)?.[1] ?? []),
    ...ran("instance").map(() => "instance"),
  ];
}

before(async () => {
  assert.equal((await project.build()).stdout, "looking");
  assert.equal(await project.output(), "1 4 11 11 14 Read by a macro.");
});

test("comments on types, fields and constants wake nobody, nor do the lines that they move", async () => {
  assert.deepEqual(await woken("## A box.", "## A box,\n    ## described at length."), []);
  assert.deepEqual(await woken("## Its value.", "## Its\n          ## value."), []);
  assert.deepEqual(await woken("    a*: int", "    ## New.\n    a*: int ## Also new.\n\n    # An aside."), []);
  assert.deepEqual(await woken("## Red.", "## Red,\n         ## a colour."), []);
  assert.deepEqual(await woken('"1"', '"1"\n    ## The first.'), []);
});

test("a new first entry of a section wakes no user of the others", async () => {
  assert.deepEqual(await woken("type\n", "type\n  Added = object\n    field: int\n"), []);
  assert.deepEqual(await woken("const\n", "const\n  zeroth = 0\n"), []);
});

test("the doc comment of a generic or template wakes only a macro that reads it", async () => {
  assert.deepEqual(await woken("## Gives its argument.", "## Gives\n  ## its argument."), []);
  assert.deepEqual(await woken("## Doubles.", "## Doubles,\n  ## by adding."), []);
  assert.deepEqual(await woken("Read by", "Seen by"), ["documented"]);
  assert.match(await project.output(), /Seen by a macro\.$/);
});

test("an edit to a macro, or to what it calls, wakes only the calls whose expansion differs", async () => {
  assert.deepEqual(await woken("  let total =", "  doAssert a.kind == nnkIntLit\n  let total ="), []);
  assert.deepEqual(await woken('let name = "+"', "var name = \"\"\n  name.add '+'"), []);
  assert.deepEqual(await woken("macro plus", "\nmacro plus"), []);
  assert.deepEqual(await woken("'+'", "'*'"), ["expanded"]);
  assert.match(await project.output(), / 30 14 /);
  await project.assertSameAsNew("--hints:off");
});

test("a line that is added above checks and assertions wakes none, and their messages follow", async () => {
  const tests = new Project({
    "main.nim": `
      import std/unittest
      let x = 1
      test "first":
        check x == 2
        check(not (x == 1))
        expect ValueError: discard
      proc raises(): int = raise newException(IOError, "no")
      test "second":
        check raises() == 1
      doAssert x == 3
    `,
  });
  const places = async (): Promise<string[]> =>
    (await execute(tests.program, [], { cwd: tests.dir })).output
      .match(/main\.nim\(\d+(, \d+)?\)/g)!
      .map((place) => place.slice(8));
  await tests.build();
  assert.equal((await places()).sort().join(""), "(10)(10, 1)(4, 10)(5, 8)(6, 9)(7)(9)");
  tests.edit("main.nim", "let x", "\n\nlet x");
  assert.deepEqual((await tests.build()).ran("item"), []);
  assert.equal((await places()).sort().join(""), "(11)(12)(12, 1)(6, 10)(7, 8)(8, 9)(9)");
});

test("a longer doc comment compiles only lines, and an edit to a generic only the units of its instances", async () => {
  const times = (count: number, line: (i: number) => string): string =>
    Array.from({ length: count }, (_, i) => line(i)).join("\n");
  const generic = (g: number): string =>
    `proc g${g}[N: static int](x: int): int =\n${times(40, (i) => `  result += x * ${g}${i + 1} div N`)}`;
  const calls = times(10, (n) => `  echo g1[${n + 1}](1), g2[${n + 1}](1), g3[${n + 1}](1)`);
  const many = new Project({
    "main.nim": `${times(3, (g) => generic(g + 1))}\nproc main() =\n  ## Calls all.\n${calls}\n  raise newException(IOError, "")\nmain()\n`,
  });
  const compiled = async (from: string, to: string): Promise<string[]> => {
    many.edit("main.nim", from, to);
    return (await many.build()).ran("object").map((name) => name.replace(/^lines_\d$/, "lines"));
  };
  await many.build();
  assert.deepEqual(await compiled("## Calls all.", "## Calls\n  ## all."), ["lines"]);
  assert.match((await execute(many.program, [], { cwd: many.dir })).output, /main\.nim\(137\) main\n/);
  const families = (await compiled("x * 21 ", "x * 99 ")).map((name) => /_all\w{4}/.exec(name)?.[0]);
  assert.ok(families[0] !== undefined && families.every((family) => family === families[0]), families.join());
});
