// What the pieces of prose on one page share while they are parsed and rendered.
import type { Message } from "../../../ir/messages/catalogue.ts";
import type { Example, Place } from "../model.ts";

export interface Heading {
  readonly level: number;
  readonly text: string;
  readonly anchor: string;
}

/** What prose may ask of the page that holds it. */
export interface Host {
  /** The address of a symbol or of another page's heading. */
  resolve(reference: string): string | undefined;
  /** A file's text. */
  read(file: string): string | undefined;
  importIndex(file: string, from: Place): void;
  warn(place: Place, message: Message<"warning">): void;
}

export type Snippet = Omit<Example, "id" | "module">;

export const labelKey = (label: string): string => label.trim().replace(/\s+/g, " ").toLowerCase();

export class Notes {
  /** The place of line 0 of the text being parsed. */
  origin: Place = { file: "", line: 1 };
  /** In reStructuredText, indentation defines a term or quotes, and never makes code. */
  isRst = false;
  /** The files being included. */
  readonly including: string[] = [];
  readonly headings: Heading[] = [];
  /** Addresses by `labelKey`: headings, and targets that the text declares. */
  readonly labels = new Map<string, string>();
  /** What each footnote shows, by its label. */
  readonly footnotes = new Map<string, { readonly mark: string; readonly anchor: string }>();
  readonly snippets: Snippet[] = [];
  /** The characters that underline headings, in the order of their first use. */
  readonly underlines = ["=", "-"];
  /** How many footnotes without a label have been defined, and referred to. */
  readonly unnamed = { defined: 0, used: 0 };
  title: string | undefined;

  constructor(
    readonly host: Host,
    /** The anchors that the page has given out. */
    private readonly anchors: Set<string>,
  ) {}

  placeOf(line: number): Place {
    return { file: this.origin.file, line: this.origin.line + line };
  }

  newAnchor(text: string): string {
    const plain =
      text
        .toLowerCase()
        .replace(/[^\p{L}\d]+/gu, "-")
        .replace(/^-|-$/g, "") || "section";
    let anchor = plain;
    for (let count = 2; this.anchors.has(anchor); count++) anchor = `${plain}-${count}`;
    this.anchors.add(anchor);
    return anchor;
  }
}
