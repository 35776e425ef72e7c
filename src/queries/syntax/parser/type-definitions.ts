// The right side of a type definition: enums, objects, indented tuples and concepts.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { Token } from "../lexer/token.ts";
import { parseTrailingBlocks } from "./block-arguments.ts";
import { type Conditional, parseConditional, withCaseBranches } from "./control-flow.ts";
import type { Cursor } from "./cursor.ts";
import { draftTree, emptyDraft } from "./drafts.ts";
import { Context, parseExpression, parseOperation } from "./expressions.ts";
import { parseArgument, parseOptionalPragma, parsePragma } from "./lists.ts";
import { atName, parseName } from "./names.ts";
import { addEntry } from "./recovery.ts";
import { Declares, parseNameGroup } from "./sections.ts";
import { parseBody } from "./statements.ts";
import { parseKeywordType, parseType, withNegation } from "./types.ts";

const WHEN_FIELDS: Conditional = { kind: NodeKind.RecWhen, isExpression: false };

/** A field's doc comment may also stand below it, at its own indentation. */
function withFieldComment(p: Cursor, field: DraftTree): DraftTree {
  if (p.staysInBlock()) p.anyComment(field);
  return field;
}

function parseEnumField(p: Cursor): DraftTree {
  let field = parseName(p);
  if (p.at(Token.PragmaOpen) && p.staysInBlock()) {
    const pragma = parsePragma(p);
    field = draftTree(NodeKind.PragmaExpr, p.pos(), [field, pragma]);
  }
  if (!p.continues()) return field;
  if (p.atInline(Token.Equals)) {
    p.acceptAndGoOn(Token.Equals, field);
    field = withFieldComment(p, draftTree(NodeKind.EnumFieldDef, p.pos(), [field, parseExpression(p)]));
  }
  if (!p.atInline(Token.Comma)) return withFieldComment(p, field);
  p.next();
  p.anyComment(field);
  return field;
}

function parseEnum(p: Cursor): DraftTree {
  const type = p.take(NodeKind.EnumTy);
  type.kids.push(p.absent(type));
  p.goOn(type);
  p.continuingComment(type);
  do type.kids.push(parseEnumField(p));
  while (p.continues());
  return type;
}

export function parseIndentedTuple(p: Cursor, tuple: DraftTree): DraftTree {
  p.inlineComment(tuple);
  if (!p.isDeeper()) return tuple;
  const outer = p.enterBlock();
  p.anyComment(tuple);
  while (!p.at(Token.End) && (tuple.kids.length === 0 || p.isAligned())) {
    if (!atName(p)) p.failExpecting("identifier");
    tuple.kids.push(withFieldComment(p, parseNameGroup(p, Declares.TupleFields)));
  }
  p.blockIndent = outer;
  return tuple;
}

function parseVariant(p: Cursor): DraftTree {
  const variant = p.take(NodeKind.RecCase);
  p.requireSameLine();
  if (!atName(p)) p.failExpecting("identifier");
  variant.kids.push(parseNameGroup(p, Declares.Discriminator));
  p.accept(Token.Colon);
  p.continuingComment(variant);
  return withCaseBranches(p, variant, parseBranchFields);
}

function parseMember(p: Cursor): DraftTree | undefined {
  if (atName(p)) return withFieldComment(p, parseNameGroup(p, Declares.ObjectFields));
  if (p.at(Token.Nil) || p.at(Token.Discard)) return p.take(NodeKind.NilLit);
  if (!p.at(Token.When) && !p.at(Token.Case)) return undefined;
  p.descend();
  const member = p.at(Token.When) ? parseConditional(p, WHEN_FIELDS, parseOptionalFields) : parseVariant(p);
  p.depth--;
  return member;
}

const parseRequiredMember = (p: Cursor): DraftTree => parseMember(p) ?? p.failExpecting("identifier");

function parseFields(p: Cursor): DraftTree | undefined {
  if (!p.isDeeper()) return p.staysInBlock() ? parseMember(p) : undefined;
  const fields = p.open(NodeKind.RecList);
  const outer = p.enterBlock();
  p.anyComment(fields);
  while (p.atEntry()) addEntry(p, fields, parseRequiredMember);
  p.blockIndent = outer;
  return fields;
}

const parseOptionalFields = (p: Cursor): DraftTree => parseFields(p) ?? emptyDraft(p.pos());
const parseBranchFields = (p: Cursor): DraftTree => parseFields(p) ?? p.failExpecting("identifier");

function parseOptionalParents(p: Cursor, owner: DraftTree): DraftTree {
  if (!p.atInline(Token.Of)) return p.absent(owner);
  const parents = p.take(NodeKind.OfInherit);
  do parents.kids.push(parseType(p));
  while (owner.kind === NodeKind.TypeClassTy && p.accept(Token.Comma));
  return parents;
}

function parseObject(p: Cursor): DraftTree {
  const type = p.take(NodeKind.ObjectTy);
  type.kids.push(p.absent(type), parseOptionalParents(p, type));
  p.inlineComment(type);
  type.kids.push(p.isDeeper() ? parseOptionalFields(p) : p.absent(type));
  return type;
}

const CONCEPT_MODIFIERS: ReadonlyMap<Token, NodeKind> = new Map([
  [Token.Var, NodeKind.VarTy],
  [Token.Out, NodeKind.OutTy],
  [Token.Ptr, NodeKind.PtrTy],
  [Token.Ref, NodeKind.RefTy],
  [Token.Static, NodeKind.StaticTy],
  [Token.Type, NodeKind.TypeOfExpr],
]);

function parseConceptParameter(p: Cursor): DraftTree {
  const kind = CONCEPT_MODIFIERS.get(p.token);
  if (kind === undefined) return parseName(p);
  const modified = p.take(kind);
  modified.kids.push(parseName(p));
  return modified;
}

function parseConcept(p: Cursor): DraftTree {
  const type = p.take(NodeKind.TypeClassTy);
  p.inlineComment(type);
  const params = p.onSameLine() ? p.open(NodeKind.ArgList) : p.absent(type);
  if (params.kind === NodeKind.ArgList) {
    do params.kids.push(parseConceptParameter(p));
    while (p.accept(Token.Comma));
  }
  type.kids.push(params, parseOptionalPragma(p, type), parseOptionalParents(p, type));
  p.inlineComment(type);
  if (!p.isDeeper() && params.kind === NodeKind.Empty) {
    p.fail(SyntaxErrors.Syntax.emptyConcept(p.describe()));
  }
  type.kids.push(p.isDeeper() ? parseBody(p) : p.absent(type));
  return type;
}

/** A command here takes all its arguments, and blocks too, so that a macro can define the type. */
function parseComputedType(p: Cursor): DraftTree {
  const type = parseOperation(p, Context.TypeDefinition);
  if (type.kind === NodeKind.Command)
    while (p.acceptAndGoOn(Token.Comma, type)) type.kids.push(parseArgument(p, false));
  return parseTrailingBlocks(p, type);
}

export function parseTypeDefinitionValue(p: Cursor): DraftTree {
  switch (p.token) {
    case Token.Enum:
      return withNegation(p, parseEnum(p));
    case Token.Object:
      return withNegation(p, parseObject(p));
    case Token.Concept:
      return withNegation(p, parseConcept(p));
    case Token.Tuple:
    case Token.Ref:
    case Token.Ptr:
    case Token.Distinct:
      return withNegation(p, parseKeywordType(p, Context.TypeDefinition));
    default:
      return withNegation(p, parseComputedType(p));
  }
}
