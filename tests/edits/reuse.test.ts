// Work that is done once: for other flags, for another checkout, and for another place of the library.
import assert from "node:assert/strict";
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { execute, LIB, NIMQ, Project, temporaryFolder } from "../support/nimq.ts";

const FILES = {
  ".git/HEAD": "",
  "src/shapes.nim": `
    import std/macros
    proc area*(side: int): int =
      assert side > 0, "no square"
      side * side
    proc plain*(x: int): int = x + 1
    {.push overflowChecks: off.}
    proc wrapping*(x: int): int = x + 1
    {.pop.}
    macro here*(n: untyped): string = newLit(n.lineInfoObj.filename)
    const source* = currentSourcePath()
    const greeting* = staticRead("../greeting.txt")
  `,
  "greeting.txt": "hello",
  "app/main.nim": `
    import ../src/shapes
    echo greeting, " ", plain(1), " ", wrapping(int.high) < 0, " ", compileOption("overflowChecks")
    echo source
    echo here(1)
    try: discard area(0)
    except AssertionDefect as e: echo e.msg
  `,
};

/** Builds and runs `app/main.nim` of a checkout, with a per-user cache that finds its relatives. */
function builder() {
  const env = { NIMQ_CACHE: temporaryFolder(), NIMQ_SEED: "" };
  return async (dir, ...flags) => {
    const [log, program] = [join(temporaryFolder(), "log"), join(dir, "program")];
    const main = flags.some((word) => word.endsWith(".nim")) ? [] : ["app/main.nim"];
    const args = ["c", "--hints:off", `--executionLog:${log}`, `--out:${program}`, ...flags, ...main];
    const built = await execute(NIMQ, args, { cwd: dir, env });
    assert.equal(built.exitCode, 0, built.output);
    const entries = readFileSync(log, "utf8").split("\n").filter(Boolean);
    const ran = (name) =>
      entries.map((line) => JSON.parse(line)).flatMap((each) => (each.name === name ? each.key : []));
    const { output } = await execute(program, [], { cwd: dir });
    return { ran, output, bytes: readFileSync(program), items: ran("item").map((key) => basename(key).split("(")[0]) };
  };
}

const expected = (dir, greeting) =>
  `${greeting} 2 true true\n${dir}/src/shapes.nim\n${dir}/app/main.nim\n${dir}/src/shapes.nim(3, 3) \`side > 0\` no square`;

test("another checkout checks only what can tell where it lies, and equals a clean build there", async () => {
  const [build, project] = [builder(), new Project(FILES)];
  assert.equal((await build(project.dir)).output, expected(project.dir, "hello"));
  const other = new Project({ ...FILES, "greeting.txt": "howdy" });
  const moved = await build(other.dir);
  assert.equal(moved.output, expected(other.dir, "howdy"));
  assert.deepEqual(moved.ran("parse"), []);
  assert.ok(moved.items.length <= 5, moved.items.join());
  assert.ok(!moved.items.includes("shapes.nim#area"), "an assertion does not tie its routine to a checkout");
  assert.ok(moved.bytes.equals((await build(other.dir, "--forceBuild")).bytes));
});

