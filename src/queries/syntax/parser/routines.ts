// Routine definitions, anonymous routines and routine types, with their parameter lists.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, fileOfAnchor, NodeKind, type Pos } from "../../../ir/node.ts";
import { toBytes } from "../../../ir/names.ts";
import { isKeyword, Token } from "../lexer/token.ts";
import type { Cursor } from "./cursor.ts";
import { draftTree, emptyDraft } from "./drafts.ts";
import { parseExpression } from "./expressions.ts";
import { parseOptionalPragma } from "./lists.ts";
import { atName, parseExportableName, parseName } from "./names.ts";
import { Declares, parseNameGroup, parseTrailingComment } from "./sections.ts";
import { parseBody } from "./statements.ts";
import { parseType } from "./types.ts";

/** Adds to `list` the groups that `parseGroup` finds between brackets, separated by commas or semicolons. */
export function parseGroups(
  p: Cursor,
  list: DraftTree,
  parseGroup: (p: Cursor) => DraftTree | undefined,
  closer: Token,
  spelling: string,
): void {
  const { start } = p;
  p.next();
  p.goOn(list);
  for (let group = parseGroup(p); group; group = parseGroup(p)) {
    list.kids.push(group);
    if (!p.accept(Token.Comma) && !p.accept(Token.Semicolon)) break;
    p.inlineComment(group);
  }
  p.close(closer, spelling);
  p.claim(list, start);
}

function parseParameterGroup(p: Cursor): DraftTree | undefined {
  if (atName(p)) return parseNameGroup(p, Declares.Parameters);
  if (p.at(Token.ParenClose)) return undefined;
  if (p.at(Token.Var)) p.fail(SyntaxErrors.Syntax.varBeforeParameter());
  p.fail(
    isKeyword(p.token) ? SyntaxErrors.Syntax.keywordAsParameter(p.text) : SyntaxErrors.Syntax.unclosedParameters(),
  );
}

export function parseParameters(p: Cursor, resultMarker: ":" | "->"): DraftTree {
  const params = p.open(NodeKind.FormalParams);
  params.kids.push(p.absent(params));
  if (p.atInline(Token.ParenOpen)) parseGroups(p, params, parseParameterGroup, Token.ParenClose, ")");
  if (p.atInline(resultMarker === ":" ? Token.Colon : Token.Operator) && p.text === resultMarker) {
    p.acceptAndGoOn(p.token, params);
    params.kids[0] = parseType(p);
  }
  return params;
}

const atVariance = (p: Cursor): boolean => p.at(Token.In) || p.at(Token.Out);

function parseGenericName(p: Cursor): DraftTree {
  if (!atVariance(p)) return parseName(p);
  const variance = p.takeIdent();
  return draftTree(NodeKind.Prefix, variance.pos, [variance, parseName(p)]);
}

function parseGenericGroup(p: Cursor): DraftTree | undefined {
  const group = p.open(NodeKind.IdentDefs);
  while (atName(p) || atVariance(p)) {
    group.kids.push(parseGenericName(p));
    if (!p.acceptAndGoOn(Token.Comma, group.last)) break;
  }
  if (group.kids.length === 0) return undefined;
  group.kids.push(p.acceptAndGoOn(Token.Colon, group) ? parseExpression(p) : p.absent(group));
  group.kids.push(p.acceptAndGoOn(Token.Equals, group) ? parseExpression(p) : p.absent(group));
  return group;
}

export function parseOptionalGenerics(p: Cursor, owner: DraftTree): DraftTree {
  if (!p.atContinuation(Token.BracketOpen)) return p.absent(owner);
  const generics = p.open(NodeKind.GenericParams);
  parseGroups(p, generics, parseGenericGroup, Token.BracketClose, "]");
  return generics;
}

export const lambda = (kind: NodeKind, pos: Pos, params: DraftTree, pragma: DraftTree, body: DraftTree): DraftTree =>
  draftTree(kind, pos, [emptyDraft(pos), emptyDraft(pos), emptyDraft(pos), params, pragma, emptyDraft(pos), body]);

/** What follows `proc`, `func` or `iterator` when no name does. The keyword, just passed, began at `start`. */
export function parseRoutineExpression(p: Cursor, keyword: Token, start: number, allowBody: boolean): DraftTree {
  const end = p.previousEnd;
  const node = parseAnonymous(p, keyword, allowBody);
  return p.claim(node, start, end);
}

/** An anonymous routine or a routine type. */
function parseAnonymous(p: Cursor, keyword: Token, allowBody: boolean): DraftTree {
  const pos = p.pos();
  const hasSignature = p.atInline(Token.ParenOpen) || p.atInline(Token.Colon);
  const params = parseParameters(p, ":");
  const pragma = parseOptionalPragma(p, params);
  if (allowBody && p.accept(Token.Equals)) {
    const kind =
      keyword === Token.Proc ? NodeKind.Lambda : keyword === Token.Func ? NodeKind.FuncDef : NodeKind.IteratorDef;
    const routine = lambda(kind, pos, params, pragma, emptyDraft(pos));
    p.inlineComment(routine);
    routine.kids[routine.kids.length - 1] = parseBody(p);
    return routine;
  }
  const kind = keyword === Token.Iterator ? NodeKind.IteratorTy : NodeKind.ProcTy;
  if (!hasSignature && pragma.kind === NodeKind.Empty) return draftTree(kind, pos, []);
  if (keyword === Token.Func) p.fail(SyntaxErrors.Syntax.funcInType());
  return draftTree(kind, pos, [hasSignature ? params : emptyDraft(pos), pragma]);
}

function parseOptionalPattern(p: Cursor, owner: DraftTree): DraftTree {
  if (!p.atContinuation(Token.BraceOpen)) return p.absent(owner);
  p.next();
  const pattern = parseBody(p);
  p.expect(Token.BraceClose, "}");
  return pattern;
}

/** In `proc f = body ## text`, the comment documents the routine. */
function adoptComment(routine: DraftTree, body: DraftTree): void {
  const first = body.kind === NodeKind.StmtList ? body.kids.at(0) : undefined;
  if (first?.comment === undefined || routine.comment !== undefined) return;
  routine.comment = first.comment;
  first.comment = undefined;
}

function failMissingEquals(p: Cursor): never {
  const col = p.previousEnd - p.source.lastIndexOf("\n", p.previousEnd - 1);
  p.fail(SyntaxErrors.Syntax.equalsForgotten(toBytes(fileOfAnchor(p.anchor)), p.previousLine, col));
}

export function parseRoutine(p: Cursor, kind: NodeKind): DraftTree {
  const { token: keyword, start } = p;
  const routine = p.take(kind);
  p.goOn(routine);
  const mayBeAnonymous = keyword === Token.Proc || keyword === Token.Func || keyword === Token.Iterator;
  if (mayBeAnonymous && !atName(p) && !isKeyword(p.token)) return parseRoutineExpression(p, keyword, start, true);
  const name = parseExportableName(p, false);
  const pattern = parseOptionalPattern(p, routine);
  const generics = parseOptionalGenerics(p, routine);
  const params = parseParameters(p, ":");
  const pragma = parseOptionalPragma(p, routine);
  let body: DraftTree;
  if (p.atContinuation(Token.Equals)) {
    p.next();
    p.inlineComment(routine);
    body = parseBody(p);
  } else {
    if (p.isDeeper() && !p.at(Token.Comment)) failMissingEquals(p);
    body = p.absent(routine);
  }
  routine.kids = [name, pattern, generics, params, pragma, p.absent(routine), body];
  parseTrailingComment(p, routine);
  adoptComment(routine, body);
  return routine;
}
