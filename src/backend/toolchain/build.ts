// Turns a program's C units into its output, compiling only the objects that are missing and linking only if needed.
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { BuildDirective, Unit } from "../../ir/definition.ts";
import { fromBytes } from "../../ir/names.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { readRecord, stampOf, writeAtomically } from "./files.ts";
import { Headers } from "./headers.ts";
import { link, type LinkJob, linkKey } from "./link.ts";
import { type CSource, type Folders, ObjectStore } from "./objects.ts";
import { inParallel, type Shell, shellWords } from "./programs.ts";
import { chooseToolchain } from "./toolchain.ts";

export interface NativeJob {
  readonly options: Options;
  readonly units: readonly Unit[];
  textOf(unit: Unit): string;
  readonly directives: readonly BuildDirective[];
  readonly folders: Folders;
  readonly output: string;
  readonly shell: Shell;
  /** Called once the linker has started: no text is asked for after that, and this process is idle. */
  whileLinking?(): void;
  /** Is told the C files, headers and objects that the output depends on. */
  readonly onRead?: (path: string) => void;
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
  /** Object names by key. */
  readonly objects: Readonly<Record<string, string>>;
  readonly linkKey: string;
  readonly outputStamp: string;
}

async function sourcesOf(job: NativeJob): Promise<CSource[]> {
  const sources: CSource[] = [];
  const split = (texts: readonly string[]): Promise<string[]> => shellWords(fromBytes(texts.join(" ")), job.shell);
  for (const unit of job.units) {
    const flags = unit.flags.length === 0 ? [] : await split(unit.flags);
    sources.push({ name: unit.name, hash: unit.hash, flags, text: () => job.textOf(unit) });
  }
  const files = new Map(job.options.extraSources.map((file) => [file, ""]));
  for (const directive of job.directives) if (directive.kind === "compile") files.set(directive.file, directive.flags);
  for (const [file, flags] of files) sources.push({ file, flags: await split([flags]) });
  return sources;
}

function extraObjectsOf({ options, directives }: NativeJob): string[] {
  const linked = directives.flatMap((directive) => (directive.kind === "link" ? [directive.text] : []));
  return [...new Set([...options.extraObjects, ...linked])].map((file) => (/\.[^/]*$/.test(file) ? file : `${file}.o`));
}

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

async function laneCount(options: Options): Promise<number> {
  return Number(options.tool.parallelbuild ?? 0) || (await import("node:os")).availableParallelism();
}

/** For `--compileOnly`. */
export function writeUnits({ units, textOf, folders }: NativeJob): void {
  for (const unit of units)
    writeAtomically(join(folders.nimcache, `${unit.name}.c`), Buffer.from(textOf(unit), "latin1"));
}

/** Throws `ToolchainError` if a tool is missing or fails. */
export async function buildNative(job: NativeJob): Promise<NativeReport> {
  const { options, folders, shell, output } = job;
  const toolchain = await chooseToolchain(options, job.directives, shell);
  const headers = new Headers(toolchain.projectDir, shell.cwd, job.onRead);
  const store = new ObjectStore(folders, toolchain, headers, shell);
  const sources = await sourcesOf(job);
  for (const source of sources) if ("file" in source) job.onRead?.(source.file);
  for (const file of extraObjectsOf(job)) job.onRead?.(file);
  const keys = sources.map((source) => store.keyOf(source));
  const force = isOn(options, "forcebuild");

  const recordFile = join(folders.nimcache, "link.json");
  const stored = force ? undefined : readRecord<LastBuild>(recordFile);
  const last =
    stored?.headers && headers.fingerprint(stored.headers) === stored.headersFingerprint ? stored : undefined;
  const names = keys.map((key) => last?.objects[key] ?? "");
  const linkJob = (): LinkJob => ({
    objects: names.map((name) => store.pathOf(name)),
    extraObjects: extraObjectsOf(job),
    archive: options.app === "staticlib",
    output,
  });
  const isCurrent = (): boolean =>
    stored?.linkKey === linkKey(linkJob(), toolchain, shell) && stored.outputStamp === stampOf(output);
  if (last && isCurrent()) return { compiled: [], reused: sources.length, linked: false };

  mkdirSync(folders.store, { recursive: true });
  const dependencies = new Set(last?.headers);
  const missing = [...keys.keys()].filter((index) => {
    if (names[index] && existsSync(store.pathOf(names[index]))) return false;
    const found = force ? undefined : store.find(keys[index]);
    names[index] = found?.name ?? "";
    for (const path of found?.dependencies ?? []) dependencies.add(path);
    return !found;
  });
  let done = 0;
  await inParallel(missing, missing.length > 1 ? await laneCount(options) : 1, async (index) => {
    job.onProgress?.(done, missing.length);
    const built = await store.compile(sources[index], keys[index]);
    names[index] = built.name;
    for (const path of built.dependencies) dependencies.add(path);
    done++;
  });

  const skipsLink = isOn(options, "nolinking");
  const linked = !skipsLink && !isCurrent();
  const key = skipsLink ? "" : linkKey(linkJob(), toolchain, shell);
  if (linked) await Promise.all([link(linkJob(), toolchain, shell), nextTurn().then(job.whileLinking)]);
  const record: LastBuild = {
    headers: [...dependencies],
    headersFingerprint: headers.fingerprint([...dependencies]),
    objects: Object.fromEntries(keys.map((each, index) => [each, names[index]])),
    linkKey: key,
    outputStamp: stampOf(output),
  };
  writeAtomically(recordFile, JSON.stringify(record));
  store.prune(Date.now());
  const compiled = missing
    .map((index) => sources[index])
    .map((source) => ("file" in source ? source.file : source.name));
  return { compiled, reused: sources.length - missing.length, linked };
}
