// Applies the edits of a fix to a text of one byte a character.
import type { TextEdit } from "../../src/api.ts";

/** `edits` are in the order of the text. */
export function withEdits(text: string, edits: readonly TextEdit[]): string {
  const lines = text.split(/(?<=\n)/);
  const offset = (line: number, column: number) => lines.slice(0, line - 1).join("").length + column - 1;
  return edits.reduceRight(
    (whole, { span, text: part }) =>
      whole.slice(0, offset(span.line, span.column)) + part + whole.slice(offset(span.endLine, span.endColumn)),
    text,
  );
}
