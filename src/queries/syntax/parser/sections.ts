// `var`, `let`, `const`, `using` and `type` sections, and the groups of names that they and parameters declare.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { Token } from "../lexer/token.ts";
import { parseTrailingBlocks } from "./block-arguments.ts";
import type { Cursor } from "./cursor.ts";
import { draftTree } from "./drafts.ts";
import { parseExpression } from "./expressions.ts";
import { parsePragma } from "./lists.ts";
import { atName, parseDeclaredName, parseExportableName, parseName } from "./names.ts";
import { addEntry } from "./recovery.ts";
import { parseOptionalGenerics } from "./routines.ts";
import { parseTypeDefinitionValue } from "./type-definitions.ts";
import { parseType, parseTypeExpression } from "./types.ts";

export enum Declares {
  TupleFields,
  ObjectFields,
  Discriminator,
  Parameters,
  Variables,
}

/** `a, b: T = value`. Only parameters, and a discriminator that recurs, may lack both the type and the value. */
export function parseNameGroup(p: Cursor, declares: Declares): DraftTree {
  const group = p.open(NodeKind.IdentDefs);
  while (atName(p)) {
    const name =
      declares === Declares.TupleFields ? parseName(p) : parseDeclaredName(p, declares === Declares.Variables);
    group.kids.push(name);
    if (!p.acceptAndGoOn(Token.Comma, name)) break;
  }
  const mayBeBare =
    declares === Declares.Parameters || (declares === Declares.Discriminator && group.kids.length === 1);
  if (!mayBeBare && !p.at(Token.Colon) && !p.at(Token.Equals)) {
    p.fail(SyntaxErrors.Syntax.typeOrValueExpected(p.describe()));
  }
  group.kids.push(p.acceptAndGoOn(Token.Colon, group) ? parseTypeExpression(p) : p.absent(group));
  group.kids.push(p.acceptAndGoOn(Token.Equals, group) ? parseExpression(p) : p.absent(group));
  return group;
}

const atDefinition = (p: Cursor): boolean => atName(p) || p.at(Token.ParenOpen);

/** `(a, (b, c)): T`, without the value. */
export function parseTuplePattern(p: Cursor): DraftTree {
  p.descend();
  const { start } = p;
  const pattern = p.take(NodeKind.VarTuple);
  p.goOn(pattern);
  while (atDefinition(p)) {
    const part = p.at(Token.ParenOpen) ? parseTuplePattern(p) : parseDeclaredName(p, true);
    if (part.kind === NodeKind.VarTuple) part.kids.push(p.absent(part));
    pattern.kids.push(part);
    if (!p.accept(Token.Comma)) break;
    p.inlineComment(part);
  }
  p.close(Token.ParenClose, ")");
  p.claim(pattern, start);
  pattern.kids.push(p.acceptAndGoOn(Token.Colon, pattern) ? parseTypeExpression(p) : p.absent(pattern));
  p.depth--;
  return pattern;
}

/** The grammar's `indAndComment`: nothing but its doc comment may be indented below a definition. */
export function parseTrailingComment(p: Cursor, definition: DraftTree): void {
  p.continuingComment(definition);
  if (p.isDeeper() && !p.at(Token.Comment)) p.failIndentation();
}

function withInitialValue(p: Cursor, definition: DraftTree): DraftTree {
  p.expect(Token.Equals, "=");
  p.goOn(definition);
  definition.kids.push(parseExpression(p));
  return definition;
}

function finishDefinition(p: Cursor, definition: DraftTree): DraftTree {
  definition.kids[definition.kids.length - 1] = parseTrailingBlocks(p, definition.last);
  parseTrailingComment(p, definition);
  return definition;
}

export const parseVariable = (p: Cursor): DraftTree =>
  finishDefinition(
    p,
    p.at(Token.ParenOpen) ? withInitialValue(p, parseTuplePattern(p)) : parseNameGroup(p, Declares.Variables),
  );

export function parseConstant(p: Cursor): DraftTree {
  if (p.at(Token.ParenOpen)) return parseVariable(p);
  const constant = p.open(NodeKind.ConstDef);
  constant.kids.push(parseDeclaredName(p));
  constant.kids.push(p.acceptAndGoOn(Token.Colon, constant) ? parseType(p) : p.absent(constant));
  return finishDefinition(p, withInitialValue(p, constant));
}

/** The pragmas follow the generic parameters, but join the name in the tree. */
export function parseTypeDefinition(p: Cursor): DraftTree {
  const definition = p.open(NodeKind.TypeDef);
  let name = parseExportableName(p, true);
  const generics = parseOptionalGenerics(p, definition);
  if (p.atContinuation(Token.PragmaOpen)) {
    const pragma = parsePragma(p);
    name = draftTree(NodeKind.PragmaExpr, p.pos(), [name, pragma]);
  }
  if (p.at(Token.Equals)) definition.pos = p.pos();
  const value = p.acceptAndGoOn(Token.Equals, definition) ? parseTypeDefinitionValue(p) : p.absent(definition);
  definition.kids = [name, generics, value];
  parseTrailingComment(p, definition);
  return definition;
}

export const parseCommentStatement = (p: Cursor): DraftTree => p.takeLeaf(NodeKind.CommentStmt, p.text);

/** Fills `section`, whose keyword has been read, with one definition or an indented block of them. */
export function parseSection(p: Cursor, section: DraftTree, parseDefinition: (p: Cursor) => DraftTree): DraftTree {
  p.inlineComment(section);
  if (!p.isDeeper()) {
    if (!atDefinition(p) || !p.onSameLine()) p.failExpecting("identifier");
    section.kids.push(parseDefinition(p));
    return section;
  }
  const outer = p.enterBlock();
  const parseLine = (): DraftTree => (atDefinition(p) ? parseDefinition(p) : p.failExpecting("identifier"));
  do {
    if (p.at(Token.Comment)) section.kids.push(parseCommentStatement(p));
    else addEntry(p, section, parseLine);
  } while (p.atEntry());
  p.blockIndent = outer;
  return section;
}
