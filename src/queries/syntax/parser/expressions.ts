// Expressions: operands, and the prefix and binary operators between them.
import { Warnings } from "../../../ir/messages/warnings.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { Char, isLineEnd } from "../lexer/characters.ts";
import { SAME_LINE } from "../lexer/scanner.ts";
import { Token, tokenSet } from "../lexer/token.ts";
import { NOT_BINARY, precedenceOf } from "../operators.ts";
import {
  IF_EXPRESSION,
  parseBlock,
  parseCase,
  parseConditional,
  parseFor,
  parseTry,
  WHEN_EXPRESSION,
} from "./control-flow.ts";
import type { Cursor } from "./cursor.ts";
import { draftLeaf, draftTree } from "./drafts.ts";
import { parseArgument, parseBracketed, parseParentheses, parsePragma, parseSetOrTable } from "./lists.ts";
import { parseName } from "./names.ts";
import { parseRoutineExpression } from "./routines.ts";
import { parseSuffixes, withAttachedString } from "./suffixes.ts";
import { parseKeywordType, parseType, TYPE_KEYWORDS } from "./types.ts";

/** Where an expression stands, which decides a few ambiguous forms. */
export enum Context {
  Value,
  /** The first operand of a statement, which a command's arguments may follow. */
  StatementHead,
  Type,
  /** The right side of a type definition. */
  TypeDefinition,
}

export const ANY_PRECEDENCE = -1;

export const OPERATORS = tokenSet(
  Token.Operator,
  Token.Or,
  Token.Xor,
  Token.And,
  Token.Is,
  Token.Isnot,
  Token.In,
  Token.Notin,
  Token.Of,
  Token.As,
  Token.From,
  Token.Div,
  Token.Mod,
  Token.Shl,
  Token.Shr,
  Token.Not,
);

const BINARY_OPERATORS = OPERATORS.map((member, token) => member | tokenSet(Token.Ref, Token.Ptr)[token]);

const ATOMS = [
  Token.Name,
  Token.Addr,
  Token.Type,
  Token.Static,
  Token.Backtick,
  Token.Literal,
  Token.CustomNumber,
  Token.AttachedString,
  Token.Nil,
  Token.Cast,
  Token.ParenOpen,
  Token.BracketOpen,
  Token.BraceOpen,
];
const ATOM_START = tokenSet(...ATOMS);
const EXPRESSION_START = tokenSet(
  ...ATOMS,
  Token.Operator,
  Token.Not,
  Token.If,
  Token.When,
  Token.Case,
  Token.For,
  Token.Try,
  Token.Block,
  Token.Proc,
  Token.Func,
  Token.Iterator,
  Token.Bind,
  Token.Var,
  Token.Out,
  Token.Ref,
  Token.Ptr,
  Token.Enum,
  Token.Tuple,
  Token.Object,
);

export const atExpression = (p: Cursor): boolean =>
  EXPRESSION_START[p.token] === 1 && !(p.token === Token.Operator && p.text === "..");

const endsLine = (p: Cursor): boolean => isLineEnd(p.source.charCodeAt(p.passSpaces(p.offset)));
const hasSpaceAfter = (p: Cursor): boolean => p.source.charCodeAt(p.offset) === Char.Space;

/** In `a -b`, the operator belongs to `b`. */
export const atUnaryOperator = (p: Cursor): boolean =>
  p.token === Token.Operator && p.spaceBefore && !hasSpaceAfter(p) && !endsLine(p);

function parseLiteral(p: Cursor): DraftTree {
  const base = p.literalBase;
  const literal = p.takeLeaf(p.literalKind, p.literal);
  literal.flags = base;
  return literal;
}

/** `12'big` means ``r"12".`'big` ``. */
function parseCustomNumber(p: Cursor): DraftTree {
  const { text } = p;
  const digits = p.takeLeaf(NodeKind.RStrLit, p.literal);
  return draftTree(NodeKind.DotExpr, digits.pos, [digits, draftLeaf(NodeKind.Ident, digits.pos, text)]);
}

function parseCast(p: Cursor): DraftTree {
  const { start } = p;
  const cast = p.take(NodeKind.Cast);
  const hasType = p.acceptAndGoOn(Token.BracketOpen, cast);
  const type = hasType ? parseType(p) : p.absent(cast);
  if (hasType) p.close(Token.BracketClose, "]");
  p.expect(Token.ParenOpen, "(");
  p.goOn(cast);
  cast.kids = [type, hasType ? parseExpression(p) : parseArgument(p)];
  p.close(Token.ParenClose, ")");
  return p.claim(cast, start);
}

