// What helps while code is being written: completion in special places, actions, formatting, and half-typed lines.
import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { Editor } from "../../support/editor.ts";
import { dedent, Project, unlessInstalled } from "../../support/nimq.ts";

const project = new Project({
  "main.nim": "import shapes",
  "shapes.nim": "import units\ntype Shape* = ref object of RootObj",
  "units.nim": "proc toFurlongs*(meters: float): float = meters / 201",
  "config.nims": 'const outputFolder = "out"',
  "tools/nph": "#!/bin/sh\n[ \"$1\" = - ] && sed 's/  */ /g'",
  "tools/failing": "#!/bin/sh\necho 'no such style' >&2; exit 1",
});
let editor: Editor;

before(async () => {
  for (const name of ["nph", "failing"]) chmodSync(join(project.dir, "tools", name), 0o755);
  editor = await Editor.start(project.dir);
  for (const name of ["main.nim", "config.nims"]) editor.open(name);
});
after(async () => assert.equal(await editor.stop(), 0));

/** Replaces the file's text, and gives the offset of its `|`. */
function write(marked: string, name = "main.nim"): number {
  const text = dedent(marked);
  editor.splice(name, 0, editor.textOf(name).length, text.replace("|", ""));
  return text.indexOf("|");
}

const items = async (marked: string, name = "main.nim") =>
  (await editor.ask("completion", name, write(marked, name))).items;
const labels = async (marked: string, name?: string): Promise<string[]> =>
  (await items(marked, name)).map(({ label }) => label);
const apply = (edits: never[]) => editor.apply({ [editor.uriOf("main.nim")]: edits });
const configure = (nimq: object) =>
  editor.connection.sendNotification("workspace/didChangeConfiguration", { settings: { nimq } });

test("after `of` come the values that no branch has", async () => {
  const head =
    "type Day = enum mon, tue, wed, thu, fri\nproc f(day: Day, n: int) =\n  case day\n  of mon .. tue: discard\n";
  const offered = await labels(`${head}  of fri, |\n`);
  assert.deepEqual(offered.slice(0, 2), ["wed", "thu"]);
  assert.deepEqual(
    offered.filter((name) => ["mon", "tue", "fri"].includes(name)),
    [],
  );
  const variant = "type Kind = enum leaf, fork\ntype Tree = object\n  case kind: Kind\n  of leaf: discard\n  of |\n";
  assert.equal((await labels(variant))[0], "fork");
});

test("in a long routine, a place sees the declarations and the branches that bear on it", async () => {
  const filler = (indent: string) =>
    `${indent}if n > 0:\n${indent}  let shadowed = 'c'\n${indent}  echo shadowed\n`.repeat(60);
  const routine = (line: string) =>
    "type\n  Tone = enum low, high\n  Level = enum low, top\nproc twice(n: int) = discard\nproc twice(n: float) = discard\n" +
    `proc twice(n: int, text: string): Level =\n${filler("  ")}  let shadowed = 1.5\n  template inner(x) = echo x.abs\n` +
    `  case n\n  of 0:\n${filler("    ")}    inner(2'i8)\n  else:\n    let near = text\n    ${line}\n  top\n`;
  const hover = async (marked: string) => (await editor.ask("hover", "main.nim", write(marked))).contents.value;
  assert.match(await hover(routine("echo sha|dowed")), /let shadowed: float/);
  assert.match(await hover(routine("tw|ice(shadowed)")), /proc twice\(n: float\)/);
  assert.match(await hover(routine("let le|vel = if n > 1: top else: low")), /let level: Level/);
  assert.match(await hover(routine("discard").replace("x.abs", "x.a|bs")), /abs\(x: int8\)/);
  assert.deepEqual((await labels(routine("echo nea|"))).slice(0, 1), ["near"]);
  assert.deepEqual((await labels(routine("echo tex|"))).slice(0, 1), ["text"]);
});

