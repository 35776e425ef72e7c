// Names: plain, in backticks, and as declared with an export marker and pragmas.
import { type DraftTree, NodeKind } from "../../../ir/node.ts";
import { isKeyword, Token, tokenSet } from "../lexer/token.ts";
import { floatToString } from "../../types/float-text.ts";
import type { Cursor } from "./cursor.ts";
import { draftLeaf, draftTree } from "./drafts.ts";
import { parsePragma } from "./lists.ts";
import { parseDotSuffix } from "./suffixes.ts";

/** Three keywords also name routines. */
const PLAIN_NAMES = tokenSet(Token.Name, Token.Addr, Token.Type, Token.Static);

export const atName = (p: Cursor): boolean => p.token === Token.Name || p.token === Token.Backtick;

const isPunctuation = (token: Token): boolean => token >= Token.ParenOpen && token <= Token.Operator;

function literalAsName(p: Cursor): string {
  if (p.token === Token.CustomNumber) return String(p.literal) + p.text;
  if (p.literalKind === NodeKind.CharLit) return String.fromCharCode(Number(p.literal));
  return typeof p.literal === "number" ? floatToString(p.literal, false) : String(p.literal);
}

function parseQuotedPart(p: Cursor): DraftTree {
  if (p.token === Token.Name || isKeyword(p.token)) return p.takeIdent();
  const pos = p.pos();
  let name = "";
  if (p.token >= Token.Literal && p.token <= Token.AttachedString) {
    name = literalAsName(p);
    p.next();
  } else if (isPunctuation(p.token)) {
    for (; isPunctuation(p.token); p.next()) name += p.spelling();
  } else p.failExpecting("identifier");
  return draftLeaf(NodeKind.Ident, pos, name);
}

export function parseName(p: Cursor): DraftTree {
  if (PLAIN_NAMES[p.token]) return p.takeIdent();
  if (!p.at(Token.Backtick)) p.failExpecting("identifier");
  const { start } = p;
  const quoted = p.take(NodeKind.AccQuoted);
  do quoted.kids.push(parseQuotedPart(p));
  while (!p.accept(Token.Backtick));
  return p.claim(quoted, start);
}

/** After a dot, a keyword is a name too. */
export const parseMemberName = (p: Cursor): DraftTree => (isKeyword(p.token) ? p.takeIdent() : parseName(p));

export function parseQualifiedName(p: Cursor): DraftTree {
  const name = parseName(p);
  return p.at(Token.Dot) ? parseDotSuffix(p, name) : name;
}

export function parseExportableName(p: Cursor, allowDot: boolean): DraftTree {
  const name = parseName(p);
  if (p.at(Token.Operator) && p.text !== "..") {
    const marker = p.takeIdent();
    return draftTree(NodeKind.Postfix, marker.pos, [marker, name]);
  }
  return allowDot && p.at(Token.Dot) ? parseDotSuffix(p, name) : name;
}

export function parseDeclaredName(p: Cursor, allowDot = false): DraftTree {
  const name = parseExportableName(p, allowDot);
  return p.at(Token.PragmaOpen) ? draftTree(NodeKind.PragmaExpr, p.pos(), [name, parsePragma(p)]) : name;
}
