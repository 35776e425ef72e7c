// The commands `c`, `r` and `check`: update the facts, print the diagnostics, then make the output.
import { existsSync } from "node:fs";
import { type Either, isLeft, left, right } from "fp-ts/lib/Either.js";
import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import { buildNative, type NativeJob, type NativeReport } from "../../backend/toolchain/build.ts";
import { leaveSources, writeAssembly, writeBuildScript, leaveHeader } from "../../backend/toolchain/by-products.ts";
import type { ToolchainError } from "../../backend/toolchain/programs.ts";
import type { BuildSettings } from "../../backend/toolchain/sources.ts";
import type { Reader } from "../../engine/api.ts";
import { removeDatabase } from "../../engine/store/database.ts";
import type { Engine } from "../../engine/index.ts";
import { fromBytes } from "../../ir/names.ts";
import { actualPath } from "../../ir/roots.ts";
import { LEAST_WORD_BITS, PROCESSORS } from "../../ir/target.ts";
import {
  ALL,
  buildDirectives,
  diagnostics,
  environmentChanges,
  finishedModules,
  units,
  unitText,
  headerText,
} from "../../queries/catalog.ts";
import { portableConfigurationOf } from "../../queries/modules/config/configuration.ts";
import type { World } from "../../queries/modules/config/layers.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { openNimcache, sharedFolder } from "../cache/folders.ts";
import { trimUserCache } from "../cache/limit.ts";
import { EarlyCompilation } from "./early-compilation.ts";
import type * as Instrumentation from "../instruments/command.ts";
import { Work } from "../host/installation.ts";
import type { Reporter } from "../cli/report.ts";
import { writeJavaScript } from "./javascript-output.ts";
import { type DriverError, misuse, type Outcome, refusal } from "./outcome.ts";
import { isMuchWork, offerStore } from "./relatives.ts";
import { environmentOf, Exit, outputOf, type Run, type UsageError } from "./run.ts";
import { seedStore } from "./seed.ts";
import { buildProgram, linesOf, type Session } from "./session.ts";
import { statsTable, writeExecutionLog } from "../cli/stats.ts";
import { storeOf } from "./stores.ts";

/** What compile-time code did to the environment holds for the C tools, and for the program's run. */
function withCompileTimeEnvironment(options: Options, reader: Reader): Options {
  const changes = reader
    .facts(environmentChanges, ALL)
    .map(([name, value]) => [fromBytes(name), value && fromBytes(value)] as const);
  return { ...options, environment: { ...options.environment, ...Object.fromEntries(changes) } };
}

/** What compiling a unit takes, which is known before the program is whole. */
export function buildSettings(run: Run, options: Options, reader: Reader): BuildSettings {
  const { terminal } = run;
  const listsCommands = isOn(options, "listcmd") || Number(options.tool.verbosity) > 1;
  return {
    options,
    directives: reader.facts(buildDirectives, ALL),
    folders: { store: sharedFolder(run, options, "objects"), nimcache: openNimcache(run, options) },
    shell: {
      cwd: run.cwd,
      // Each tool that starts would otherwise ask the system for every variable again.
      env: { ...environmentOf(run, withCompileTimeEnvironment(options, reader)) },
      ...(listsCommands && { announce: (command) => terminal.line("err", command) }),
    },
  };
}

export function nativeJob(run: Run, options: Options, reader: Reader): Either<UsageError, NativeJob> {
  const { terminal } = run;
  const output = outputOf(run, options);
  if (output === options.mainFile) return misuse(`the output would overwrite the source file ${output}`);
  return right({
    ...buildSettings(run, options, reader),
    units: reader.facts(units, ALL),
    textOf: (unit) => reader.latest(unitText, unit.name)!.get(),
    output,
    onRead: run.onRead,
    onPrint: ({ out, err }) => {
      if (out) terminal.line("out", out);
      if (err) terminal.line("err", err);
    },
    onProgress: (done, total) => terminal.progress(() => `C compiler: ${done} of ${total} files`),
  });
}

export function makeOutput(job: NativeJob): TaskEither<ToolchainError, NativeReport | undefined> {
  if (job.units.length === 0) throw new Error("the back end produced no code");
  if (!isOn(job.options, "compileonly")) return buildNative(job);
  return async () => right(void leaveSources(job));
}

interface Made {
  readonly output: string;
  readonly native: NativeReport | undefined;
  /** Whether any of the program had to be compiled or written. */
  readonly isNew: boolean;
}

