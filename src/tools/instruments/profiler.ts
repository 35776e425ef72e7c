// `--profile`: how long each step and query ran, in the trace format that Chrome and Perfetto open.
import { writeFileSync } from "node:fs";
import type { Rule } from "../../engine/api.ts";
import { labelOf } from "./labels.ts";

interface TraceEvent {
  readonly name: string;
  readonly cat: string;
  readonly ts: number;
  readonly dur: number;
  readonly args?: object;
}

/** Microseconds since the process started. */
const now = (): number => Math.round(process.uptime() * 1e6);

export class Profiler {
  private readonly events: TraceEvent[] = [];
  private phaseStart = 0;

  constructor(private readonly file: string) {}

  /** Ends the phase that began where the last one ended. */
  endPhase(name: string): void {
    const end = now();
    this.events.push({ name, cat: "phase", ts: this.phaseStart, dur: end - this.phaseStart });
    this.phaseStart = end;
  }

  wrap({ of, run }: Rule): Rule {
    return {
      of,
      run: (cx, key, argument) => {
        const ts = now();
        try {
          return run(cx, key, argument);
        } finally {
          const dur = now() - ts;
          this.events.push({ name: labelOf(of.name, key, argument), cat: of.name, ts, dur, args: { key } });
        }
      },
    };
  }

  write(): void {
    const events = this.events.toSorted((a, b) => a.ts - b.ts || b.dur - a.dur);
    const traceEvents = events.map((event) => ({ ...event, ph: "X", pid: 1, tid: 1 }));
    writeFileSync(this.file, JSON.stringify({ traceEvents, displayTimeUnit: "ms" }));
  }
}
