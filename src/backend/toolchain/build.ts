// Turns a program's C units into its output, compiling only the objects that are missing and linking only if needed.
import { join } from "node:path";
import { isLeft, right } from "fp-ts/lib/Either.js";
import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import { isOn } from "../../queries/modules/config/options.ts";
import { leaveObjects, removeStaleFiles } from "./by-products.ts";
import { compilerVariable } from "./commands.ts";
import { compileAll, type UsedObjects } from "./compile-all.ts";
import { Commands, openCompilers } from "./compilers.ts";
import { processorFor, VARIABLES } from "./driver.ts";
import { areKept, removeAbandonedScratch, type Stamps, stampsOf } from "./files.ts";
import { isUntouched, type Snapshot } from "./inputs.ts";
import { type Link, link } from "./link.ts";
import { OBJECTS, OUTPUT } from "./linker.ts";
import { printedFor } from "./objects.ts";
import { type Attempt, bothStreams, type Command, type Printed, quoted, type ToolchainError } from "./programs.ts";
import { readRecord, writeRecord } from "./records.ts";
import { hasTail } from "./shell-words.ts";
import { type CSource, linkedFilesOf, linkTextOf, type Program, sourcesOf } from "./sources.ts";

export interface NativeJob extends Program {
  /** The keys of the objects that this build has compiled already. */
  readonly compiledAhead?: ReadonlySet<string>;
  /** Called at most once, while the slowest C compilers or the linker run: no text is asked for after that. */
  whileWaiting?(): void;
  onProgress?(done: number, total: number): void;
}

export interface NativeReport {
  /** The units and files that the C compiler ran on. */
  readonly compiled: readonly string[];
  readonly reused: number;
  readonly linked: boolean;
}

/** Changes with the meaning of any field of `LastBuild`. */
const RECORD_VERSION = 2;

interface LastBuild {
  /** The rest holds only under the same `setting`. */
  readonly setting: string;
  /** All that was asked for, or empty if the next build must look again whatever it is asked. */
  readonly request: string;
  readonly inputs: Snapshot;
  readonly objects: UsedObjects;
  readonly link?: Link;
  readonly made: Stamps;
  readonly printed: readonly Printed[];
}

/** What the paths and the date in the objects' dependencies are relative to. */
const settingOf = ({ options, folders, shell }: NativeJob): string =>
  JSON.stringify([RECORD_VERSION, options.mainFile, folders, shell.cwd, shell.env.SOURCE_DATE_EPOCH]);