test("an installed package is checked once for all projects, and again where it has changed", async () => {
  const installed = new Project({
    "pkgs2/chart-1.0/chart.nim": "import chart/scale\nproc bar*(n: int): int = n * unit()\n",
    "pkgs2/chart-1.0/chart/scale.nim": "proc unit*(): int = 10\n",
    "pkgs2/chart-1.0/chart/axis.nim": "const origin* = 1\n",
    "pkgs2/vault-1.0/vault.nim": "const combination* = 31337\n",
  });
  const [build, packages] = [builder(), `--nimblePath:${installed.dir}/pkgs2`];
  const first = new Project({ "app/main.nim": "import chart, chart/[axis]\necho bar(origin) # first's own\n" });
  assert.equal((await build(first.dir, packages)).output, "10");
  const other = (text) => new Project({ "app/main.nim": "import drawing\necho width\n", "app/drawing.nim": text }).dir;
  const second = other("import std/math, pkg/chart/axis\nfrom chart import bar\nlet width* = bar(origin + 1)\n");
  const reusing = await build(second, packages);
  assert.equal(reusing.output, "20");
  assert.deepEqual(
    [...reusing.ran("parse"), ...reusing.ran("item")].filter((key) => key.includes("pkgs2")),
    [],
  );
  assert.ok(reusing.items.some((item) => item.startsWith("drawing.nim")));
  assert.ok(reusing.bytes.equals((await build(second, packages, "--forceBuild")).bytes));

  installed.edit("pkgs2/chart-1.0/chart/scale.nim", "10", "7");
  assert.equal((await build(other("import chart, chart/axis\nlet width* = bar(origin)\n"), packages)).output, "7");

  const holdsText = async (dir, text) => {
    await build(dir, packages, "--nimcache:cache");
    return readFileSync(join(dir, "cache", "nimq-c.db"), "latin1").includes(text);
  };
  assert.ok(await holdsText(other("import chart, vault\nlet width* = combination\n"), "combination"));
  assert.ok(!(await holdsText(new Project({ "app/main.nim": "import chart\n" }).dir, "combination")));
});

test("a cache folder that is restored with its project, under another path and library, is reused", async () => {
  const [build, project] = [builder(), new Project(FILES)];
  await build(project.dir, "--nimcache:cache");
  const [elsewhere, library] = [join(temporaryFolder(), "a", "b"), join(temporaryFolder(), "lib")];
  mkdirSync(elsewhere, { recursive: true });
  renameSync(project.dir, elsewhere);
  cpSync(LIB, library, { recursive: true });
  const restored = await builder()(elsewhere, "--nimcache:cache", `--lib:${library}`);
  assert.equal(restored.output, expected(elsewhere, "hello"));
  assert.deepEqual(restored.ran("parse"), []);
  assert.ok(restored.items.length <= 5, restored.items.join());
  assert.ok(restored.bytes.includes(`${library}/system`) && !restored.bytes.includes(LIB));
});

test("a user's first build checks next to nothing of the library, stores little, and equals a clean build", async () => {
  const { dir } = new Project({ "app/main.nim": 'import std/[strutils, tables]\necho {"a": 1}.toTable, "b".toUpper' });
  const first = await builder()(dir, "--nimcache:cache");
  assert.equal(first.output, '{"a": 1}B');
  assert.deepEqual(first.ran("parse"), [join(dir, "app", "main.nim")]);
  assert.ok(first.items.length < 20, first.items.join());
  assert.ok(statSync(join(dir, "cache", "nimq-c.db")).size < 2e6);
  assert.ok(first.bytes.equals((await builder()(dir, "--forceBuild")).bytes));
});

test("options about messages, limits and implicit imports leave the library as it was checked", async () => {
  const { dir } = new Project({ "app/main.nim": 'import std/strutils\necho "b".toUpper, sqrt(4.0)' });
  const flags = [
    "--styleCheck:error",
    "--warningAsError:UnusedImport",
    "--warning:Uninit:on",
    "--maxLoopIterationsVM:99999",
    "--import:std/math",
  ];
  const { output, items } = await builder()(dir, ...flags);
  assert.equal(output, "B2.0");
  assert.ok(items.length < 50, items.join());
});

