// Types as they are written outside a definition.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { Token, tokenSet } from "../lexer/token.ts";
import type { Cursor } from "./cursor.ts";
import { draftTree } from "./drafts.ts";
import {
  ANY_PRECEDENCE,
  atExpression,
  Context,
  OPERATORS,
  parseOperand,
  parseOperation,
  parseOperators,
} from "./expressions.ts";
import { atName, parseName } from "./names.ts";
import { parseGroups, parseRoutineExpression } from "./routines.ts";
import { Declares, parseNameGroup } from "./sections.ts";
import { parseIndentedTuple, parseTypeDefinitionValue } from "./type-definitions.ts";

const MODIFIERS: ReadonlyMap<Token, NodeKind> = new Map([
  [Token.Var, NodeKind.VarTy],
  [Token.Out, NodeKind.OutTy],
  [Token.Ref, NodeKind.RefTy],
  [Token.Ptr, NodeKind.PtrTy],
  [Token.Distinct, NodeKind.DistinctTy],
]);

export const TYPE_KEYWORDS = tokenSet(...MODIFIERS.keys(), Token.Tuple, Token.Enum, Token.Object, Token.Concept);

const parseTupleFields = (p: Cursor): DraftTree | undefined =>
  atName(p) ? parseNameGroup(p, Declares.TupleFields) : undefined;

function parseTupleType(p: Cursor, context: Context): DraftTree {
  const { start } = p;
  const tuple = p.take(NodeKind.TupleTy);
  if (p.at(Token.BracketOpen)) {
    parseGroups(p, tuple, parseTupleFields, Token.BracketClose, "]");
    return tuple;
  }
  if (context === Context.TypeDefinition) return parseIndentedTuple(p, tuple);
  if (p.at(Token.ParenOpen)) p.fail(SyntaxErrors.Syntax.tupleWithParentheses());
  return p.claim(p.open(NodeKind.TupleClassTy), start);
}

/** `distinct T with a, b`, which the grammar leaves to macros. */
function parseBorrowList(p: Cursor): DraftTree {
  const list = p.take(p.text === "with" ? NodeKind.With : NodeKind.Without);
  list.pos = p.pos();
  do list.kids.push(parseName(p));
  while (p.acceptAndGoOn(Token.Comma, list.last));
  return list;
}

/** Without a type after it, a modifier is a type class. */
function parseModifiedType(p: Cursor, kind: NodeKind, context: Context): DraftTree {
  const type = p.take(kind);
  if (!p.continues()) return type;
  p.goOn(type);
  const isDefinition = context === Context.TypeDefinition && kind !== NodeKind.VarTy && kind !== NodeKind.OutTy;
  const hasFields = isDefinition && (p.at(Token.Object) || p.at(Token.Tuple));
  if (hasFields) type.kids.push(parseTypeDefinitionValue(p));
  else if (!OPERATORS[p.token] && atExpression(p)) type.kids.push(parseOperand(p, Context.Type));
  if (kind === NodeKind.DistinctTy && p.at(Token.Name) && (p.text === "with" || p.text === "without"))
    type.kids.push(parseBorrowList(p));
  return isDefinition && !hasFields ? parseOperators(p, type, ANY_PRECEDENCE, context) : type;
}

/** A type that starts with one of `TYPE_KEYWORDS`. */
export function parseKeywordType(p: Cursor, context: Context): DraftTree {
  const modifier = MODIFIERS.get(p.token);
  if (modifier !== undefined) return parseModifiedType(p, modifier, context);
  if (p.at(Token.Tuple)) return parseTupleType(p, context);
  if (p.at(Token.Concept)) p.fail(SyntaxErrors.Syntax.misplacedConcept());
  return p.take(p.at(Token.Enum) ? NodeKind.EnumTy : NodeKind.ObjectTy);
}

/** After a type, and only there, `not` is a binary operator: `ref T not nil`. */
export function withNegation(p: Cursor, type: DraftTree): DraftTree {
  if (!p.atInline(Token.Not)) return type;
  const operator = p.takeIdent();
  p.goOn(operator);
  const excluded = parseOperand(p, Context.Type);
  return draftTree(NodeKind.Infix, p.pos(), [operator, type, excluded]);
}

/** The type of a variable or parameter, which may be any operation. */
export const parseTypeExpression = (p: Cursor): DraftTree => withNegation(p, parseOperation(p, Context.Type));

/** Here no binary operator follows a type that starts with a keyword. */
export function parseType(p: Cursor): DraftTree {
  const { token: keyword, start } = p;
  if (keyword !== Token.Proc && keyword !== Token.Iterator && !TYPE_KEYWORDS[keyword]) return parseTypeExpression(p);
  p.descend();
  const isRoutine = p.accept(Token.Proc) || p.accept(Token.Iterator);
  const type = isRoutine ? parseRoutineExpression(p, keyword, start, false) : parseKeywordType(p, Context.Type);
  p.depth--;
  return withNegation(p, type);
}
