// Links objects into an executable or a library, which replaces the old one only once it is whole.
import { cpSync, lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isLeft, right } from "fp-ts/lib/Either.js";
import { toBytes } from "../../ir/names.ts";
import { parseLinkerDepfile } from "./depfiles.ts";
import type { Workspace } from "./driver.ts";
import { areKept, readIfPresent, replaceFile, stampOf, type Stamps, stampsOf, statusOf } from "./files.ts";
import { withScratchFolder, writeAtomically } from "./files.ts";
import { finish } from "./finishing.ts";
import { valuesOf, withResponseFiles } from "./flag-files.ts";
import { keyOf } from "./hashes.ts";
import { fastLinkerFlags, type Linker, membersOfThinArchives, OBJECTS, openLinker, OUTPUT } from "./linker.ts";
import { pathsNamedBy, placesSearched } from "./linker.ts";
import { type Attempt, bothStreams, type Command, failure, mapPrinted, type Outcome, isTooLong } from "./programs.ts";
import { type Printed, runProgram, shellLine } from "./programs.ts";
import { inLinkOrder, linkedFilesOf } from "./sources.ts";

export interface LinkJob {
  /** It has `OBJECTS` among its words, and `OUTPUT` unless it must write the output itself. */
  readonly command: Command;
  /** From the store, so their names stand for their contents. */
  readonly objects: readonly string[];
  /** What to call each in the linker's messages. */
  readonly names: readonly string[];
  /** Stands for what the objects leave to be read at link time. */
  readonly deferred: readonly string[];
  readonly output: string;
}

export interface Link {
  readonly key: string;
  /** What was read or looked for, apart from the store's objects. */
  readonly inputs: readonly string[];
  /** Empty, which matches nothing, if a file changed while the linker ran. */
  readonly fingerprint: string;
  /** The output, and the by-products such as a map. */
  readonly made: Stamps;
  readonly printed: Printed;
  readonly isWrapped: boolean;
}

interface Run extends Outcome {
  /** The files that the linker read. */
  readonly read: readonly string[];
  readonly searched: readonly string[];
  /** The files that its flags name, and that it wrote. */
  readonly written: readonly string[];
}

