// Words a diagnostic for people. The first line is Nim's, which editors parse; the source and the cause follow it.
import type { Diagnostic, FailedCandidate, Note } from "../../ir/diagnostic.ts";
import { fromBytes, toBytes } from "../../ir/names.ts";
import type { Pos } from "../../ir/node.ts";
import type { Place } from "../../queries/ide/results.ts";
import type { Locator } from "./locate.ts";

export interface TextStyle {
  readonly colored: boolean;
  readonly allCandidates: boolean;
  /** Whether a message of this severity quotes the source. */
  quotes(severity: Severity): boolean;
  pathOf(file: string): string;
}

export type Severity = "error" | "warning" | "hint";

const TITLES = { error: "Error:", warning: "Warning:", hint: "Hint:" };
const COLORS = { error: 31, warning: 33, hint: 32, frame: 36, fix: 32, bold: 1 };
const SHOWN_CANDIDATES = 3;
/** Of a long trail, as a runaway recursion leaves, only this much of each end is shown. */
const TRAIL_ENDS = 10;
/** A longer line is cut to the part around the place. */
const WIDEST_EXCERPT = 160;

const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{1f300}-\u{1faff}]/gu;

/** How many columns of a terminal these bytes fill. */
const widthOf = (bytes: string): number => [...fromBytes(bytes).replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;

/** A file's control characters must not reach the terminal. Each keeps its one column. */
const printable = (bytes: string): string => bytes.replace(/[\x00-\x1f\x7f]/g, " ");

/** The likeliest to be the ones meant: those that fail for the same reason as the best. */
export function likeliest<C extends Pick<FailedCandidate, "verdict">>(candidates: readonly C[]): C[] {
  return candidates.filter(({ verdict }) => verdict === candidates[0].verdict).slice(0, SHOWN_CANDIDATES);
}

/** Every text here is a byte string. */
export class TextWriter {
  constructor(
    private readonly locator: Locator,
    private readonly style: TextStyle,
  ) {}

  private paint(color: keyof typeof COLORS, text: string): string {
    return this.style.colored ? `\x1b[${COLORS[color]}m${text}\x1b[0m` : text;
  }

  private placeText(pos: Pos): string {
    const place = this.locator.place(pos);
    if (!place) return "";
    return `${this.paint("bold", `${toBytes(this.style.pathOf(place.file))}(${place.line}, ${place.column})`)} `;
  }

  private sourceLine({ file, line }: Place): string | undefined {
    const text = this.locator.mapOf(file)?.lineText(line);
    return text?.trim() && !text.includes("\0") ? printable(text) : undefined;
  }

  /** The line, and under it `~` along the construct and `^` at the place. */
  private excerpt(pos: Pos, severity: Severity): string[] {
    const place = this.locator.place(pos);
    const whole = place && this.sourceLine(place);
    if (!whole) return [];
    const span = this.locator.span(pos)!;
    const from = whole.length > WIDEST_EXCERPT ? Math.max(0, pos.col - WIDEST_EXCERPT / 2) : 0;
    const line = whole.slice(from, from + WIDEST_EXCERPT);
    const columnOf = (col: number): number => widthOf(line.slice(0, Math.max(0, col - from)));
    const start = columnOf(span.line < place.line ? whole.search(/\S/) : span.column - 1);
    const end = columnOf(span.endLine > place.line ? whole.length : span.endColumn - 1);
    const caret = Math.max(start, columnOf(pos.col));
    const marks = `${"~".repeat(caret - start)}^${"~".repeat(Math.max(0, end - caret - 1))}`;
    const number = String(place.line);
    return [
      `  ${this.paint("frame", `${number} |`)} ${line}`,
      `  ${this.paint("frame", `${" ".repeat(number.length)} |`)} ${" ".repeat(start)}${this.paint(severity, marks)}`,
    ];
  }

  private candidateLines({ signature, marked, reason }: FailedCandidate): string[] {
    if (!marked) return [`  ${signature}`, `    ${reason}`];
    const marks = this.paint("error", "^".repeat(widthOf(signature.slice(...marked))));
    return [`  ${signature}`, `  ${" ".repeat(widthOf(signature.slice(0, marked[0])))}${marks} ${reason}`];
  }

  private candidatesLines(candidates: readonly FailedCandidate[]): string[] {
    const shown = this.style.allCandidates ? candidates : likeliest(candidates);
    const lines = shown.flatMap((candidate) => this.candidateLines(candidate));
    const rest = candidates.length - shown.length;
    if (rest === 0) return lines;
    const others = rest === 1 ? "1 other candidate fits" : `${rest} other candidates fit`;
    return [...lines, `  ${others} no better; --showAllMismatches:on lists all`];
  }

  private noteLines({ pos, message }: Note, home: Place | undefined): string[] {
    const head = `  ${this.paint("frame", "note:")} ${message}`;
    const place = this.locator.place(pos);
    if (!place) return [head];
    const source = this.style.quotes("error") ? this.sourceLine(place) : undefined;
    if (!source) return [`${head}, at ${this.placeText(pos).trimEnd()}`];
    const label = place.file === home?.file ? place.line : `${toBytes(this.style.pathOf(place.file))}:${place.line}`;
    return [head, `  ${this.paint("frame", `${label} |`)} ${source.slice(0, WIDEST_EXCERPT)}`];
  }

  private adviceLines({ pos, candidates = [], notes = [], fixes = [] }: Diagnostic, severity: Severity): string[] {
    return [
      ...this.candidatesLines(candidates),
      ...notes.flatMap((note) => this.noteLines(note, this.locator.place(pos))),
      ...(this.style.quotes(severity) ? fixes.map(({ title }) => `  ${this.paint("fix", "fix:")} ${title}`) : []),
    ];
  }

  private trailLines(trail: readonly Note[]): string[] {
    const line = (note: Note): string => this.placeText(note.pos) + note.message;
    const omitted = trail.length - 2 * TRAIL_ENDS;
    if (omitted <= 1) return trail.map(line);
    return [...trail.slice(0, TRAIL_ENDS).map(line), `... ${omitted} more ...`, ...trail.slice(-TRAIL_ENDS).map(line)];
  }

  /** `severity` is the one to show it with. */
  write(diagnostic: Diagnostic, severity: Severity): string {
    const { pos, code, message, trail = [] } = diagnostic;
    const name = diagnostic.severity === "error" ? "" : ` ${this.paint("frame", `[${code}]`)}`;
    const lines = [
      ...this.trailLines(trail),
      `${this.placeText(pos)}${this.paint(severity, TITLES[severity])} ${message}${name}`,
      ...(this.style.quotes(severity) ? this.excerpt(pos, severity) : []),
      ...this.adviceLines(diagnostic, severity),
    ];
    return `${lines.join("\n")}\n`;
  }
}
