// The C++ dialect: imports, objects with constructors, members, and exceptions in both directions.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { execute, firstError, Project, unlessInstalled } from "../support/nimq.ts";

const fixture = (name: string): string => readFileSync(join(import.meta.dirname, "cpp", name), "utf8").trimEnd();

const CPP = "--backend:cpp";
const needsCompiler = { skip: unlessInstalled("g++") };

const withShapes = (main: string): Project =>
  new Project({ "main.nim": main, "shapes.nim": fixture("shapes.nim"), "shapes.hpp": fixture("shapes.hpp") });

test("C++ objects are constructed, moved and destroyed wherever they lie", needsCompiler, async () => {
  const project = withShapes(fixture("objects.nim"));
  assert.equal(await project.run(CPP), fixture("objects.txt"));
  project.edit("main.nim", "p[] += 4", "p[] += 5");
  assert.equal((await project.build(CPP)).ran("object").length, 1);
  assert.equal(await project.output(), fixture("objects.txt").replace("7 6 3", "8 6 3"));
});

test("exceptions cross between Nim and C++, also with clang", { skip: unlessInstalled("clang++") }, async () => {
  const project = withShapes(fixture("exceptions.nim"));
  await project.build(CPP, "--cc:clang");
  const { exitCode, stdout, output } = await execute(project.program, [], {});
  assert.equal(stdout, fixture("exceptions.txt"));
  assert.match(output, /^Error: unhandled cpp exception: too far$/m);
  assert.equal(exitCode, 1);
});

test("routines become members, and a new override changes its class", needsCompiler, async () => {
  const override = 'proc sound(self: ptr Bird): cstring {.virtual.} = "tweet"\n';
  const project = withShapes(fixture("members.nim").replace(override, "# override\n"));
  assert.match(await project.run(CPP), /^18\.0 9\.0\n\.\.\. 3 true\n20\nsquare ends$/m);
  project.edit("main.nim", "# override\n", override);
  assert.match(await project.run(CPP), /^18\.0 9\.0\ntweet 3 true\n20\nsquare ends$/m);
  await project.assertSameAsNew(CPP);
});

test("in a program of C, a module is C++ for as long as it uses importcpp", needsCompiler, async () => {
  const inC = "proc size*(): int = ({.emit: [result, \" = sizeof('a');\"].})\n";
  const project = new Project({
    "main.nim": `import part\n${inC.replace("size*", "own")}echo own(), " ", size()`,
    "part.nim": inC,
  });
  assert.equal(await project.run(), "4 4");
  project.write({
    "part.nim": `${inC}type Ints {.importcpp: "std::vector<int>", header: "<vector>".} = object\nvar ints: Ints\n`,
  });
  assert.equal(await project.run(), "4 1");
  await project.assertSameAsNew();
  project.write({ "part.nim": inC });
  assert.equal(await project.run(), "4 4");
});

test("macros see a computed pattern as its text, and a pragma makes errors of their warnings", async () => {
  const project = new Project({
    "main.nim": `
      import std/[decls, macros]
      proc f() {.importcpp: "a" & "()".}
      macro pattern(routine: typed): string = routine.getImpl.pragma[0][1].strVal.newLit
      var numbers = [1]
      {.push warningAsError[ImplicitTemplateRedefinition]: on.}
      const redefines = compiles(block:
        var first {.byaddr.} = numbers[0]
        var first {.byaddr.} = numbers[0])
      static: echo pattern(f), " ", redefines`,
  });
  assert.equal((await project.check()).stdout, "a() false");
});

test("nimq test -b:cpp runs the tests that are for C++ or for any target", needsCompiler, async () => {
  const project = new Project({
    "tests/tany.nim": "doAssert defined(cpp)",
    "tests/tonly_c.nim": 'discard """\n  targets: "c"\n"""\nquit 1',
  });
  const { exitCode, output } = await project.nimq("test", CPP);
  assert.match(output, /1 passed.*1 skipped/);
  assert.equal(exitCode, 0, output);
});

test("a misplaced pragma of C++ is an error on its line", async () => {
  const project = new Project();
  const errorOf = async (code: string, ...flags: string[]): Promise<string> => {
    project.write({ "main.nim": `type Plain = object\n${code}` });
    const { output } = await project.tryBuild("--compileOnly", ...flags);
    assert.equal(firstError(output), "main.nim:2", output);
    return output;
  };
  assert.match(await errorOf("proc f(p: Plain) {.virtual.} = discard"), /'virtual' requires the C\+\+ target/);
  assert.match(await errorOf("proc f(p: int) {.member.} = discard", CPP), /either ptr to object or object/);
  assert.match(await errorOf("proc f(): int {.constructor.} = 1", CPP), /must return an object/);
  assert.match(await errorOf('proc f(x: int) {.importcpp: "g(#, #)".}\nf(1)', CPP), /no parameter for the #/);
});