/** Makes the output of a program without errors, and the other files that the options ask for. */
async function makeFiles(session: Session, engine: Engine, early: EarlyCompilation): Promise<Outcome<Made>> {
  const { run, options } = session;
  if (options.backend === "js") {
    const output = outputOf(run, options);
    const written = writeJavaScript(session, engine.reader, output);
    return isLeft(written) ? written : right({ output, native: undefined, isNew: written.right });
  }
  const planned = nativeJob(run, options, engine.reader);
  if (isLeft(planned)) return planned;
  const job = planned.right;
  if (isOn(options, "header")) leaveHeader(job, engine.reader.latest(headerText, ALL)!);
  if (isOn(options, "genscript"))
    writeBuildScript(
      job,
      engine.reader.facts(finishedModules, ALL).map((module) => actualPath(options.roots, module)),
    );
  const assembly = isOn(options, "asm") && (await writeAssembly(job)());
  if (assembly && isLeft(assembly)) return assembly;
  const compiledAhead = await early.finish(job);
  const native = await makeOutput({ ...job, compiledAhead, whileWaiting: () => engine.close() })();
  return isLeft(native)
    ? native
    : right({ output: job.output, native: native.right, isNew: Boolean(native.right?.compiled.length) });
}

function instrumentsFor(run: Run, options: Options): Instrumentation.Instruments | undefined {
  if (options.tool.trace === undefined && options.tool.profile === undefined) return undefined;
  return new (require("../instruments/command.ts") as typeof Instrumentation).Instruments(run, options);
}

async function build(run: Run, world: World, options: Options, reporter: Reporter): Promise<Outcome<Options>> {
  const configuration = portableConfigurationOf(world, options);
  const { command } = configuration.project;
  if (command === "c" && PROCESSORS[options.cpu].wordBits < LEAST_WORD_BITS)
    return misuse(`not implemented in nimq: --cpu:${options.cpu}; a target has at least ${LEAST_WORD_BITS} bits`);
  const store = storeOf(run, options, command);
  const session: Session = { run, options, configuration, store };
  const wasStored = existsSync(store) && !isOn(options, "forcebuild");
  const instruments = instrumentsFor(run, options);
  if (isOn(options, "forcebuild")) removeDatabase(store);
  const seed = isOn(options, "forcebuild") || instruments?.needsEmptyStore ? undefined : seedStore(session);
  const onStoreFault = (): unknown => seed && removeDatabase(seed);

  const startsEmpty = instruments?.needsEmptyStore;
  const watched = { wrapRule: instruments?.wrap, store: startsEmpty ? undefined : store, startsEmpty };
  const early = new EarlyCompilation(run, options, (reader) => buildSettings(run, options, reader));
  // A short build is stored while the C compiler runs. In a long one, that has been running for a while.
  const savesOnClose = (): boolean => command === "c" && !early.hasStarted && !isOn(options, "stats");
  const hooks = { onStoreFault, savesOnClose, onPublish: command === "c" ? early.onPublish : undefined };
  let built: Engine | undefined;
  try {
    const updated = buildProgram({ ...session, ...watched, ...hooks });
    if (isLeft(updated)) return updated;
    const engine = (built = updated.right);
    instruments?.endPhase("checking and emission");
    const { reader, log } = engine;
    const stats = isOn(options, "stats") ? engine.stats : undefined;
    reporter.report(reader.facts(diagnostics, ALL), linesOf(reader));
    if (!wasStored || isMuchWork(log)) offerStore(session, reader);
    const forRun = withCompileTimeEnvironment(options, reader);
    const made = command === "c" && reporter.errors === 0 ? await makeFiles(session, engine, early) : undefined;
    if (made && isLeft(made)) return made;
    const native = made?.right.native;
    if (native) instruments?.endPhase("C compiler and linker");
    if (log.length > 0) trimUserCache(run.env);
    if (stats) run.terminal.line("err", statsTable(stats, native));
    if (options.tool.executionlog) writeExecutionLog(options.tool.executionlog, log, native, options.roots);
    if (reporter.errors === 0) {
      const what =
        made && (native || options.backend === "js") ? `out: ${made.right.output}` : `proj: ${options.mainFile}`;
      reporter.hint("SuccessX", `mm: ${options.mm}; opt: ${options.opt}; ${process.uptime().toFixed(3)}s; ${what}`);
    }
    const building = wasStored ? Work.Rebuild : Work.Build;
    run.installation.finished(made?.right.isNew ? building : log.length > 0 ? Work.Check : Work.Nothing);
    return reporter.errors === 0 ? right(forRun) : left(new Exit(1));
  } finally {
    early.dismiss();
    built?.close();
    instruments?.finish();
  }
}

/** Gives the options to run the program with. Its errors are printed, and give `Exit`. */
export const compile =
  (run: Run, world: World, options: Options, reporter: Reporter): TaskEither<DriverError, Options> =>
  () =>
    build(run, world, options, reporter).catch(refusal);
