// Constructs made of branches and bodies: `if`, `when`, `case`, `try`, loops and blocks.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { Token } from "../lexer/token.ts";
import type { Cursor } from "./cursor.ts";
import { parseExpression } from "./expressions.ts";
import { parseExpressions } from "./lists.ts";
import { parseDeclaredName, parseName } from "./names.ts";
import { parseTuplePattern } from "./sections.ts";
import { parseBody } from "./statements.ts";

/** One of the constructs that chain `elif` and `else`. */
export interface Conditional {
  readonly kind: NodeKind;
  /** The branches of an expression may be indented freely. */
  readonly isExpression: boolean;
}

export const IF_STATEMENT: Conditional = { kind: NodeKind.IfStmt, isExpression: false };
export const WHEN_STATEMENT: Conditional = { kind: NodeKind.WhenStmt, isExpression: false };
export const IF_EXPRESSION: Conditional = { kind: NodeKind.IfExpr, isExpression: true };
export const WHEN_EXPRESSION: Conditional = { kind: NodeKind.WhenStmt, isExpression: true };

export const BRANCH_KINDS: ReadonlyMap<Token, NodeKind> = new Map([
  [Token.Of, NodeKind.OfBranch],
  [Token.Elif, NodeKind.ElifBranch],
  [Token.Else, NodeKind.Else],
  [Token.Except, NodeKind.ExceptBranch],
  [Token.Finally, NodeKind.Finally],
]);

export type BodyParser = (p: Cursor) => DraftTree;

const continuesConstruct = (p: Cursor): boolean => p.onSameLine() || p.isAligned();

/** Adds the colon and the body that end `owner`. */
export function withBody(p: Cursor, owner: DraftTree, parse: BodyParser = parseBody): DraftTree {
  p.colon(owner);
  owner.kids.push(parse(p));
  return owner;
}

function withCondition(p: Cursor, owner: DraftTree): DraftTree {
  p.goOn(owner);
  owner.kids.push(parseExpression(p));
  return owner;
}

/** A branch's keyword and what stands between it and the colon. */
export function parseBranchHead(p: Cursor): DraftTree {
  const branch = p.take(BRANCH_KINDS.get(p.token) ?? p.failExpecting("expression"));
  if (branch.kind === NodeKind.ElifBranch) return withCondition(p, branch);
  if (branch.kind === NodeKind.OfBranch) parseExpressions(p, branch, Token.Colon, false);
  else if (branch.kind === NodeKind.ExceptBranch) parseExpressions(p, branch, Token.Colon, true);
  return branch;
}

export function parseConditional(
  p: Cursor,
  { kind, isExpression }: Conditional,
  parse: BodyParser = parseBody,
): DraftTree {
  const chain = p.open(kind);
  do {
    const { start } = p;
    p.next();
    const branch = withCondition(p, p.claim(p.open(isExpression ? NodeKind.ElifExpr : NodeKind.ElifBranch), start));
    chain.kids.push(withBody(p, branch, parse));
    if (kind === NodeKind.RecWhen) p.continuingComment(branch);
    else p.inlineComment(branch);
  } while (p.at(Token.Elif) && (isExpression || continuesConstruct(p)));
  if (p.at(Token.Else) && (isExpression || continuesConstruct(p))) {
    chain.kids.push(withBody(p, p.take(isExpression ? NodeKind.ElseExpr : NodeKind.Else), parse));
    if (kind === NodeKind.RecWhen) p.continuingComment(chain.last);
  }
  return chain;
}

/** The branches of a `case` are aligned with it, or all indented alike. No `of` follows an `elif`. */
export function withCaseBranches(p: Cursor, owner: DraftTree, parse: BodyParser): DraftTree {
  const outer = p.isDeeper() ? p.enterBlock() : p.blockIndent;
  let previous = NodeKind.OfBranch;
  while (p.isAligned() && previous !== NodeKind.Else) {
    const fits = p.at(Token.Of)
      ? previous === NodeKind.OfBranch
      : p.at(Token.Else) || (p.at(Token.Elif) && owner.kind === NodeKind.CaseStmt);
    if (!fits) break;
    owner.kids.push(withBody(p, parseBranchHead(p), parse));
    previous = owner.last.kind;
  }
  p.blockIndent = outer;
  return owner;
}

export function parseCase(p: Cursor): DraftTree {
  const selection = p.take(NodeKind.CaseStmt);
  selection.kids.push(parseExpression(p));
  p.accept(Token.Colon);
  p.inlineComment(selection);
  return withCaseBranches(p, selection, parseBody);
}

export function parseTry(p: Cursor, isExpression: boolean): DraftTree {
  const attempt = withBody(p, p.take(NodeKind.TryStmt));
  while ((p.at(Token.Except) || p.at(Token.Finally)) && (isExpression ? p.staysInBlock() : continuesConstruct(p))) {
    attempt.kids.push(withBody(p, parseBranchHead(p)));
  }
  if (attempt.kids.length === 1) p.fail(SyntaxErrors.Syntax.exceptExpected());
  return attempt;
}

export const parseWhile = (p: Cursor): DraftTree => withBody(p, withCondition(p, p.take(NodeKind.WhileStmt)));

/** A tuple pattern is the last of the loop's variables. */
export function parseFor(p: Cursor): DraftTree {
  const { start } = p;
  p.next();
  p.requireSameLine();
  const loop = p.claim(p.open(NodeKind.ForStmt), start);
  do loop.kids.push(p.at(Token.ParenOpen) ? parseTuplePattern(p) : parseDeclaredName(p));
  while (loop.last.kind !== NodeKind.VarTuple && p.acceptAndGoOn(Token.Comma, loop.last));
  p.expect(Token.In, "in");
  loop.kids.push(parseExpression(p));
  return withBody(p, loop);
}

export function parseBlock(p: Cursor): DraftTree {
  const block = p.take(NodeKind.BlockStmt);
  p.requireSameLine();
  block.kids.push(p.at(Token.Colon) ? p.absent(block) : parseName(p));
  return withBody(p, block);
}
