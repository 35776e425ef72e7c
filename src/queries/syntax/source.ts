// What happens to a file's bytes before the lexer sees them: encoding marks and source filters.
import { fail } from "../../ir/diagnostic.ts";
import { GeneralErrors } from "../../ir/messages/general.ts";
import { SyntaxErrors } from "../../ir/messages/syntax.ts";
import { applyFilters } from "./filters/pipeline.ts";

const MAX_FILE_MIB = 32;
const UTF8_MARK = "\xef\xbb\xbf";

export const withoutByteOrderMark = (text: string): string =>
  text.startsWith(UTF8_MARK) ? text.slice(UTF8_MARK.length) : text;

function looksLikeUtf16(text: string): boolean {
  if (text.startsWith("\xff\xfe") || text.startsWith("\xfe\xff")) return true;
  return (
    text.length >= 4 && (text[0] === "\0" ? text[1] !== "\0" && text[2] === "\0" : text[1] === "\0" && text[3] === "\0")
  );
}

/** Refuses what is no source or config file at all. */
export function requireText(text: string, anchor: string): void {
  const start = { anchor, line: 1, col: 0 };
  if (text.length > MAX_FILE_MIB * 2 ** 20) fail(start, GeneralErrors.Limit.fileSize(MAX_FILE_MIB));
  if (looksLikeUtf16(text)) fail(start, SyntaxErrors.Syntax.utf16());
}

export function prepareSource(text: string, anchor: string): string {
  requireText(text, anchor);
  const nul = text.indexOf("\0");
  if (nul >= 0) {
    const before = text.slice(0, nul).split(/\r\n|\r|\n/);
    fail({ anchor, line: before.length, col: before[before.length - 1].length }, SyntaxErrors.Syntax.nulByte());
  }
  return applyFilters(withoutByteOrderMark(text), anchor);
}
