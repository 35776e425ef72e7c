// The stretches that an editor can fold. They follow indentation, so they hold in code that does not parse.
import { Token, tokenSet } from "../../syntax/lexer/token.ts";
import { CLOSERS } from "../../syntax/lexer/token.ts";
import type { Fold } from "../results.ts";
import type { SourceFile } from "../source-file.ts";

const IMPORTING = tokenSet(Token.Import, Token.From, Token.Include);

/** The words from the start of one line to the end of another. Only a long string or comment spans several. */
interface Row {
  readonly line: number;
  readonly indent: number;
  readonly token: Token;
  endLine: number;
}

function rowsOf({ map }: SourceFile): Row[] {
  const rows: Row[] = [];
  for (const { token, start, end } of map.words) {
    const { line, col } = map.placeOf(start);
    const endLine = map.placeOf(start + map.text.slice(start, end).trimEnd().length).line;
    const last = rows.at(-1);
    if (last?.endLine === line) last.endLine = endLine;
    else rows.push({ line, indent: col, token, endLine });
  }
  return rows;
}

function blocks(rows: readonly Row[]): (Fold & Row)[] {
  const all = rows.map((row) => ({ ...row }));
  const open: Row[] = [];
  for (const row of all) {
    while (open.length > 0 && open.at(-1)!.indent >= row.indent + CLOSERS[row.token]) open.pop();
    for (const outer of open) outer.endLine = row.endLine;
    if (!CLOSERS[row.token]) open.push(row);
  }
  return all;
}

function runsOf(folds: readonly Fold[], kind: Fold["kind"]): Fold[] {
  const runs: Fold[] = [];
  for (const { line, endLine } of folds) {
    const first = runs.at(-1)?.endLine === line - 1 ? runs.pop()!.line : line;
    runs.push({ line: first, endLine, kind });
  }
  return runs;
}

export function foldsOf(file: SourceFile): Fold[] {
  const all = blocks(rowsOf(file));
  const code = all.filter(({ token }) => token !== Token.Comment && !IMPORTING[token]);
  const comments = file.text
    .split(/\r\n?|\n/)
    .flatMap((text, i) => (/^\s*#/.test(text) ? [{ line: i + 1, endLine: i + 1 }] : []));
  const imports = all.filter(({ token }) => IMPORTING[token]);
  return [
    ...code.map(({ line, endLine }) => ({ line, endLine })),
    ...runsOf(comments, "comment"),
    ...runsOf(imports, "imports"),
  ]
    .filter(({ line, endLine }) => endLine > line)
    .sort((a, b) => a.line - b.line);
}
