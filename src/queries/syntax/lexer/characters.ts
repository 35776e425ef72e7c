// Character codes and classes. Source text holds one byte per character.

export enum Char {
  Nul = 0,
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Apostrophe = 39,
  ParenOpen = 40,
  ParenClose = 41,
  Star = 42,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  Semicolon = 59,
  Equals = 61,
  At = 64,
  UpperA = 65,
  UpperR = 82,
  UpperZ = 90,
  BracketOpen = 91,
  Backslash = 92,
  BracketClose = 93,
  Caret = 94,
  Underscore = 95,
  Backtick = 96,
  LowerA = 97,
  LowerR = 114,
  LowerZ = 122,
  BraceOpen = 123,
  BraceClose = 125,
  FirstNonAscii = 128,
}

const OPERATOR_CHARACTERS = new Uint8Array(256);
for (const character of "=+-*/<>@$~&%|!?^.:\\") OPERATOR_CHARACTERS[character.charCodeAt(0)] = 1;

export const isOperatorCharacter = (code: number): boolean => OPERATOR_CHARACTERS[code] === 1;
export const isDigit = (code: number): boolean => code >= Char.Zero && code <= Char.Nine;
export const isLineEnd = (code: number): boolean => code === Char.LineFeed || code === Char.Return;

export const isLetter = (code: number): boolean =>
  (code >= Char.LowerA && code <= Char.LowerZ) ||
  (code >= Char.UpperA && code <= Char.UpperZ) ||
  code >= Char.FirstNonAscii;

export const isLetterOrDigit = (code: number): boolean => isLetter(code) || isDigit(code);

/** The value of a digit in bases up to 16, or 16 for any other character. */
export function digitValue(code: number): number {
  if (isDigit(code)) return code - Char.Zero;
  const letter = (code | 32) - Char.LowerA;
  return letter >= 0 && letter < 6 ? letter + 10 : 16;
}
