// Reads the `nim.cfg` format: assignments, `@if` conditions and the directives that touch the environment.
import { fail } from "../../../ir/diagnostic.ts";
import { foldStyle, fromBytes } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";
import { isLineEnd } from "../../syntax/lexer/characters.ts";
import { passBlockComment, scanDocComment } from "../../syntax/lexer/comments.ts";
import { Scanner } from "../../syntax/lexer/scanner.ts";
import { scanString } from "../../syntax/lexer/strings.ts";
import { requireText, withoutByteOrderMark } from "../../syntax/source.ts";
import type { Switch } from "./options.ts";
import { interpolate } from "./paths.ts";

/** What a config file can ask and do. Each entry takes effect before the next is read. */
export interface CfgHost {
  isDefined(symbol: string): boolean;
  /** A config variable, or else one of the environment. */
  variable(name: string): string;
  getEnv(name: string): string;
  putEnv(name: string, value: string): void;
  write(text: string, pos: Pos): void;
  apply(entry: Switch, pos: Pos): void;
}

interface Token {
  readonly kind: "value" | "sign" | "end";
  readonly text: string;
  readonly pos: Pos;
}

const MAX_NESTING = 400;

/** Spaces or a line comment; a dotted number such as `1.2.3`, or a word; or else a sign. */
const PLAIN = /([ \t\v\f]+|#.*)|(\d+(?:\.\d+)+|[\w\x80-\xff]+)|%=|--|[^]/y;

/** Reads the token at `start`, unless that is white space or a comment. Strings and comments are those of Nim source. */
function scan(s: Scanner): Omit<Token, "pos"> | undefined {
  const { source, start } = s;
  const isRaw = /^[rR]"/.test(source.slice(start, start + 2));
  if (isRaw || source[start] === '"') {
    scanString(s, isRaw ? start + 1 : start, isRaw);
    return { kind: "value", text: String(s.literal) };
  }
  if (isLineEnd(source.charCodeAt(start))) s.offset = s.passLineEnd(start);
  else if (source.startsWith("##[", start)) scanDocComment(s);
  else if (source.startsWith("#[", start)) s.offset = passBlockComment(s, start);
  else {
    PLAIN.lastIndex = start;
    const [text, blank, word] = PLAIN.exec(source)!;
    s.offset += text.length;
    if (blank === undefined) return { kind: word === undefined ? "sign" : "value", text };
  }
  return undefined;
}

function tokenize(anchor: string, text: string): Token[] {
  const s = new Scanner(text);
  const tokens: Token[] = [];
  for (;;) {
    s.start = s.offset;
    const pos = { anchor, line: s.currentLine, col: s.start - s.lineStart };
    if (s.start >= text.length) return [...tokens, { kind: "end", text: "the end of the file", pos }];
    const token = scan(s);
    if (s.complaint) fail({ anchor, line: s.complaint.line, col: s.complaint.col }, s.complaint.message);
    if (token) tokens.push({ ...token, pos });
  }
}

class CfgReader {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly host: CfgHost,
  ) {}

  file(): void {
    this.section(true);
    if (this.next.kind !== "end") fail(this.next.pos, "expected @if");
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private take(text: string, kind: Token["kind"] = "sign"): boolean {
    const found = this.next.kind === kind && this.next.text === text;
    if (found) this.at++;
    return found;
  }

  private nested<T>(read: () => T): T {
    if (++this.depth > MAX_NESTING)
      fail(this.next.pos, `conditions are nested more than ${MAX_NESTING} levels deep`, "Limit");
    const result = read();
    this.depth--;
    return result;
  }

  private value(): string {
    const token = this.next;
    if (token.kind !== "value") fail(token.pos, `expected identifier, but got: ${token.text}`);
    this.at++;
    return fromBytes(token.text);
  }

  private directive(): string | undefined {
    return this.next.kind === "sign" && this.next.text === "@" ? foldStyle(this.tokens[this.at + 1].text) : undefined;
  }

  /** Reads up to the `@elif`, `@else` or `@end` that closes it. A section that is not live need not parse. */
  private section(live: boolean): void {
    while (this.next.kind !== "end") {
      const directive = this.directive();
      if (directive === "elif" || directive === "else" || directive === "end") return;
      if (directive === "if") this.nested(() => this.conditional(live));
      else if (!live) this.at++;
      else if (directive === undefined) this.assignment();
      else this.command(directive);
    }
  }

  private conditional(live: boolean): void {
    const { pos } = this.next;
    let open = live;
    for (let directive = this.directive(); directive !== "end"; directive = this.directive()) {
      if (directive === undefined) fail(pos, "expected @end");
      this.at += 2;
      const chosen = (directive === "else" || this.disjunction()) && open;
      this.take(":");
      this.section(chosen);
      open &&= !chosen;
    }
    this.at += 2;
  }

  private disjunction(): boolean {
    let holds = this.conjunction();
    while (this.take("or", "value")) holds = this.conjunction() || holds;
    return holds;
  }

  private conjunction(): boolean {
    let holds = this.condition();
    while (this.take("and", "value")) holds = this.condition() && holds;
    return holds;
  }

  private condition(): boolean {
    if (this.take("not", "value")) return !this.nested(() => this.condition());
    if (!this.take("(")) return this.host.isDefined(this.value());
    const holds = this.nested(() => this.disjunction());
    if (!this.take(")")) fail(this.next.pos, "expected closing ')'");
    return holds;
  }

  private command(directive: string): void {
    const { pos } = this.next;
    if (!["write", "putenv", "prependenv", "appendenv"].includes(directive)) {
      fail(pos, `invalid directive: '${this.tokens[this.at + 1].text}'`);
    }
    this.at += 2;
    const first = this.value();
    if (directive === "write") return this.host.write(this.expand(first), pos);
    const before = directive === "appendenv" ? this.host.getEnv(first) : "";
    const after = directive === "prependenv" ? this.host.getEnv(first) : "";
    this.host.putEnv(first, before + this.value() + after);
  }

  private expand(text: string): string {
    return interpolate(text, (name) => this.host.variable(name));
  }

  private assignment(): void {
    if (!this.take("--")) this.take("-");
    const { pos } = this.next;
    let name = this.value();
    while (this.take(".")) name += `.${this.value()}`;
    const parts: string[] = [];
    if (this.take("[")) {
      parts.push(this.value());
      if (!this.take("]")) fail(this.next.pos, "expected closing ']'");
    }
    const expands = this.take("%=");
    if (expands || this.take(":") || this.take("=")) parts.push(this.assigned());
    const value = parts.join(":");
    this.host.apply({ name, value: expands ? this.expand(value) : value }, pos);
  }

  private assigned(): string {
    let value = this.value();
    const separator = this.next.text;
    if (this.take(":") || this.take("=")) value += separator + this.value();
    while (this.take("&")) value += this.value();
    return value;
  }
}

/** `text` is the file's bytes. Throws `CompileError` at the first mistake. */
export function readCfg(file: string, text: string, host: CfgHost): void {
  const anchor = `${file}#`;
  requireText(text, anchor);
  new CfgReader(tokenize(anchor, withoutByteOrderMark(text)), host).file();
}
