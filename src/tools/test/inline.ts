// The messages that a test expects beside its code: `#[tt.Error`, and below it `^ text ]#` under the column.
import { lineAt, SpecError } from "./header.ts";

export interface InlineMessage {
  readonly kind: string;
  readonly line: number;
  readonly column: number;
  readonly text: string;
}

const KINDS = ["Error", "Warning", "Hint"];
/** In a line that is commented out, it opens nothing. */
const OPENING = /#\[\s*(?=tt\.)(?<!^[ \t]*# .*\s*)/gm;
/** A semicolon leads to another message for the same line. */
const MESSAGE = /tt\.(\w*)(\s*)\^[ \t]*([^]*?)\s*(?:(\]#)|;\s*(?=tt\.))/y;

export function inlineMessages(source: string): InlineMessage[] {
  const messages: InlineMessage[] = [];
  for (const opening of source.matchAll(OPENING)) {
    const line = lineAt(source, opening.index);
    MESSAGE.lastIndex = opening.index + opening[0].length;
    for (let isClosed = false; !isClosed;) {
      const match = MESSAGE.exec(source);
      if (!match) throw new SpecError("an inline message needs a '^' under its column, its text, and ']#'", line);
      const [, kind, gap, text, closing] = match;
      if (!KINDS.includes(kind)) throw new SpecError(`'tt.${kind}' should be tt.Error, tt.Warning or tt.Hint`, line);
      const caret = match.index + "tt.".length + kind.length + gap.length;
      messages.push({ kind, line, column: caret - source.lastIndexOf("\n", caret), text });
      isClosed = closing !== undefined;
    }
  }
  return messages;
}
