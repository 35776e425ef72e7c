// The top level of a file: one statement after another, resuming after each that has an error.
import { CompileError } from "../../../ir/diagnostic.ts";
import type { Node } from "../../../ir/node.ts";
import { Token, tokenSet } from "../lexer/token.ts";
import type { Cursor } from "./cursor.ts";
import { parseItem, parseStatement } from "./statements.ts";

/** At the left margin, these still belong to the statement above. */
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

/** Passes the separator after a statement. Nothing else may stand between it and the next line at the margin. */
function finishStatement(p: Cursor): void {
  if (p.at(Token.Semicolon)) {
    while (p.accept(Token.Semicolon)) if (p.isDeeper()) p.failIndentation();
  } else if (!p.isAligned()) {
    if (p.at(Token.Operator) && p.text === "*")
      p.fail("invalid indentation; an export marker '*' follows the declared identifier");
    p.failIndentation();
  }
}

function skipToNextStatement(p: Cursor, failedStart: number): void {
  p.blockIndent = 0;
  p.depth = 0;
  p.inPragma = false;
  p.inParenthesizedList = false;
  const reported = p.complaint;
  while (!p.at(Token.End)) {
    const isFresh = p.start > failedStart && (p.complaint === undefined || p.complaint !== reported);
    if (isFresh && p.indent === 0 && !CONTINUATIONS[p.token]) return;
    p.next();
  }
}

/** The statements that parse. Errors go to the cursor's diagnostics. */
export function parseModule(p: Cursor): Node[] {
  const statements: Node[] = [];
  while (!p.at(Token.End)) {
    const start = p.start;
    try {
      if (p.isDeeper()) p.failIndentation();
      const node = p.at(Token.Semicolon) ? undefined : parseItem(p, parseStatement);
      finishStatement(p);
      if (node) statements.push(node);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      p.diagnostics.push(error.diagnostic);
      skipToNextStatement(p, start);
    }
  }
  return statements;
}
