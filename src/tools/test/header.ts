// Splits the `discard """ ... """` header of a test into its keys and values. Text holds one byte per character.

export interface Entry {
  readonly key: string;
  readonly value: string;
  readonly line: number;
}

/** A mistake in what a test says about itself. */
export class SpecError extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** As in testament, a space before it makes it an ordinary string. */
const OPENING = /(?<! )discard[ \t]*"""/g;
const LAST_OPENING_LINE = 10;
const NO_CODE = /^(?:\xef\xbb\xbf)?(?:[ \t]*(?:#.*)?\n)*$/;
const FIRST_KEY = /^(?:[ \t]*(?:[#;].*)?\n)*[ \t]*(\w+)[ \t]*[:=]/;
const BLANK = /(?:\s|[#;].*)*/y;
const KEY = /(\w+)[ \t]*[:=][ \t]*(?:\n\s*(?=['"]))?/y;
const VALUE = /'''\n?([^]*?)'''(?!')|[rR]"([^"\n]*)"|"((?:\\.|[^"\\\n])*)"|([^\s#'"][^#\n]*)/y;

const ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  c: "\r",
  e: "\x1b",
  f: "\f",
  l: "\n",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

const unescaped = (text: string): string =>
  text.replace(/\\(?:x([\da-f]{1,2})|(\d{1,3})|(.))/gi, (_, hex?: string, decimal?: string, letter?: string) => {
    if (letter !== undefined) return ESCAPES[letter.toLowerCase()] ?? letter;
    return String.fromCharCode(hex === undefined ? Number(decimal) : parseInt(hex, 16));
  });

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

/** After code, a discarded string may be prose. One that starts with a key is never passed over in silence. */
function findHeader(source: string, isKey: (word: string) => boolean): { start: number; text: string } | undefined {
  let header: { start: number; text: string } | undefined;
  for (const { 0: opening, index } of source.matchAll(OPENING)) {
    const [start, line] = [index + opening.length, lineAt(source, index)];
    const end = source.indexOf('"""', start);
    const text = source.slice(start, end < 0 ? undefined : end);
    const key = FIRST_KEY.exec(text)?.[1];
    const isInPlace =
      !header && (NO_CODE.test(source.slice(0, index)) || (line <= LAST_OPENING_LINE && key !== undefined));
    if (isInPlace && end < 0) throw new SpecError("the test's header is not closed", line);
    if (isInPlace) header = { start, text };
    else if (key !== undefined && isKey(key)) {
      const fault = header
        ? "a test has only one header"
        : `a header must open in the first ${LAST_OPENING_LINE} lines`;
      throw new SpecError(fault, line);
    }
  }
  return header;
}

export function headerEntries(source: string, isKey: (word: string) => boolean = () => false): Entry[] {
  const { start, text } = findHeader(source, isKey) ?? { start: 0, text: "" };
  const entries: Entry[] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  for (take(BLANK); at < text.length; take(BLANK)) {
    const line = lineAt(source, start + at);
    const key = take(KEY)?.[1];
    if (key === undefined) throw new SpecError(`expected 'key: value', but found '${/.*/.exec(text.slice(at))}'`, line);
    const value = take(VALUE);
    if (!value) throw new SpecError(`the value of '${key}' is missing, or its quotes are not closed`, line);
    const [, long, raw, quoted, bare] = value;
    entries.push({
      key,
      line,
      value: long?.replaceAll("\\31", "\x1f") ?? raw ?? (quoted === undefined ? bare.trimEnd() : unescaped(quoted)),
    });
  }
  return entries;
}
