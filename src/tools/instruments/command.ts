// What `--trace` and `--profile` add to a build. This is a part of the bundle of its own.
import { existsSync, realpathSync } from "node:fs";
import type { Rule } from "../../engine/api.ts";
import { portablePath } from "../../ir/roots.ts";
import type { Options } from "../../queries/modules/config/options.ts";
import { type Run, UsageError } from "../driver/run.ts";
import { Profiler } from "./profiler.ts";
import { Tracer } from "./tracer.ts";

const NO_SECTION = "--trace found no {.define(nimCompilerDebug).}; mark a section, or name a file with --trace:FILE";

export class Instruments {
  private readonly tracer: Tracer | undefined;
  private readonly profiler: Profiler | undefined;

  constructor(
    private readonly run: Run,
    private readonly options: Options,
  ) {
    const { trace, profile } = options.tool as Partial<Options["tool"]>;
    if (trace && !existsSync(trace)) throw new UsageError(`--trace: cannot open '${trace}'`);
    const print = (line: string): void => run.terminal.line("err", line);
    this.tracer =
      trace === undefined
        ? undefined
        : new Tracer(trace ? portablePath(options.roots, realpathSync(trace)) : undefined, print);
    this.profiler = profile === undefined ? undefined : new Profiler(profile);
    this.endPhase("start-up");
  }

  /** Stored work does not run, so there would be nothing to log. */
  get needsEmptyStore(): boolean {
    return this.tracer !== undefined;
  }

  /** Probes are too many and too small to be worth watching. */
  readonly wrap = (rule: Rule): Rule => {
    if (rule.of.kind === "probe") return rule;
    const traced = this.tracer?.wrap(rule) ?? rule;
    return this.profiler?.wrap(traced) ?? traced;
  };

  endPhase(name: string): void {
    this.profiler?.endPhase(name);
  }

  finish(): void {
    this.profiler?.write();
    if (this.tracer?.lines !== 0) return;
    const { trace } = this.options.tool;
    this.run.terminal.line("err", `Warning: ${trace ? `--trace: '${trace}' is not part of the program` : NO_SECTION}`);
  }
}
