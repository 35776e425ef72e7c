// What a test run prints: a line for each test as it ends, the failures in full, and a summary.
import type { Terminal } from "../cli/terminal.ts";
import { CHANGES, compareRuns } from "./comparison.ts";
import type { TestRun } from "./history.ts";
import { fullName } from "./unittest-cases.ts";
import { countOf, type Result, tally } from "./verdict.ts";

const LABELS = { failed: "FAIL", passed: "PASS", unchanged: "SAME", skipped: "SKIP" };
const COLORS = { failed: 31, passed: 32, unchanged: 2, skipped: 33 };
const DIFF_COLORS: Readonly<Record<string, number>> = { "-": 31, "+": 32, "@": 36 };

export class TestConsole {
  private readonly running = new Set<string>();
  private readonly results: Result[] = [];

  constructor(
    private readonly terminal: Terminal,
    private readonly isColored: boolean,
    private readonly total: number,
  ) {}

  private paint(color: number | undefined, text: string): string {
    return this.isColored && color ? `\x1b[${color}m${text}\x1b[0m` : text;
  }

  private showProgress(): void {
    const describe = (): string => `[${this.results.length}/${this.total}] ${[...this.running].join(", ")}`;
    if (this.running.size > 0) this.terminal.progress(describe, true);
  }

  started(name: string): void {
    this.running.add(name);
    this.showProgress();
  }

  private details({ diff, log }: Result): string[] {
    const legend = diff ? [`${this.paint(31, "- expected")}  ${this.paint(32, "+ found")}`] : [];
    const changes = diff?.split("\n").map((line) => this.paint(DIFF_COLORS[line[0]], line)) ?? [];
    return [...legend, ...changes, ...(log?.split("\n") ?? [])].map((line) => `    ${line}`);
  }

  ended(result: Result): void {
    const { name, status, reason, seconds, cases } = result;
    this.running.delete(name);
    this.results.push(result);
    const count = `[${String(this.results.length).padStart(String(this.total).length)}/${this.total}]`;
    const head = `${count} ${this.paint(COLORS[status], LABELS[status])} ${name}`;
    const line = reason ? `${head}: ${reason}` : `${head} (${cases ? `${tally(cases)}, ` : ""}${seconds.toFixed(2)} s)`;
    if (status !== "unchanged") this.terminal.line("out", [line, ...this.details(result)].join("\n"));
    this.showProgress();
  }

  summarize({ id, seconds, results }: TestRun): void {
    const failed = results.filter(({ status }) => status === "failed");
    const lines = failed.flatMap(({ name, cases = [] }) => [
      `  ${name}`,
      ...cases.filter(({ status }) => status === "failed").map((each) => `    ${fullName(each)}`),
    ]);
    const names = lines.length > 1 || (lines.length > 0 && results.length > 1) ? ["", "Failed:", ...lines] : [];
    const summary = this.paint(countOf(results, "failed") > 0 ? 31 : 32, tally(results));
    this.terminal.line("out", [...names, `Run ${id}: ${summary} in ${seconds.toFixed(2)} s`].join("\n"));
  }
}

export const runLine = (run: TestRun): string =>
  `${String(run.id).padStart(4)}  ${run.started.slice(0, 19).replace("T", " ")}  ${tally(run.results)}  nimq ${run.arguments}`;

export function comparisonText(before: TestRun, after: TestRun): string {
  const changes = [...compareRuns(before, after)];
  const groups = CHANGES.flatMap((wanted) => {
    const names = changes.filter(([, change]) => change === wanted).map(([name]) => `  ${name}`);
    return names.length > 0 ? [`${wanted}:`, ...names] : [];
  });
  return [runLine(before), runLine(after), ...(groups.length > 0 ? groups : ["no verdict has changed"])].join("\n");
}
