// Formats a document by running the formatter that the project uses.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { diffLines } from "diff";
import { execa } from "execa";
import { LSPErrorCodes, ResponseError, type TextEdit } from "vscode-languageserver/node";
import { findProgram } from "../../backend/toolchain/programs.ts";
import { packageFolderOf } from "../resident/main-file.ts";
import type { Editor } from "./editor.ts";

const FORMATTERS = ["nph", "nimpretty"];
const LIMIT_MS = 60_000;

const refusal = (message: string): ResponseError => new ResponseError(LSPErrorCodes.RequestFailed, message);

/** The one that the settings name; else one that nimble has installed for the package, or for the user; else one on the path. */
function formatterFor({ settings: { formatter } }: Editor, folder: string): string {
  const nimble = process.env.NIMBLE_DIR ?? join(homedir(), ".nimble");
  const PATH = [join(folder, "nimbledeps", "bin"), process.env.PATH ?? "", join(nimble, "bin")].join(delimiter);
  const find = (name: string): string | undefined =>
    findProgram(name.includes("/") ? resolve(folder, name) : name, { cwd: folder, env: { PATH } });
  const found = (formatter ? [formatter] : FORMATTERS).map(find).find(Boolean);
  if (found) return found;
  throw refusal(
    formatter
      ? `cannot format: the setting 'formatter' names '${formatter}', which is not installed`
      : "cannot format: neither nph nor nimpretty is installed. Run 'nimble install nph', or name one in the setting 'formatter'",
  );
}

/** nph reads its settings from the folder in which it runs. nimpretty changes a file in place, so it gets a copy. */
async function formatted(
  program: string,
  path: string,
  text: string,
  cwd: string,
  signal: AbortSignal,
): Promise<string> {
  const scratch = basename(program).startsWith("nimpretty") ? mkdtempSync(join(tmpdir(), "nimq-format-")) : undefined;
  const copy = scratch && join(scratch, basename(path));
  try {
    if (copy) writeFileSync(copy, text);
    const options = { cwd, input: copy ? "" : text, timeout: LIMIT_MS, cancelSignal: signal, stripFinalNewline: false };
    const result = await execa(program, [copy ?? "-"], { ...options, reject: false });
    if (result.isCanceled) throw new ResponseError(LSPErrorCodes.RequestCancelled, "the request was cancelled");
    const output = copy ? readFileSync(copy, "utf8") : result.stdout;
    if (!result.failed && (output.trim() !== "" || text.trim() === "")) return output;
    const said = (result.stderr || result.stdout || result.shortMessage || "it printed nothing").trim();
    throw refusal(`${basename(program)} failed: ${copy ? said.replaceAll(copy, path) : said}`);
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}

/** Only the lines that differ, so that the cursor and the folds stay where they are. */
function editsBetween(before: string, after: string): TextEdit[] {
  const edits: TextEdit[] = [];
  let line = 0;
  for (const { added, removed, count, value } of diffLines(before, after)) {
    const start = { line, character: 0 };
    if (!added) line += count;
    if (added || removed) edits.push({ range: { start, end: { line, character: 0 } }, newText: added ? value : "" });
  }
  return edits;
}

export function serveFormatting(editor: Editor): void {
  editor.connection.onDocumentFormatting(async ({ textDocument }, token) => {
    const [{ texts }, path] = [editor, editor.pathOf(textDocument.uri)];
    const text = texts.open[path]?.text;
    if (text === undefined) throw refusal("cannot format a file that is not open");
    const folder = packageFolderOf(path) ?? editor.surroundingsOf(path).root ?? dirname(path);
    const controller = new AbortController();
    token.onCancellationRequested(() => controller.abort());
    const output = await formatted(formatterFor(editor, folder), path, text, folder, controller.signal);
    if (editor.texts.open[path] !== texts.open[path])
      throw new ResponseError(LSPErrorCodes.ContentModified, "the text has changed");
    return editsBetween(text, output);
  });
}
