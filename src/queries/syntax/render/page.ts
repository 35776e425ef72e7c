// Writes a document out, breaking lines and placing doc comments.
import { type Command, type Doc, type Hang, type ListItem, widthOf } from "./document.ts";

const PAGE_WIDTH = 80;
const STEP = 2;
const CONTINUATION = 4;
const COMMENT_COLUMN = 30;

class Page {
  private readonly chunks: string[] = [];
  private margin = 0;
  /** How full the line counts as, for breaking it. */
  private filled = 0;
  /** The column by which comments are placed. */
  private column = 0;
  /** White space is owed rather than written, so that none trails a line and breaks do not add up. */
  private owedBreak: number | undefined = undefined;
  private owedSpaces = 0;
  private waitingComments: string[] = [];

  text(): string {
    return this.chunks.join("");
  }

  print(doc: Doc): void {
    if (typeof doc === "string") return this.printWords(doc);
    switch (doc.shape) {
      case "sequence":
        for (const part of doc.parts) this.print(part);
        return;
      case "verbatim":
        return this.write(doc.text);
      case "command":
        return this.obey(doc.command);
      case "comment":
        this.waitingComments.push(doc.text);
        return;
      case "list":
        return this.printList(doc.items, doc.separator, this.hangColumn(doc.hang));
      case "operation": {
        const fits = this.filled + doc.width <= PAGE_WIDTH;
        this.print(doc.head);
        if (fits) this.space(1);
        else this.breakTo(this.margin + CONTINUATION);
        return this.print(doc.tail);
      }
    }
  }

  private writeOwedSpace(): void {
    if (this.owedBreak !== undefined) {
      this.chunks.push(`\n${" ".repeat(this.owedBreak)}`);
      this.filled = this.column = this.owedBreak;
    } else if (this.owedSpaces > 0) this.chunks.push(" ".repeat(this.owedSpaces));
    this.owedBreak = undefined;
    this.owedSpaces = 0;
  }

  private write(text: string): void {
    this.writeOwedSpace();
    this.chunks.push(text);
    this.filled += text.length;
    this.column += text.length;
  }

  private space(count: number): void {
    this.owedSpaces = count;
    this.filled += count;
    this.column += count;
  }

  private breakTo(column: number): void {
    this.owedBreak = this.filled = column;
    this.column = this.margin;
  }

  private printWords(words: string): void {
    const core = words.trim();
    if (words.startsWith(" ")) this.space(1);
    if (core === "") return;
    this.write(core);
    if (words.endsWith(" ")) this.space(1);
  }

  private obey(command: Command): void {
    switch (command) {
      case "line":
        return this.breakTo(this.margin);
      case "paragraph":
        this.owedBreak ??= 0;
        this.writeOwedSpace();
        this.owedBreak = this.filled = this.margin;
        return;
      case "indent":
        this.owedBreak = this.filled = this.margin += STEP;
        return;
      case "outdent":
        this.margin -= STEP;
        if (this.owedBreak === undefined || this.owedBreak <= STEP) return;
        this.owedBreak -= STEP;
        this.filled -= STEP;
        return;
      case "comments":
        for (const comment of this.waitingComments) this.printComment(comment);
        this.waitingComments = [];
    }
  }

  private hangColumn(hang: Hang): number {
    if (hang === "first-item") return this.filled > PAGE_WIDTH / 2 ? this.margin + CONTINUATION : this.filled;
    return hang === "one-step" ? this.margin + STEP : this.margin;
  }

  /** An item moves to the next line only if it would fit there. */
  private printList(items: readonly ListItem[], separator: string, hang: number): void {
    items.forEach(({ doc, hasComment }, index) => {
      const isLast = index === items.length - 1;
      const width = widthOf(doc) + (isLast ? 0 : 1);
      if (this.filled + width > PAGE_WIDTH && hang + width < PAGE_WIDTH) this.breakTo(hang);
      const written = this.chunks.length;
      this.print(doc);
      if (isLast) return;
      if (this.chunks.length > written) this.printWords(separator);
      if (!hasComment) return;
      this.obey("comments");
      this.breakTo(hang);
    });
  }

  /** A comment after code moves out to the comment column, if its closed lines fit there. */
  private alignComment(rows: readonly string[]): void {
    const before = this.chunks.at(-1);
    if (this.owedBreak !== undefined || before === undefined) return;
    const gap = before.endsWith(" ") ? 0 : 1;
    if (gap > 0) this.space(gap);
    const fits = rows.slice(0, -1).every((row) => COMMENT_COLUMN + row.length <= PAGE_WIDTH);
    if (this.column >= COMMENT_COLUMN || !fits) return;
    this.space(COMMENT_COLUMN - this.column);
    this.column -= gap;
  }

  private printComment(comment: string): void {
    const rows = comment.split(/\r\n|\r|\n/);
    this.alignComment(rows);
    const start = this.column;
    const mayWrap = comment.length < 2 || comment[1] === " ";
    rows.forEach((row, index) => {
      if (index > 0) this.breakTo(start);
      let text = "";
      for (const piece of mayWrap ? row.split(/([ \t]+)/) : [row]) {
        if (mayWrap && /^[^ \t]/.test(piece) && this.column + piece.length > PAGE_WIDTH) {
          this.write(`## ${text}`);
          this.breakTo(start);
          text = "";
        }
        text += piece;
      }
      this.write(`## ${text}`);
    });
    this.breakTo(this.margin);
  }
}

export function printDocument(doc: Doc): string {
  const page = new Page();
  page.print(doc);
  return page.text();
}
