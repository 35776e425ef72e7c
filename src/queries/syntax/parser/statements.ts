// Statements, and the bodies that list them.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { Token, tokenSet } from "../lexer/token.ts";
import { parseTrailingBlocks } from "./block-arguments.ts";
import {
  IF_STATEMENT,
  parseBlock,
  parseCase,
  parseConditional,
  parseFor,
  parseTry,
  parseWhile,
  WHEN_STATEMENT,
  withBody,
} from "./control-flow.ts";
import type { Cursor } from "./cursor.ts";
import { draftTree } from "./drafts.ts";
import {
  ANY_PRECEDENCE,
  atExpression,
  Context,
  parseExpression,
  parseOperand,
  parseOperation,
  parseOperators,
} from "./expressions.ts";
import { parseArgument, parseOptionalPragma, parsePragma } from "./lists.ts";
import { parseQualifiedName } from "./names.ts";
import { parseEntry } from "./recovery.ts";
import { parseRoutine } from "./routines.ts";
import { parseCommentStatement, parseConstant, parseSection, parseTypeDefinition, parseVariable } from "./sections.ts";

type Rule = (p: Cursor) => DraftTree;

function parseExpressionStatement(p: Cursor): DraftTree {
  if (!atExpression(p)) p.failExpecting("expression");
  const head = parseOperation(p, Context.StatementHead);
  if (p.at(Token.Equals)) {
    const assignment = p.take(NodeKind.Asgn);
    p.goOn(assignment);
    assignment.kids = [head, parseTrailingBlocks(p, parseExpression(p))];
    return assignment;
  }
  if (!p.onSameLine() || !atExpression(p)) return parseTrailingBlocks(p, head);
  const command = draftTree(NodeKind.Command, head.pos, [head]);
  do command.kids.push(parseArgument(p, false));
  while (p.staysInBlock() && p.acceptAndGoOn(Token.Comma, command));
  return parseTrailingBlocks(p, command);
}

/** `return` and its kin, whose operand is optional. */
function parseJump(p: Cursor, kind: NodeKind): DraftTree {
  const jump = p.take(kind);
  jump.kids.push(p.continues() && atExpression(p) ? parseTrailingBlocks(p, parseExpression(p)) : p.absent(jump));
  return jump;
}

function withList(p: Cursor, owner: DraftTree, parseElement: Rule): DraftTree {
  p.goOn(owner);
  do owner.kids.push(parseElement(p));
  while (p.acceptAndGoOn(Token.Comma, owner.last));
  return owner;
}

function parseImport(p: Cursor, kind: NodeKind, kindWithExceptions: NodeKind): DraftTree {
  const statement = withList(p, p.take(kind), parseExpression);
  if (statement.kids.length > 1 || !p.accept(Token.Except)) return statement;
  statement.kind = kindWithExceptions;
  return withList(p, statement, parseExpression);
}

function parseFrom(p: Cursor): DraftTree {
  const statement = p.take(NodeKind.FromStmt);
  p.goOn(statement);
  statement.kids.push(parseExpression(p));
  p.expect(Token.Import, "import");
  return withList(p, statement, parseExpression);
}

export function parsePragmaStatement(p: Cursor): DraftTree {
  const pragma = parsePragma(p);
  return p.atInline(Token.Colon) ? withBody(p, draftTree(NodeKind.PragmaBlock, pragma.pos, [pragma])) : pragma;
}

function parseAsm(p: Cursor): DraftTree {
  const statement = p.take(NodeKind.AsmStmt);
  p.requireSameLine();
  statement.kids.push(parseOptionalPragma(p, statement));
  if (!p.at(Token.Literal) || typeof p.literal !== "string") p.fail(SyntaxErrors.Syntax.asmWithoutString());
  statement.kids.push(p.takeLeaf(p.literalKind, p.literal));
  return statement;
}

/** A statement that starts with `type(` is an expression, as in a concept. */
function parseTypeStatement(p: Cursor): DraftTree {
  const { start } = p;
  p.next();
  if (!p.accept(Token.ParenOpen))
    return parseSection(p, p.claim(p.open(NodeKind.TypeSection), start), parseTypeDefinition);
  const type = draftTree(NodeKind.TypeOfExpr, p.pos(), [parseOperand(p, Context.Type)]);
  p.expect(Token.ParenClose, ")");
  return parseOperators(p, p.claim(type, start), ANY_PRECEDENCE, Context.Value);
}

/** Statements that may stand on the line of their parent's colon. */
const SIMPLE_STATEMENTS = new Map<Token, Rule>([
  [Token.Return, (p): DraftTree => parseJump(p, NodeKind.ReturnStmt)],
  [Token.Raise, (p): DraftTree => parseJump(p, NodeKind.RaiseStmt)],
  [Token.Yield, (p): DraftTree => parseJump(p, NodeKind.YieldStmt)],
  [Token.Discard, (p): DraftTree => parseJump(p, NodeKind.DiscardStmt)],
  [Token.Break, (p): DraftTree => parseJump(p, NodeKind.BreakStmt)],
  [Token.Continue, (p): DraftTree => parseJump(p, NodeKind.ContinueStmt)],
  [Token.PragmaOpen, parsePragmaStatement],
  [Token.Import, (p): DraftTree => parseImport(p, NodeKind.ImportStmt, NodeKind.ImportExceptStmt)],
  [Token.Export, (p): DraftTree => parseImport(p, NodeKind.ExportStmt, NodeKind.ExportExceptStmt)],
  [Token.From, parseFrom],
  [Token.Include, (p): DraftTree => withList(p, p.take(NodeKind.IncludeStmt), parseExpression)],
]);

