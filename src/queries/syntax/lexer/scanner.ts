// The lexer's state: a place in the text, and the one token of lookahead as plain fields.
import type { Message } from "../../../ir/messages/catalogue.ts";
import { NodeFlag, NodeKind } from "../../../ir/node.ts";
import { Char } from "./characters.ts";
import { Token } from "./token.ts";

/** The `indent` of a token that is not the first on its line. */
export const SAME_LINE = -1;

export interface Complaint {
  readonly message: Message<"error">;
  readonly line: number;
  readonly col: number;
}

export class Scanner {
  /** The text with a NUL after it, so that no scan runs past the end. */
  readonly source: string;
  /** The next character to read, with the number and the first offset of its line. */
  offset = 0;
  currentLine = 1;
  lineStart = 0;
  /** The indentation of the line that holds the token. */
  lineIndent = 0;

  token: Token = Token.End;
  start = 0;
  line = 1;
  col = 0;
  indent = SAME_LINE;
  spaceBefore = false;
  /** A name's or operator's spelling, or a comment's text. */
  text = "";
  literalKind: NodeKind = NodeKind.Empty;
  literal: bigint | number | string = "";
  literalBase: NodeFlag = NodeFlag.None;
  /** Why the token is `Invalid`. */
  complaint: Complaint | undefined = undefined;
  /** Where the token before this one ended. */
  previousEnd = 0;
  previousLine = 1;

  constructor(text: string) {
    this.source = `${text}\0`;
  }

  /** Notes the first fault in the token being read. Scanning goes on to the token's end. */
  complain(message: Message<"error">, offset: number): void {
    this.complaint ??= { message, line: this.currentLine, col: Math.max(0, offset - this.lineStart) };
  }

  /** Steps over the LF, CR or CR LF at `offset`, and gives the offset of the next line. */
  passLineEnd(offset: number): number {
    const isPair =
      this.source.charCodeAt(offset) === Char.Return && this.source.charCodeAt(offset + 1) === Char.LineFeed;
    this.currentLine++;
    return (this.lineStart = offset + (isPair ? 2 : 1));
  }

  passSpaces(offset: number): number {
    let end = offset;
    while (this.source.charCodeAt(end) === Char.Space) end++;
    return end;
  }

  /** The offset of the end of the line that holds `offset`. */
  findLineEnd(offset: number): number {
    const source = this.source;
    for (let end = offset; ; end++) {
      const code = source.charCodeAt(end);
      if (code <= Char.Return && (code === Char.LineFeed || code === Char.Return || code === Char.Nul)) return end;
    }
  }

  setLiteral(kind: NodeKind, value: bigint | number | string, end: number): Token {
    this.literalKind = kind;
    this.literal = value;
    this.literalBase = NodeFlag.None;
    this.offset = end;
    return Token.Literal;
  }
}
