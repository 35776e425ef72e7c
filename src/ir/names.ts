// Identifiers, stable keys and byte strings. Nim text is held one byte per character ("latin1") throughout the
// compiler; only file paths and what the tools print are ordinary JavaScript strings.

/** Looking the method up on each of V8's many kinds of string would cost more than calling it. */
const { charCodeAt } = String.prototype;

/** Nim compares identifiers by their first character exactly, and the rest without case or underscores. */
export function normalize(name: string): string {
  for (let i = 1, { length } = name; i < length; i++) {
    const code = charCodeAt.call(name, i);
    if (code === 95 || (code >= 65 && code <= 90)) return foldedNames.get(name) ?? noteFolded(name);
  }
  return name;
}

/** Giving the very same string again spares each map that it is then looked up in hashing it. */
const foldedNames = new Map<string, string>();
const MOST_FOLDED_NAMES = 50_000;

function noteFolded(name: string): string {
  if (foldedNames.size >= MOST_FOLDED_NAMES) foldedNames.clear();
  const folded = name[0] + foldFrom(name, 1);
  foldedNames.set(name, folded);
  return folded;
}

function foldFrom(name: string, start: number): string {
  let folded = "";
  for (let i = start; i < name.length; i++) {
    const code = name.charCodeAt(i);
    if (code !== 95) folded += String.fromCharCode(code >= 65 && code <= 90 ? code + 32 : code);
  }
  return folded;
}

/** The form in which pragmas, defines and options are compared: the first letter's case is ignored too. */
export const foldStyle = (name: string): string => foldFrom(name, 0);

/** What marks a name as private to one expansion. No source identifier can hold a backtick. */
export const GENSYM_MARK = "`gensym";

/** What the key of a symbol from `genSym` starts with. Once it is declared, the key follows the mark in its name. */
export const GENERATED_KEY = "gensym ";

/** A name as macros read it: only one that a template hid shows its mark. */
export const nameInMacros = (name: string): string =>
  name.includes(GENSYM_MARK + GENERATED_KEY) ? withoutGensym(name) : name;

export function withoutGensym(name: string): string {
  const mark = name.indexOf(GENSYM_MARK);
  return mark < 0 ? name : name.slice(0, mark);
}

// `toString(32)` would take several times as long as the hash of a key.
const DIGITS = "0123456789abcdefghijklmnopqrstuv";
const digits = Array.from({ length: 14 }, () => 0);

/** A 64-bit hash as 14 lower-case letters and digits: the same in every process, and safe in C and file names. */
export function digest(text: string): string {
  let a = 0xdeadbeef ^ text.length;
  let b = 0x41c6ce57;
  for (let i = 0, { length } = text; i < length; i++) {
    const code = charCodeAt.call(text, i);
    a = Math.imul(a ^ code, 2654435761);
    a = (a << 13) | (a >>> 19);
    b = Math.imul(b ^ code, 1597334677);
    b = ((b << 17) | (b >>> 15)) + a;
  }
  a = Math.imul(a ^ (a >>> 16), 2246822507) ^ Math.imul(b ^ (b >>> 13), 3266489909);
  b = Math.imul(b ^ (b >>> 16), 2246822507) ^ Math.imul(a ^ (a >>> 13), 3266489909);
  for (let i = 0; i < 7; i++) {
    digits[6 - i] = DIGITS.charCodeAt((a >>> (5 * i)) & 31);
    digits[13 - i] = DIGITS.charCodeAt((b >>> (5 * i)) & 31);
  }
  return String.fromCharCode(...digits);
}

const isAscii = (text: string): boolean => !/[\u0080-\uffff]/.test(text);
export const toBytes = (text: string): string => (isAscii(text) ? text : Buffer.from(text).toString("latin1"));
export const fromBytes = (bytes: string): string => (isAscii(bytes) ? bytes : Buffer.from(bytes, "latin1").toString());

/** The name of a `Temp` in which the checker keeps an operand ahead of its call. */
export const HELD_OPERAND = "operand";
/** The name of a `Temp` that holds a tuple while it is unpacked. */
export const UNPACKED_TUPLE = "tmpTuple";
