// The top level of a file: one statement after another, resuming after each that has an error.
import { CompileError } from "../../../ir/diagnostic.ts";
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { Token } from "../lexer/token.ts";
import type { Cursor } from "./cursor.ts";
import { draftLeaf } from "./drafts.ts";
import { reportFirst, skipToNextLine, withSalvaged } from "./recovery.ts";
import { parseBody, parseItem, parseStatement } from "./statements.ts";

/** Passes the separator after a statement. Nothing else may stand between it and the next line at the margin. */
function finishStatement(p: Cursor): void {
  if (p.at(Token.Semicolon)) {
    while (p.accept(Token.Semicolon)) if (p.isDeeper()) p.failIndentation();
  } else if (!p.isAligned()) {
    if (p.at(Token.Operator) && p.text === "*") p.fail(SyntaxErrors.Syntax.strayExportMarker());
    p.failIndentation();
  }
}

function skipToNextStatement(p: Cursor, failedStart: number): DraftTree[] {
  p.blockIndent = 0;
  p.depth = 0;
  p.inPragma = false;
  p.inParenthesizedList = false;
  return skipToNextLine(p, failedStart, parseBody);
}

/** The statements that parse. Errors go to the cursor's diagnostics. */
export function parseModule(p: Cursor): DraftTree[] {
  const statements: DraftTree[] = [];
  while (!p.at(Token.End)) {
    const { start, line, col } = p;
    p.isStatementFaulty = false;
    try {
      if (p.isDeeper()) p.failIndentation();
      const node = p.at(Token.Semicolon) ? undefined : parseItem(p, parseStatement);
      finishStatement(p);
      if (node) statements.push(node);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      reportFirst(p, error.diagnostic);
      const bodies = skipToNextStatement(p, start);
      const gap = draftLeaf(NodeKind.Error, { anchor: p.anchor, line, col }, error.diagnostic.code);
      if (bodies.length > 0) statements.push(withSalvaged(gap, bodies));
    }
  }
  return statements;
}
