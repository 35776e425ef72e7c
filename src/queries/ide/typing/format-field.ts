// The cursor inside a field of a `fmt` or `&` string, where there is code.
import type { Extent } from "../../syntax/extents.ts";
import { SourceFile } from "../source-file.ts";

/** The string's reader and quotes, and its text up to the brace of the field that is open at the end. */
const OPEN_FIELD =
  /(?:\bfmt ?\(?|&)("""|")(?:(?!\1)(?:\{\{|\{[^{}]*\}|\\.|[^{\\]))*\{(?!\{)(?=(?:[^{}:"]|\([^()]*\))*$)/;

/**
 * The file with that string replaced by the field's expression in parentheses, up to the end of `word`, which keeps its
 * offsets. `undefined` if the word is in no such field.
 */
export function withFieldAsCode(file: SourceFile, word: Extent): SourceFile | undefined {
  const { text, map } = file;
  const literal = map.words.findLast(({ start }) => start < word.start);
  if (!literal || text[literal.start] !== '"' || literal.end < word.start) return undefined;
  const from = Math.max(0, literal.start - "fmt (".length);
  const match = OPEN_FIELD.exec(text.slice(from, word.start));
  if (!match) return undefined;
  const [start, field] = [from + match.index, from + match.index + match[0].length];
  const code = text.slice(field, word.end);
  const open = [...code].reduce(
    (stack, char) =>
      char === "(" ? `)${stack}` : char === "[" ? `]${stack}` : ")]".includes(char) ? stack.slice(1) : stack,
    "",
  );
  // A parenthesis after `fmt` is closed after the string.
  const opening = /^fmt ?\(/.test(match[0]) ? "((" : "(";
  const mended =
    text.slice(0, start) +
    opening.padEnd(field - start) +
    code +
    open +
    ")" +
    text.slice(Math.max(literal.end, word.end));
  return new SourceFile(file.path, mended, file.options);
}