function parseAtom(p: Cursor, context: Context): DraftTree {
  switch (p.token) {
    case Token.Name:
    case Token.Addr:
    case Token.Type:
    case Token.Static:
      return withAttachedString(p, p.takeIdent());
    case Token.Literal:
      return parseLiteral(p);
    case Token.ParenOpen:
      return context >= Context.Type
        ? parseBracketed(p, p.open(NodeKind.Par), Token.ParenClose, ")")
        : parseParentheses(p);
    case Token.BracketOpen:
      return parseBracketed(p, p.open(NodeKind.Bracket), Token.BracketClose, "]");
    case Token.BraceOpen:
      return parseSetOrTable(p);
    case Token.Backtick:
      return parseName(p);
    case Token.Nil:
      return p.take(NodeKind.NilLit);
    case Token.Cast:
      return parseCast(p);
    case Token.CustomNumber:
      return parseCustomNumber(p);
    default:
      return p.failExpecting("expression");
  }
}

/** An operator that starts with `@` binds more tightly than suffixes do. */
function parsePrefixed(p: Cursor, context: Context): DraftTree {
  const operator = p.takeIdent();
  p.goOn(operator);
  if (operator.text.charCodeAt(0) !== Char.At || !ATOM_START[p.token]) {
    return draftTree(NodeKind.Prefix, operator.pos, [operator, parseOperand(p, Context.Value)]);
  }
  const lineIndent = p.lineIndent;
  return parseSuffixes(
    p,
    draftTree(NodeKind.Prefix, operator.pos, [operator, parseAtom(p, context)]),
    lineIndent,
    context,
  );
}

function parseKeywordOperand(p: Cursor, context: Context): DraftTree {
  if (OPERATORS[p.token]) return parsePrefixed(p, context);
  if (p.at(Token.Proc) || p.at(Token.Func) || p.at(Token.Iterator)) {
    const { token: keyword, start } = p;
    p.next();
    return parseRoutineExpression(p, keyword, start, context !== Context.Type);
  }
  if (TYPE_KEYWORDS[p.token]) return parseKeywordType(p, context);
  if (!p.at(Token.Bind)) p.failExpecting("expression");
  const bind = p.take(NodeKind.Bind);
  p.goOn(bind);
  bind.kids.push(parseOperand(p, Context.Value));
  return bind;
}

export function parseOperand(p: Cursor, context: Context): DraftTree {
  const lineIndent = p.lineIndent;
  p.descend();
  const operand = ATOM_START[p.token]
    ? parseSuffixes(p, parseAtom(p, context), lineIndent, context)
    : parseKeywordOperand(p, context);
  p.depth--;
  return operand;
}

/** Extends `first` with the binary operators that bind at least as tightly as `weakest`. */
export function parseOperators(p: Cursor, first: DraftTree, weakest: number, context: Context): DraftTree {
  let result = first;
  for (let count = 0; BINARY_OPERATORS[p.token] && p.indent === SAME_LINE; p.checkChain(++count)) {
    const precedence = precedenceOf(p.text);
    if (precedence === NOT_BINARY || precedence < weakest || atUnaryOperator(p)) break;
    if (p.token === Token.Operator && !p.spaceBefore && hasSpaceAfter(p) && p.text !== ".." && !endsLine(p)) {
      p.warn(Warnings.Spacing(p.text));
    }
    const operator = p.takeIdent();
    const infix = draftTree(NodeKind.Infix, operator.pos);
    p.continuingComment(infix);
    if (!p.staysInBlock()) p.failIndentation();
    const tighter = operator.text.charCodeAt(0) === Char.Caret ? precedence : precedence + 1;
    p.descend();
    infix.kids = [
      operator,
      result,
      parseOperation(p, context === Context.TypeDefinition ? Context.Type : context, tighter),
    ];
    p.depth--;
    result = infix;
  }
  return result;
}

/** The grammar's `simpleExpr`: operands and operators, but no `if`, `case` and the like. */
export function parseOperation(p: Cursor, context: Context, weakest = ANY_PRECEDENCE): DraftTree {
  let operand = parseOperand(p, context);
  const rest = context === Context.StatementHead ? Context.Value : context;
  if (p.token === Token.PragmaOpen && rest === Context.Value && p.continues()) {
    p.descend();
    operand = draftTree(NodeKind.PragmaExpr, p.pos(), [operand, parsePragma(p)]);
    p.depth--;
  }
  return BINARY_OPERATORS[p.token] ? parseOperators(p, operand, weakest, rest) : operand;
}

const CONTROL_EXPRESSIONS = new Map<Token, (p: Cursor) => DraftTree>([
  [Token.If, (p): DraftTree => parseConditional(p, IF_EXPRESSION)],
  [Token.When, (p): DraftTree => parseConditional(p, WHEN_EXPRESSION)],
  [Token.Case, (p): DraftTree => parseCase(p)],
  [Token.For, (p): DraftTree => parseFor(p)],
  [Token.Try, (p): DraftTree => parseTry(p, true)],
  [Token.Block, (p): DraftTree => parseBlock(p)],
]);

export function parseExpression(p: Cursor): DraftTree {
  const parse = p.token === Token.Name ? undefined : CONTROL_EXPRESSIONS.get(p.token);
  if (!parse) return parseOperation(p, Context.Value);
  p.descend();
  const expression = parse(p);
  p.depth--;
  return expression;
}