test("a changed library is compiled as it is, not as it was checked at set-up", async () => {
  const [build, { dir }] = [builder(), new Project({ "app/main.nim": 'import std/strutils\necho "b".toUpperAscii' })];
  const library = join(temporaryFolder(), "lib");
  cpSync(LIB, library, { recursive: true });
  const edit = (from, to) => {
    const file = join(library, "pure", "strutils.nim");
    writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
  };
  edit(
    "char(uint8(c) xor 0b0010_0000'u8)\n  else:\n    result = c\n\nfunc toUpperAscii*(s",
    "'?'\n  else:\n    result = c\n\nfunc toUpperAscii*(s",
  );
  assert.equal((await build(dir, `--lib:${library}`)).output, "?");
  edit("result = '?'", "result = '!'");
  assert.equal((await build(dir, `--lib:${library}`)).output, "!");

  // `std/` reaches `pure` before `core`.
  writeFileSync(join(dir, "app", "main.nim"), "import std/lateComer\necho place\n");
  for (const folder of ["core", "pure"]) {
    writeFileSync(join(library, folder, "lateComer.nim"), `const place* = "${folder}"`);
    assert.equal((await build(dir, `--lib:${library}`)).output, folder);
  }

  // A folder that has been still for a while is known by its stamp, and a link in it by what it leads to.
  const outside = join(temporaryFolder(), "linked.nim");
  writeFileSync(join(library, "core", "linked.nim"), 'const place* = "core"');
  symlinkSync(outside, join(library, "pure", "linked.nim"));
  writeFileSync(join(dir, "app", "main.nim"), "import std/linked\necho place\n");
  await setTimeout(2600);
  assert.equal((await build(dir, `--lib:${library}`)).output, "core");
  writeFileSync(outside, 'const place* = "link"');
  assert.equal((await build(dir, `--lib:${library}`)).output, "link");
  rmSync(join(library, "pure", "linked.nim"));
  writeFileSync(join(library, "pure", "collections", "linked.nim"), 'const place* = "collections"');
  rmSync(join(library, "core", "linked.nim"));
  assert.equal((await build(dir, `--lib:${library}`)).output, "collections");
});

test("modules of the library come back whole in any order, and a program's own declarations still reach them", async () => {
  const codes = 'type Code* = distinct int\nproc `$`*(code: Code): string = "code"';
  const main = (imports) => `
    import ${imports}, codes
    echo %*{"a": 1}, " ", @[Code(1)], " ", "b".toUpperAscii, " ", {"k": 2}.toTable, " ", initDuration(seconds = 1)
  `;
  const [build, project] = [
    builder(),
    new Project({ "app/main.nim": main("std/[times, tables, strutils, json, unittest]"), "app/codes.nim": codes }),
  ];
  const cache = join(project.dir, "cache");
  const output = '{"a":1} @[code] B {"k": 2} 1 second';
  const first = await build(project.dir, `--nimcache:${cache}`, "--verify");
  assert.equal(first.output, output);
  assert.ok(first.items.length < 40, first.items.join());
  assert.ok(statSync(join(cache, "nimq-c.db")).size < 2 * 2 ** 20);

  // Another program starts from that store, whose modules leave and come again.
  project.write({ "app/other.nim": main("std/[json, tables, times, strutils]") });
  const other = join(project.dir, "other");
  const second = await build(project.dir, `--nimcache:${other}`, "--verify", "app/other.nim");
  assert.deepEqual([second.output, second.items.filter((key) => key.startsWith("codes.nim"))], [output, []]);
  assert.ok(statSync(join(other, "nimq-c.db")).size < 2.5 * 2 ** 20);

  // An instance that had its home in the library gets one here, and then the modules move.
  project.write({ "app/early.nim": 'import std/tables\nvar early* = initTable[string, int]()\nearly["a"] = 1' });
  for (const imports of ["early, std/[times, tables, strutils, json]", "std/[json, strutils, tables, times]"]) {
    project.write({ "app/main.nim": main(imports) });
    assert.equal((await build(project.dir, `--nimcache:${cache}`, "--verify")).output, output);
  }
});

