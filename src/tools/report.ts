// Decides which diagnostics are shown, and words them as Nim does: `file(line, col) Error: message`.
import { basename, dirname, relative } from "node:path";
import type { Diagnostic } from "../ir/diagnostic.ts";
import { foldStyle, toBytes } from "../ir/names.ts";
import { fileOfAnchor, type Pos } from "../ir/node.ts";
import { isOn, type Options } from "../queries/modules/config/options.ts";
import { QUIET_NOTES } from "../queries/modules/config/vocabulary.ts";
import { isWithin } from "../queries/modules/resolve.ts";
import type { Terminal } from "./terminal.ts";

/** Gives the line in the file. */
export type LineOf = (pos: Pos) => number;

export const absoluteLine: LineOf = (pos) => pos.line;

const TITLES = { error: "Error:", warning: "Warning:", hint: "Hint:" };
const COLORS = { error: 31, warning: 33, hint: 32 };
const PROGRESS_HINTS = ["Success", "SuccessX", "Conf", "Processing", "Pattern", "Exec", "Link", "CC"];

export function isNoteOn(options: Options, severity: "warning" | "hint", code: string): boolean {
  const verbosity = Number(options.tool.verbosity ?? 1);
  const byDefault =
    verbosity > 1 || !(QUIET_NOTES.includes(code) || (verbosity === 0 && PROGRESS_HINTS.includes(code)));
  return isOn(options, `${severity}s`) && (options.notes[`${severity}:${foldStyle(code)}`] ?? byDefault);
}

/** Warnings and hints about the library and installed packages are not the user's to fix. */
function isForeign(options: Options, { pos, code }: Diagnostic): boolean {
  const file = fileOfAnchor(pos.anchor);
  if (file === options.mainFile || code === "User") return false;
  return [options.libDir, ...options.nimblePaths].some((dir) => isWithin(file, dir));
}

/** The severity to show it with, if any. */
function severityOf(options: Options, diagnostic: Diagnostic): Diagnostic["severity"] | undefined {
  const { severity, code } = diagnostic;
  if (severity === "error" || severity === "output") return severity;
  if (!isNoteOn(options, severity, code) || isForeign(options, diagnostic)) return undefined;
  return options.notesAsErrors[`${severity}:${foldStyle(code)}`] ? "error" : severity;
}

function placeOf(options: Options, pos: Pos, lineOf: LineOf): string {
  const file = fileOfAnchor(pos.anchor);
  if (file === "") return "";
  const style = options.tool.filenames ?? (options.tool.listfullpaths === "off" ? "canonical" : "abs");
  const root = isWithin(file, options.libDir) ? options.libDir : dirname(options.mainFile);
  const shown = style === "abs" ? file : relative(root, file) || basename(file);
  return `${toBytes(shown)}(${lineOf(pos)}, ${pos.col + 1}) `;
}

export class Reporter {
  errors = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly options: Options,
  ) {}

  /** Prints in order, up to the error at which the command stops. */
  report(diagnostics: readonly Diagnostic[], lineOf: LineOf): void {
    const { options } = this;
    const limit = Number(options.tool.errormax ?? (options.command === "check" ? 0 : 1)) || Infinity;
    const shown = new Set<string>();
    for (const diagnostic of diagnostics) {
      if (this.errors >= limit) return;
      const severity = severityOf(options, diagnostic);
      if (severity === "output") this.terminal.writeBytes("out", `${diagnostic.message}\n`);
      if (severity === "output" || severity === undefined) continue;
      const text = this.render(diagnostic, severity, lineOf);
      if (shown.has(text) && diagnostic.code !== "User") continue;
      shown.add(text);
      if (severity === "error") this.errors++;
      this.write(text);
    }
  }

  /** A hint about the build itself. */
  hint(code: string, message: string): void {
    if (isNoteOn(this.options, "hint", code)) this.write(`${this.title("hint")} ${toBytes(message)} [${code}]\n`);
  }

  private render(diagnostic: Diagnostic, severity: keyof typeof TITLES, lineOf: LineOf): string {
    const place = (pos: Pos): string => placeOf(this.options, pos, lineOf);
    const trail = (diagnostic.trail ?? []).map((note) => `${place(note.pos)}${note.message}\n`).join("");
    const name = diagnostic.severity === "error" ? "" : ` [${diagnostic.code}]`;
    const separator = isOn(this.options, "unitsep") ? "\x1f" : "";
    return `${trail}${place(diagnostic.pos)}${this.title(severity)} ${diagnostic.message}${name}\n${separator}`;
  }

  private title(severity: keyof typeof TITLES): string {
    const choice = this.options.tool.colors ?? "auto";
    const colored = choice === "auto" ? this.terminal.isInteractive && !process.env.NO_COLOR : choice === "on";
    return colored ? `\x1b[${COLORS[severity]}m${TITLES[severity]}\x1b[0m` : TITLES[severity];
  }

  private write(bytes: string): void {
    this.terminal.writeBytes(isOn(this.options, "stdout") ? "out" : "err", bytes);
  }
}
