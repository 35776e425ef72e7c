// Sends the programs' diagnostics to the editor, file by file, and offers their fixes.
import {
  type Connection,
  type Diagnostic as Shown,
  DiagnosticSeverity,
  DiagnosticTag,
  type Position,
  type Range,
} from "vscode-languageserver/node";
import type { Diagnostic, Fix, Note } from "../../api.ts";
import type { CheckedProgram } from "./checked-program.ts";
import type { Client } from "./client.ts";
import type { Texts } from "./texts.ts";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  hint: DiagnosticSeverity.Hint,
};
const TAGS: Readonly<Record<string, DiagnosticTag[]>> = {
  Deprecated: [DiagnosticTag.Deprecated],
  UnusedImport: [DiagnosticTag.Unnecessary],
  XDeclaredButNotUsed: [DiagnosticTag.Unnecessary],
  UnreachableCode: [DiagnosticTag.Unnecessary],
};

interface Entry {
  readonly file: string;
  readonly shown: Shown;
  readonly fixes: readonly Fix[];
}

/** An error in a generic or template of the library is shown at the last of the user's own lines that led to it. */
function entryOf(client: Client, texts: Texts, { main, libDir }: CheckedProgram, diagnostic: Diagnostic): Entry {
  const { severity, code, message, span, trail, notes, fixes } = diagnostic;
  const isOwn = ({ place }: Note): boolean =>
    place !== undefined && (libDir === "" || !place.file.startsWith(`${libDir}/`));
  const caller = isOwn(diagnostic) ? undefined : trail.findLast(isOwn);
  const place = caller?.place ?? diagnostic.place ?? { file: main, line: 1, column: 1 };
  const hasSpan = !caller && span !== undefined && (span.endLine > span.line || span.endColumn > span.column);
  const related = [...notes, ...(caller ? [diagnostic] : []), ...trail.filter((note) => note !== caller).reverse()];
  const shown = {
    range: hasSpan ? texts.range(span) : texts.wordAt(place),
    severity: SEVERITIES[severity],
    code,
    source: "nimq",
    message: [message, ...notes.map((note) => note.message)].join("\n"),
    tags: TAGS[code],
    relatedInformation: related.flatMap((note) =>
      note.place
        ? [{ message: note.message, location: { uri: texts.uriOf(note.place.file), range: texts.wordAt(note.place) } }]
        : [],
    ),
  };
  return { file: place.file, shown: client.diagnostic(shown), fixes };
}

const isUpTo = (a: Position, b: Position): boolean =>
  a.line < b.line || (a.line === b.line && a.character <= b.character);

export class Publisher {
  /** By file: what the editor was last sent. */
  private readonly sent = new Map<string, { readonly uri: string; readonly content: string }>();
  /** The conversions of the last round, by the JSON of the diagnostic. Most are the same after a keystroke. */
  private entries = new Map<string, Entry>();
  private texts: Texts | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly client: Client,
  ) {}

  private collect(texts: Texts, programs: readonly CheckedProgram[]): Map<string, Shown[]> {
    const before = this.entries;
    this.entries = new Map();
    for (const program of programs) {
      for (const diagnostic of program.diagnostics) {
        const key = JSON.stringify(diagnostic);
        const known = before.get(key);
        this.entries.set(
          key,
          known && !texts.open[known.file] ? known : entryOf(this.client, texts, program, diagnostic),
        );
      }
    }
    const byFile = new Map<string, Shown[]>(
      [...this.sent.keys(), ...Object.keys(texts.open)].map((file) => [file, []]),
    );
    for (const { file, shown } of this.entries.values())
      (byFile.get(file) ?? byFile.set(file, []).get(file)!).push(shown);
    return byFile;
  }

  /** An open file is told of each version, also when its diagnostics are the same. */
  publish(texts: Texts, programs: readonly CheckedProgram[]): void {
    this.texts = texts;
    for (const [file, diagnostics] of this.collect(texts, programs)) {
      const version = texts.open[file]?.version;
      const uri = texts.open[file]?.uri ?? this.sent.get(file)?.uri ?? texts.uriOf(file);
      const content = JSON.stringify([version, diagnostics]);
      if (this.sent.get(file)?.content !== content) void this.connection.sendDiagnostics({ uri, version, diagnostics });
      if (version === undefined && diagnostics.length === 0) this.sent.delete(file);
      else this.sent.set(file, { uri, content });
    }
  }

  /** The diagnostics on these lines with their fixes, unless the text has changed since they were found. */
  fixesAt(now: Texts, file: string, { start, end }: Range): Entry[] {
    const { texts } = this;
    if (texts?.open !== now.open) return [];
    const lines = [
      { ...start, character: 0 },
      { ...end, character: Infinity },
    ];
    return [...this.entries.values()].filter(
      (entry) =>
        entry.file === file && isUpTo(entry.shown.range.start, lines[1]) && isUpTo(lines[0], entry.shown.range.end),
    );
  }
}
