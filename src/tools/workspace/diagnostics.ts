// The diagnostics that `nimq check` would print, as data.
import type { Diagnostic, Note } from "../../api.ts";
import type { StepId } from "../../engine/api.ts";
import { fromBytes } from "../../ir/names.ts";
import { ALL, diagnostics } from "../../queries/catalog.ts";
import type { SourceMap } from "../../queries/syntax/source-map.ts";
import { textOf } from "../host/disk.ts";
import { type LocatedCandidate, Locator, textsOf } from "../messages/locate.ts";
import { reviewed } from "../messages/review.ts";
import { shownDiagnostics } from "../messages/selection.ts";
import { likeliest, TextWriter } from "../messages/text.ts";
import type { Project } from "./project.ts";

/** Spans and fixes take a parse, which is spent only on the files that `isDetailed` picks. */
class SparingLocator extends Locator {
  private readonly known = new Map<string, SourceMap | undefined>();

  constructor(
    private readonly project: Project,
    private readonly isDetailed: (file: string) => boolean,
  ) {
    super(textsOf(project.engine.reader), project.roots);
  }

  override mapOf(file: string): SourceMap | undefined {
    if (!this.known.has(file)) this.known.set(file, this.isDetailed(file) ? this.project.fileAt(file)?.map : undefined);
    return this.known.get(file);
  }
}

const candidateNote = ({ signature, reason, place }: LocatedCandidate): Note => ({
  message: `${signature}: ${reason}`,
  place,
});

/** Of the last update, up to the step `last` if one is given. */
export function diagnosticsOf(
  project: Project,
  last?: StepId,
  isDetailed = (_file: string): boolean => true,
): Diagnostic[] {
  const { options } = project.session;
  const all = [...options.messages, ...project.engine.reader.facts(diagnostics, ALL, last)];
  const locator = new SparingLocator(project, isDetailed);
  const writer = new TextWriter(locator, {
    colored: false,
    allCandidates: false,
    quotes: () => false,
    pathOf: (file) => file,
  });
  const seen = new Set<string>();
  const texts = {
    ...textsOf(project.engine.reader),
    textOf: (file: string): string | undefined => project.overlays.get(file) ?? textOf(file, "latin1"),
  };
  return reviewed(shownDiagnostics(options, all), options, texts).flatMap(({ diagnostic, severity }) => {
    if (severity === "output") return [];
    const text = fromBytes(writer.write(diagnostic, severity)).trimEnd();
    if (seen.has(text)) return [];
    seen.add(text);
    const report = locator.report({ ...diagnostic, candidates: likeliest(diagnostic.candidates ?? []) });
    const { code, message, place, spans, trail } = report;
    const notes = [...report.candidates.map(candidateNote), ...report.notes];
    const fixes = report.fixes.filter(({ edits }) => edits.length > 0);
    return [{ severity, code, message, place, span: place && spans[0], trail, notes, fixes, text }];
  });
}
