// The top level of a file: one statement after another, resuming after each that has an error.
import { CompileError } from "../../../ir/diagnostic.ts";
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import type { DraftTree } from "../../../ir/node.ts";
import { Token } from "../lexer/token.ts";
import type { Cursor } from "./cursor.ts";
import { reportFirst, skipToNextLine } from "./recovery.ts";
import { parseItem, parseStatement } from "./statements.ts";

/** Passes the separator after a statement. Nothing else may stand between it and the next line at the margin. */
function finishStatement(p: Cursor): void {
  if (p.at(Token.Semicolon)) {
    while (p.accept(Token.Semicolon)) if (p.isDeeper()) p.failIndentation();
  } else if (!p.isAligned()) {
    if (p.at(Token.Operator) && p.text === "*") p.fail(SyntaxErrors.Syntax.strayExportMarker());
    p.failIndentation();
  }
}

function skipToNextStatement(p: Cursor, failedStart: number): void {
  p.blockIndent = 0;
  p.depth = 0;
  p.inPragma = false;
  p.inParenthesizedList = false;
  skipToNextLine(p, failedStart);
}

/** The statements that parse. Errors go to the cursor's diagnostics. */
export function parseModule(p: Cursor): DraftTree[] {
  const statements: DraftTree[] = [];
  while (!p.at(Token.End)) {
    const start = p.start;
    p.isStatementFaulty = false;
    try {
      if (p.isDeeper()) p.failIndentation();
      const node = p.at(Token.Semicolon) ? undefined : parseItem(p, parseStatement);
      finishStatement(p);
      if (node) statements.push(node);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      reportFirst(p, error.diagnostic);
      skipToNextStatement(p, start);
    }
  }
  return statements;
}
