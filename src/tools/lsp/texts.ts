// Converts between the protocol's positions, which count UTF-16 units from 0, and the compiler's, which count bytes from 1.
import type { Location, Position, Range } from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import type { Place, Span } from "../../queries/ide/results.ts";
import { textOf } from "../disk.ts";

const BYTE_ORDER_MARK = "\ufeff";

export interface OpenFile {
  readonly uri: string;
  readonly text: string;
  readonly version: number;
}

const textOnDisk = (path: string): string => textOf(path, "utf8")?.replace(/^\ufeff/, "") ?? "";

/** The files at one moment. An answer is converted by the texts that its question saw. */
export class Texts {
  private readonly lines = new Map<string, readonly string[]>();

  /** `roots` gives, by its real path, each folder as the editor names it. */
  constructor(
    readonly open: Readonly<Record<string, OpenFile | undefined>>,
    private readonly roots: ReadonlyMap<string, string>,
  ) {}

  private lineOf(path: string, index: number): string {
    if (!this.lines.has(path)) this.lines.set(path, (this.open[path]?.text ?? textOnDisk(path)).split(/\r\n?|\n/));
    return this.lines.get(path)![index] ?? "";
  }

  uriOf(path: string): string {
    const [real = "", given = ""] = [...this.roots].find(([root]) => path.startsWith(`${root}/`)) ?? [];
    return this.open[path]?.uri ?? URI.file(given + path.slice(real.length)).toString();
  }

  place(file: string, { line, character }: Position): Place {
    const before = this.lineOf(file, line).slice(0, character);
    return { file, line: line + 1, column: Buffer.byteLength(line === 0 ? before.replace(/^\ufeff/, "") : before) + 1 };
  }

  position({ file, line, column }: Place): Position {
    const index = Math.max(0, line - 1);
    const text = this.lineOf(file, index);
    const skipped = index === 0 && text.startsWith(BYTE_ORDER_MARK) ? Buffer.byteLength(BYTE_ORDER_MARK) : 0;
    return { line: index, character: Buffer.from(text).toString("utf8", 0, skipped + column - 1).length };
  }

  range(span: Span): Range {
    return { start: this.position(span), end: this.position({ ...span, line: span.endLine, column: span.endColumn }) };
  }

  /** The word or character at a place, for a diagnostic that comes without a span. */
  wordAt(place: Place): Range {
    const start = this.position(place);
    const word = /^([\p{L}\w]+|.?)/u.exec(this.lineOf(place.file, start.line).slice(start.character))![0];
    return { start, end: { line: start.line, character: start.character + word.length } };
  }

  location(span: Span): Location {
    return { uri: this.uriOf(span.file), range: this.range(span) };
  }
}
