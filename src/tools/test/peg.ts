// Reads the parsing expressions of `ccodecheck` as regular expressions, with the repetitions and choices of a PEG:
// what one has matched, it never gives back.

const CLASSES: Readonly<Record<string, string>> = {
  a: "[A-Za-z]",
  A: "[^A-Za-z]",
  d: "\\d",
  D: "\\D",
  s: "\\s",
  S: "\\S",
  w: "\\w",
  W: "\\W",
  n: "(?:\\r\\n?|\\n)",
  ident: "[A-Za-z_]\\w*",
  letter: "[A-Za-z]",
  lower: "[a-z]",
  upper: "[A-Z]",
  white: "\\s",
};

const TOKEN = /\s*(i?'(?:\\.|[^'\\])*'|i?"(?:\\.|[^"\\])*"|\[(?:\\.|[^\]\\])*\]|\\[A-Za-z]+|\\.|\w+|\S)/gy;

const literal = (text: string): string =>
  text.replace(/[^\w ]/g, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);

function quoted(token: string): string {
  const text = token.slice(token.search(/['"]/) + 1, -1);
  const pattern = literal(text.replace(/\\(.)/g, (_, c: string) => ({ n: "\n", t: "\t", r: "\r" })[c] ?? c));
  return token[0] === "i"
    ? pattern.replace(/(?<!\\x?.?)[a-z]/gi, (c) => `[${c.toLowerCase()}${c.toUpperCase()}]`)
    : pattern;
}

class Translation {
  private groups = 0;

  constructor(readonly tokens: string[]) {}

  private committed(pattern: string): string {
    const name = `g${this.groups++}`;
    return `(?=(?<${name}>${pattern}))\\k<${name}>`;
  }

  choice(): string {
    const options = [this.sequence()];
    while (this.tokens[0] === "/" && this.tokens.shift()) options.push(this.sequence());
    return options.length > 1 ? this.committed(options.join("|")) : options[0];
  }

  private sequence(): string {
    let pattern = this.element();
    while (this.tokens.length > 0 && !"/)}".includes(this.tokens[0])) pattern += this.element();
    return pattern;
  }

  private element(): string {
    const token = this.tokens.shift() ?? "";
    if (token === "!") return `(?!${this.element()})`;
    if (token === "&") return `(?=${this.element()})`;
    if (token === "@") return this.committed(`[^]*?${this.element()}`);
    let pattern = this.atom(token);
    while (/^[*+?]$/.test(this.tokens[0] ?? "")) pattern = this.committed(`(?:${pattern})${this.tokens.shift()}`);
    return pattern;
  }

  private atom(token: string): string {
    if (token === "(" || token === "{") {
      const inner = this.choice();
      if (this.tokens.shift() !== (token === "(" ? ")" : "}")) throw new SyntaxError(`'${token}' is not closed`);
      return inner;
    }
    if (/^i?['"]./s.test(token)) return quoted(token);
    if (/^\[./s.test(token) || token === "^" || token === "$") return token;
    if (token === "." || token === "_") return "[^]";
    if (/^\w/.test(token)) return token;
    if (/^\\\W/.test(token)) return literal(token[1]);
    if (token[0] === "\\" && Object.hasOwn(CLASSES, token.slice(1))) return CLASSES[token.slice(1)];
    throw new SyntaxError(token === "" ? "it ends too early" : `'${token}' is not understood`);
  }
}

/** As in testament, a pattern that begins with a backslash must match at the start. Throws `SyntaxError`. */
export function pegAsRegExp(peg: string): RegExp {
  const tokens = [...peg.matchAll(TOKEN)].map(([, token]) => token);
  const ignoresCase = tokens[0] === "\\i";
  const translation = new Translation(tokens.slice(Number(ignoresCase)));
  const pattern = translation.choice();
  if (translation.tokens.length > 0) throw new SyntaxError(`'${translation.tokens[0]}' closes nothing`);
  // A search for a place where something does not follow would always succeed, at the end.
  const anchor = /^[\\!@]/.test(tokens[0]) ? "^" : "";
  return new RegExp(anchor + pattern, ignoresCase ? "i" : "");
}
