// Bracketed and comma-separated lists: arguments, constructors, parentheses and pragmas.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { Token, tokenSet } from "../lexer/token.ts";
import { parseTrailingBlocks } from "./block-arguments.ts";
import { parseConditional } from "./control-flow.ts";
import type { Cursor } from "./cursor.ts";
import { draftTree } from "./drafts.ts";
import { Context, parseExpression, parseOperation } from "./expressions.ts";
import { parsePragmaStatement, parseStatement } from "./statements.ts";

function withValue(p: Cursor, key: DraftTree, allowColon: boolean): DraftTree {
  if (p.token !== Token.Equals && !(allowColon && p.token === Token.Colon)) return key;
  const pair = p.take(p.token === Token.Colon ? NodeKind.ExprColonExpr : NodeKind.ExprEqExpr);
  pair.kids = [key, parseExpression(p)];
  return pair;
}

/** An expression, `name = value`, or where a colon cannot open a block, `name: value`. */
export function parseArgument(p: Cursor, allowColon = true): DraftTree {
  const first = parseExpression(p);
  return p.token === Token.Do ? parseTrailingBlocks(p, first) : withValue(p, first, allowColon);
}

/** Arguments up to `closer`, which is left. Tells whether there was a comma. */
function parseElements(p: Cursor, list: DraftTree, closer: Token): boolean {
  let hasComma = false;
  while (p.token !== closer && p.token !== Token.End) {
    const element = parseArgument(p);
    list.kids.push(element);
    if (!p.accept(Token.Comma)) break;
    hasComma = true;
    p.inlineComment(element);
  }
  return hasComma;
}

/** Adds to `list` the arguments between the next token and its `closer`. */
export function parseBracketed(p: Cursor, list: DraftTree, closer: Token, spelling: string): DraftTree {
  const { start } = p;
  p.next();
  p.continuingComment(list);
  if (!p.staysInBlock()) p.failIndentation();
  if (parseElements(p, list, closer) && list.kind === NodeKind.Par) list.kind = NodeKind.TupleConstr;
  p.close(closer, spelling);
  return p.claim(list, start);
}

/** Adds to `list` the expressions before `closer`, which is left. */
export function parseExpressions(p: Cursor, list: DraftTree, closer: Token, mayBeEmpty: boolean): void {
  p.goOn(list);
  if (!mayBeEmpty && p.at(closer)) p.failExpecting("expression");
  while (p.token !== closer && p.token !== Token.End) {
    list.kids.push(parseExpression(p));
    if (!p.acceptAndGoOn(Token.Comma, list.last)) break;
  }
}

export function parseSetOrTable(p: Cursor): DraftTree {
  const { start } = p;
  const list = p.take(NodeKind.Curly);
  p.goOn(list);
  const isEmptyTable = p.accept(Token.Colon);
  if (!isEmptyTable) parseElements(p, list, Token.BraceClose);
  if (isEmptyTable || list.kids.some((kid) => kid.kind === NodeKind.ExprColonExpr)) list.kind = NodeKind.TableConstr;
  p.close(Token.BraceClose, "}");
  return p.claim(list, start);
}

const STATEMENT_IN_PARENTHESES = tokenSet(
  Token.Discard,
  Token.Include,
  Token.If,
  Token.While,
  Token.Case,
  Token.Try,
  Token.Defer,
  Token.Finally,
  Token.Except,
  Token.For,
  Token.Block,
  Token.Const,
  Token.Let,
  Token.When,
  Token.Var,
  Token.Mixin,
);

/** At the start of parentheses, `if` and `when` have the branches of an expression. */
function parseEnclosedStatement(p: Cursor): DraftTree {
  if (!p.at(Token.If) && !p.at(Token.When)) return parseStatement(p);
  return parseConditional(p, { kind: p.at(Token.If) ? NodeKind.IfStmt : NodeKind.WhenStmt, isExpression: true });
}

function parseParenthesizedStatements(p: Cursor, list: DraftTree): void {
  const wasInList = p.inParenthesizedList;
  const outer = p.enterBlock();
  p.inParenthesizedList = true;
  list.kind = NodeKind.StmtListExpr;
  p.accept(Token.Semicolon);
  list.kids.push(p.at(Token.ParenClose) ? p.absent(list) : parseEnclosedStatement(p));
  while (!p.at(Token.End)) {
    p.accept(Token.Semicolon);
    if (p.at(Token.ParenClose)) break;
    if (!p.staysInBlock()) p.failIndentation();
    list.kids.push(parseStatement(p));
  }
  p.inParenthesizedList = wasInList;
  p.blockIndent = outer;
}

/** What the parentheses hold shows only after their first operand. */
function parseAfterFirstOperand(p: Cursor, list: DraftTree, first: DraftTree): DraftTree {
  if (p.at(Token.Do)) return parseTrailingBlocks(p, first);
  const pos = p.pos();
  const isAssignment = p.acceptAndGoOn(Token.Equals, list);
  if (isAssignment || p.at(Token.Semicolon)) {
    list.kids.push(isAssignment ? draftTree(NodeKind.Asgn, pos, [first, parseExpression(p)]) : first);
    if (p.at(Token.Semicolon)) parseParenthesizedStatements(p, list);
    return list;
  }
  const element = withValue(p, first, true);
  list.kids.push(element);
  if (element !== first || p.at(Token.Comma)) list.kind = NodeKind.TupleConstr;
  if (p.accept(Token.Comma)) {
    p.inlineComment(element);
    parseElements(p, list, Token.ParenClose);
  }
  return list;
}

/** A grouping, a tuple or a list of statements. */
export function parseParentheses(p: Cursor): DraftTree {
  const { start } = p;
  let result = p.take(NodeKind.Par);
  p.goOn(result);
  p.continuingComment(result);
  if (STATEMENT_IN_PARENTHESES[p.token] || p.acceptAndGoOn(Token.Semicolon, result))
    parseParenthesizedStatements(p, result);
  else if (p.at(Token.PragmaOpen)) result.kids.push(parsePragmaStatement(p));
  else if (p.at(Token.ParenClose)) result.kind = NodeKind.TupleConstr;
  else result = parseAfterFirstOperand(p, result, parseOperation(p, Context.Value));
  p.close(Token.ParenClose, ")");
  return p.claim(result, start);
}

/** Commas between pragmas are optional. */
export function parsePragma(p: Cursor): DraftTree {
  const wasInPragma = p.inPragma;
  const pragma = p.take(NodeKind.Pragma);
  p.inPragma = true;
  p.goOn(pragma);
  while (p.token !== Token.PragmaClose && p.token !== Token.BraceClose && p.token !== Token.End) {
    pragma.kids.push(parseArgument(p));
    if (p.accept(Token.Comma)) p.inlineComment(pragma.last);
  }
  if (!p.staysInBlock()) p.failIndentation();
  if (p.at(Token.End)) p.fail(SyntaxErrors.Syntax.unclosedPragma());
  p.inPragma = wasInPragma;
  return p.pass(pragma);
}

export const parseOptionalPragma = (p: Cursor, owner: DraftTree): DraftTree =>
  p.atContinuation(Token.PragmaOpen) ? parsePragma(p) : p.absent(owner);
