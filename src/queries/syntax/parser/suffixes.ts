// What may follow an operand: calls, indexing, dots, and the argument of a command.
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { SAME_LINE } from "../lexer/scanner.ts";
import { Token, tokenSet } from "../lexer/token.ts";
import { parseTrailingBlocks } from "./block-arguments.ts";
import type { Cursor } from "./cursor.ts";
import { draftTree } from "./drafts.ts";
import { atUnaryOperator, Context, parseExpression, parseOperation } from "./expressions.ts";
import { parseBracketed, parseExpressions } from "./lists.ts";
import { parseMemberName } from "./names.ts";

const COMMAND_ARGUMENT_START = tokenSet(
  Token.Name,
  Token.Backtick,
  Token.Literal,
  Token.CustomNumber,
  Token.AttachedString,
  Token.Nil,
  Token.Cast,

  Token.Type,
  Token.Static,
  Token.Var,
  Token.Out,
  Token.Enum,
  Token.Tuple,
  Token.Object,
  Token.Proc,
);

/** `name"text"` is a call with a raw string. */
export function withAttachedString(p: Cursor, callee: DraftTree): DraftTree {
  if (p.token !== Token.AttachedString) return callee;
  const text = p.takeLeaf(p.literalKind, p.literal);
  return draftTree(NodeKind.CallStrLit, text.pos, [callee, text]);
}

/** `x.f[:T](a)` means `f[T](x, a)`. */
function parseExplicitGenericCall(p: Cursor, receiver: DraftTree, name: DraftTree): DraftTree {
  const { start } = p;
  const instance = p.take(NodeKind.BracketExpr);
  instance.kids.push(name);
  parseExpressions(p, instance, Token.BracketClose, false);
  p.expect(Token.BracketClose, "]");
  const call = draftTree(NodeKind.Call, p.pos(), [p.claim(instance, start), receiver]);
  return p.at(Token.ParenOpen) && !p.spaceBefore ? parseBracketed(p, call, Token.ParenClose, ")") : call;
}

export function parseDotSuffix(p: Cursor, receiver: DraftTree): DraftTree {
  const access = draftTree(NodeKind.DotExpr, p.pos());
  p.acceptAndGoOn(Token.Dot, access);
  const name = parseMemberName(p);
  if (p.token === Token.BracketColon && !p.spaceBefore) return parseExplicitGenericCall(p, receiver, name);
  access.kids = [receiver, name];
  return access;
}

function parseDotLikeSuffix(p: Cursor, receiver: DraftTree): DraftTree {
  const operator = p.takeIdent();
  const access = draftTree(NodeKind.Infix, operator.pos);
  p.goOn(access);
  access.kids = [operator, receiver, parseMemberName(p)];
  return access;
}

function parseCall(p: Cursor, callee: DraftTree): DraftTree {
  const call = parseBracketed(p, draftTree(NodeKind.Call, p.pos(), [callee]), Token.ParenClose, ")");
  if (call.kids.length > 1 && call.firstArg.kind === NodeKind.ExprColonExpr) call.kind = NodeKind.ObjConstr;
  return call;
}

/** Inside an expression a command takes one argument. At the head of a statement, the statement reads them all. */
function parseCommand(p: Cursor, callee: DraftTree, context: Context): DraftTree {
  if (context === Context.StatementHead) return callee;
  const pos = p.pos();
  if (context === Context.Type) return draftTree(NodeKind.Command, pos, [callee, parseOperation(p, context)]);
  const argument = parseExpression(p);
  return draftTree(NodeKind.Command, pos, [callee, p.at(Token.Do) ? parseTrailingBlocks(p, argument) : argument]);
}

const isDotLike = (operator: string): boolean => operator[0] === "." && operator[1] !== ".";

/** A dot may start a new line that is indented by at least `lineIndent`. */
export function parseSuffixes(p: Cursor, operand: DraftTree, lineIndent: number, context: Context): DraftTree {
  let result = operand;
  for (
    let count = 0;
    p.indent === SAME_LINE || (p.token === Token.Dot && p.indent >= lineIndent);
    p.checkChain(++count)
  ) {
    switch (p.token) {
      case Token.Dot:
        result = withAttachedString(p, parseDotSuffix(p, result));
        break;
      case Token.ParenOpen:
        if (p.spaceBefore) return parseCommand(p, result, context);
        result = parseCall(p, result);
        break;
      case Token.BracketOpen:
        if (p.spaceBefore) return parseCommand(p, result, context);
        result = parseBracketed(p, draftTree(NodeKind.BracketExpr, p.pos(), [result]), Token.BracketClose, "]");
        break;
      case Token.BraceOpen:
        if (p.spaceBefore) return parseCommand(p, result, context);
        result = parseBracketed(p, draftTree(NodeKind.CurlyExpr, p.pos(), [result]), Token.BraceClose, "}");
        break;
      case Token.Operator:
        if (!p.options.dotLikeOperators || !isDotLike(p.text)) {
          return !p.inPragma && atUnaryOperator(p) ? parseCommand(p, result, context) : result;
        }
        result = withAttachedString(p, parseDotLikeSuffix(p, result));
        break;
      default:
        return COMMAND_ARGUMENT_START[p.token] && !p.inPragma ? parseCommand(p, result, context) : result;
    }
  }
  return result;
}
