// How the language server finds its program, follows the disk, gives up on work, and ends.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { CancellationTokenSource, LSPErrorCodes } from "vscode-languageserver-protocol/node";
import { compilersOf, descendantsOf, Editor, isAlive, isRunning, type Start, until } from "../../support/editor.ts";
import { installedNimq } from "../../support/installed.ts";
import { execute, Project, temporaryFolder } from "../../support/nimq.ts";

async function started(t: TestContext, dir: string, start?: Start): Promise<Editor> {
  const editor = await Editor.start(dir, start);
  t.after(() => editor.server.kill());
  return editor;
}

const ENDLESS = `
  proc paths(n: int): int = (if n == 0: 1 else: paths(n - 1) + paths(n - 1))
  macro counted(n: static int) = discard paths(n)
  counted(3)
  let other = "text"
`;

test("a setting names the main module and the options, and can change", async (t) => {
  const project = new Project({
    "tools/entry.nim": "const shared = 1\ninclude ../parts/piece",
    "parts/piece.nim": "when defined(loud): echo shared & 1\nelse: echo shared",
  });
  const editor = await started(t, project.dir, { settings: { main: "tools/entry.nim" } });
  editor.open("parts/piece.nim");
  assert.deepEqual(await editor.errors("parts/piece.nim"), []);
  await editor.connection.sendNotification("workspace/didChangeConfiguration", {
    settings: { nimq: { flags: ["-d:loud"] } },
  });
  const [{ message }] = await until(
    "an error",
    () => editor.latest("parts/piece.nim").length > 0 && editor.latest("parts/piece.nim"),
  );
  assert.match(String(message), /^type mismatch/);
});

test("changes on disk, to modules and config files, reach the diagnostics of a folder behind a link", async (t) => {
  const project = new Project({
    "main.nim": "import lib\nwhen not defined(quiet): echo answer",
    "lib.nim": "const answer* = 1",
  });
  const link = join(temporaryFolder(), "link");
  symlinkSync(project.dir, link);
  const editor = await started(t, link);
  const errorsBecome = (name: string, count: number) =>
    until(
      `${count} errors in ${name}`,
      () => editor.latest(name).filter(({ severity }) => severity === 1).length === count,
    );
  editor.open("main.nim");
  assert.deepEqual((await editor.ask("definition", "main.nim", "ans|wer")).map(editor.describe), ["lib.nim:1 answer"]);
  project.write({ "lib.nim": "const question* = missing" });
  await errorsBecome("main.nim", 1);
  await errorsBecome("lib.nim", 1);
  project.write({ "nim.cfg": "--mm:magic" });
  await errorsBecome("nim.cfg", 1);
  project.write({ "nim.cfg": "-d:quiet", "lib.nim": "" });
  for (const name of ["nim.cfg", "main.nim", "lib.nim"]) await errorsBecome(name, 0);
});

test("a file that no program imports stands alone until one does, and a script is never run", async (t) => {
  const project = new Project({
    "main.nim": "const given = 1\n",
    "piece.nim": "echo given",
    "task.nims": 'proc go() = discard\nwriteFile("ran", "")',
  });
  const editor = await started(t, project.dir);
  for (const name of ["main.nim", "piece.nim", "task.nims"]) editor.open(name);
  assert.deepEqual(await editor.errors("piece.nim"), ["1: undeclared identifier: 'given'"]);
  editor.edit("main.nim", "= 1\n", "= 1\ninclude piece\n");
  await until("no error", () => editor.latest("piece.nim").length === 0);
  await until("one compiler", () => compilersOf(editor.server.pid!).length === 1);
  assert.equal((await editor.ask("documentSymbol", "task.nims"))[0].name, "go");
  assert.ok(!existsSync(join(project.dir, "ran")));
});

test("endless compile-time code is stopped and reported, requests can be cancelled meanwhile, and no build is affected", async (t) => {
  const project = new Project({ "main.nim": ENDLESS });
  const flags = [`--nimcache:${temporaryFolder()}`];
  const check = async () =>
    execute(await installedNimq(), ["c", "--compileOnly", ...flags, "main.nim"], { cwd: project.dir });
  await check();
  const editor = await started(t, project.dir, { settings: { limitSeconds: 2, flags } });
  editor.open("main.nim");
  assert.deepEqual(await editor.errors("main.nim"), []);
  editor.edit("main.nim", "counted(3)", "counted(200)");

  const source = new CancellationTokenSource();
  const request = editor.ask("hover", "main.nim", "let oth|er", {}, source.token);
  setTimeout(() => source.cancel(), 50);
  await assert.rejects(request, { code: LSPErrorCodes.RequestCancelled });

  assert.match((await editor.errors("main.nim")).join(), /^3: compile-time code ran for too long/);
  assert.match((await editor.hover("main.nim", "let oth|er"))!, /let other: string/);
  assert.equal((await check()).exitCode, 0);
  editor.edit("main.nim", "counted(200)", "counted(4)");
  assert.deepEqual(await editor.errors("main.nim"), []);
});

test("a macro that loops for ever meets the language's own limit", async (t) => {
  const editor = await started(
    t,
    new Project({ "main.nim": "macro spin(): untyped =\n  while true: discard\nspin()" }).dir,
  );
  editor.open("main.nim");
  assert.match((await editor.errors("main.nim")).join(), /too many iterations/);
});

const ENDINGS: Record<string, (editor: Editor, client: ReturnType<typeof spawn>) => unknown> = {
  "its input closes": ({ server }) => server.stdin!.end(),
  "its client's process dies": (_, client) => client.kill("SIGKILL"),
  "it is killed": ({ server }) => server.kill("SIGKILL"),
};

for (const [ending, end] of Object.entries(ENDINGS)) {
  test(`a busy server leaves no process behind when ${ending}`, async (t) => {
    const project = new Project({ "main.nim": ENDLESS });
    const client = spawn("sleep", ["1000"]);
    t.after(() => client.kill());
    const editor = await started(t, project.dir, { processId: client.pid });
    editor.open("main.nim");
    await editor.errors("main.nim");
    editor.edit("main.nim", "counted(3)", "counted(200)");
    const [compiler] = compilersOf(editor.server.pid!);
    await until("the endless macro", () => isRunning(compiler));
    const all = [editor.server.pid!, ...descendantsOf(editor.server.pid!)];
    assert.ok(all.length >= 3);
    end(editor, client);
    await until("the end of every process", () => !all.some(isAlive));
  });
}
