// What a build leaves in the cache folder for other tools: C files, objects, a list of commands, a script, listings.
import { chmodSync, copyFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { isLeft, right } from "fp-ts/lib/Either.js";
import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import { isOn } from "../../queries/modules/config/options.ts";
import { projectNameOf } from "../../queries/modules/config/paths.ts";
import { compileText } from "./commands.ts";
import { Commands, laneCount } from "./compilers.ts";
import { replaceFile, stampOf, writeAtomically, readIfPresent } from "./files.ts";
import { bothStreams, failure, inParallel, quoted, runProgram, shellLine, type ToolchainError } from "./programs.ts";
import { readRecord, writeRecord } from "./records.ts";
import { type CSource, inLinkOrder, linkedFilesOf, linkTextOf, type Program, sourcesOf } from "./sources.ts";

/** The extensions of the files that are named after an object. */
const COMPANIONS = ["o.made", "d", "gcno", "gcda", "dwo", "asm"];

const projectFlag = ({ options }: Program): string => `-I${dirname(options.mainFile)}`;
const objectPath = ({ folders }: Program, { objectName }: CSource): string => join(folders.nimcache, objectName);

/** Units come and go with the program's size, and a pattern such as `*.o` must find only the present ones. */
export function removeStaleFiles({ folders }: Program, sources: readonly CSource[]): void {
  const record = join(folders.nimcache, "file-names");
  const names = sources.flatMap(({ file, objectName, generated }) => [
    objectName,
    ...(generated ? [basename(file)] : []),
  ]);
  const [before, now] = [readRecord<string[]>(record) ?? [], new Set(names)];
  const stale = before.filter((name) => !now.has(name));
  if (stale.length === 0 && before.length === now.size) return;
  for (const name of stale) {
    const companions = name.endsWith(".o") ? COMPANIONS.map((extension) => `${parse(name).name}.${extension}`) : [];
    for (const each of [name, ...companions]) rmSync(join(folders.nimcache, each), { force: true });
  }
  writeRecord(record, [...now]);
}

interface LeftFile {
  readonly path: string;
  /** Stands for its bytes. */
  readonly content: string;
  write(scratch: string): void;
}

/** Writes those that are not as the last build left them, so that the cost follows the edit, here and in `make`. */
function leaveFiles({ folders }: Program, files: readonly LeftFile[]): string[] {
  const record = join(folders.nimcache, "left-files");
  const before = new Set(readRecord<string[]>(record));
  const stateOf = ({ path, content }: LeftFile): string => `${path} ${content} ${stampOf(path)}`;
  for (const file of files) if (!before.has(stateOf(file))) replaceFile(file.path, file.write);
  writeRecord(record, files.map(stateOf));
  return files.map(({ path }) => path);
}

const unitFiles = (sources: readonly CSource[]): LeftFile[] =>
  sources.flatMap(({ file, generated }) =>
    generated
      ? { path: file, content: generated.hash, write: (to: string) => writeFileSync(to, generated.text(), "latin1") }
      : [],
  );

const compileLine = (program: Program, { settings }: CSource, object: string, file: string): string =>
  `${compileText(program, settings)} ${shellLine([projectFlag(program), "-o", object, file])}`;

/** Writes `NAME.json` in the form that Nim gives it. */
function writeCommandList(program: Program, sources: readonly CSource[]): string {
  const { options, folders, shell, output } = program;
  const objects = sources.map((source) => objectPath(program, source));
  const link = inLinkOrder(objects, linkedFilesOf(program));
  const list = {
    outputFile: output,
    compile: sources.map((source, index) => [source.file, compileLine(program, source, objects[index], source.file)]),
    link,
    linkcmd: linkTextOf(program, sources, quoted(output), shellLine(link)),
    extraCmds: [],
    configFiles: options.configFiles,
    currentDir: shell.cwd,
  };
  const path = join(folders.nimcache, `${projectNameOf(output)}.json`);
  writeAtomically(path, `${JSON.stringify(list, undefined, 2)}\n`);
  return path;
}

/** For `--compileOnly`. The C compiler need not be installed. */
export function leaveSources(program: Program): void {
  const sources = sourcesOf(program);
  for (const { file, generated } of sources) if (!generated) program.onRead?.(file);
  removeStaleFiles(program, sources);
  leaveFiles(program, unitFiles(sources));
  writeCommandList(program, sources);
}

/** For `--header`. A file that would not change keeps its times. */
export function leaveHeader({ options, folders }: Program, text: string): void {
  const path = join(folders.nimcache, `${projectNameOf(options.tool.headerfile || options.mainFile)}.h`);
  if (readIfPresent(path, "latin1") !== text) writeAtomically(path, Buffer.from(text, "latin1"));
}

/** For `--noLinking`. `stored` has each source's object. Gives the paths that it wrote. */
export function leaveObjects(program: Program, sources: readonly CSource[], stored: readonly string[]): string[] {
  const objects = sources.map((source, index): LeftFile => ({
    path: objectPath(program, source),
    content: stored[index],
    write: (to) => copyFileSync(stored[index], to),
  }));
  return [...leaveFiles(program, [...unitFiles(sources), ...objects]), writeCommandList(program, sources)];
}

/** Writes `compile_NAME.sh`, which builds the output in the cache folder, and `NAME.deps`, which lists `modules`. */
export function writeBuildScript(program: Program, modules: readonly string[]): void {
  const { options, folders, output } = program;
  const sources = sourcesOf(program);
  const objects = inLinkOrder(
    sources.map(({ objectName }) => objectName),
    linkedFilesOf(program),
  );
  const commands = [
    ...sources.map((source) =>
      compileLine(program, source, source.objectName, source.generated ? basename(source.file) : source.file),
    ),
    ...(isOn(options, "nolinking") ? [] : [linkTextOf(program, sources, quoted(basename(output)), shellLine(objects))]),
  ];
  const script = join(folders.nimcache, `compile_${projectNameOf(output)}.sh`);
  writeAtomically(script, ["#!/bin/sh", "set -e", 'cd "$(dirname "$0")"', ...commands, ""].join("\n"));
  chmodSync(script, 0o755);
  const list = join(folders.nimcache, `${projectNameOf(options.mainFile)}.deps`);
  writeAtomically(list, modules.map((module) => `${module}\n`).join(""));
}

/** Writes `NAME.asm` in the cache folder for each C file. */
export const writeAssembly =
  (program: Program): TaskEither<ToolchainError, void> =>
  async () => {
    const [sources, commands] = [sourcesOf(program), new Commands(program)];
    leaveFiles(program, unitFiles(sources));
    return inParallel(sources, await laneCount(program.options), async (source) => {
      const command = await commands.forFile(source.settings);
      if (isLeft(command)) return command;
      const listing = join(program.folders.nimcache, `${parse(source.objectName).name}.asm`);
      const words = [...command.right.words, projectFlag(program), "-S", "-fverbose-asm", "-o", listing, source.file];
      const outcome = await runProgram({ ...command.right, words }, program.shell);
      if (outcome.ok) return right(undefined);
      return failure(`the C compiler wrote no assembly for ${source.name}`, bothStreams(outcome));
    });
  };
