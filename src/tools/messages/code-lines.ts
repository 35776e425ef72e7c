// A file's lines with their strings and comments blanked out. This reads any text, also one that does not parse.
import { withoutByteOrderMark } from "../../queries/syntax/source.ts";

const PROSE =
  /##?\[[^]*?\]#|#.*|"""[^]*?"""|(?<=\w)"[^"\r\n]*"|"(?:\\.|[^"\\\r\n])*"?|(?<!\w)'(?:\\.[^'\r\n]*|[^'\r\n])'/g;
const CONTINUATION = /^([\s)\]}]|(elif|else|of|except|finally|do)\b|$)/;
const LINE_BREAK = /\r\n?|\n/;

const blanked = (prose: string): string =>
  prose[0] === "#" ? prose.replace(/[^\r\n]/g, " ") : prose.replace(/(?<!^)[^\r\n](?!$)/g, "_");

/** Lines count from 1. */
export class CodeLines {
  readonly text: string;
  private readonly written: readonly string[];
  private readonly masked: readonly string[];

  constructor(bytes: string) {
    this.text = withoutByteOrderMark(bytes);
    this.written = this.text.split(LINE_BREAK);
    this.masked = this.text
      .replace(PROSE, blanked)
      .split(LINE_BREAK)
      .map((line) => line.trimEnd());
  }

  get count(): number {
    return this.written.length;
  }

  writtenAt(line: number): string {
    return this.written[line - 1] ?? "";
  }

  /** With the same columns as the written line. A string keeps its quotes. */
  codeAt(line: number): string {
    return this.masked[line - 1] ?? "";
  }

  indentAt(line: number): number {
    return this.codeAt(line).search(/\S|$/);
  }

  /** The nearest earlier line that has code, or 0. */
  before(line: number): number {
    let earlier = Math.min(line - 1, this.count);
    while (earlier > 0 && this.codeAt(earlier) === "") earlier--;
    return earlier;
  }

  /** The lines with code of the top-level statement that holds this one. */
  statementAt(line: number): number[] {
    let [first, last] = [line, line];
    while (first > 1 && CONTINUATION.test(this.codeAt(first))) first--;
    while (last < this.count && CONTINUATION.test(this.codeAt(last + 1))) last++;
    return Array.from({ length: last - first + 1 }, (_, index) => first + index).filter((each) => this.codeAt(each));
  }
}

/** An error's place in its file. */
export interface Spot {
  readonly lines: CodeLines;
  readonly line: number;
  readonly col: number;
  /** The anchor under which lines are the file's own. */
  readonly anchor: string;
}

/** The name at a spot, or after the dot there. */
export const nameAt = ({ lines, line, col }: Spot): string =>
  /^\.?([\w\x80-\xff]*)/.exec(lines.codeAt(line).slice(col))![1];

/** Whether a spot is the start or the end of its line's first token. What is missing there is missing on the line above. */
export const isAtLineStart = ({ lines, line, col }: Spot): boolean =>
  /^\s*(\w*|\W|"_*")$/.test(lines.codeAt(line).slice(0, col));
