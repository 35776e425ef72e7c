// Random edits in one server, most of which break the code. `NIMQ_TEST_SCALE=20` makes them 2,000.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { LSPErrorCodes } from "vscode-languageserver-protocol/node";
import { commandOf, compilersOf, descendantsOf, Editor } from "../../support/editor.ts";
import { installedNimq } from "../../support/installed.ts";
import { execute, LIB, Project, temporaryFolder } from "../../support/nimq.ts";
import { SAMPLE } from "./sample.ts";

const EDITS = 100 * Number(process.env.NIMQ_TEST_SCALE ?? 1);
const EDITS_PER_COMPARISON = Math.max(100, EDITS / 5);
const FILES = Object.keys(SAMPLE).filter((name) => name.endsWith(".nim"));
const SCRAPS = [
  ..."()[].,:=*\"'`#\n ",
  "\n  ",
  "é😀",
  "{.",
  "proc ",
  "var ",
  "when ",
  "import ",
  "[T]",
  "result",
  "nil",
  "0",
  "static ",
];
const REQUESTS = [
  ...["hover", "definition", "typeDefinition", "references", "documentHighlight", "completion", "signatureHelp"],
  ...["documentSymbol", "foldingRange", "semanticTokens/full", "inlayHint", "codeAction", "prepareCallHierarchy"],
  ...["prepareRename", "rename", "nimq/expandMacro"],
];

const edits = fc.record({
  file: fc.constantFrom(...FILES),
  kind: fc.constantFrom(
    "type",
    "type",
    "erase",
    "word",
    "word",
    "new name",
    "drop line",
    "copy line",
    "undo",
    "undo",
    "undo",
  ),
  at: fc.nat(),
  other: fc.nat(),
  request: fc.constantFrom(...REQUESTS),
  waits: fc.nat(4),
});
type Edit = typeof edits extends fc.Arbitrary<infer V> ? V : never;

/** The stretch to replace, and its new text. */
function changeOf({ kind, at, other }: Edit, text: string, original: string): [number, number, string] {
  const pick = (pattern: RegExp, index: number) => {
    const all = [...text.matchAll(pattern)];
    const found = all[index % all.length] ?? Object.assign([""], { index: 0 });
    return { start: found.index, end: found.index + found[0].length, text: found[0] };
  };
  const [letter, word, line] = [/[^]/gu, /\w+/g, /.*\n/g].map((pattern) => pick(pattern, at));
  if (kind === "type") return [letter.start, letter.start, SCRAPS[other % SCRAPS.length]];
  if (kind === "erase") return [letter.start, letter.end, ""];
  if (kind === "word") return [word.start, word.end, pick(/\w+/g, other).text];
  if (kind === "new name") return [word.end, word.end, `x${other}`];
  if (kind === "drop line") return [line.start, line.end, ""];
  return kind === "copy line" ? [line.start, line.start, pick(/.*\n/g, other).text] : [0, text.length, original];
}

const mebibytesOf = (pid: number): number =>
  Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]) / 1024;

/** On a copy of the texts and a cache of its own. Errors in the library are shown at another place, so only counted. */
async function assertSameAsCheck(editor: Editor): Promise<void> {
  const copy = new Project(Object.fromEntries(FILES.map((name) => [name, Buffer.from(editor.textOf(name))])));
  const args = ["check", "--msgFormat:json", "--hint:SuccessX:off", `--nimcache:${temporaryFolder()}`, "src/app.nim"];
  const { output } = await execute(await installedNimq(), args, { cwd: copy.dir });
  const reports = output
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  const printed = reports
    .filter(({ severity }) => severity !== "output")
    .map(({ place, trail, code, message }) => {
      const own = [...trail.map((note) => note.place), place].findLast(({ file }) => !file.startsWith(LIB)) ?? place;
      return `${relative(copy.dir, own.file)} ${own.line} ${code} ${message.replaceAll(copy.dir, editor.dir).split("\n")[0]}`;
    });
  const shown: string[] = [];
  for (const name of FILES) {
    for (const { range, code, message } of await editor.diagnostics(name)) {
      const [first] = String(message).split("\n");
      const lines = Array.from({ length: range.end.line - range.start.line + 1 }, (_, i) => range.start.line + i + 1);
      const forms = lines.map((line) => `${name} ${line} ${code} ${first}`);
      shown.push(forms.find((form) => printed.includes(form)) ?? forms[0]);
    }
  }
  assert.deepEqual([...new Set(shown)].sort(), [...new Set(printed)].sort());
}

test(`over ${EDITS} random edits the server never fails, its memory levels off, and it agrees with nimq check`, async (t) => {
  const editor = await Editor.start(new Project(SAMPLE).dir);
  t.after(() => editor.server.kill());
  const originals = Object.fromEntries(FILES.map((name) => [name, editor.textOf(name)]));
  for (const name of FILES) editor.open(name);
  await editor.diagnostics(FILES[0]);
  const [compiler] = compilersOf(editor.server.pid!);
  const server = descendantsOf(editor.server.pid!).find((pid) => /--started-by.*\0lsp\0/.test(commandOf(pid)))!;
  const memory: number[] = [];
  const sample = fc.sample(edits, { numRuns: EDITS, seed: Number(process.env.NIMQ_TEST_SEED ?? 1), unbiased: true });
  for (const [index, edit] of sample.entries()) {
    const { file, request, waits } = edit;
    const [start, end, text] = changeOf(edit, editor.textOf(file), originals[file]);
    editor.splice(file, start, end, text);
    const situation = `${request} at ${start + text.length} after edit ${index} of ${file}:\n${editor.textOf(file)}`;
    const range = { start: editor.positionOf(file, start), end: editor.positionOf(file, start + 400) };
    await editor.ask(request, file, start + text.length, { range, newName: "renamed", context: {} }).catch((error) => {
      assert.ok(
        [LSPErrorCodes.RequestFailed, LSPErrorCodes.ContentModified].includes(error.code),
        `${error.message}\n${situation}`,
      );
    });
    if (waits > 0) await editor.diagnostics(file);
    const failure = FILES.flatMap(editor.latest).find(({ code }) => code === "internal");
    assert.equal(failure, undefined, `${failure?.message}\n${situation}`);
    memory.push(mebibytesOf(server) + mebibytesOf(compiler));
    if ((index + 1) % EDITS_PER_COMPARISON > 0) continue;
    // A module that has dropped out of the program would be checked on its own, and so have more diagnostics.
    editor.splice(FILES[0], 0, 0, "import stock, boxes\ninclude report\n");
    await assertSameAsCheck(editor);
  }
  const quarters = [0, 1, 2, 3].map((i) =>
    Math.round(Math.max(...memory.slice((i * EDITS) / 4, ((i + 1) * EDITS) / 4))),
  );
  t.diagnostic(`peak memory in each quarter of the run, in MiB: ${quarters.join(", ")}`);
  // V8's young generation alone grows by this much before it is first collected.
  assert.ok(quarters[3] <= (EDITS >= 1000 ? quarters[2] * 1.1 : quarters[0] + 200), `${quarters}`);
  assert.equal(await editor.stop(), 0);
});
