// The query API and `nimq query`, through the installed package.
import assert from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { after, before, test } from "node:test";
import type { Answer, Failure, OpenWorkspace, Place, Workspace } from "../../../src/api.ts";
import { compilersOf, offsetOf } from "../../support/editor.ts";
import { installation, installedApi, installedNimq, must } from "../../support/installed.ts";
import { dedent, execute, Project, ROOT, temporaryFolder } from "../../support/nimq.ts";

const MAIN = dedent(`
  import shapes

  proc report(): string =
    let größe = area(Circle(radius: 2))
    $scaled(größe, 2) & name(3'u8)

  echo report()
`);
const SHAPES = dedent(`
  type
    Circle* = object
      radius*: int
    Square* = object
      side*: int

  proc area*(c: Circle): int = 3 * c.radius * c.radius
  proc area*(s: Square): int = s.side * s.side
  proc area*[T](anything: T): int = 0
  proc scaled*[T: SomeNumber](x: T, by: T): T = x * by
  proc name*(x: uint8): string = " small"
  proc name*(x: uint64): string = " large"
`);

const project = new Project({ "main.nim": MAIN, "shapes.nim": SHAPES });
const [main, shapes] = ["main.nim", "shapes.nim"].map((name) => join(project.dir, name));
const cache = temporaryFolder();
let openWorkspace: OpenWorkspace;
let workspace: Workspace;

const nimq = async (...args: string[]) => execute(await installedNimq(), args, { cwd: project.dir });

before(async () => {
  ({ openWorkspace } = await installedApi());
  assert.equal((await nimq("c", `--nimcache:${cache}`, "main.nim")).exitCode, 0);
  workspace = await openWorkspace({ main, cache });
});
after(() => workspace.close());

async function failure(answer: Answer<unknown>): Promise<Failure> {
  const result = await answer;
  return result._tag === "Left" ? result.left : assert.fail("it has an answer");
}

function at(marked: string, text = MAIN, file = main): Place {
  const lines = text.slice(0, offsetOf(text, marked)).split("\n");
  return { file, line: lines.length, column: Buffer.byteLength(lines.at(-1)!) + 1 };
}

const nodeAt = ({ file, line, column }: Place) => must(workspace.nodeAt(file, line, column));
const shown = ({ file, line, column }: Place) => `${relative(project.dir, file)}:${line}:${column}`;

test("a workspace opens on the cache that the last build left", async () => {
  assert.equal((await must(workspace.typeOf(at("let |größe")))).text, "int");
  const { queries, rechecked } = await must(workspace.stats());
  assert.ok(queries.item.stored > 1000);
  assert.deepEqual([queries.item.ran, rechecked], [0, []]);
});

test("a node has its kind, text and children, and the type of its expression", async () => {
  const call = await nodeAt(at("$scaled|("));
  assert.deepEqual(
    [call.kind, call.text, call.children.map(({ text }) => text)],
    ["Call", "scaled(größe, 2)", ["scaled", "größe", "2"]],
  );
  const typeOf = async (node: Place) => (await must(workspace.typeOf(node))).text;
  assert.deepEqual(await Promise.all([call, ...call.children].map(typeOf)), [
    "int",
    "proc (x: int, by: int): int",
    "int",
    "int",
  ]);
  const tree = await must(workspace.parse(main));
  assert.deepEqual(
    tree.children.map(({ kind }) => kind),
    ["ImportStmt", "ProcDef", "Command"],
  );
  assert.equal(await typeOf(tree.children[1].children[6].children[1]), "string");
});

test("resolveOverload gives the winner, its bindings, and why each other candidate lost", async () => {
  const verdicts = async (marked: string) => {
    const { winner, bindings, losers } = await must(workspace.resolveOverload(await nodeAt(at(marked))));
    return [
      winner?.text,
      ...bindings.map(({ name, text }) => `${name} = ${text}`),
      ...losers.map(({ span, reason }) => `${span!.line}: ${reason}`),
    ];
  };
  const [winner, generic, other] = await verdicts("area|(");
  assert.deepEqual([winner, generic], ["proc area(c: Circle): int", "9: it has fewer exact matches: 0 against 1"]);
  assert.match(other!, /^8: .*is of type 'Circle'/);
  assert.deepEqual(await verdicts("|scaled("), ["proc scaled[T: SomeNumber](x: T, by: T): T", "T = int"]);
  assert.equal((await verdicts("name|("))[0], "proc name(x: uint8): string");
});

test("definition, references and completions take a node or a place", async () => {
  const [{ span, text }] = await must(workspace.definition(await nodeAt(at("|radius: 2"))));
  assert.deepEqual([shown(span!), text], ["shapes.nim:3:5", "radius: int"]);
  const uses = await must(workspace.references(shapes, 3, 5));
  assert.deepEqual(uses.map(shown), ["shapes.nim:3:5", "shapes.nim:7:36", "shapes.nim:7:47", "main.nim:4:29"]);
  assert.equal((await must(workspace.completions(at("$sca|led")))).items[0].name, "scaled");
});

test("an overlay re-checks only what it reaches, and no build of the command line sees it", async () => {
  workspace.setOverlay(shapes, SHAPES.replace("3 * c.radius", "4 * c.radius"));
  assert.deepEqual(await must(workspace.diagnostics()), []);
  assert.deepEqual((await must(workspace.stats())).rechecked, ["proc area (shapes.nim:7)"]);
  const { executable } = await must(workspace.build());
  assert.equal((await execute(executable, [], { cwd: project.dir })).stdout, "32 small");
  assert.equal((await execute(join(project.dir, "main"), [], { cwd: project.dir })).stdout, "24 small");
  assert.equal((await nimq("c", "-r", `--nimcache:${cache}`, "main.nim")).stdout, "24 small");
  workspace.clearOverlay(shapes);
  assert.equal(
    (await execute((await must(workspace.build())).executable, [], { cwd: project.dir })).stdout,
    "24 small",
  );
});

