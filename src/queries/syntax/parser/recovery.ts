// Going on after a syntax error, so that a half-typed line takes neither its routine nor its section with it.
import { CompileError, type Diagnostic } from "../../../ir/diagnostic.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { SAME_LINE } from "../lexer/scanner.ts";
import { Token, tokenSet } from "../lexer/token.ts";
import type { Cursor } from "./cursor.ts";
import { draftLeaf } from "./drafts.ts";

/** Aligned with a statement, these still belong to it. */
const CONTINUATIONS = tokenSet(
  Token.Elif,
  Token.Else,
  Token.Of,
  Token.Except,
  Token.Finally,
  Token.Do,
  Token.Dot,
  Token.ParenClose,
  Token.BracketClose,
  Token.BraceClose,
  Token.PragmaClose,
);

/** Passes the rest of the construct that began at `failedStart`, up to the next line of the block or of one around it. */
export function skipToNextLine(p: Cursor, failedStart: number): void {
  const reported = p.complaint;
  for (; !p.at(Token.End); p.next()) {
    const isFresh = p.start > failedStart && (p.complaint === undefined || p.complaint !== reported);
    if (!isFresh || p.indent === SAME_LINE) continue;
    if (p.indent < p.blockIndent || (p.isAligned() && !CONTINUATIONS[p.token])) return;
  }
}

/** Later errors in one top-level statement are often the first one's doing. */
export function reportFirst(p: Cursor, error: Diagnostic): void {
  if (!p.isStatementFaulty) p.diagnostics.push(error);
  p.isStatementFaulty = true;
}

/** One entry of an indented block, or in its place an `Error` node that holds the error's code. */
export function parseEntry(p: Cursor, parse: (p: Cursor) => DraftTree): DraftTree {
  const { start, line, col, blockIndent, depth, inPragma, inParenthesizedList, atTopLevel } = p;
  try {
    return parse(p);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    reportFirst(p, error.diagnostic);
    Object.assign(p, { blockIndent, depth, inPragma, inParenthesizedList, atTopLevel });
    skipToNextLine(p, start);
    return p.claim(draftLeaf(NodeKind.Error, { anchor: p.anchor, line, col }, error.diagnostic.code), start);
  }
}

/** Adds a definition or a field to its list, unless it has a syntax error. */
export function addEntry(p: Cursor, list: DraftTree, parse: (p: Cursor) => DraftTree): void {
  const entry = parseEntry(p, parse);
  if (entry.kind !== NodeKind.Error) list.kids.push(entry);
}