const COMPOUND_STATEMENTS = new Map<Token, Rule>([
  [Token.If, (p): DraftTree => parseConditional(p, IF_STATEMENT)],
  [Token.When, (p): DraftTree => parseConditional(p, WHEN_STATEMENT)],
  [Token.While, (p): DraftTree => parseWhile(p)],
  [Token.Case, (p): DraftTree => parseCase(p)],
  [Token.Try, (p): DraftTree => parseTry(p, false)],
  [Token.For, (p): DraftTree => parseFor(p)],
  [Token.Block, (p): DraftTree => parseBlock(p)],
  [Token.Static, (p): DraftTree => withBody(p, p.take(NodeKind.StaticStmt))],
  [Token.Defer, (p): DraftTree => withBody(p, p.take(NodeKind.Defer))],
  // A handler without its `try` parses, and is left to the checker or a macro.
  [Token.Except, (p): DraftTree => withBody(p, p.take(NodeKind.ExceptBranch))],
  [Token.Finally, (p): DraftTree => withBody(p, p.take(NodeKind.Finally))],
  [Token.Asm, parseAsm],
  [Token.Proc, (p): DraftTree => parseRoutine(p, NodeKind.ProcDef)],
  [Token.Func, (p): DraftTree => parseRoutine(p, NodeKind.FuncDef)],
  [Token.Method, (p): DraftTree => parseRoutine(p, NodeKind.MethodDef)],
  [Token.Iterator, (p): DraftTree => parseRoutine(p, NodeKind.IteratorDef)],
  [Token.Macro, (p): DraftTree => parseRoutine(p, NodeKind.MacroDef)],
  [Token.Template, (p): DraftTree => parseRoutine(p, NodeKind.TemplateDef)],
  [Token.Converter, (p): DraftTree => parseRoutine(p, NodeKind.ConverterDef)],
  [Token.Type, parseTypeStatement],
  [Token.Const, (p): DraftTree => parseSection(p, p.take(NodeKind.ConstSection), parseConstant)],
  [Token.Let, (p): DraftTree => parseSection(p, p.take(NodeKind.LetSection), parseVariable)],
  [Token.Var, (p): DraftTree => parseSection(p, p.take(NodeKind.VarSection), parseVariable)],
  [Token.Using, (p): DraftTree => parseSection(p, p.take(NodeKind.UsingStmt), parseVariable)],
  [Token.Bind, (p): DraftTree => withList(p, p.take(NodeKind.BindStmt), parseQualifiedName)],
  [Token.Mixin, (p): DraftTree => withList(p, p.take(NodeKind.MixinStmt), parseQualifiedName)],
]);

function parseSimpleStatement(p: Cursor): DraftTree {
  if (p.at(Token.Comment)) return parseCommentStatement(p);
  const statement = (SIMPLE_STATEMENTS.get(p.token) ?? parseExpressionStatement)(p);
  p.inlineComment(statement);
  return statement;
}

export const parseStatement = (p: Cursor): DraftTree => (COMPOUND_STATEMENTS.get(p.token) ?? parseSimpleStatement)(p);

/** Reads a statement that becomes an item, and notes where it ends. */
export function parseItem(p: Cursor, parse: Rule): DraftTree {
  p.atTopLevel = p.at(Token.When);
  const statement = parse(p);
  p.atTopLevel = true;
  p.endLines.set(statement, p.previousLine);
  return statement;
}

function parseBodyStatement(p: Cursor): DraftTree {
  const statement = p.atTopLevel ? parseItem(p, parseStatement) : parseStatement(p);
  if (p.isDeeper() && !p.at(Token.Dot)) p.failIndentation();
  return statement;
}

/** These end an indented body even when they are aligned with it. */
const BODY_END = tokenSet(
  Token.ParenClose,
  Token.BracketClose,
  Token.BraceClose,
  Token.PragmaClose,
  Token.Else,
  Token.Elif,
  Token.End,
);

const NEEDS_OWN_LINE = tokenSet(
  Token.If,
  Token.While,
  Token.Case,
  Token.Try,
  Token.For,
  Token.Block,
  Token.Asm,
  Token.Proc,
  Token.Func,
  Token.Iterator,
  Token.Macro,
  Token.Type,
  Token.Const,
  Token.When,
  Token.Var,
);

function atNextStatement(p: Cursor): boolean {
  return p.isAligned() || (p.accept(Token.Semicolon) && (p.onSameLine() || p.isAligned()));
}

function parseIndentedBody(p: Cursor): DraftTree {
  const list = p.open(NodeKind.StmtList);
  const outer = p.enterBlock();
  while (atNextStatement(p) && !BODY_END[p.token]) list.kids.push(parseEntry(p, parseBodyStatement, parseBody));
  p.blockIndent = outer;
  return list;
}

function parseInlineBody(p: Cursor): DraftTree {
  if (NEEDS_OWN_LINE[p.token]) p.fail(SyntaxErrors.Syntax.nestableNotIndented());
  if (p.inParenthesizedList) return parseSimpleStatement(p);
  const list = p.open(NodeKind.StmtList);
  do {
    p.requireSameLine();
    list.kids.push(p.atTopLevel ? parseItem(p, parseSimpleStatement) : parseSimpleStatement(p));
  } while (p.accept(Token.Semicolon));
  return list;
}

/** The grammar's `stmt`. */
export function parseBody(p: Cursor): DraftTree {
  p.descend();
  const body = p.isDeeper() ? parseIndentedBody(p) : parseInlineBody(p);
  p.depth--;
  return body;
}
