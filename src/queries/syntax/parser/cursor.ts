// The parser's state, and its rules for indentation, doc comments and failure.
import { type Diagnostic, diagnosticAt, fail } from "../../../ir/diagnostic.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, NodeKind, type Pos } from "../../../ir/node.ts";
import type { Claim } from "../extents.ts";
import { advance } from "../lexer/lexer.ts";
import { SAME_LINE, Scanner } from "../lexer/scanner.ts";
import { isKeyword, Token } from "../lexer/token.ts";
import { draftLeaf, draftTree, emptyDraft } from "./drafts.ts";

/** How deep constructs may nest. It keeps every later walk of the tree within the stack. */
export const MAX_NESTING = 400;
/** How many operators or suffixes may follow each other, each of which deepens the tree. */
const MAX_CHAIN = 2000;

export interface ParseOptions {
  /** `-d:nimPreviewDotLikeOps`: an operator such as `.?` binds like the dot. */
  readonly dotLikeOperators?: boolean;
}

export class Cursor extends Scanner {
  /** The indentation of the enclosing block. */
  blockIndent = 0;
  depth = 0;
  inPragma = false;
  /** Inside `(a; b)`, where a semicolon ends the one-line body before it. */
  inParenthesizedList = false;
  /** Whether the statements being read become items, as those of a top-level `when` do. */
  atTopLevel = false;
  /** The top-level statement being read has had a syntax error. */
  isStatementFaulty = false;
  /** The last line of each statement that becomes an item. */
  readonly endLines = new Map<DraftTree, number>();
  readonly diagnostics: Diagnostic[] = [];

  readonly claims: Claim[] = [];

  constructor(
    text: string,
    readonly anchor: string,
    readonly options: ParseOptions,
    firstLine = 1,
  ) {
    super(text);
    this.currentLine = firstLine;
    advance(this);
  }

  next(): void {
    advance(this);
  }

  at(token: Token): boolean {
    return this.token === token;
  }

  /** Whether `token` comes next, on the line of the token before it. */
  atInline(token: Token): boolean {
    return this.token === token && this.indent === SAME_LINE;
  }

  /** Whether `token` comes next, on the same line or on a deeper one. */
  atContinuation(token: Token): boolean {
    return this.token === token && this.continues();
  }

  accept(token: Token): boolean {
    if (this.token !== token) return false;
    advance(this);
    return true;
  }

  expect(token: Token, spelling: string): void {
    if (this.token !== token) {
      const end = { anchor: this.anchor, line: this.currentLine, col: this.offset - this.lineStart };
      this.fail(SyntaxErrors.Syntax.tokenExpected(spelling, this.describe()), end);
    }
    advance(this);
  }

  pos(): Pos {
    return { anchor: this.anchor, line: this.line, col: this.col };
  }

  /** A node at the next token, ready for children. */
  open(kind: NodeKind): DraftTree {
    return draftTree(kind, this.pos(), []);
  }

  /** Notes that `node` includes the text between two offsets: by default, up to the last token passed. */
  claim(node: DraftTree, start: number, end = this.previousEnd): DraftTree {
    this.claims.push({ node, start, end });
    return node;
  }

  /** Passes the next token, which is a part of `node`. */
  pass(node: DraftTree): DraftTree {
    const { start } = this;
    advance(this);
    return this.claim(node, start);
  }

  /** A node at the next token, which is consumed. */
  take(kind: NodeKind): DraftTree {
    return this.pass(draftTree(kind, this.pos(), []));
  }

  takeLeaf(kind: NodeKind, value: bigint | number | string): DraftTree {
    return this.pass(draftLeaf(kind, this.pos(), value));
  }

  /** It needs no claim, as its text is its spelling. */
  takeIdent(): DraftTree {
    const node = draftLeaf(NodeKind.Ident, this.pos(), this.text);
    advance(this);
    return node;
  }

  /** Stands for a part that `owner` lacks. */
  absent(owner: DraftTree): DraftTree {
    return emptyDraft(owner.pos);
  }

