// Turns a program's C units into its output, compiling only the objects that are missing and linking only if needed.
import { join } from "node:path";
import type { Unit } from "../../ir/definition.ts";
import { isOn } from "../../queries/modules/config/options.ts";
import { removeAbandonedScratch, stampOf, writeAtomically } from "./files.ts";
import { link, type LinkJob, linkKey } from "./link.ts";
import type { CSource, StoredObject } from "./objects.ts";
import { inParallel } from "./programs.ts";
import { readRecord, writeRecord } from "./records.ts";
import { laneCount, openWorkshop, type Order, splitFlags, unitAsSource } from "./workshop.ts";

export interface NativeJob extends Order {
  readonly units: readonly Unit[];
  textOf(unit: Unit): string;
  readonly output: string;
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

/** What the last build of a project used. While `headers` are unchanged, it saves a look in the store for each unit. */
interface LastBuild {
  readonly headers: readonly string[];
  readonly headersFingerprint: string;
  /** By key: the object's name, and its stamp when it was last found whole. */
  readonly objects: Readonly<Record<string, readonly [string, string] | undefined>>;
  readonly linkKey: string;
  readonly outputStamp: string;
}

export async function sourcesOf(job: NativeJob): Promise<CSource[]> {
  const sources: CSource[] = [];
  for (const unit of job.units) sources.push(await unitAsSource(unit, () => job.textOf(unit), job.shell));
  const files = new Map(job.options.extraSources.map((file) => [file, ""]));
  for (const directive of job.directives) if (directive.kind === "compile") files.set(directive.file, directive.flags);
  for (const [file, flags] of files) sources.push({ file, flags: await splitFlags([flags], job.shell) });
  return sources;
}

export function extraObjectsOf({ options, directives }: NativeJob): string[] {
  const linked = directives.flatMap((directive) => (directive.kind === "link" ? [directive.text] : []));
  return [...new Set([...options.extraObjects, ...linked])].map((file) => (/\.[^/]*$/.test(file) ? file : `${file}.o`));
}

interface Task {
  readonly index: number;
  readonly source: CSource;
}

/** Takes each unit's text now. Lines foretell the time better than bytes do, and a program's own C files go first. */
function longestFirst(tasks: readonly Task[]): Task[] {
  const weighed = tasks.map(({ index, source }) => {
    if ("file" in source) return { index, source, lines: Number.MAX_VALUE };
    const text = source.text();
    return { index, source: { ...source, text: (): string => text }, lines: text.split("\n").length };
  });
  return weighed.sort((a, b) => b.lines - a.lines);
}

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** For `--compileOnly`. */
export function writeUnits({ units, textOf, folders }: NativeJob): void {
  for (const unit of units)
    writeAtomically(join(folders.nimcache, `${unit.name}.c`), Buffer.from(textOf(unit), "latin1"));
}

/** Throws `ToolchainError` if a tool is missing or fails. */
export async function buildNative(job: NativeJob): Promise<NativeReport> {
  const { options, folders, shell, output, compiledAhead } = job;
  const { toolchain, headers, store } = await openWorkshop(job);
  const sources = await sourcesOf(job);
  for (const source of sources) if ("file" in source) job.onRead?.(source.file);
  for (const file of extraObjectsOf(job)) job.onRead?.(file);
  const keys = sources.map((source) => store.keyOf(source));
  const force = isOn(options, "forcebuild");

  const recordFile = join(folders.nimcache, "last-build");
  const stored = force ? undefined : readRecord<LastBuild>(recordFile);
  const last = stored && headers.fingerprint(stored.headers) === stored.headersFingerprint ? stored : undefined;
  const names = keys.map((key) => last?.objects[key]?.[0] ?? "");
  const linkJob = (): LinkJob => ({
    objects: names.map((name) => store.pathOf(name)),
    extraObjects: extraObjectsOf(job),
    archive: options.app === "staticlib",
    output,
  });
  const isCurrent = (key: string): boolean => stored?.linkKey === key && stored.outputStamp === stampOf(output);
  if (last && !names.includes("") && isCurrent(linkKey(linkJob(), toolchain, shell)))
    return { compiled: [], reused: sources.length, linked: false };

  const dependencies = new Set(last?.headers);
  const stamps = keys.map((key, index) => names[index] && store.checkedStamp(names[index], last?.objects[key]?.[1]));
  let sawSettledHeaders = true;
  const take = (index: number, object: StoredObject): void => {
    names[index] = object.name;
    stamps[index] = stampOf(store.pathOf(object.name));
    sawSettledHeaders &&= object.fingerprint !== "";
    for (const path of object.dependencies) dependencies.add(path);
  };
  const missing = [...keys.keys()].filter((index) => {
    if (stamps[index]) return false;
    const found = force && !compiledAhead?.has(keys[index]) ? undefined : store.find(keys[index]);
    if (found) take(index, found);
    return !found;
  });
  let waiting: Promise<void> | undefined;
  const useTheWait = (): Promise<void> =>
    (waiting ??= nextTurn().then(() => {
      job.whileWaiting?.();
      removeAbandonedScratch(folders.nimcache);
    }));
  let done = 0;
  const queue = longestFirst(missing.map((index) => ({ index, source: sources[index] })));
  await inParallel(queue, missing.length > 1 ? await laneCount(options) : 1, async ({ index, source }) => {
    job.onProgress?.(done, missing.length);
    const [object] = await Promise.all([store.compile(source, keys[index]), useTheWait()]);
    take(index, object);
    done++;
  });

  const key = isOn(options, "nolinking") ? "" : linkKey(linkJob(), toolchain, shell);
  const linked = key !== "" && !isCurrent(key);
  let outputStamp = stampOf(output);
  if (linked) [outputStamp] = await Promise.all([link(linkJob(), toolchain, shell, folders.nimcache), useTheWait()]);
  writeRecord(recordFile, {
    headers: [...dependencies],
    headersFingerprint: sawSettledHeaders ? headers.fingerprint([...dependencies]) : "",
    objects: Object.fromEntries(keys.map((each, index) => [each, [names[index], stamps[index]]])),
    linkKey: key,
    outputStamp,
  } satisfies LastBuild);
  const isNew = new Set(missing);
  const compiled = sources
    .filter((_, index) => isNew.has(index) || compiledAhead?.has(keys[index]))
    .map((source) => ("file" in source ? source.file : source.name));
  return { compiled, reused: sources.length - compiled.length, linked };
}
