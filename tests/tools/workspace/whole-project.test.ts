// The API's questions about whole projects, and the example that lists unused exports.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { after, before, test } from "node:test";
import type { Place, TypedNode, Use, Workspace } from "../../../src/api.ts";
import { offsetOf } from "../../support/editor.ts";
import { installation, installedApi, installedNimq, must } from "../../support/installed.ts";
import { execute, Project, ROOT, temporaryFolder } from "../../support/nimq.ts";

const project = new Project({
  "src/bags.nim": `
    import std/hashes
    include limits
    type
      Id* = distinct int
      Bag* = object
        ids*: seq[Id]
      Handle* = object
        n: int
      Mode* = enum fast, slow
      Shape* = ref object of RootObj
      Square* = ref object of Shape
      Forgotten* = object
    proc \`=destroy\`*(handle: Handle) = echo "closed ", handle.n
    proc hash*(id: Id): Hash = hash(int(id))
    proc \`==\`*(a, b: Id): bool = int(a) == int(b)
    proc \`<\`*(a, b: Id): bool = int(a) < int(b)
    proc \`$\`*(id: Id): string = "id " & $int(id)
    proc \`[]\`*(bag: Bag, at: int): Id = bag.ids[at]
    converter toId*(n: int): Id = Id(n)
    iterator items*(bag: Bag): Id =
      for id in bag.ids: yield id
    iterator pairs*(bag: Bag): (int, Id) =
      for at, id in bag.ids: yield (at, id)
    method area*(shape: Shape): int {.base.} = 0
    method area*(square: Square): int = 4
    template twice*(body: untyped) = body; body
    template never*() = discard
    proc first*[T](all: T): Id =
      for id in all: return id
    proc size*(bag: Bag): int
    proc isEmpty*(bag: Bag): bool = bag.size == 0
    proc size*(bag: Bag): int = bag.ids.len
    proc countDown*(n: int): int = (if n > 0: countDown(n - 1) else: 0)
    proc parsed*(text: string): Id =
      if text == "": raise newException(ValueError, "empty")
      echo text
    proc fromC*() {.exportc.} = discard
  `,
  "src/limits.nim": "const most* = 3\nconst least* = 0",
  "src/app.nim": `
    import std/sets, bags
    proc main() =
      let handle = Handle()
      let bag = Bag(ids: @[Id(most)])
      var seen: HashSet[Id]
      for id in bag:
        seen.incl id
        echo id
      seen.incl 2
      twice: echo bag[0], fast
      echo Shape(Square()).area, first(bag)
    main()
  `,
  "tests/nim.cfg": '--path:"../src"',
  "tests/tbags.nim": 'import bags\ndoAssert Bag().isEmpty\ndiscard parsed("1")',
});
const MAINS = ["src/app.nim", "tests/tbags.nim"];
let workspace: Workspace;

before(async () => {
  const { openWorkspace } = await installedApi();
  workspace = await openWorkspace({ main: MAINS.map((name) => join(project.dir, name)), cache: temporaryFolder() });
});
after(() => workspace.close());

function at(name: string, marked: string): Place {
  const file = join(project.dir, name);
  const text = readFileSync(file, "utf8");
  const lines = text.slice(0, offsetOf(text, marked)).split("\n");
  return { file, line: lines.length, column: lines.at(-1)!.length + 1 };
}

const mark = ({ isImplicit }: Use) => (isImplicit ? " implicitly" : "");
const callers = async (marked: string) =>
  (await must(workspace.callers(at("src/bags.nim", marked)))).map(
    (use) => `${use.user.name}:${use.span.line}${mark(use)}`,
  );

test("the modules of all programs, and the symbols of each", async () => {
  const own = (await must(workspace.modules())).filter(({ isOfLibrary }) => !isOfLibrary);
  const names = (files: readonly string[]) => files.map((file) => basename(file)).join();
  assert.deepEqual(
    own.map(({ name, imports, includes }) => `${name}: ${names(imports)}; ${names(includes)}`),
    ["bags: hashes.nim; limits.nim", "app: sets.nim,bags.nim; ", "tbags: bags.nim; "],
  );
  const symbols = await must(workspace.symbols(join(project.dir, "src/limits.nim")));
  assert.deepEqual(
    symbols.map(({ text, isExported, module }) => [text, isExported, basename(module)]),
    [
      ["const most: int = 3", true, "bags.nim"],
      ["const least: int = 0", true, "bags.nim"],
    ],
  );
});

