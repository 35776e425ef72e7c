// What LSP 3.17 asks of any server: its life cycle, and no form that the editor has not announced.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ErrorCodes, type TextDocumentEdit } from "vscode-languageserver-protocol/node";
import { Editor } from "../../support/editor.ts";
import { installedNimq } from "../../support/installed.ts";
import { ENV, Project } from "../../support/nimq.ts";

const project = new Project();

test("requests count only between initialize and shutdown, and the exit code tells whether there was one", async () => {
  project.write({ "main.nim": "let x = 1" });
  const early = new Editor(project.dir, await installedNimq());
  await assert.rejects(early.ask("hover", "main.nim", "let |x"), { code: ErrorCodes.ServerNotInitialized });
  await early.connection.sendNotification("exit");
  assert.equal((await early.exited)[0], 1);

  const editor = await Editor.start(project.dir);
  await assert.rejects(editor.connection.sendRequest("initialize", {}), { code: ErrorCodes.InvalidRequest });
  await assert.rejects(editor.ask("hover", "main.nim"), { code: ErrorCodes.InvalidParams });
  await editor.connection.sendRequest("shutdown");
  await assert.rejects(editor.ask("hover", "main.nim", "let |x"), { code: ErrorCodes.InvalidRequest });
  await editor.connection.sendNotification("exit");
  assert.equal((await editor.exited)[0], 0);
});

test("messages that arrive together with the end of the input are still answered", async () => {
  const messages = [
    { id: 1, method: "initialize", params: { capabilities: {} } },
    { id: 2, method: "shutdown" },
    { method: "exit" },
  ].map((message) => JSON.stringify({ jsonrpc: "2.0", ...message }));
  const input = messages.map((text) => `Content-Length: ${text.length}\r\n\r\n${text}`).join("");
  const { status, stdout } = spawnSync(await installedNimq(), ["lsp"], { input, env: { ...process.env, ...ENV } });
  assert.match(String(stdout), /"id":1,"result".*"id":2,"result"/s);
  assert.equal(status, 0);
});

test("an editor that announces little gets plain text, basic kinds, and fixes as commands", async (t) => {
  project.write({
    "main.nim": `
      type Color = enum red
      proc sum(a, b: int): int {.deprecated.} = a + b ## Adds.
      echo sum(1, 2)
      echo sun(1, 2)`,
  });
  const editor = await Editor.start(project.dir, { capabilities: { workspace: { applyEdit: true } } });
  t.after(() => editor.server.kill());
  editor.open("main.nim");
  assert.deepEqual([editor.capabilities.renameProvider, editor.capabilities.codeActionProvider], [true, true]);
  const { contents } = await editor.ask("hover", "main.nim", "echo s|um");
  assert.equal(contents.kind, "plaintext");
  assert.match(contents.value, /^proc sum\(a: int, b: int\): int.*\n\nDeprecated/);
  const [signature] = (await editor.ask("signatureHelp", "main.nim", "sum(1, |2")).signatures;
  assert.deepEqual(signature.parameters, [{ label: "a: int" }, { label: "b: int" }]);
  const symbols: { name: string; kind: number }[] = await editor.ask("documentSymbol", "main.nim");
  assert.deepEqual(
    symbols.map(({ name, kind }) => `${name} ${kind}`),
    ["Color 5", "red 14", "sum 12"],
  );
  const diagnostics = await editor.diagnostics("main.nim");
  assert.ok(diagnostics.some(({ code }) => code === "Deprecated"));
  assert.ok(diagnostics.every((each) => !("tags" in each) && !("relatedInformation" in each)));

  editor.connection.onRequest("workspace/applyEdit", ({ edit }) => (editor.apply(edit.changes), { applied: true }));
  const { range } = diagnostics.find(({ severity }) => severity === 1)!;
  const [fix] = await editor.ask("codeAction", "main.nim", undefined, { range, context: { diagnostics: [] } });
  await editor.connection.sendRequest("workspace/executeCommand", fix);
  assert.deepEqual(await editor.errors("main.nim"), []);
});

test("a rename finds the name in files that are not open, whatever their bytes, and carries versions", async (t) => {
  const latin1 = (text: string) => Buffer.from(text, "latin1");
  project.write({
    "main.nim": "proc total*(): int = 1",
    "old.nim": latin1('import main\necho "\xe9t\xe9 ", total()\n'),
    "wide.nim": Buffer.from('\ufeffimport main; echo "😀", total()\r\necho `to_tal`()\r\n'),
  });
  const capabilities = { workspace: { workspaceEdit: { documentChanges: true } } };
  const editor = await Editor.start(project.dir, { capabilities });
  t.after(() => editor.server.kill());
  editor.open("main.nim");
  const rename = () => editor.ask("rename", "main.nim", "to|tal", { newName: "sum" });
  const replaced = ((await rename()).documentChanges as TextDocumentEdit[]).map(({ textDocument, edits }) => {
    const name = editor.nameOf(textDocument.uri);
    const text = readFileSync(join(project.dir, name), name === "old.nim" ? "latin1" : "utf8");
    const lines = text.replace("\ufeff", "").split("\n");
    const words = edits.map(({ range: { start, end } }) => lines[start.line].slice(start.character, end.character));
    return [name, textDocument.version, ...words];
  });
  assert.deepEqual(replaced, [
    ["main.nim", 1, "total"],
    ["old.nim", null, "total"],
    ["wide.nim", null, "total", "to_tal"],
  ]);

  project.write({ "old.nim": latin1('import main\necho "\xc3\xa9 \xe9", total()\n') });
  await assert.rejects(rename(), /old.nim is not UTF-8/);
});
