// The per-user store of object files. Each is named by its content, and found through a record of what went into it.
import { copyFileSync, existsSync, linkSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, extname, join, parse } from "node:path";
import { type Either, right } from "fp-ts/lib/Either.js";
import type { Compiler } from "./compiler.ts";
import { parseDepfile } from "./depfiles.ts";
import type { Workspace } from "./driver.ts";
import { readIfPresent, replaceFile, scratchNameFor, stampOf, statusOf, writeAtomically } from "./files.ts";
import { valuesOf } from "./flag-files.ts";
import { hashOf, keyOf } from "./hashes.ts";
import { type Dependencies, Headers } from "./headers.ts";
import { type Mentions, mentionsIn } from "./mentions.ts";
import { askProgram, type Attempt, bothStreams, type Command, failure, mapPrinted } from "./programs.ts";
import { type Outcome, type Printed, runProgram, type ToolchainError } from "./programs.ts";
import { readRecord, writeRecord } from "./records.ts";
import type { CSource } from "./sources.ts";

/** Stands for a unit's path in what the compiler printed, since each project shows a copy of its own. */
const UNIT = "\0unit";
const READS_PROFILE = /^-f(profile-(instr-|sample-)?use|branch-probabilities|auto-profile)/;

/** A source with all that is known before the compiler runs, which leaves the headers that it then reads. */
export interface Compilation {
  readonly source: CSource;
  readonly compiler: Compiler;
  /** A unit's text. */
  readonly text?: string;
  readonly key: string;
}

export interface StoredObject {
  readonly key: string;
  readonly name: string;
  readonly dependencies: Dependencies;
  /** Empty, which matches nothing, if a file changed while the compiler ran. */
  readonly fingerprint: string;
  readonly printed?: Printed;
  /** The files that the compiler left in the cache folder, such as the notes of `gcov`. */
  readonly byProducts: readonly string[];
}

export function compilationOf(source: CSource, compiler: Compiler): Compilation {
  const text = source.generated?.text();
  const content = text === undefined ? "" : hashOf(Buffer.from(text, "latin1"));
  return { source, compiler, text, key: keyOf(compiler.key, source.name, content, source.objectName) };
}

export const printedFor = ({ file }: CSource, printed: Printed): Printed =>
  mapPrinted(printed, (text) => text.replaceAll(UNIT, () => file));

export class ObjectStore {
  private readonly headers: Headers;

  constructor(
    private readonly workspace: Workspace,
    /** The words before the compiler's command, such as `ccache`. */
    private launcher: readonly string[],
  ) {
    this.headers = new Headers(workspace);
  }

  pathOf(name: string): string {
    return `${this.workspace.folders.store}/${name}.o`;
  }

  /** The stamp of an object that is there and whole, or "". An unchanged `knownStamp` spares reading it. */
  checkedStamp(name: string, knownStamp?: string): string {
    const stamp = stampOf(this.pathOf(name));
    if (stamp === knownStamp) return stamp;
    try {
      return hashOf(readFileSync(this.pathOf(name))) === name ? stamp : "";
    } catch {
      return "";
    }
  }

  find(compilation: Compilation): StoredObject | undefined {
    const object = readRecord<StoredObject>(this.recordOf(compilation));
    if (object?.key !== compilation.key || !object.byProducts.every((path) => existsSync(path))) return undefined;
    const isCurrent = this.headers.fingerprint(object.dependencies) === object.fingerprint;
    return isCurrent && this.checkedStamp(object.name) ? object : undefined;
  }

  /** Leaves a unit's text in the project's cache folder, as a link to the store's copy. */
  showUnit(compilation: Compilation, rewrites = false): void {
    const { source, text } = compilation;
    if (text === undefined) return;
    const stored = this.textOf(compilation);
    if (rewrites || !existsSync(stored)) writeAtomically(stored, Buffer.from(text, "latin1"));
    else if (statusOf(stored)?.ino === statusOf(source.file)?.ino) return;
    replaceFile(source.file, (scratch) => {
      try {
        linkSync(stored, scratch);
      } catch {
        copyFileSync(stored, scratch);
      }
    });
  }