function linkCommandOf(job: NativeJob, sources: readonly CSource[], commands: Commands): Attempt<Command> {
  const text = linkTextOf(job, sources, OUTPUT, OBJECTS);
  // Other commands in the text may work on the output, or on its name.
  const needsOwnPath = hasTail(text) || /`|\$\(/.test(compilerVariable(job.options, "linktmpl"));
  return commands.expand(needsOwnPath ? linkTextOf(job, sources, quoted(job.output), OBJECTS) : text);
}

async function requestOf(
  job: NativeJob,
  sources: readonly CSource[],
  commands: Commands,
  linking: Command | undefined,
): Attempt<string> {
  const { options, shell } = job;
  const distinct: Command[] = [];
  const files: unknown[] = [];
  for (const { name, objectName, generated, settings } of sources) {
    const command = await commands.forFile(settings);
    if (isLeft(command)) return command;
    if (!distinct.includes(command.right)) distinct.push(command.right);
    files.push(name, generated?.hash ?? objectName, distinct.indexOf(command.right));
  }
  const variables = ["PATH", ...Object.values(VARIABLES).flat()].map((name) => shell.env[name]);
  const processor = await processorFor(distinct.flatMap(({ words }) => words));
  const choices = [options.cc, options.opt, options.os, isOn(options, "debuginfo"), options.tool.cclauncher];
  const stock = ["linkerexe", "linktmpl"].map((name) => compilerVariable(options, name));
  const output = [job.output, linking, linkedFilesOf(job), stock];
  return right(JSON.stringify([distinct, files, output, variables, processor, choices]));
}

/** A compilation that ends sooner would be left waiting for the idle work, which then runs beside the linker. */
const SHORT_COMPILATION_MS = 30;

/** Does the work that can wait until a tool is running, once. */
class IdleWork {
  private done: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly job: NativeJob) {}

  readonly start = (): void => {
    this.done ??= new Promise((resolve) => setImmediate(resolve)).then(() => {
      this.job.whileWaiting?.();
      removeAbandonedScratch(this.job.folders.nimcache);
    });
    // Its failure is reported when the tool has ended.
    this.done.catch(() => {});
  };

  startUnlessShort(): void {
    this.timer ??= setTimeout(this.start, SHORT_COMPILATION_MS);
  }

  async finish(): Promise<void> {
    clearTimeout(this.timer);
    await this.done;
  }
}

async function build(job: NativeJob, idle: IdleWork): Attempt<NativeReport> {
  const { options, folders, output, onRead, onPrint } = job;
  const [sources, commands] = [sourcesOf(job), new Commands(job)];
  for (const { file, generated } of sources) if (!generated) onRead?.(file);
  const linking = isOn(options, "nolinking") ? right(undefined) : await linkCommandOf(job, sources, commands);
  if (isLeft(linking)) return linking;
  const request = await requestOf(job, sources, commands, linking.right);
  if (isLeft(request)) return request;

  const [recordFile, setting] = [join(folders.nimcache, "last-build"), settingOf(job)];
  const stored = isOn(options, "forcebuild") ? undefined : readRecord<LastBuild>(recordFile);
  const last = stored?.setting === setting ? stored : undefined;
  if (last?.request === request.right && areKept(last.made) && isUntouched(last.inputs, onRead)) {
    for (const each of last.printed) onPrint?.(each);
    return right({ compiled: [], reused: sources.length, linked: false });
  }

  const compilers = await openCompilers(job, commands, last?.inputs);
  if (isLeft(compilers)) return compilers;
  const { workspace, store } = compilers.right;
  removeStaleFiles(job, sources);
  const objects = await compileAll(compilers.right, sources, last?.objects ?? {}, {
    compiledAhead: job.compiledAhead,
    onStart: (done, total) => {
      job.onProgress?.(done, total);
      // The objects that are left in the cache folder come with the units' texts.
      if (linking.right) idle.startUnlessShort();
    },
  });
  if (isLeft(objects)) return objects;
  const { all, reusable, compiled, isInDoubt } = objects.right;
  const printed = all.flatMap((object, index) => (object.printed ? [printedFor(sources[index], object.printed)] : []));
  for (const each of printed) onPrint?.(each);

  const paths = all.map(({ name }) => store.pathOf(name));
  const deferred = all.flatMap((object) => object.deferred ?? []);
  const [command, names] = [linking.right, sources.map(({ objectName }) => objectName)];
  const result =
    command && (await link(workspace, { command, objects: paths, names, deferred, output }, last?.link, idle.start));
  if (result && isLeft(result)) return result;
  const linked = result?.right;
  if (linked && bothStreams(linked.printed)) {
    printed.push(linked.printed);
    onPrint?.(linked.printed);
  }
  const byProducts = stampsOf(all.flatMap((object) => object.byProducts));
  const isSettled = !isInDoubt && (!linked || (linked.fingerprint !== "" && !linked.isWrapped));
  writeRecord(recordFile, {
    setting,
    request: isSettled ? request.right : "",
    inputs: workspace.inputs.snapshot(),
    objects: reusable,
    link: linked,
    made: { ...byProducts, ...(linked?.made ?? stampsOf(leaveObjects(job, sources, paths))) },
    printed,
  } satisfies LastBuild);
  return right({
    compiled,
    reused: sources.length - compiled.length,
    linked: linked !== undefined && linked !== last?.link,
  });
}

export const buildNative =
  (job: NativeJob): TaskEither<ToolchainError, NativeReport> =>
  async () => {
    const idle = new IdleWork(job);
    try {
      return await build(job, idle);
    } finally {
      await idle.finish();
    }
  };
