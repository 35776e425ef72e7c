// The commands `c`, `r` and `check`: update the facts, print the diagnostics, then make the output.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Either, isLeft } from "fp-ts/lib/Either.js";
import { buildNative, type NativeJob, type NativeReport } from "../../backend/toolchain/build.ts";
import { leaveSources, writeAssembly, writeBuildScript } from "../../backend/toolchain/by-products.ts";
import type { ToolchainError } from "../../backend/toolchain/programs.ts";
import type { Reader } from "../../engine/api.ts";
import { removeDatabase } from "../../engine/store/database.ts";
import type { Engine } from "../../engine/index.ts";
import { fromBytes } from "../../ir/names.ts";
import {
  ALL,
  buildDirectives,
  diagnostics,
  environmentChanges,
  finishedModules,
  units,
  unitText,
} from "../../queries/catalog.ts";
import { configurationOf } from "../../queries/modules/config/configuration.ts";
import type { World } from "../../queries/modules/config/layers.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { targetSymbols } from "../../queries/modules/config/platforms.ts";
import { openNimcache, sharedFolder } from "../cache/folders.ts";
import { trimUserCache } from "../cache/limit.ts";
import { EarlyCompilation } from "./early-compilation.ts";
import type * as Instrumentation from "../instruments/command.ts";
import { Work } from "../host/installation.ts";
import type { Reporter } from "../cli/report.ts";
import { environmentOf, outputOf, type Run, UsageError } from "./run.ts";
import { seedStore } from "./seed.ts";
import { buildProgram, linesOf, type Session } from "./session.ts";
import { statsTable, writeExecutionLog } from "../cli/stats.ts";

/** What compile-time code did to the environment holds for the C tools, and for the program's run. */
function withCompileTimeEnvironment(options: Options, reader: Reader): Options {
  const changes = reader
    .facts(environmentChanges, ALL)
    .map(([name, value]) => [fromBytes(name), value && fromBytes(value)] as const);
  return { ...options, environment: { ...options.environment, ...Object.fromEntries(changes) } };
}

export function nativeJob(run: Run, options: Options, reader: Reader): NativeJob {
  const { terminal } = run;
  const listsCommands = isOn(options, "listcmd") || Number(options.tool.verbosity) > 1;
  return {
    options,
    units: reader.facts(units, ALL),
    textOf: (unit) => reader.latest(unitText, unit.name)!.get(),
    directives: reader.facts(buildDirectives, ALL),
    folders: { store: sharedFolder(run, options, "objects"), nimcache: openNimcache(run, options) },
    output: outputOf(run, options),
    shell: {
      cwd: run.cwd,
      env: environmentOf(run, withCompileTimeEnvironment(options, reader)),
      ...(listsCommands && { announce: (command) => terminal.line("err", command) }),
    },
    onRead: run.onRead,
    onPrint: ({ out, err }) => {
      if (out) terminal.line("out", out);
      if (err) terminal.line("err", err);
    },
    onProgress: (done, total) => terminal.progress(() => `C compiler: ${done} of ${total} files`),
  };
}

/** A failure of the toolchain ends a command, as a mistake in its use does. */
function orThrow<T>(result: Either<ToolchainError, T>): T {
  if (isLeft(result)) throw result.left;
  return result.right;
}

/** Throws `ToolchainError` if a tool is missing or fails. */
export async function makeOutput(job: NativeJob): Promise<NativeReport | undefined> {
  if (job.units.length === 0) throw new Error("the back end produced no code");
  return isOn(job.options, "compileonly") ? void leaveSources(job) : orThrow(await buildNative(job)());
}

export const storeOf = (run: Run, options: Options, command: "c" | "check"): string =>
  join(openNimcache(run, options), `nimq-${command}.db`);

function instrumentsFor(run: Run, options: Options): Instrumentation.Instruments | undefined {
  if (options.tool.trace === undefined && options.tool.profile === undefined) return undefined;
  return new (require("../instruments/command.ts") as typeof Instrumentation).Instruments(run, options);
}

/** Gives the options to run the program with, or nothing if it has errors. */
export async function compile(
  run: Run,
  world: World,
  options: Options,
  reporter: Reporter,
): Promise<Options | undefined> {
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
  const early = new EarlyCompilation(run, options, (reader) => nativeJob(run, options, reader));
  // A short build is stored while the C compiler runs. In a long one, that has been running for a while.
  const savesOnClose = (): boolean => command === "c" && !early.hasStarted && !isOn(options, "stats");
  const hooks = { onStoreFault, savesOnClose, onPublish: command === "c" ? early.onPublish : undefined };
  let built: Engine | undefined;
  try {
    const engine = (built = buildProgram({ ...session, ...watched, ...hooks }));
    instruments?.endPhase("checking and emission");
    const { reader, log } = engine;
    const stats = isOn(options, "stats") ? engine.stats : undefined;
    reporter.report(reader.facts(diagnostics, ALL), linesOf(reader));
    const forRun = withCompileTimeEnvironment(options, reader);
    const job = command === "c" && reporter.errors === 0 ? nativeJob(run, options, reader) : undefined;
    if (job && isOn(options, "genscript")) writeBuildScript(job, reader.facts(finishedModules, ALL));
    if (job && isOn(options, "asm")) orThrow(await writeAssembly(job)());
    const compiledAhead = job && (await early.finish(job));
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
    return reporter.errors === 0 ? forRun : undefined;
  } finally {
    early.dismiss();
    built?.close();
    instruments?.finish();
  }
}
