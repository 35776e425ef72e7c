// The commands `c`, `r` and `check`: update the facts, print the diagnostics, then make the output.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { buildNative, type NativeJob, type NativeReport, writeUnits } from "../backend/toolchain/build.ts";
import { writeAssembly, writeBuildScript } from "../backend/toolchain/by-products.ts";
import type { Reader } from "../engine/api.ts";
import { removeDatabase } from "../engine/database.ts";
import type { Engine } from "../engine/index.ts";
import { ALL, buildDirectives, diagnostics, finishedModules, units, unitText } from "../queries/catalog.ts";
import { configurationOf } from "../queries/modules/config/configuration.ts";
import type { World } from "../queries/modules/config/layers.ts";
import { isOn, type Options } from "../queries/modules/config/options.ts";
import { targetSymbols } from "../queries/modules/config/platforms.ts";
import { openNimcache, sharedFolder } from "./cache-folders.ts";
import { trimUserCache } from "./cache-limit.ts";
import { HeadStart } from "./head-start.ts";
import type * as Instrumentation from "./instruments/command.ts";
import { Work } from "./installation.ts";
import type { Reporter } from "./report.ts";
import { environmentOf, outputOf, type Run, UsageError } from "./run.ts";
import { seedStore } from "./seed.ts";
import { buildProgram, linesOf, type Session } from "./session.ts";
import { statsTable, writeExecutionLog } from "./stats.ts";

export function nativeJob(run: Run, options: Options, reader: Reader): NativeJob {
  const announce = (command: readonly string[]): void => run.terminal.line("err", command.join(" "));
  return {
    options,
    units: reader.facts(units, ALL),
    textOf: (unit) => reader.latest(unitText, unit.name)!.get(),
    directives: reader.facts(buildDirectives, ALL),
    folders: { store: sharedFolder(run, options, "objects"), nimcache: openNimcache(run, options) },
    output: outputOf(run, options),
    shell: { cwd: run.cwd, env: environmentOf(run, options), ...(isOn(options, "listcmd") && { announce }) },
    onRead: run.onRead,
    onProgress: (done, total) => run.terminal.progress(() => `C compiler: ${done} of ${total} files`),
  };
}

export async function makeOutput(job: NativeJob): Promise<NativeReport | undefined> {
  if (job.units.length === 0) throw new Error("the back end produced no code");
  return isOn(job.options, "compileonly") ? void writeUnits(job) : buildNative(job);
}

export const storeOf = (run: Run, options: Options, command: "c" | "check"): string =>
  join(openNimcache(run, options), `nimq-${command}.db`);

function instrumentsFor(run: Run, options: Options): Instrumentation.Instruments | undefined {
  if (options.tool.trace === undefined && options.tool.profile === undefined) return undefined;
  return new (require("./instruments/command.ts") as typeof Instrumentation).Instruments(run, options);
}

/** Gives whether the program is free of errors. */
export async function compile(run: Run, world: World, options: Options, reporter: Reporter): Promise<boolean> {
  const configuration = configurationOf(world, options);
  const { command } = configuration.project;
  if (command === "c" && !targetSymbols(options.os, options.cpu).includes("cpu64"))
    throw new UsageError(`not implemented in nimq: --cpu:${options.cpu}; only 64-bit processors are targets`);
  const store = storeOf(run, options, command);
  const session: Session = { run, options, configuration, store };
  const wasStored = existsSync(store) && !isOn(options, "forcebuild");
  const instruments = instrumentsFor(run, options);
  if (isOn(options, "forcebuild")) removeDatabase(store);
  const seed = isOn(options, "forcebuild") || instruments?.needsEmptyStore ? undefined : seedStore(session);
  const onStoreFault = (): unknown => seed && removeDatabase(seed);

  const watched = { wrapRule: instruments?.wrap, store: instruments?.needsEmptyStore ? undefined : store };
  const headStart = new HeadStart(run, options, (reader) => nativeJob(run, options, reader));
  // A short build is stored while the C compiler runs. In a long one, that has been running for a while.
  const savesOnClose = (): boolean => command === "c" && !headStart.hasStarted && !isOn(options, "stats");
  const hooks = { onStoreFault, savesOnClose, onPublish: headStart.onPublish };
  let built: Engine | undefined;
  try {
    const engine = (built = buildProgram({ ...session, ...watched, ...hooks }));
    instruments?.endPhase("checking and emission");
    const { reader, log } = engine;
    const stats = isOn(options, "stats") ? engine.stats : undefined;
    reporter.report(reader.facts(diagnostics, ALL), linesOf(reader));
    const job = command === "c" && reporter.errors === 0 ? nativeJob(run, options, reader) : undefined;
    if (job && isOn(options, "genscript")) await writeBuildScript(job, reader.facts(finishedModules, ALL));
    if (job && isOn(options, "asm")) await writeAssembly(job);
    const compiledAhead = job && (await headStart.finish(job));
    const native = job && (await makeOutput({ ...job, compiledAhead, whileWaiting: () => engine.close() }));
    if (native) instruments?.endPhase("C compiler and linker");
    if (log.length > 0) trimUserCache(run.env);
    if (stats) run.terminal.line("err", statsTable(stats, native));
    if (options.tool.executionlog) writeExecutionLog(options.tool.executionlog, log, native);
    if (reporter.errors === 0) {
      const what = native ? `out: ${job.output}` : `proj: ${options.mainFile}`;
      reporter.hint("SuccessX", `mm: ${options.mm}; opt: ${options.opt}; ${process.uptime().toFixed(3)}s; ${what}`);
    }
    const building = wasStored ? Work.Rebuild : Work.Build;
    run.installation.finished(native?.compiled.length ? building : log.length > 0 ? Work.Check : Work.Nothing);
    return reporter.errors === 0;
  } finally {
    headStart.dismiss();
    built?.close();
    instruments?.finish();
  }
}
