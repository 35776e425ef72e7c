// The manual's rules on operators: which Unicode symbols count, and how tightly each operator binds.
import { normalize, toBytes } from "../../ir/names.ts";

export const NOT_BINARY = -10;

const UNICODE_OPERATORS = new Map<string, number>();
for (const symbol of "∙∘×★⊗⊘⊙⊛⊠⊡∩∧⊓") UNICODE_OPERATORS.set(toBytes(symbol), 9);
for (const symbol of "±⊕⊖⊞⊟∪∨⊔") UNICODE_OPERATORS.set(toBytes(symbol), 8);

/** The length in bytes of the Unicode operator at `offset`, or 0. */
export function unicodeOperatorLength(text: string, offset: number): number {
  const lead = text.charCodeAt(offset);
  const length = lead === 0xe2 ? 3 : lead === 0xc2 || lead === 0xc3 ? 2 : 0;
  return length > 0 && UNICODE_OPERATORS.has(text.slice(offset, offset + length)) ? length : 0;
}

const KEYWORD_PRECEDENCE = new Map<string, number>([
  ...["div", "mod", "shl", "shr"].map((word): [string, number] => [word, 9]),
  ...["in", "notin", "is", "isnot", "of", "as", "from"].map((word): [string, number] => [word, 5]),
  ["and", 4],
  ["or", 3],
  ["xor", 3],
  // As in `Region ptr T`.
  ["ptr", 3],
  ["ref", 3],
]);

const BY_FIRST_CHARACTER = new Int8Array(256).fill(NOT_BINARY);
for (const [characters, level] of [
  ["$^", 10],
  ["*%\\/", 9],
  ["+-~|", 8],
  ["&", 7],
  [".", 6],
  ["=<>!", 5],
  ["@:?", 2],
] as const) {
  for (const character of characters) BY_FIRST_CHARACTER[character.charCodeAt(0)] = level;
}

/** From 0 for arrows to 10, or `NOT_BINARY`. */
export function precedenceOf(name: string): number {
  let level = BY_FIRST_CHARACTER[name.charCodeAt(0)] ?? NOT_BINARY;
  if (level === NOT_BINARY) {
    const length = unicodeOperatorLength(name, 0);
    if (length === 0) return KEYWORD_PRECEDENCE.get(normalize(name)) ?? NOT_BINARY;
    level = UNICODE_OPERATORS.get(name.slice(0, length)) ?? NOT_BINARY;
  }
  if (name.length === 1) return level;
  const last = name[name.length - 1];
  if (last === ">" && "-~=".includes(name[name.length - 2])) return 0;
  return last === "=" && !"<>!=~?".includes(name[0]) ? 1 : level;
}