  async compile(compilation: Compilation): Attempt<StoredObject> {
    const { source, compiler, text, key } = compilation;
    const { inputs, folders } = this.workspace;
    this.showUnit(compilation, true);
    const mentions = text === undefined ? undefined : mentionsIn(text);
    // The same text always has the same path, which a launcher's cache looks at.
    const file = text === undefined || compiler.worksInPlace ? source.file : this.textOf(compilation);
    const scratch = scratchNameFor(join(folders.store, key));
    const output = compiler.worksInPlace ? join(folders.nimcache, source.objectName) : `${scratch}.o`;
    const depfile = compiler.keepsDepfile ? `${stemOf(output)}.d` : `${scratch}.d`;
    const words = this.wordsFor(compilation, file, mentions);
    const own = text === undefined ? [file] : [];
    const profiles = profilesOf(compiler, output);
    inputs.describe([...own, ...profiles]);
    try {
      if (compiler.worksInPlace) rmSync(this.recordOf(compilation), { force: true });
      const started = Date.now();
      const outcome = await this.launch({ ...compiler, words: [...words, "-MD", "-MF", depfile, "-o", output, file] });
      const printed = mapPrinted(outcome, (each) => (text === undefined ? each : each.replaceAll(file, UNIT)));
      if (!outcome.ok) {
        this.headers.addReachable(compiler, mentions, own);
        return compileFailure(source, bothStreams(printedFor(source, printed)), outcome.died);
      }
      const listed = parseDepfile(readIfPresent(depfile, "utf8") ?? "").filter((path) => path !== file);
      const read = [...own, ...listed];
      const assembles = mentions?.assembled ?? read.some((path) => inputs.mentionsOf(path).assembled);
      const assembled = assembles ? await this.askAssembler(compiler, [...words, file], scratch) : [];
      const found = this.headers.dependencies(compiler, mentions, read);
      const dependencies = { ...found, files: [...found.files, ...assembled, ...profiles] };
      const fingerprint = this.headers.fingerprint(dependencies);
      const bytes = readFileSync(output);
      const object: StoredObject = {
        key,
        name: hashOf(bytes),
        dependencies,
        fingerprint: inputs.knowsAsRead([...read, ...assembled], started) ? fingerprint : "",
        printed: bothStreams(printed) ? printed : undefined,
        byProducts: compiler.worksInPlace ? byProductsOf(output) : [],
      };
      if (compiler.worksInPlace) writeAtomically(this.pathOf(object.name), bytes);
      else renameSync(output, this.pathOf(object.name));
      writeRecord(this.recordOf(compilation), object);
      return right(object);
    } finally {
      for (const extension of ["o", "d"]) rmSync(`${scratch}.${extension}`, { force: true });
    }
  }

  private textOf({ key, source }: Compilation): string {
    return `${this.workspace.folders.store}/${key}${extname(source.file)}`;
  }

  /** What is made in place has one record, since its by-products fit only the latest compilation. */
  private recordOf({ compiler, source, key }: Compilation): string {
    const { store, nimcache } = this.workspace.folders;
    return compiler.worksInPlace ? join(nimcache, `${source.objectName}.made`) : join(store, `${key}.made`);
  }

  private wordsFor({ compiler, key }: Compilation, file: string, unit: Mentions | undefined): string[] {
    const { options, folders } = this.workspace;
    const words = [...compiler.words, `-I${dirname(options.mainFile)}`];
    if (options.cc === "tcc") return words;
    // Nim's C files lie in the cache folder, so a header there is found first.
    if (unit?.beside ?? unit?.computesNames) words.push("-iquote", folders.nimcache);
    // gcc copies the path into the assembly around each `asm`, unescaped.
    if (unit && file.includes('"')) words.push("-DQ_NO_ASM");
    words.push(...compiler.added.always, ...(unit ? compiler.added.forUnits : []));
    if (!compiler.worksInPlace) words.push("-pipe", `-ffile-prefix-map=${folders.store}=.`);
    return [...words, `-frandom-seed=${key}`];
  }

