// Prints diagnostics in the format that the options ask for.
import { basename, dirname, relative } from "node:path";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import { toBytes } from "../../ir/names.ts";
import { NO_POS, type Pos } from "../../ir/node.ts";
import { isWithin } from "../../ir/roots.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { textOf } from "../host/disk.ts";
import { Locator, type Texts } from "../messages/locate.ts";
import { reviewed } from "../messages/review.ts";
import { shownDiagnostics } from "../messages/selection.ts";
import { toSexp } from "../messages/sexp.ts";
import { likeliest, type Severity, type TextStyle, TextWriter } from "../messages/text.ts";
import type { Terminal } from "./terminal.ts";

/** Gives the line in the file. */
export type LineOf = (pos: Pos) => number;

export const absoluteLine: LineOf = (pos) => pos.line;

function shownPath(options: Options, file: string): string {
  const style = options.tool.filenames ?? (options.tool.listfullpaths === "off" ? "canonical" : "abs");
  const root = isWithin(file, options.libDir) ? options.libDir : dirname(options.mainFile);
  return style === "abs" ? file : relative(root, file) || basename(file);
}

function styleOf(terminal: Terminal, options: Options): TextStyle {
  const colors = options.tool.colors ?? "auto";
  const isTerminal = (): boolean => (isOn(options, "stdout") ? terminal.isOutputInteractive : terminal.isInteractive);
  return {
    colored: colors === "auto" ? !process.env.NO_COLOR && isTerminal() : colors === "on",
    allCandidates: isOn(options, "showallmismatches"),
    quotes: (severity) => options.notes["hint:source"] ?? severity === "error",
    pathOf: (file) => shownPath(options, file),
  };
}

export class Reporter {
  errors = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly options: Options,
  ) {}

  /** Prints in order, up to the error at which the command stops. */
  report(diagnostics: readonly Diagnostic[], lineOf: LineOf): void {
    const { options, terminal } = this;
    const limit = Number(options.tool.errormax ?? (options.command === "check" ? 0 : 1)) || Infinity;
    const texts: Texts = { lineOf, textOf: (file) => textOf(file, "latin1") };
    const locator = new Locator(texts, options.roots);
    const printed = new Set<string>();
    for (const { diagnostic, severity } of reviewed(shownDiagnostics(options, diagnostics), options, texts)) {
      if (this.errors >= limit) return;
      const text = this.render(locator, diagnostic, severity);
      const mayRepeat = severity === "output" || diagnostic.code.startsWith("User");
      if (printed.has(text) && !mayRepeat) continue;
      printed.add(text);
      if (severity === "error") this.errors++;
      const isPlainOutput = severity === "output" && this.format === "text";
      terminal.writeBytes(isPlainOutput || isOn(options, "stdout") ? "out" : "err", text);
    }
  }

  /** A hint about the build itself. */
  hint(code: string, message: string): void {
    this.report([{ severity: "hint", code, message: toBytes(message), pos: NO_POS }], absoluteLine);
  }

  private get format(): string {
    return this.options.tool.msgformat ?? "text";
  }

  private render(locator: Locator, diagnostic: Diagnostic, severity: Severity | "output"): string {
    const { options, format } = this;
    if (format !== "text") {
      const all = diagnostic.candidates ?? [];
      const candidates = isOn(options, "showallmismatches") ? all : likeliest(all);
      const located = locator.report({ ...diagnostic, severity, candidates });
      const report = { ...located, otherCandidates: all.length - candidates.length };
      return `${toBytes(format === "json" ? JSON.stringify(report) : toSexp(report))}\n`;
    }
    if (severity === "output") return `${diagnostic.message}\n`;
    const text = new TextWriter(locator, styleOf(this.terminal, options)).write(diagnostic, severity);
    return isOn(options, "unitsep") ? `${text}\x1f` : text;
  }
}