test("pragmas suit their declaration, and include the macros in scope", async () => {
  const routine = await labels("import std/asyncdispatch\nproc f() {.inline, |\n  discard\n");
  assert.deepEqual(
    ["async", "noSideEffect", "threadvar", "echo"].map((name) => routine.includes(name)),
    [true, true, false, false],
  );
  assert.deepEqual(await labels("var n {.threadv|.}: int\n"), ["threadvar"]);
  assert.deepEqual(await labels("{.pus|\n"), ["push"]);
});

test("the fields of a format string are code, and its text is not", async () => {
  const head = "import std/strformat\ntype User = object\n  email: string\nproc f(user: User, userCount: int) =\n  ";
  assert.deepEqual((await labels(`${head}echo fmt"{{x}} {userCount:>3} of {use|}"\n`)).slice(0, 2), [
    "user",
    "userCount",
  ]);
  assert.equal((await labels(`${head}echo &"to {len(user.|\n`))[0], "email");
  assert.equal((await labels(`${head}echo fmt("{user.em|}")\n`))[0], "email");
  assert.deepEqual(await labels(`${head}echo fmt"{user.email} use|"\n`), []);
  assert.deepEqual(await labels(`${head}echo "{use|}"\n`), []);
});

test("a name that is not imported comes with its import", async () => {
  for (const [marked, name, module] of [
    ["import shapes\necho toFur|(1.0)\n", "toFurlongs", "units"],
    ["import shapes\necho 1.0.toFur|\n", "toFurlongs", "units"],
    ['## A comment.\necho "a".toUpperA|\n', "toUpperAscii", "std/strutils"],
    ["var ages: OrderedTa|[string, int]\n", "OrderedTable", "std/tables"],
  ]) {
    const item = (await items(marked)).find(({ label }) => label === name);
    assert.match(item.detail, new RegExp(`import ${module}`));
    const start = marked.search(/\w*\|/);
    editor.splice("main.nim", start, marked.indexOf("|"), name);
    apply(item.additionalTextEdits);
    assert.deepEqual(await editor.errors("main.nim"), [], editor.textOf("main.nim"));
  }
  assert.equal((await labels("echo 1.toUpperA|\n")).includes("toUpperAscii"), false);
});

test("a config script gets NimScript's names, its own, and the options with their values", async () => {
  const inScript = (marked: string) => labels(marked, "config.nims");
  assert.equal((await inScript("echo thisD|\n"))[0], "thisDir");
  assert.equal((await inScript('const outputFolder = "out"\nswitch("outdir", outp|\n'))[0], "outputFolder");
  assert.ok((await inScript('switch("thre|\n')).includes("threads"));
  assert.ok((await inScript("--opt:|\n")).includes("speed"));
});

async function act(marked: string, title: string, only?: string[]): Promise<string> {
  const start = editor.positionOf("main.nim", write(marked));
  const actions = await editor.ask("codeAction", "main.nim", undefined, {
    range: { start, end: start },
    context: { diagnostics: [], only },
  });
  editor.apply(actions.find((action) => action.title === title).edit.changes);
  assert.deepEqual(await editor.errors("main.nim"), []);
  return editor.textOf("main.nim");
}

test("an action adds the missing branches, also of an expression and of a variant", async () => {
  const add = (marked: string) => act(`type Day = enum mon, tue, wed\n${marked}`, "add the missing branches");
  assert.match(
    await add("|case mon\n  of tue:\n    echo 1 # one\necho 2\n"),
    /# one\n {2}of mon: discard\n {2}of wed: discard\necho 2/,
  );
  assert.match(await add("let n =\n  |case mon\n  of mon, tue: 1\n"), /\n {2}of wed: raiseAssert/);
  assert.match(await add("type T = object\n  |case day: Day\n  of mon, tue: n: int\n"), /\n {2}of wed: discard\n/);
});

test("an action removes all unused imports", async () => {
  const text = 'import std/[algorithm, |deques, strutils, sets]\nimport units, shapes\necho "a".strip\n';
  for (const only of [undefined, ["source"]])
    assert.equal(await act(text, "remove all unused imports", only), 'import std/[strutils]\necho "a".strip\n');
});