  /** The files of `.incbin` and `.include`. Only GNU's assembler tells, and no launcher would cache its answer. */
  private async askAssembler(compiler: Compiler, words: readonly string[], scratch: string): Promise<string[]> {
    const { inputs, shell } = this.workspace;
    const depfile = `${scratch}.as.d`;
    const flags = [...(compiler.plan.isGcc ? [] : ["-fno-integrated-as"]), "-fno-lto", "-g0"];
    await askProgram(
      [...words, ...flags, "-Xassembler", "--MD", "-Xassembler", depfile, "-o", `${scratch}.as.o`],
      shell,
    );
    const listed = parseDepfile(readIfPresent(depfile, "utf8") ?? "");
    for (const name of readdirSync(dirname(scratch)))
      if (name.startsWith(`${basename(scratch)}.as.`)) rmSync(join(dirname(scratch), name), { force: true });
    return listed.filter((path) => statusOf(inputs.absolute(path)));
  }

  /** The C compiler itself has the last word. A launcher that fails where it succeeds is not used again. */
  private async launch(command: Command): Promise<Outcome> {
    const { launcher, workspace } = this;
    if (launcher.length === 0) return runProgram(command, workspace.shell);
    const launched = await runProgram({ ...command, words: [...launcher, ...command.words] }, workspace.shell);
    // What a launcher says of itself is no part of the result.
    const isCompilers = (line: string): boolean => !line.startsWith(basename(launcher[0]));
    if (launched.ok) return { ...launched, err: launched.err.split("\n").filter(isCompilers).join("\n") };
    const local = await runProgram(command, workspace.shell);
    if (local.ok) this.launcher = [];
    return local;
  }
}

const stemOf = (path: string): string => join(dirname(path), parse(path).name);

/** The counts of `gcov` are the program's to write, and the user's to delete. */
function byProductsOf(object: string): string[] {
  const paths = readdirSync(dirname(object)).map((name) => join(dirname(object), name));
  return paths.filter((path) => path.startsWith(`${stemOf(object)}.`) && !/\.(c|cpp|o|made|gcda|tmp)$/.test(path));
}

/** Where a profile-guided compilation looks for its counts. No depfile lists them. */
function profilesOf({ plan }: Compiler, object: string): string[] {
  if (!plan.words.some((word) => READS_PROFILE.test(word))) return [];
  const counts = `${stemOf(object)}.gcda`;
  const names = [counts, counts.replaceAll("/", "#"), basename(counts), "default.profdata"];
  const given = valuesOf(plan.words, /^-f(profile-[\w-]*(use|dir|use-path)|auto-profile)=/);
  return [counts, "default.profdata", "fbdata.afdo", ...given.flatMap((at) => [at, ...names.map((n) => join(at, n))])];
}

function compileFailure({ file, generated }: CSource, output: string, died: boolean): Either<ToolchainError, never> {
  if (/No space left on device/.test(output)) return failure(`no space left on the disk to compile ${file}`);
  if (died || /Killed signal|terminated program|internal compiler error/.test(output))
    return failure(`the C compiler died while compiling ${file}`, output);
  const [, header] = /fatal error: '?([^':\n]+)(?:: No such file|' file not found)/.exec(output) ?? [];
  if (header) return failure(`the C compiler cannot find the header '${header}'`, output);
  if (!generated) return failure(`the C compiler rejected ${file}`, output);
  const blame = "unless an importc, emit or C flag of the program is at fault, this is a bug in nimq";
  return failure(`the C compiler rejected the generated file ${file}; ${blame}`, output);
}
