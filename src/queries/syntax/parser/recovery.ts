// Going on after a syntax error, so that a half-typed line takes neither its routine nor its section with it.
import { CompileError, type Diagnostic } from "../../../ir/diagnostic.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { SAME_LINE } from "../lexer/scanner.ts";
import { Token, tokenSet } from "../lexer/token.ts";
import type { Cursor } from "./cursor.ts";
import { draftLeaf, draftTree, emptyDraft } from "./drafts.ts";

type Rule = (p: Cursor) => DraftTree;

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

/** The statements of an indented block, or nothing if it is nested too deeply. */
function salvagedBlock(p: Cursor, parseBody: Rule): DraftTree[] {
  const { atTopLevel, depth } = p;
  p.atTopLevel = false;
  try {
    return [parseBody(p)];
  } catch (error) {
    if (error instanceof CompileError) return [];
    throw error;
  } finally {
    Object.assign(p, { atTopLevel, depth });
  }
}

/**
 * Passes the rest of the construct that began at `failedStart`, up to the next line of the block or of one around it.
 * With `parseBody`, it gives the indented blocks on the way.
 */
export function skipToNextLine(p: Cursor, failedStart: number, parseBody?: Rule): DraftTree[] {
  const reported = p.complaint;
  const blocks: DraftTree[] = [];
  while (!p.at(Token.End)) {
    const { start } = p;
    const startsLine =
      start > failedStart && (p.complaint === undefined || p.complaint !== reported) && p.indent !== SAME_LINE;
    if (startsLine && (p.indent < p.blockIndent || (p.isAligned() && !CONTINUATIONS[p.token]))) break;
    if (startsLine && parseBody && p.isDeeper() && !CONTINUATIONS[p.token]) blocks.push(...salvagedBlock(p, parseBody));
    if (p.start === start) p.next();
  }
  return blocks;
}

/** Stands for a statement whose head has a syntax error: the error, and then each of its bodies in a scope of its own. */
export function withSalvaged(gap: DraftTree, bodies: readonly DraftTree[]): DraftTree {
  const block = (body: DraftTree): DraftTree => draftTree(NodeKind.BlockStmt, body.pos, [emptyDraft(body.pos), body]);
  return bodies.length > 0 ? block(draftTree(NodeKind.StmtList, gap.pos, [gap, ...bodies.map(block)])) : gap;
}

/** Later errors in one top-level statement are often the first one's doing. */
export function reportFirst(p: Cursor, error: Diagnostic): void {
  if (!p.isStatementFaulty) p.diagnostics.push(error);
  p.isStatementFaulty = true;
}

/** One entry of an indented block, or in its place an `Error` node that holds the error's code. */
export function parseEntry(p: Cursor, parse: Rule, parseBody?: Rule): DraftTree {
  const { start, line, col, blockIndent, depth, inPragma, inParenthesizedList, atTopLevel } = p;
  try {
    return parse(p);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    reportFirst(p, error.diagnostic);
    Object.assign(p, { blockIndent, depth, inPragma, inParenthesizedList, atTopLevel });
    const bodies = skipToNextLine(p, start, parseBody);
    const gap = draftLeaf(NodeKind.Error, { anchor: p.anchor, line, col }, error.diagnostic.code);
    return withSalvaged(bodies.length > 0 ? gap : p.claim(gap, start), bodies);
  }
}

/** Adds a definition or a field to its list, unless it has a syntax error. */
export function addEntry(p: Cursor, list: DraftTree, parse: Rule): void {
  const entry = parseEntry(p, parse);
  if (entry.kind !== NodeKind.Error) list.kids.push(entry);
}