  onSameLine(): boolean {
    return this.indent === SAME_LINE;
  }

  isDeeper(): boolean {
    return this.indent > this.blockIndent;
  }

  isAligned(): boolean {
    return this.indent === this.blockIndent;
  }

  /** The end of the file counts as aligned with a block at the margin, but is no entry of it. */
  atEntry(): boolean {
    return this.isAligned() && this.token !== Token.End;
  }

  continues(): boolean {
    return this.indent === SAME_LINE || this.indent > this.blockIndent;
  }

  staysInBlock(): boolean {
    return this.indent === SAME_LINE || this.indent >= this.blockIndent;
  }

  /** Opens a block at the next token. Gives the indentation to restore when it ends. */
  enterBlock(): number {
    const outer = this.blockIndent;
    this.blockIndent = this.indent;
    return outer;
  }

  /** Attaches a doc comment to `owner`, wherever it is indented. */
  anyComment(owner: DraftTree): void {
    if (this.token !== Token.Comment) return;
    const comment = (owner.comment ?? "") + this.text;
    if (comment !== "") owner.comment = comment;
    advance(this);
  }

  inlineComment(owner: DraftTree): void {
    if (this.token === Token.Comment && this.indent === SAME_LINE) this.anyComment(owner);
  }

  continuingComment(owner: DraftTree): void {
    if (this.token === Token.Comment && this.continues()) this.anyComment(owner);
  }

  /** The grammar's `optInd`: the construct goes on, on this line or a deeper one. */
  goOn(owner: DraftTree): void {
    if (this.token === Token.Comment) this.inlineComment(owner);
    if (this.indent !== SAME_LINE && this.indent <= this.blockIndent) this.failIndentation();
  }

  /** Consumes `token` if it comes next, after which the construct must go on. */
  acceptAndGoOn(token: Token, owner: DraftTree): boolean {
    if (this.token !== token) return false;
    advance(this);
    this.goOn(owner);
    return true;
  }

  /** The grammar's `optPar` and a closing bracket, which may be aligned with its block. */
  close(token: Token, spelling: string): void {
    if (!this.staysInBlock()) this.failIndentation();
    this.expect(token, spelling);
  }

  /** The grammar's `colcom`. */
  colon(owner: DraftTree): void {
    this.expect(Token.Colon, ":");
    this.inlineComment(owner);
  }

  requireSameLine(): void {
    if (this.indent !== SAME_LINE) this.failIndentation();
  }

  /** Counts one more level of nesting. The caller takes it off `depth` again. */
  descend(): void {
    if (++this.depth > MAX_NESTING) this.fail(SyntaxErrors.Syntax.nestedTooDeeply(MAX_NESTING));
  }

  checkChain(length: number): void {
    if (length > MAX_CHAIN) this.fail(SyntaxErrors.Syntax.chainTooLong(MAX_CHAIN));
  }

  spelling(): string {
    return this.source.slice(this.start, this.offset);
  }

  describe(): string {
    if (this.token === Token.End) return "[EOF]";
    if (this.token === Token.Comment) return this.text;
    if (this.token === Token.Literal && typeof this.literal === "string") return this.literal;
    return isKeyword(this.token) ? `keyword ${this.text}` : this.spelling();
  }

  warn(message: Message<"warning">): void {
    this.diagnostics.push(diagnosticAt(this.pos(), message));
  }

  /** Stops at the next token. If that is no token at all, the lexer knows better what is wrong. */
  fail(message: Message<"error">, pos: Pos = this.pos()): never {
    const complaint = this.complaint;
    if (!complaint) fail(pos, message);
    fail({ anchor: this.anchor, line: complaint.line, col: complaint.col }, complaint.message);
  }

  failIndentation(): never {
    this.fail(SyntaxErrors.Syntax.indentation());
  }

  failExpecting(what: "identifier" | "expression"): never {
    this.fail(SyntaxErrors.Syntax.operandExpected(what, this.describe()));
  }
}
