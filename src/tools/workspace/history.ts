// What a project's updates have run.
import type { Stats } from "../../api.ts";
import type { LogEntry } from "../../engine/index.ts";
import { statsTable } from "../cli/stats.ts";
import { declarationOf, isCheck, shortText } from "./declarations.ts";
import { CHECKED, type Project } from "./project.ts";
import type { Rebuild } from "./rebuilding.ts";

export class History {
  lastRebuild: Promise<Rebuild> | undefined;
  private readonly runs = new Map<string, number>();
  private lastChecks: readonly LogEntry[] = [];
  /** Kept only for a client that reports it. */
  private unreported: LogEntry[] | undefined;

  constructor(private readonly project: Project) {
    project.onRan = (log) => this.add(log);
  }

  private add(log: readonly LogEntry[]): void {
    for (const { name } of log) this.runs.set(name, (this.runs.get(name) ?? 0) + 1);
    if (log.some(isCheck)) this.lastChecks = log.filter(isCheck);
    this.unreported = this.unreported?.concat(log);
  }

  /** From now on `takeUnreported` has the work of every update, also of one that was cancelled. */
  startReporting(): this {
    this.unreported ??= [];
    return this;
  }

  takeUnreported(): LogEntry[] {
    return this.unreported?.splice(0) ?? [];
  }

  stats(): Stats {
    const engine = this.project.update(CHECKED);
    const counts = [...engine.stats].map(([name, last]) => {
      const [ran, stored] = [this.runs.get(name) ?? 0, last.ran + last.reused];
      return { name, ran, stored, reused: Math.max(0, stored - ran), replayed: 0 };
    });
    const rechecked = this.lastChecks.flatMap((entry) => declarationOf(engine, entry) ?? []).map(shortText);
    return {
      queries: Object.fromEntries(counts.map(({ name, ran, stored }) => [name, { ran, stored }])),
      rechecked,
      heapBytes: process.memoryUsage().heapUsed,
      text: statsTable(new Map(counts.map((row) => [row.name, row])), undefined),
    };
  }
}
