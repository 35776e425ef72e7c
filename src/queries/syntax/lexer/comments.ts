// Block comments, which nest, and doc comments, which are tokens.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { Char, isLineEnd } from "./characters.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";

/** Reads up to the `close` that matches an `open` already passed, and gives the offset of that `close`. */
function findClose(s: Scanner, from: number, open: string, close: string): number {
  const source = s.source;
  let depth = 1;
  for (let at = from; ;) {
    const code = source.charCodeAt(at);
    if (code === Char.Nul) {
      s.complain(SyntaxErrors.Syntax.unclosedComment(), at);
      return at;
    }
    if (code === Char.Hash && source.startsWith(open, at)) depth++;
    else if (code === Char.BracketClose && source.startsWith(close, at) && --depth === 0) return at;
    at = isLineEnd(code) ? s.passLineEnd(at) : at + 1;
  }
}

/** Gives the offset after the `#[ ]#` comment at `start`. */
export function passBlockComment(s: Scanner, start: number): number {
  return Math.min(findClose(s, start + 2, "#[", "]#") + 2, s.source.length - 1);
}

function withoutMargin(line: string, margin: number): string {
  let cut = 0;
  while (cut < margin && line.charCodeAt(cut) === Char.Space) cut++;
  return line.slice(cut);
}

const marginOf = (line: string): number => line.length - withoutMargin(line, line.length).length;

/** The text starts at its first visible character, whose column is the margin that every line loses. */
function scanBlockDocComment(s: Scanner): void {
  const from = s.start + 3;
  const end = findClose(s, from, "##[", "]##");
  const written = (" ".repeat(s.col + 3) + s.source.slice(from, end)).split(/\r\n|\r|\n/);
  const lines = written.slice(written.findIndex((line) => marginOf(line) < line.length));
  const margin = marginOf(lines[0]);
  s.text = lines.map((line) => withoutMargin(line, margin)).join("\n");
  s.offset = Math.min(end + 3, s.source.length - 1);
}

/** Consecutive `##` lines are one token. They lose the margin of the first that is not blank. */
function scanLineDocComments(s: Scanner): void {
  const source = s.source;
  let text = "";
  let margin = -1;
  for (let at = s.start + 2; ;) {
    const content = s.passSpaces(at);
    const end = s.findLineEnd(content);
    if (margin < 0 && content < end) margin = content - at;
    text += source.slice(margin < 0 ? content : Math.min(content, at + margin), end);
    const lineEndLength = source.startsWith("\r\n", end) ? 2 : 1;
    const next = source.charCodeAt(end) === Char.Nul ? end : s.passSpaces(end + lineEndLength);
    if (!source.startsWith("##", next)) {
      s.text = text;
      s.offset = end;
      return;
    }
    s.passLineEnd(end);
    text += "\n";
    at = next + 2;
  }
}

export function scanDocComment(s: Scanner): Token {
  if (s.source.charCodeAt(s.start + 2) === Char.BracketOpen) scanBlockDocComment(s);
  else scanLineDocComments(s);
  return Token.Comment;
}