test("a program starts from another of its project that imports the same module", async () => {
  const [build, project] = [builder(), new Project(FILES)];
  project.write({ "tests/tplain.nim": "import std/math,\n  ../src/shapes\necho plain(2)" });
  await build(project.dir);
  const sibling = await build(project.dir, "tests/tplain.nim");
  assert.deepEqual([sibling.output, sibling.ran("parse")], ["3", [join(project.dir, "tests", "tplain.nim")]]);
  assert.ok(!sibling.items.includes("shapes.nim#area"), sibling.items.join());
});

test("a program that only shares the name of another starts without that one's store", async () => {
  const [build, first] = [builder(), new Project(FILES)];
  await build(first.dir);
  const stranger = new Project({ ".git/HEAD": "", "app/main.nim": "echo 1" });
  await build(stranger.dir, "--nimcache:cache");
  assert.ok(!readFileSync(join(stranger.dir, "cache", "nimq-c.db")).includes("no square"));
});

test("other flags parse nothing and check only what can tell, and going back redoes nothing", async () => {
  const [build, { dir }] = [builder(), new Project(FILES)];
  const plain = await build(dir, "--nimcache:cache");
  for (const flag of ["--debugger:native", "--overflowChecks:off", "-d:release"]) {
    const { ran, items, output, bytes } = await build(dir, "--nimcache:cache", flag);
    assert.deepEqual(ran("parse"), []);
    assert.ok(items.length < 100 && !items.includes("shapes.nim#plain"), `${flag}: ${items.join()}`);
    assert.match(output, flag.includes("overflow") ? /^hello 2 true false/ : /^hello 2 true true/);
    if (flag === "-d:release") assert.ok(bytes.equals((await build(dir, flag, "--forceBuild")).bytes));
  }
  const back = await build(dir, "--nimcache:cache");
  assert.deepEqual([back.items, back.ran("lower"), back.ran("object")], [[], [], []]);
  assert.ok(back.bytes.equals(plain.bytes));
  for (const flag of ["--boundChecks:off", "--rangeChecks:off"])
    await build(dir, "--nimcache:cache", "--compileOnly", flag);
  assert.equal(readdirSync(join(dir, "cache")).filter((name) => name.endsWith(".db")).length, 5);
});

test("a file that is reached through links, from outside the project and by its absolute path is one module", async () => {
  const outside = new Project({ "deep/er/counter.nim": "var count* = 0\ninc count" });
  const project = new Project({ "mine.nim": "var own* = 0\ninc own" });
  symlinkSync(join(outside.dir, "deep"), join(project.dir, "link"));
  const up = `../../${basename(join(project.dir, ".."))}`;
  project.write({
    "main.nim": `
      import link/er/counter, "${outside.dir}/deep/er/counter.nim" as second, mine
      import "${up}/${basename(project.dir)}/mine.nim" as third, "${LIB}/pure/math.nim" as fourth, std/math
      inc second.count; inc third.own
      echo counter.count, mine.own, fourth.PI == math.PI, floor(2.5)
    `,
  });
  assert.equal(await project.run("--warnings:off"), "22true2.0");
});

test("a user's first config.nims rests on the checked library, and an edit to it counts", async () => {
  const project = new Project({
    "config.nims": 'import std/[os, strutils]\nswitch("define", "word=" & ("a" / "b").toUpperAscii)',
    "main.nim": 'const word {.strdefine.} = ""\necho word',
  });
  const env = { NIMQ_CACHE: temporaryFolder() };
  const run = async () => (await execute(NIMQ, ["r", "--hints:off", "main.nim"], { cwd: project.dir, env })).output;
  assert.equal(await run(), "A/B");
  const stores = readdirSync(env.NIMQ_CACHE, { recursive: true }).filter((name) => /(script|seed)-.*\.db$/.test(name));
  assert.ok(stores.length >= 2);
  for (const name of stores) assert.ok(statSync(join(env.NIMQ_CACHE, name)).size < 2 * 2 ** 20, name);
  project.edit("config.nims", '"b"', '"c"');
  assert.equal(await run(), "A/C");
});
