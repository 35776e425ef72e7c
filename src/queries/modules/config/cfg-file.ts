// Reads the `nim.cfg` format: assignments, `@if` conditions and the directives that touch the environment.
import { fail } from "../../../ir/diagnostic.ts";
import { ConfigErrors } from "../../../ir/messages/config.ts";
import { GeneralErrors } from "../../../ir/messages/general.ts";
import { foldStyle } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";
import { isLineEnd } from "../../syntax/lexer/characters.ts";
import { passBlockComment, scanDocComment } from "../../syntax/lexer/comments.ts";
import { Scanner } from "../../syntax/lexer/scanner.ts";
import { scanString } from "../../syntax/lexer/strings.ts";
import { requireText, withoutByteOrderMark } from "../../syntax/source.ts";
import { decodeLosslessly } from "./lossless-text.ts";
import type { Switch } from "./options.ts";
import { interpolate } from "./paths.ts";

/** What a config file can ask and do. */
export interface CfgHost {
  isDefined(symbol: string): boolean;
  /** A config variable, or else one of the environment. */
  variable(name: string): string | undefined;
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

/** Spaces or a line comment; a negative or dotted number such as `1.2.3`, or a word; or else a sign. */
const PLAIN = /([ \t\v\f]+|#.*)|((?<=\s)-\d+|\d+(?:\.\d+)+|[\w\x80-\xff]+)|%=|--|[^]/y;
const INTEGER = /^(\d[\d_]*|0[xX][\da-fA-F][\da-fA-F_]*|0o[0-7][0-7_]*|0[bB][01][01_]*)$/;

/** An integer stands for its value, so `0x10` is `16`. */
const spelling = (word: string): string => (INTEGER.test(word) ? String(BigInt(word.replaceAll("_", ""))) : word);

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
    if (blank === undefined) return { kind: word === undefined ? "sign" : "value", text: spelling(text) };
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

abstract class Cursor {
  protected abstract peek(): Token;
  protected abstract advance(): void;

  protected take(text: string, kind: Token["kind"] = "sign"): boolean {
    const found = this.peek().kind === kind && this.peek().text === text;
    if (found) this.advance();
    return found;
  }

  protected value(): string {
    const token = this.peek();
    if (token.kind !== "value") fail(token.pos, ConfigErrors.ConfigNameExpected(token.text));
    this.advance();
    return decodeLosslessly(token.text);
  }
}

/** Hands out tokens one by one, and obeys the directives between them, which may stand anywhere. */
class Directives extends Cursor {
  private at = 0;
  private depth = 0;
  /** The `@if` of each branch that is being read. */
  private readonly open: Pos[] = [];

  constructor(
    private readonly tokens: readonly Token[],
    private readonly host: CfgHost,
  ) {
    super();
  }

  protected peek(): Token {
    return this.tokens[this.at];
  }

  protected advance(): void {
    this.at++;
  }

  /** The next token that is live. */
  next(): Token {
    for (let directive = this.directive(); directive !== undefined; directive = this.directive()) this.obey(directive);
    const token = this.peek();
    if (token.kind !== "end") this.at++;
    else if (this.open.length > 0) fail(this.open.at(-1)!, ConfigErrors.ConfigEndExpected());
    return token;
  }

  private directive(): string | undefined {
    const { kind, text } = this.peek();
    return kind === "sign" && text === "@" ? foldStyle(this.tokens[this.at + 1].text) : undefined;
  }

  private obey(directive: string): void {
    const { pos } = this.peek();
    if (directive === "if") return this.chooseBranch(pos);
    if (!["elif", "else", "end"].includes(directive)) return this.command(directive, pos);
    const opening = this.open.pop() ?? fail(pos, ConfigErrors.ConfigIfExpected());
    while (this.directive() !== "end") {
      this.at += 2;
      this.skipBranch(opening);
    }
    this.at += 2;
  }

  /** Moves into the first branch whose condition holds, or else past the `@end`. */
  private chooseBranch(pos: Pos): void {
    for (let directive = this.directive(); directive !== "end"; directive = this.directive()) {
      this.at += 2;
      const holds = directive === "else" || this.disjunction();
      this.take(":");
      if (holds) return this.requireDepth(this.open.push(pos));
      this.skipBranch(pos);
    }
    this.at += 2;
  }

  /** Moves to the `@elif`, `@else` or `@end` that closes a branch. What it passes need not parse. */
  private skipBranch(opening: Pos): void {
    for (let inner = 0; this.peek().kind !== "end"; this.at++) {
      const directive = this.directive();
      if (inner === 0 && (directive === "elif" || directive === "else" || directive === "end")) return;
      if (directive === "if") this.requireDepth(this.open.length + ++inner);
      if (directive === "end") inner--;
    }
    fail(opening, ConfigErrors.ConfigEndExpected());
  }

  private requireDepth(depth: number): void {
    if (depth > MAX_NESTING) fail(this.peek().pos, GeneralErrors.Limit.conditionDepth(MAX_NESTING));
  }

  private nested(read: () => boolean): boolean {
    this.requireDepth(++this.depth);
    const holds = read();
    this.depth--;
    return holds;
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
    if (!this.take(")")) fail(this.peek().pos, ConfigErrors.ConfigUnclosedParenthesis());
    return holds;
  }

  private command(directive: string, pos: Pos): void {
    const { host } = this;
    if (!["write", "putenv", "prependenv", "appendenv"].includes(directive))
      fail(pos, ConfigErrors.UnknownDirective(this.tokens[this.at + 1].text));
    this.at += 2;
    const first = this.value();
    const shown = (name: string): string => host.variable(name) ?? `$${name}`;
    if (directive === "write") return host.write(interpolate(first, shown), pos);
    const before = directive === "appendenv" ? host.getEnv(first) : "";
    const after = directive === "prependenv" ? host.getEnv(first) : "";
    host.putEnv(first, before + this.value() + after);
  }
}

/** As in Nim, it reads one token ahead: a directive right after an assignment is obeyed before that takes effect. */
class Assignments extends Cursor {
  private ahead: Token;

  constructor(
    private readonly source: Directives,
    private readonly host: CfgHost,
  ) {
    super();
    this.ahead = source.next();
  }

  protected peek(): Token {
    return this.ahead;
  }

  protected advance(): void {
    this.ahead = this.source.next();
  }

  applyAll(): void {
    while (this.ahead.kind !== "end") this.assignment();
  }

  private assignment(): void {
    if (!this.take("--")) this.take("-");
    const { pos } = this.ahead;
    let name = this.value();
    while (this.take(".")) name += `.${this.value()}`;
    const parts: string[] = [];
    if (this.take("[")) {
      parts.push(this.value());
      if (!this.take("]")) fail(this.ahead.pos, ConfigErrors.ConfigUnclosedBracket());
    }
    const expands = this.take("%=");
    if (expands || this.take(":") || this.take("=")) parts.push(this.assigned());
    const text = parts.join(":");
    const value = expands ? interpolate(text, (variable) => this.host.variable(variable) ?? "") : text;
    this.host.apply({ name, value }, pos);
  }

  private assigned(): string {
    let value = this.value();
    const separator = this.ahead.text;
    if (this.take(":") || this.take("=")) value += separator + this.value();
    while (this.take("&")) value += this.value();
    return value;
  }
}

/** `text` is the file's bytes. Throws `CompileError` at the first mistake. */
export function readCfg(file: string, text: string, host: CfgHost): void {
  const anchor = `${file}#`;
  requireText(text, anchor);
  new Assignments(new Directives(tokenize(anchor, withoutByteOrderMark(text)), host), host).applyAll();
}