test("each query sees the overlays that were set before it, also of a file that does not exist", async () => {
  const answers = ["1", "true", '"one"'].map((value) => {
    workspace.setOverlay(join(project.dir, "ghost.nim"), `const ghost* = ${value}`);
    workspace.setOverlay(main, "import ghost\necho ghost.ghost");
    return must(workspace.typeOf({ file: main, line: 2, column: 12 }));
  });
  workspace.clearOverlay(main);
  assert.deepEqual(
    (await Promise.all(answers)).map(({ text }) => text),
    ["int", "bool", "string"],
  );
  assert.ok(!existsSync(join(project.dir, "ghost.nim")));
});

test("an instance sees the private fields and bound routines of the generics that led to it", async () => {
  const reader = "proc peek*[T](x: T): int =\n  mixin weigh\n  x.secret + weigh(x)\n";
  const locker = dedent(`
    import reader
    type Locker* = object
      secret: int
    proc weigh(x: Locker): int = 1
    proc open*[T](key: T): int =
      bind weigh
      peek(Locker())
  `);
  const [readerFile, lockerFile] = ["reader.nim", "locker.nim"].map((name) => join(project.dir, name));
  workspace.setOverlay(readerFile, reader);
  workspace.setOverlay(lockerFile, locker);
  workspace.setOverlay(main, "import locker\necho compiles(locker.open(1)), locker.open(1)");
  try {
    assert.deepEqual(await must(workspace.diagnostics()), []);
    const declared = async (marked: string) =>
      (await must(workspace.definition(at(marked, reader, readerFile)))).map(({ span }) => shown(span!));
    assert.deepEqual(await declared("x.|secret"), ["locker.nim:3:3"]);
    assert.deepEqual(await declared("+ |weigh"), ["locker.nim:4:6"]);
    const uses = await must(workspace.references(lockerFile, 3, 3));
    assert.deepEqual(uses.map(shown), ["locker.nim:3:3", "reader.nim:3:5"]);
  } finally {
    for (const file of [main, readerFile, lockerFile]) workspace.clearOverlay(file);
  }
});

test("what fails is a value", async () => {
  assert.match((await failure(workspace.nodeAt(main, 99, 1))).text, /outside the file/);
  assert.match((await failure(workspace.parse(join(project.dir, "absent.nim")))).text, /cannot open/);
  assert.equal((await failure(workspace.resolveOverload(at("let |größe")))).kind, "query");
  workspace.setOverlay(main, MAIN.replace("radius: 2", "radios: 2"));
  const { kind, diagnostics } = await failure(workspace.build());
  assert.deepEqual(
    [kind, shown(diagnostics[0].place!), diagnostics[0].fixes[0].edits[0].text],
    ["program", "main.nim:4:29", "radius"],
  );
  workspace.clearOverlay(main);

  const misconfigured = await openWorkspace({ main, cache, flags: ["--mm:magic"] });
  assert.equal((await failure(misconfigured.diagnostics())).kind, "config");
  await misconfigured.close();
  assert.equal((await failure(misconfigured.diagnostics())).kind, "closed");
});

test("a workspace outlives the death of its compiler", async () => {
  process.kill(compilersOf(process.pid)[0], "SIGKILL");
  await workspace.stats();
  assert.equal((await must(workspace.typeOf(at("let |größe")))).text, "int");
});

test("nimq query prints the API's answers as JSON", async () => {
  const query = (question: string, marked: string, ...more: string[]) =>
    nimq("query", question, shown(at(marked, SHAPES, shapes)), `--nimcache:${cache}`, ...more);
  for (const question of ["typeOf", "resolveOverload", "definition"] as const) {
    const { stdout } = await query(
      question,
      "s.side |* s.side",
      ...(question === "typeOf" ? [] : ["--project:main.nim"]),
    );
    assert.deepEqual(JSON.parse(stdout), await must(workspace[question](at("s.side |* s.side", SHAPES, shapes))));
  }
  const { exitCode, output } = await query("definition", "= |3");
  assert.deepEqual([exitCode, output], [1, `Error: no symbol at ${shapes}(7, 30)`]);
  assert.match((await nimq("query", "colour", "main.nim:1:1")).output, /usage: nimq query/);
});

test("the documented example has the right types, and prints what it says", async () => {
  const [, example] = /```ts\n([^]*?)```/.exec(readFileSync(join(ROOT, "docs", "api.md"), "utf8"))!;
  const dir = temporaryFolder();
  symlinkSync(join(await installation(), "node_modules"), join(dir, "node_modules"));
  writeFileSync(join(dir, "example.mts"), example);
  const flags = [
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--lib",
    "es2022,dom",
    "--skipDefaultLibCheck",
  ];
  const compiled = await execute(join(ROOT, "node_modules", ".bin", "tsc"), [...flags, "example.mts"], { cwd: dir });
  assert.equal(compiled.exitCode, 0, compiled.output);
  const { output } = await execute(process.execPath, [join(dir, "example.mjs")], { cwd: dir });
  assert.deepEqual(
    output.split("\n"),
    [...example.matchAll(/^\/\/ (.*)/gm)].map(([, line]) => line),
  );
});
