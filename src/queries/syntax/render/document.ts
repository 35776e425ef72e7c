// Documents: what a tree looks like as text, before lines are broken. Each knows its width on a single line.

/** Where the lines that continue a list start. */
export type Hang = "first-item" | "one-step" | "margin";

export type Command =
  /** Ends the line, unless it has just ended. */
  | "line"
  /** Ends the line, and leaves an empty one if another follows. */
  | "paragraph"
  | "indent"
  | "outdent"
  /** Writes the doc comments that have been waiting. */
  | "comments";

export interface ListItem {
  readonly doc: Doc;
  /** A comment in an item ends the line after it. */
  readonly hasComment: boolean;
}

type Shape =
  | { readonly shape: "sequence"; readonly parts: readonly Doc[] }
  | { readonly shape: "verbatim"; readonly text: string }
  | { readonly shape: "command"; readonly command: Command }
  | { readonly shape: "comment"; readonly text: string }
  | { readonly shape: "list"; readonly items: readonly ListItem[]; readonly separator: string; readonly hang: Hang }
  /** `head`, then `tail` after a space, or on a new line if the whole does not fit. */
  | { readonly shape: "operation"; readonly head: Doc; readonly tail: Doc };

/** In a plain string, a space at the end is written only if more follows on its line. */
export type Doc = string | (Shape & { readonly width: number });

/** The width of what never fits on a line. */
export const TALL = Infinity;

export const widthOf = (doc: Doc): number => (typeof doc === "string" ? doc.length : doc.width);

export function sequence(parts: readonly Doc[]): Doc {
  let width = 0;
  for (const part of parts) width += widthOf(part);
  return { shape: "sequence", parts, width };
}

export const join = (...parts: Doc[]): Doc => sequence(parts);

/** Nim's line breaking goes by an estimate, which for some constructs is not their printed width. */
export const measuredAs = (width: number, ...parts: Doc[]): Doc => ({ shape: "sequence", parts, width });
export const unmeasured = (...parts: Doc[]): Doc => measuredAs(0, ...parts);
export const tall = (...parts: Doc[]): Doc => measuredAs(TALL, ...parts);

export const verbatim = (text: string, width = text.length): Doc => ({ shape: "verbatim", text, width });

const command = (name: Command): Doc => ({ shape: "command", command: name, width: 0 });
export const LINE = command("line");
export const PARAGRAPH = command("paragraph");
export const COMMENTS = command("comments");

export const indented = (...parts: Doc[]): Doc => join(command("indent"), ...parts, command("outdent"));

/** Each of `docs` on its own line, followed by its comments. */
export const lines = (docs: readonly Doc[]): Doc => sequence(docs.map((doc) => join(LINE, doc, COMMENTS)));
