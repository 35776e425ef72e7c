// Gives a diagnostic its lines, spans and text edits: the form in which programs and editors receive it.
import type { Reader } from "../../engine/api.ts";
import type { Diagnostic, FailedCandidate, Fix, Note } from "../../ir/diagnostic.ts";
import { fromBytes } from "../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../ir/node.ts";
import { actualPath, type Roots } from "../../ir/roots.ts";
import { fileText } from "../../queries/catalog.ts";
import type { Extent } from "../../queries/syntax/extents.ts";
import { lineOfItem } from "../../queries/syntax/item-line.ts";
import { SourceMap } from "../../queries/syntax/source-map.ts";
import type { Place, Span } from "../../queries/ide/results.ts";
import { addImport, replacementsFor } from "./text-edits.ts";

export interface LocatedNote {
  readonly message: string;
  readonly place?: Place;
}

export interface LocatedFix {
  readonly title: string;
  /** In the order of the text. Empty if the place is not in a file as written. */
  readonly edits: readonly { readonly span: Span; readonly text: string }[];
}

export interface LocatedCandidate extends Pick<FailedCandidate, "signature" | "verdict" | "reason"> {
  readonly place?: Place;
  /** The parameter at fault, as `signature` spells it. */
  readonly parameter?: string;
  readonly argument?: Span;
}

export interface Report extends Pick<Diagnostic, "severity" | "code" | "message"> {
  readonly place?: Place;
  /** The construct at `place`, and then the argument that the best candidate refuses. */
  readonly spans: readonly Span[];
  readonly trail: readonly LocatedNote[];
  readonly notes: readonly LocatedNote[];
  readonly candidates: readonly LocatedCandidate[];
  readonly fixes: readonly LocatedFix[];
}

/** The files that diagnostics speak of. */
export interface Texts {
  /** The line in the file. */
  lineOf(pos: Pos): number;
  textOf(file: string): string | undefined;
}

export const textsOf = (reader: Reader): Texts => ({
  lineOf: (pos) => lineOfItem(reader, pos.anchor) + pos.line,
  textOf: (file) => reader.read(fileText, file),
});

/** Serves one state of the files, and parses each at most once. */
export class Locator {
  private readonly maps = new Map<string, SourceMap | undefined>();

  constructor(
    private readonly texts: Texts,
    private readonly roots: Roots,
  ) {}

  mapOf(file: string): SourceMap | undefined {
    if (!this.maps.has(file)) {
      const text = this.texts.textOf(file);
      this.maps.set(file, text === undefined ? undefined : new SourceMap(text));
    }
    return this.maps.get(file);
  }

  place(pos: Pos): Place | undefined {
    const file = actualPath(this.roots, fileOfAnchor(pos.anchor));
    return file === "" ? undefined : { file, line: this.texts.lineOf(pos), column: pos.col + 1 };
  }

  span(pos: Pos): Span | undefined {
    const place = this.place(pos);
    const map = place && this.mapOf(place.file);
    if (!map) return place && { ...place, endLine: place.line, endColumn: place.column };
    return spanOf(place.file, map, map.extentAt(map.offsetOf(place.line, pos.col)));
  }

  fix({ title, edit, needs }: Fix): LocatedFix {
    const place = edit && this.place(edit.pos);
    const map = place && this.mapOf(place.file);
    const at = map ? map.offsetOf(place.line, edit.pos.col) : 0;
    const replacements = map ? replacementsFor(map, at, edit) : [];
    if (needs && replacements.length > 0) replacements.unshift(...addImport(map!, at, needs));
    const edits = replacements.map((part) => ({ span: spanOf(place!.file, map!, part), text: fromBytes(part.text) }));
    return { title: fromBytes(title), edits };
  }

  /** Its texts are ordinary strings, not bytes. */
  report(diagnostic: Diagnostic): Report {
    const { severity, code, message, pos, trail = [], notes = [], candidates = [], fixes = [] } = diagnostic;
    const note = (part: Note): LocatedNote => ({ message: fromBytes(part.message), place: this.place(part.pos) });
    const located = candidates.map((candidate) => this.candidate(candidate));
    return {
      code,
      severity,
      message: fromBytes(message),
      place: this.place(pos),
      spans: [this.span(pos), located.at(0)?.argument].filter((span) => span !== undefined),
      trail: trail.map(note),
      notes: notes.map(note),
      candidates: located,
      fixes: fixes.map((fix) => this.fix(fix)),
    };
  }

  private candidate({ signature, pos, verdict, reason, marked, argument }: FailedCandidate): LocatedCandidate {
    return {
      signature: fromBytes(signature),
      place: this.place(pos),
      verdict,
      reason: fromBytes(reason),
      parameter: marked && fromBytes(signature.slice(...marked)),
      argument: argument && this.span(argument),
    };
  }
}

function spanOf(file: string, map: SourceMap, extent: Extent): Span {
  const [start, end] = [map.placeOf(extent.start), map.placeOf(extent.end)];
  return { file, line: start.line, column: start.col + 1, endLine: end.line, endColumn: end.col + 1 };
}
