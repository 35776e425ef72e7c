// Reads the next token: layout first, then names, operators and punctuation.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { normalize } from "../../../ir/names.ts";
import { unicodeOperatorLength } from "../operators.ts";
import { Char, isDigit, isLetter, isLetterOrDigit, isOperatorCharacter } from "./characters.ts";
import { passBlockComment, scanDocComment } from "./comments.ts";
import { scanNumber } from "./numbers.ts";
import { SAME_LINE, type Scanner } from "./scanner.ts";
import { scanCharacter, scanString } from "./strings.ts";
import { KEYWORDS, Token } from "./token.ts";

/** `converter`, with an underscore between each two letters. */
const LONGEST_KEYWORD_SPELLING = 17;

/** Passes spaces, line ends and plain comments, and notes how the next token is laid out. */
function passLayout(s: Scanner): number {
  const source = s.source;
  let at = s.offset;
  let indent = SAME_LINE;
  let spaceBefore = false;
  for (;;) {
    const code = source.charCodeAt(at);
    if (code > Char.Hash) break;
    if (code === Char.Space) {
      const first = at;
      while (source.charCodeAt(++at) === Char.Space);
      if (indent === SAME_LINE) spaceBefore = true;
      else indent += at - first;
    } else if (code === Char.LineFeed || code === Char.Return) {
      at = s.passLineEnd(at);
      indent = 0;
      spaceBefore = false;
    } else if (code === Char.Hash) {
      const next = source.charCodeAt(at + 1);
      if (next === Char.Hash) break;
      at = next === Char.BracketOpen ? passBlockComment(s, at) : s.findLineEnd(at);
    } else if (code === Char.Tab) {
      s.complain(SyntaxErrors.Syntax.tab(), at++);
      if (indent !== SAME_LINE) indent += 8;
    } else break;
  }
  s.indent = indent;
  s.spaceBefore = spaceBefore;
  if (indent !== SAME_LINE) s.lineIndent = indent;
  return at;
}

function scanName(s: Scanner): Token {
  const source = s.source;
  const start = s.start;
  let end = start;
  let isPlain = true;
  for (; ; end++) {
    const code = source.charCodeAt(end);
    if (code >= Char.LowerA && code <= Char.LowerZ) continue;
    if (code === Char.Underscore) {
      if (!isLetterOrDigit(source.charCodeAt(end + 1))) s.complain(SyntaxErrors.Syntax.trailingUnderscore(), start);
    } else if (code >= Char.FirstNonAscii) {
      if (unicodeOperatorLength(source, end) > 0) break;
    } else if (!((code >= Char.UpperA && code <= Char.UpperZ) || (code >= Char.Zero && code <= Char.Nine))) break;
    isPlain = false;
  }
  const name = source.slice(start, end);
  s.offset = end;
  s.text = name;
  if (source.charCodeAt(start) < Char.LowerA || end - start > LONGEST_KEYWORD_SPELLING) return Token.Name;
  return KEYWORDS.get(isPlain ? name : normalize(name)) ?? Token.Name;
}

function take(s: Scanner, length: number, token: Token): Token {
  s.offset = s.start + length;
  return token;
}

function scanOperator(s: Scanner): Token {
  const source = s.source;
  let end = s.start;
  for (;;) {
    const code = source.charCodeAt(end);
    const length = isOperatorCharacter(code) ? 1 : code >= Char.FirstNonAscii ? unicodeOperatorLength(source, end) : 0;
    if (length === 0) break;
    end += length;
  }
  let text = source.slice(s.start, end);
  // `*:` is an export marker and a colon.
  if (text === "*:") text = "*";
  s.text = text;
  s.offset = s.start + text.length;
  if (text === "=") return Token.Equals;
  if (text === ":") return Token.Colon;
  if (text === ".") return Token.Dot;
  return text === "::" ? Token.DoubleColon : Token.Operator;
}

/** An opening bracket takes a dot after it, unless that begins `..`. */
function scanOpening(s: Scanner, plain: Token, dotted: Token): Token {
  const hasDot = s.source.charCodeAt(s.start + 1) === Char.Dot && s.source.charCodeAt(s.start + 2) !== Char.Dot;
  return hasDot ? take(s, 2, dotted) : take(s, 1, plain);
}

const signsNumber = (s: Scanner): boolean => s.start === 0 || " \t\n\r,;([{".includes(s.source[s.start - 1]);

function scanQuoted(s: Scanner): Token {
  const isAttached = isLetterOrDigit(s.source.charCodeAt(s.start - 1));
  const token = scanString(s, s.start, isAttached);
  return isAttached ? Token.AttachedString : token;
}

function scanStray(s: Scanner, code: number): Token {
  s.complain(SyntaxErrors.Syntax.invalidToken(code), s.start);
  return take(s, 1, Token.Invalid);
}

function scanToken(s: Scanner, code: number): Token {
  if (code === Char.Nul) return take(s, 0, Token.End);
  const next = s.source.charCodeAt(s.start + 1);
  if (isLetter(code)) {
    if (next === Char.Quote && (code === Char.LowerR || code === Char.UpperR)) return scanString(s, s.start + 1, true);
    return code >= Char.FirstNonAscii && unicodeOperatorLength(s.source, s.start) > 0 ? scanOperator(s) : scanName(s);
  }
  switch (code) {
    case Char.ParenOpen:
      return scanOpening(s, Token.ParenOpen, Token.DottedBracket);
    case Char.ParenClose:
      return take(s, 1, Token.ParenClose);
    case Char.Comma:
      return take(s, 1, Token.Comma);
    case Char.Dot:
      if (next === Char.BraceClose) return take(s, 2, Token.PragmaClose);
      return next === Char.BracketClose || next === Char.ParenClose ? take(s, 2, Token.DottedBracket) : scanOperator(s);
    case Char.BracketOpen:
      return next === Char.Colon
        ? take(s, 2, Token.BracketColon)
        : scanOpening(s, Token.BracketOpen, Token.DottedBracket);
    case Char.BracketClose:
      return take(s, 1, Token.BracketClose);
    case Char.Quote:
      return scanQuoted(s);
    case Char.BraceOpen:
      return scanOpening(s, Token.BraceOpen, Token.PragmaOpen);
    case Char.BraceClose:
      return take(s, 1, Token.BraceClose);
    case Char.Hash:
      return scanDocComment(s);
    case Char.Apostrophe:
      return scanCharacter(s);
    case Char.Semicolon:
      return take(s, 1, Token.Semicolon);
    case Char.Backtick:
      return take(s, 1, Token.Backtick);
    case Char.Minus:
      return isDigit(next) && signsNumber(s) ? scanNumber(s) : scanOperator(s);
    case Char.Underscore:
      s.text = "_";
      return isLetterOrDigit(next) || next === Char.Underscore ? scanStray(s, code) : take(s, 1, Token.Name);
    default:
      if (isDigit(code)) return scanNumber(s);
      return isOperatorCharacter(code) ? scanOperator(s) : scanStray(s, code);
  }
}

export function advance(s: Scanner): void {
  s.previousEnd = s.offset;
  s.previousLine = s.currentLine;
  s.complaint = undefined;
  const start = passLayout(s);
  s.start = start;
  s.line = s.currentLine;
  s.col = start - s.lineStart;
  const token = scanToken(s, s.source.charCodeAt(start));
  if (token === Token.End) s.indent = 0;
  s.token = s.complaint === undefined ? token : Token.Invalid;
}