test("the lines below a half-typed one keep their answers", async () => {
  for (const broken of ["if s.len > 0 and s.:", "for c in :", "while s.len > )", "if s.len > 0"]) {
    const body = "let n = s.len\n    echo |n\n";
    for (const text of [
      `proc f(s: string) {.async.} =\n  ${broken}\n    ${body}`,
      `let s = ""\n${broken}\n    ${body}`,
    ]) {
      const hover = await editor.ask("hover", "main.nim", write(`import std/asyncdispatch\n${text}`));
      assert.match(hover?.contents.value ?? "", /let n: int/, text);
    }
  }
});

test("implementations and the type hierarchy follow inheritance, also of generic types", async () => {
  const text = `
    import shapes
    type
      Round = ref object of Shape
      Ring = ref object of Round
      Boxed[T] = ref object of Shape
    method area(s: Shape): int {.base.} = 0
    method area(r: Ring): int = 1
    proc later(): int
    echo Ring().area, later()
    proc later(): int = 2
  `;
  write(text);
  const found = async (marked: string) => (await editor.ask("implementation", "main.nim", marked)).map(editor.describe);
  assert.deepEqual(await found("().ar|ea"), ["main.nim:6 area", "main.nim:7 area"]);
  assert.deepEqual(await found(", lat|er"), ["main.nim:10 later"]);
  assert.deepEqual(await found("s: Sh|ape"), ["main.nim:3 Round", "main.nim:4 Ring", "main.nim:5 Boxed"]);
  const related = async (direction: string, marked: string) => {
    const [item] = await editor.ask("prepareTypeHierarchy", "main.nim", marked);
    return ((await editor.connection.sendRequest(`typeHierarchy/${direction}`, { item })) as never[]).map(
      ({ name }) => name,
    );
  };
  assert.deepEqual(await related("subtypes", "s: Sh|ape"), ["Round", "Boxed"]);
  assert.deepEqual(await related("supertypes", "Box|ed"), ["Shape"]);
  write(text.replace("Ring = ref object of Round", "Ring = ref object of Shape"));
  assert.deepEqual(await related("subtypes", "s: Sh|ape"), ["Round", "Ring", "Boxed"]);
});

async function formatted(formatter: string, text: string): Promise<string> {
  await configure({ formatter });
  write(text);
  apply(await editor.ask("formatting", "main.nim", undefined, { options: { tabSize: 2, insertSpaces: true } }));
  return editor.textOf("main.nim");
}

test("formatting runs the project's formatter, or says why it cannot", async () => {
  assert.equal(await formatted("tools/nph", 'echo   "é"\necho 2\necho  3'), 'echo "é"\necho 2\necho 3');
  await assert.rejects(formatted("tools/failing", "echo 1\n"), /failing failed: no such style/);
  await assert.rejects(formatted("no-such-formatter", "echo 1\n"), /'no-such-formatter', which is not installed/);
});

test("nimpretty formats the unsaved text", { skip: unlessInstalled("nimpretty") }, async () => {
  assert.equal(await formatted("nimpretty", "proc f(a:int)=\n    echo a\n"), "proc f(a: int) =\n    echo a\n");
});

test("a folder that is added to the workspace brings its main module", async () => {
  const other = new Project({ "src/app.nim": "const base = 1\ninclude deep/part", "src/deep/part.nim": "echo base" });
  await configure({ main: "src/app.nim" });
  const name = join("..", other.dir.split("/").at(-1)!, "src/deep/part.nim");
  editor.open(name);
  assert.deepEqual(await editor.errors(name), ["1: undeclared identifier: 'base'"]);
  const added = [{ uri: editor.uriOf(join(name, "../../..")), name: "other" }];
  await editor.connection.sendNotification("workspace/didChangeWorkspaceFolders", { event: { added, removed: [] } });
  editor.edit(name, "echo", "echo 0,");
  assert.deepEqual(await editor.errors(name), []);
});
