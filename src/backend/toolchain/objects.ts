// The per-user store of object files. Each is named by its content, and found through a record of what went into it.
import { copyFileSync, linkSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../../ir/names.ts";
import { readIfPresent, replaceFile, scratchNameFor, stampOf, writeAtomically } from "./files.ts";
import { type Headers, parseDepfile } from "./headers.ts";
import { type Outcome, runProgram, type Shell, ToolchainError } from "./programs.ts";
import { contentHash, readRecord, writeRecord } from "./records.ts";
import type { Toolchain } from "./toolchain.ts";

/** A generated unit, or a file that the program names. */
export type CSource = { readonly flags: readonly string[] } & (
  { readonly name: string; readonly hash: string; text(): string } | { readonly file: string }
);

export interface StoredObject {
  readonly name: string;
  /** The files that the C compiler read or looked for, and their fingerprint at the time. */
  readonly dependencies: readonly string[];
  readonly fingerprint: string;
}

export interface Folders {
  readonly store: string;
  /** Where the C files are left. */
  readonly nimcache: string;
}

export class ObjectStore {
  private readonly commonKey: string;
  private launcher: readonly string[];

  constructor(
    private readonly folders: Folders,
    private readonly toolchain: Toolchain,
    private readonly headers: Headers,
    private readonly shell: Shell,
  ) {
    // Debug information names the working directory.
    const hasDebugInfo = toolchain.compileFlags.some((flag) => flag.startsWith("-g"));
    // A launcher's objects need not equal local ones: distcc's name their source otherwise.
    const command = [...toolchain.launcher, ...toolchain.compileFlags];
    this.commonKey = digest([toolchain.identity, hasDebugInfo ? shell.cwd : "", ...command].join("\0"));
    this.launcher = toolchain.launcher;
  }

  /** Covers all that is known before the compiler runs, which leaves the headers that it then reads. */
  keyOf(source: CSource): string {
    const text = "file" in source ? source.file : `${source.name}\0${source.hash}`;
    return digest(`${this.commonKey}\0${text}\0${source.flags.join("\0")}`);
  }

  pathOf(name: string): string {
    return `${this.folders.store}/${name}.o`;
  }

  /** The stamp of an object that is there and whole, or "". An unchanged `knownStamp` spares reading it. */
  checkedStamp(name: string, knownStamp?: string): string {
    const stamp = stampOf(this.pathOf(name));
    if (stamp === knownStamp) return stamp;
    try {
      return contentHash(readFileSync(this.pathOf(name))) === name ? stamp : "";
    } catch {
      return "";
    }
  }

  find(key: string): StoredObject | undefined {
    const object = readRecord<StoredObject>(join(this.folders.store, `${key}.made`));
    const isCurrent = object && this.headers.fingerprint(object.dependencies) === object.fingerprint;
    return isCurrent && this.checkedStamp(object.name) ? object : undefined;
  }

  async compile(source: CSource, key: string): Promise<StoredObject> {
    const { compiler, compileFlags, family, projectDir } = this.toolchain;
    const { store, nimcache } = this.folders;
    const isGenerated = !("file" in source);
    // The same text always has the same path, which a launcher's cache looks at.
    const file = isGenerated ? join(store, `${key}.c`) : source.file;
    const shown = isGenerated ? join(nimcache, `${source.name}.c`) : file;
    const text = isGenerated ? source.text() : "";
    if (isGenerated) leaveSource(text, file, shown);
    const flags = [...compileFlags, ...source.flags];
    const reproducible = family === "tcc" ? [] : ["-pipe", `-ffile-prefix-map=${store}=.`, `-frandom-seed=${key}`];
    const scratch = scratchNameFor(join(store, key));
    const [output, depfile] = [`${scratch}.o`, `${scratch}.d`];
    try {
      const command = [compiler, "-c", ...flags, `-I${projectDir}`, ...reproducible, "-MD", "-MF", depfile];
      const started = Date.now();
      const outcome = await this.launch([...command, "-o", output, file]);
      if (!outcome.ok) throw compileError(shown, isGenerated, outcome, file);

      const listed = parseDepfile(readIfPresent(depfile, "utf8") ?? "");
      const read = isGenerated ? listed.filter((path) => path !== file) : [file, ...listed];
      const dependencies = this.headers.dependencies(text, read, flags);
      const fingerprint = this.headers.fingerprintAsRead(dependencies, started);
      const object = { name: contentHash(readFileSync(output)), dependencies, fingerprint };
      renameSync(output, this.pathOf(object.name));
      writeRecord(join(store, `${key}.made`), object);
      return object;
    } finally {
      for (const path of [output, depfile]) rmSync(path, { force: true });
    }
  }

  /** The C compiler itself has the last word. A launcher that fails where it succeeds is not used again. */
  private async launch(command: readonly string[]): Promise<Outcome> {
    if (this.launcher.length === 0) return runProgram(command, this.shell);
    const launched = await runProgram([...this.launcher, ...command], this.shell);
    if (launched.ok) return launched;
    const local = await runProgram(command, this.shell);
    if (local.ok) this.launcher = [];
    return local;
  }
}

function leaveSource(text: string, file: string, shown: string): void {
  writeAtomically(file, Buffer.from(text, "latin1"));
  replaceFile(shown, (scratch) => {
    try {
      linkSync(file, scratch);
    } catch {
      copyFileSync(file, scratch);
    }
  });
}

function compileError(shown: string, isGenerated: boolean, outcome: Outcome, file: string): ToolchainError {
  const output = outcome.output.replaceAll(file, () => shown);
  if (/No space left on device/.test(output))
    return new ToolchainError(`no space left on the disk to compile ${shown}`);
  if (outcome.died || /Killed signal|terminated program|internal compiler error/.test(output))
    return new ToolchainError(`the C compiler died while compiling ${shown}`, output);
  const [, header] = /fatal error: '?([^':\n]+)(?:: No such file|' file not found)/.exec(output) ?? [];
  if (header) return new ToolchainError(`the C compiler cannot find the header '${header}'`, output);
  if (!isGenerated) return new ToolchainError(`the C compiler rejected ${shown}`, output);
  const blame = "unless an importc, emit or C flag of the program is at fault, this is a bug in nimq";
  return new ToolchainError(`the C compiler rejected the generated file ${shown}; ${blame}`, output);
}
