// String and character literals, with their escapes.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { NodeKind } from "../../../ir/node.ts";
import { Char, digitValue, isDigit, isLineEnd } from "./characters.ts";
import type { Scanner } from "./scanner.ts";
import type { Token } from "./token.ts";

const SIMPLE_ESCAPES: Readonly<Partial<Record<string, string>>> = {
  n: "\n",
  l: "\n",
  p: "\n",
  r: "\r",
  c: "\r",
  f: "\f",
  e: "\x1b",
  a: "\x07",
  b: "\b",
  v: "\v",
  t: "\t",
  "'": "'",
  '"': '"',
  "\\": "\\",
};

const LAST_CODE_POINT = 0x10ffff;

/** Surrogates are encoded like any other code point. */
function utf8(point: number): string {
  if (point < 0x80) return String.fromCharCode(point);
  const tail = (shift: number): number => 0x80 | ((point >> shift) & 0x3f);
  if (point < 0x800) return String.fromCharCode(0xc0 | (point >> 6), tail(0));
  if (point < 0x10000) return String.fromCharCode(0xe0 | (point >> 12), tail(6), tail(0));
  return String.fromCharCode(0xf0 | (point >> 18), tail(12), tail(6), tail(0));
}

function readHexDigit(s: Scanner): number {
  const digit = digitValue(s.source.charCodeAt(s.offset));
  if (digit < 16) s.offset++;
  else s.complain(SyntaxErrors.Syntax.hexDigitExpected(s.source[s.offset]), s.offset);
  return digit & 15;
}

function readHex(s: Scanner, count: number): number {
  let value = 0;
  // After its first digit, a quote may cut the number short.
  for (let i = 0; i < count && (i === 0 || !`"'`.includes(s.source[s.offset])); i++)
    value = value * 16 + readHexDigit(s);
  return value;
}

function readCodePoint(s: Scanner): number {
  if (s.source.charCodeAt(s.offset) !== Char.BraceOpen) return readHex(s, 4);
  const first = ++s.offset;
  let point = 0;
  while (s.source.charCodeAt(s.offset) !== Char.BraceClose && !s.complaint) point = point * 16 + readHexDigit(s);
  if (s.complaint) return 0;
  const digits = s.source.slice(first, s.offset++);
  if (digits === "") s.complain(SyntaxErrors.Syntax.emptyCodePoint(), first);
  if (point > LAST_CODE_POINT) s.complain(SyntaxErrors.Syntax.codePointTooLarge(digits), s.offset);
  return point;
}

/** Reads the escape whose backslash is at `start`, leaving `offset` after it. */
function readEscape(s: Scanner, start: number, inCharacter: boolean): string {
  const letter = s.source[start + 1].toLowerCase();
  s.offset = start + 2;
  if (inCharacter && (letter === "p" || letter === "u"))
    s.complain(SyntaxErrors.Syntax.escapeInCharacter(letter), start + 1);
  const simple = SIMPLE_ESCAPES[letter];
  if (simple !== undefined) return simple;
  if (letter === "x") return String.fromCharCode(readHex(s, 2));
  if (letter === "u") return utf8(readCodePoint(s));
  s.offset = start + 1;
  while (isDigit(s.source.charCodeAt(s.offset))) s.offset++;
  const code = Number(s.source.slice(start + 1, s.offset));
  if (s.offset === start + 1 || code > 255) s.complain(SyntaxErrors.Syntax.invalidEscape(), s.offset);
  return String.fromCharCode(code);
}

function scanTripleQuoted(s: Scanner, from: number): Token {
  const source = s.source;
  const openingLine = s.currentLine;
  let at = from;
  while (source.charCodeAt(at) === Char.Space || source.charCodeAt(at) === Char.Tab) at++;
  const first = isLineEnd(source.charCodeAt(at)) ? s.passLineEnd(at) : from;
  let hasReturn = false;
  for (at = first; ;) {
    const code = source.charCodeAt(at);
    if (code === Char.Quote && source.startsWith('"""', at) && source.charCodeAt(at + 3) !== Char.Quote) break;
    if (code === Char.Nul) {
      s.complaint ??= { message: SyntaxErrors.Syntax.unclosedLongString(), line: openingLine, col: 0 };
      return s.setLiteral(NodeKind.TripleStrLit, "", at);
    }
    if (code === Char.Return) hasReturn = true;
    at = code === Char.LineFeed || code === Char.Return ? s.passLineEnd(at) : at + 1;
  }
  const text = source.slice(first, at);
  return s.setLiteral(NodeKind.TripleStrLit, hasReturn ? text.replace(/\r\n?/g, "\n") : text, at + 3);
}

/** Reads the string whose opening quote is at `quote`. */
export function scanString(s: Scanner, quote: number, raw: boolean): Token {
  const source = s.source;
  if (source.startsWith('"""', quote)) return scanTripleQuoted(s, quote + 3);
  const kind = raw ? NodeKind.RStrLit : NodeKind.StrLit;
  let text = "";
  let run = quote + 1;
  for (let at = run; ;) {
    const code = source.charCodeAt(at);
    if (code === Char.Quote) {
      text += source.slice(run, at);
      if (!raw || source.charCodeAt(at + 1) !== Char.Quote) return s.setLiteral(kind, text, at + 1);
      run = at + 1;
      at += 2;
    } else if (code === Char.Backslash && !raw) {
      text += source.slice(run, at) + readEscape(s, at, false);
      at = run = s.offset;
    } else if (code === Char.LineFeed || code === Char.Return || code === Char.Nul) {
      s.complain(SyntaxErrors.Syntax.unclosedString(), quote);
      return s.setLiteral(kind, text, at);
    } else at++;
  }
}

export function scanCharacter(s: Scanner): Token {
  const source = s.source;
  let end = s.start + 1;
  let code = source.charCodeAt(end);
  if (code < Char.Space || code === Char.Apostrophe) s.complain(SyntaxErrors.Syntax.invalidCharacter(), end);
  else if (code === Char.Backslash) {
    code = readEscape(s, end, true).charCodeAt(0);
    end = s.offset;
  } else end++;
  if (source.charCodeAt(end) === Char.Apostrophe) return s.setLiteral(NodeKind.CharLit, BigInt(code), end + 1);
  // After a backtick, a lone apostrophe starts the name of a numeric suffix.
  if (source.charCodeAt(s.start - 1) !== Char.Backtick) s.complain(SyntaxErrors.Syntax.unclosedCharacter(), end);
  return s.setLiteral(NodeKind.CharLit, BigInt(Char.Apostrophe), s.start + 1);
}
