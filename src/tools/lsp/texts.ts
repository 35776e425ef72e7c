// Converts between the protocol's positions, which count UTF-16 units from 0, and the compiler's, which count bytes from 1.
import { isUtf8 } from "node:buffer";
import type { Location, Position, Range } from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import type { Place, Span } from "../../queries/ide/results.ts";
import { withoutByteOrderMark } from "../../queries/syntax/source.ts";
import { textOf } from "../host/disk.ts";

const BYTE_ORDER_MARK = "\ufeff";

export interface OpenFile {
  readonly uri: string;
  readonly text: string;
  readonly version: number;
}

/** A text as the editor has it, or will once it opens the file. */
interface Decoded {
  readonly lines: readonly string[];
  readonly encoding: "utf8" | "latin1";
}

const decoded = (text: string, encoding: Decoded["encoding"]): Decoded => ({ lines: text.split(/\r\n?|\n/), encoding });

/** What is not UTF-8 counts as one character a byte. */
function decodedFromDisk(path: string): Decoded {
  const bytes = Buffer.from(withoutByteOrderMark(textOf(path, "latin1") ?? ""), "latin1");
  const encoding = isUtf8(bytes) ? "utf8" : "latin1";
  return decoded(bytes.toString(encoding), encoding);
}

/** The files at one moment. An answer is converted by the texts that its question saw. */
export class Texts {
  private readonly texts = new Map<string, Decoded>();

  /** `roots` gives, by its real path, each folder as the editor names it. */
  constructor(
    readonly open: Readonly<Record<string, OpenFile | undefined>>,
    private readonly roots: ReadonlyMap<string, string>,
  ) {}

  private textOf(path: string): Decoded {
    const open = this.open[path];
    if (!this.texts.has(path)) this.texts.set(path, open ? decoded(open.text, "utf8") : decodedFromDisk(path));
    return this.texts.get(path)!;
  }

  private lineOf(path: string, index: number): string {
    return this.textOf(path).lines[index] ?? "";
  }

  /** Whether an editor that reads the file as UTF-8 anyway, with a stand-in for each bad byte, finds the same column. */
  isUnambiguous({ file, line, column }: Place): boolean {
    const before = this.lineOf(file, line - 1).slice(0, column - 1);
    return this.textOf(file).encoding === "utf8" || Buffer.from(before, "latin1").toString().length === before.length;
  }

  uriOf(path: string): string {
    const [real = "", given = ""] = [...this.roots].find(([root]) => path.startsWith(`${root}/`)) ?? [];
    return this.open[path]?.uri ?? URI.file(given + path.slice(real.length)).toString();
  }

  place(file: string, { line, character }: Position): Place {
    const before = this.lineOf(file, line).slice(0, character);
    const bytes = Buffer.byteLength(line === 0 ? before.replace(/^\ufeff/, "") : before, this.textOf(file).encoding);
    return { file, line: line + 1, column: bytes + 1 };
  }

  position({ file, line, column }: Place): Position {
    const index = Math.max(0, line - 1);
    const text = this.lineOf(file, index);
    const skipped = index === 0 && text.startsWith(BYTE_ORDER_MARK) ? Buffer.byteLength(BYTE_ORDER_MARK) : 0;
    const { encoding } = this.textOf(file);
    return { line: index, character: Buffer.from(text, encoding).toString(encoding, 0, skipped + column - 1).length };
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
