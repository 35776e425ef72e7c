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

/** A header stands before any code. */
const HEADER = /^((?:\xef\xbb\xbf)?(?:[ \t]*(?:#.*)?\n)*discard[ \t]*""")([^]*?)"""/;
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

export function headerEntries(source: string): Entry[] {
  const [, opening, text] = HEADER.exec(source) ?? [];
  if (text === undefined) return [];
  const entries: Entry[] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  for (take(BLANK); at < text.length; take(BLANK)) {
    const line = lineAt(source, opening.length + at);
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