/** Such an output is written to, and never replaced. `/dev/stdout` is a link, which may lead to an ordinary file. */
function isDevice(path: string): boolean {
  const stats = statusOf(path);
  return stats !== undefined && (!stats.isFile() || (/^\/(dev|proc)\//.test(path) && lstatSync(path).isSymbolicLink()));
}

function moveIntoPlace(made: string, target: string): void {
  if (statusOf(made)!.isDirectory()) rmSync(target, { recursive: true, force: true });
  else if (isDevice(target)) return writeFileSync(target, readFileSync(made));
  try {
    renameSync(made, target);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
    replaceFile(target, (scratch) => cpSync(made, scratch, { recursive: true }));
  }
}

function withObjectNames(text: string, { objects, names }: LinkJob): string {
  return objects.reduce((all, path, index) => all.replaceAll(path, () => names[index]), text);
}

/** The same command, with its objects in a response file. */
function withObjectList(words: readonly string[], objects: readonly string[], scratch: string): string[] {
  const [list, start] = [join(scratch, "objects.rsp"), words.indexOf(objects[0])];
  writeFileSync(list, objects.map((path) => `"${path.replace(/["\\]/g, "\\$&")}"\n`).join(""));
  return start < 0 ? [...words] : words.toSpliced(start, objects.length, `@${list}`);
}

async function runLinker(
  workspace: Workspace,
  job: LinkJob,
  linker: Linker,
  to: string,
  scratch: string,
): Promise<Run> {
  const { inputs, shell, folders } = workspace;
  const linked = linkedFilesOf(workspace);
  const objects = inLinkOrder(job.objects, linked);
  const words = linker.words.flatMap((word) => (word === OBJECTS ? objects : [word.replaceAll(OUTPUT, () => to)]));
  const wanted = valuesOf(linker.arguments, /^--dependency-file=?/).at(-1);
  const depfile = wanted === undefined ? join(scratch, "read.d") : inputs.absolute(wanted);
  if (linker.writesDepfile && wanted === undefined) words.push("-Xlinker", `--dependency-file=${depfile}`);
  const isForeign = (path: string): boolean => path !== job.output && !path.startsWith(`${scratch}/`);
  const named = pathsNamedBy(linker).filter((path) => isForeign(inputs.absolute(path)));
  const stamps = named.map((path) => stampOf(inputs.absolute(path)));
  const tail = linker.tail?.replaceAll(OBJECTS, () => shellLine(objects));
  const linking = await runProgram(
    { words: isTooLong(words) ? withObjectList(words, objects, scratch) : words, tail },
    shell,
  );
  const finishing = linking.ok && statusOf(to)?.isFile() ? await finish(workspace, to) : undefined;
  const ran = finishing?.ok === false ? finishing : linking;
  const outcome = { ...ran, ...mapPrinted(ran, (text) => withObjectNames(text, job)) };

  const isFile = (path: string): boolean => statusOf(inputs.absolute(path))?.isFile() === true;
  const listed = parseLinkerDepfile(readIfPresent(depfile, "utf8") ?? "").filter(
    (path) => dirname(path) !== folders.store && isForeign(inputs.absolute(path)) && isFile(path),
  );
  // Some options name a file to write, and some a file to read that the linker does not list.
  const touched = named.filter((path, index) => stampOf(inputs.absolute(path)) !== stamps[index]);
  const written = touched.filter((path) => isFile(path) && !listed.includes(path));
  const others = named.filter((path) => !written.includes(path));
  const direct = [...new Set([...listed, ...others.filter(isFile), ...linked.filter(isFile)])];
  const read = [...direct, ...(await membersOfThinArchives(workspace, direct))];
  // A link that fails may have missed any file that it names, or that a script named to it.
  const complaints = [
    ...outcome.err.matchAll(/(?:cannot (?:find|open)(?: linker script file)?|not found:) (\S+?):?(?=\s|$)/g),
  ];
  const missed = complaints.map(([, name]) => name);
  const lacking = outcome.ok ? [] : [...linked, ...[...others, ...missed].filter((path) => /^[^-].*[./]/.test(path))];
  const searcher = { ...linker, arguments: [...linker.arguments, ...missed.filter((name) => name.startsWith("-l"))] };
  const searched = [...placesSearched(workspace, searcher, read).filter(isForeign), ...lacking];
  inputs.describe([...read, ...searched]);
  return { ...outcome, read, searched, written: written.map((path) => inputs.absolute(path)) };
}

/** The system's linker has the last word: the faster ones lack a few of its options, and warn of what it handles. */
const isFinal = ({ isFast }: Linker, run: Run): boolean => !isFast || run.died || (run.ok && !bothStreams(run));

/** For a command that needs the output's own path. If it fails, the last output is put back. */
async function linkInPlace(workspace: Workspace, job: LinkJob, linker: Linker, scratch: string): Promise<Run> {
  const kept = statusOf(job.output) && !isDevice(job.output) ? join(scratch, "last") : undefined;
  if (kept) cpSync(job.output, kept, { dereference: true });
  const run = await runLinker(workspace, job, linker, job.output, scratch);
  if (kept && !run.ok) moveIntoPlace(kept, job.output);
  return run;
}

/** Links under the output's own name in a scratch folder, and moves all that appears there beside the output. */
async function linkAside(workspace: Workspace, job: LinkJob, linker: Linker, scratch: string): Promise<Run> {
  const [folder, target] = [join(scratch, "out"), dirname(job.output)];
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const made = join(folder, basename(job.output));
  const run = await runLinker(workspace, job, linker, made, scratch);
  const shown = { ...run, ...mapPrinted(run, (text) => text.replaceAll(folder, () => target)) };
  if (!run.ok || !isFinal(linker, run)) return shown;
  // A library may record the path that it was written to, and no other path will do then.
  const mayRecordPath = !linker.isFast || linker.arguments.includes("-shared");
  if (mayRecordPath && statusOf(made) && readFileSync(made).includes(basename(scratch)))
    return linkInPlace(workspace, job, linker, scratch);
  const beside = readdirSync(folder).filter((name) => name !== basename(made));
  for (const path of [...run.written, ...beside.map((name) => join(folder, name))]) {
    const [text, from, to] = [readIfPresent(path, "latin1"), toBytes(folder), toBytes(target)];
    if (!text?.includes(from) || text.includes("\0")) continue;
    writeAtomically(
      path,
      Buffer.from(
        text.replaceAll(from, () => to),
        "latin1",
      ),
    );
  }
  for (const name of readdirSync(folder)) moveIntoPlace(join(folder, name), join(target, name));
  return { ...shown, written: [...run.written, ...beside.map((name) => join(target, name))] };
}

/** Gives `last` itself if that still holds. `onStart` is called if the linker has to run. */
export async function link(
  workspace: Workspace,
  job: LinkJob,
  last: Link | undefined,
  onStart: () => void,
): Attempt<Link> {
  const { inputs, folders } = workspace;
  const command = { tail: job.command.tail, words: withResponseFiles(job.command.words, inputs).words };
  const writesOutputItself = !command.words.some((word) => word.includes(OUTPUT));
  const fast = writesOutputItself ? undefined : fastLinkerFlags(workspace, command.words);
  const first = await openLinker(workspace, command, fast);
  if (isLeft(first)) return first;
  const key = keyOf(
    job.objects,
    job.names,
    job.deferred,
    job.output,
    linkedFilesOf(workspace),
    command,
    first.right.identity,
  );
  if (last?.key === key && areKept(last.made) && inputs.fingerprint(last.inputs) === last.fingerprint)
    return right(last);

  mkdirSync(dirname(job.output), { recursive: true });
  onStart();
  return withScratchFolder(join(folders.nimcache, "link"), async (scratch) => {
    const started = Date.now();
    const runs = [
      await (writesOutputItself
        ? linkInPlace(workspace, job, first.right, scratch)
        : linkAside(workspace, job, first.right, scratch)),
    ];
    const programs: string[] = [];
    if (!isFinal(first.right, runs[0])) {
      const second = await openLinker(workspace, command);
      if (isLeft(second)) return second;
      programs.push(...second.right.programs);
      runs.push(await linkAside(workspace, job, second.right, scratch));
    }
    const run = runs.at(-1)!;
    if (!run.ok) return failure(`linking ${job.output} failed`, bothStreams(run));
    const paths = [...new Set([...programs, ...runs.flatMap(({ read, searched }) => [...read, ...searched])])];
    return right({
      key,
      inputs: paths,
      fingerprint: inputs.knowsAsRead(run.read, started) ? inputs.fingerprint(paths) : "",
      made: { ...stampsOf(run.written), [job.output]: isDevice(job.output) ? "" : stampOf(job.output) },
      printed: { out: run.out, err: run.err },
      isWrapped: first.right.isWrapped,
    });
  });
}