test("callers include other programs, and the calls that no text spells", async () => {
  assert.deepEqual(await callers("proc |isEmpty"), ["tbags.nim:2"]);
  assert.deepEqual(await callers("bag.|size"), ["isEmpty:31"]);
  assert.deepEqual(await callers("iterator |items"), ["main:6 implicitly", "first:29 implicitly"]);
  assert.deepEqual(await callers("|toId"), ["main:9 implicitly"]);
  assert.deepEqual(await callers("|area*(square"), ["main:11 implicitly"]);
  assert.deepEqual(await callers("|pairs"), []);
  assert.match((await callers("proc |hash")).join(), /^rawGet:\d+/);
  assert.match((await callers("|`=destroy")).join(), /^main:\d+ implicitly/);
});

test("callees are the routines that it uses, and follow an edit", async () => {
  const callees = async () =>
    [
      ...new Set((await must(workspace.callees(at("src/app.nim", "|main")))).map((use) => use.symbol.name + mark(use))),
    ].sort();
  assert.deepEqual(await callees(), [
    ...["$ implicitly", "=destroy implicitly", "[] implicitly", "area", "area implicitly", "first", "incl"],
    ...["items implicitly", "toId implicitly", "twice"],
  ]);
  const file = join(project.dir, "src/app.nim");
  workspace.setOverlay(file, "import std/sets, bags\nproc main() =\n  for i, id in Bag(): discard\n");
  assert.deepEqual(await callees(), ["pairs implicitly"]);
  workspace.clearOverlay(file);
});

test("a routine's effects and its typed tree", async () => {
  assert.deepEqual(await must(workspace.effects(at("tests/tbags.nim", "|parsed"))), {
    raises: ["ValueError"],
    tags: [],
    hasSideEffects: true,
    isGcSafe: true,
  });
  const [{ routine, body }, ...others] = await must(workspace.typedTree(at("src/bags.nim", "in |all")));
  const called = (n: TypedNode): string[] => [
    ...(n.kind === "Call" ? [`${n.children[0].symbol!.name}: ${n.type}`] : []),
    ...n.children.flatMap(called),
  ];
  assert.deepEqual([routine!.text, called(body), others], ["proc first(all: Bag): Id", ["items: Id"], []]);
});

test("nimq query has them too, and another process finds their answers stored", async () => {
  const cache = temporaryFolder();
  const query = async (...args: string[]) =>
    JSON.parse((await execute(await installedNimq(), ["query", ...args], { cwd: project.dir })).stdout);
  const { line, column } = at("src/bags.nim", "proc |isEmpty");
  const found = await query("callers", `src/bags.nim:${line}:${column}`, ...MAINS.map((main) => `--project:${main}`));
  assert.deepEqual(
    found.map(({ user }: Use) => user.name),
    ["tbags.nim"],
  );
  assert.ok((await query("uses", "src/app.nim", `--nimcache:${cache}`)).length > 10);
  const other = await (await installedApi()).openWorkspace({ main: join(project.dir, "src/app.nim"), cache });
  await must(other.uses(join(project.dir, "src/app.nim")));
  assert.equal((await must(other.stats())).queries.moduleUses.ran, 0);
  await other.close();
});

test("the example finds exactly the unused exports", async () => {
  const script = join(await installation(), "unused-exports.mjs");
  copyFileSync(join(ROOT, "examples", "unused-exports", "unused-exports.mjs"), script);
  const { output, exitCode } = await execute(process.execPath, [script, ...MAINS], { cwd: project.dir });
  assert.deepEqual(output.split("\n"), [
    "src/bags.nim:12:3 type Forgotten",
    "src/bags.nim:16:6 proc <",
    "src/bags.nim:22:10 iterator pairs",
    "src/bags.nim:27:10 template never",
    "src/bags.nim:33:6 proc countDown",
    "src/limits.nim:2:7 const least",
  ]);
  assert.equal(exitCode, 1);
});
