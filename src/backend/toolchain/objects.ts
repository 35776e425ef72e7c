// The per-user store of object files, each named by a hash of everything that went into it.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../../ir/names.ts";
import { readIfPresent, readRecord, scratchNameFor, writeAtomically } from "./files.ts";
import { type Headers, parseDepfile } from "./headers.ts";
import { runProgram, type Shell, ToolchainError } from "./programs.ts";
import type { Toolchain } from "./toolchain.ts";

/** A generated unit, or a file that the program names. */
export type CSource = { readonly flags: readonly string[] } & (
  { readonly name: string; readonly hash: string; text(): string } | { readonly file: string }
);

export interface StoredObject {
  readonly name: string;
  readonly dependencies: readonly string[];
}

export interface Folders {
  readonly store: string;
  /** Where the C files are left. */
  readonly nimcache: string;
}

const DAY = 24 * 60 * 60 * 1000;
const KEEP_FOR = 14 * DAY;

export class ObjectStore {
  private readonly commonKey: string;

  constructor(
    private readonly folders: Folders,
    private readonly toolchain: Toolchain,
    private readonly headers: Headers,
    private readonly shell: Shell,
  ) {
    // Debug information names the working directory.
    const hasDebugInfo = toolchain.compileFlags.some((flag) => flag.startsWith("-g"));
    this.commonKey = digest([toolchain.identity, hasDebugInfo ? shell.cwd : "", ...toolchain.compileFlags].join("\0"));
  }

  /** Covers all that is known before the compiler runs. The headers that it then reads complete the object's name. */
  keyOf(source: CSource): string {
    const text = "file" in source ? source.file : `${source.name}\0${source.hash}`;
    return digest(`${this.commonKey}\0${text}\0${source.flags.join("\0")}`);
  }

  pathOf(name: string): string {
    return `${this.folders.store}/${name}.o`;
  }

  find(key: string): StoredObject | undefined {
    const dependencies = readRecord<string[]>(join(this.folders.store, `${key}.json`));
    const name = dependencies && key + this.headers.fingerprint(dependencies);
    return name && existsSync(this.pathOf(name)) ? { name, dependencies } : undefined;
  }

  async compile(source: CSource, key: string): Promise<StoredObject> {
    const { compiler, compileFlags, family, projectDir } = this.toolchain;
    const scratch = scratchNameFor(join(this.folders.store, key));
    const isGenerated = !("file" in source);
    const file = isGenerated ? join(scratch, `${source.name}.c`) : source.file;
    const text = isGenerated ? source.text() : "";
    const flags = [...compileFlags, ...source.flags];
    const reproducible = family === "tcc" ? [] : ["-pipe", `-ffile-prefix-map=${scratch}=.`, `-frandom-seed=${key}`];
    mkdirSync(scratch, { recursive: true });
    try {
      if (isGenerated) writeFileSync(file, text, "latin1");
      const [object, depfile] = [join(scratch, "out.o"), join(scratch, "out.d")];
      const command = [compiler, "-c", ...flags, `-I${projectDir}`, ...reproducible, "-MD", "-MF", depfile];
      const { ok, output } = await runProgram([...command, "-o", object, file], this.shell);
      const kept = isGenerated ? join(this.folders.nimcache, `${source.name}.c`) : file;
      if (isGenerated) writeAtomically(kept, Buffer.from(text, "latin1"));
      if (!ok) throw compileError(kept, isGenerated, output.replaceAll(scratch, this.folders.nimcache));

      const listed = parseDepfile(readIfPresent(depfile, "utf8") ?? "");
      const read = isGenerated ? listed.filter((path) => path !== file) : [file, ...listed];
      const dependencies = this.headers.dependencies(text, read, flags);
      const name = key + this.headers.fingerprint(dependencies);
      renameSync(object, this.pathOf(name));
      writeAtomically(join(this.folders.store, `${key}.json`), JSON.stringify(dependencies));
      return { name, dependencies };
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }

  /** At most once a day, removes what no build has read for two weeks. */
  prune(now: number): void {
    const marker = join(this.folders.store, "pruned");
    if (now - (statSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? 0) < DAY) return;
    writeFileSync(marker, "");
    for (const name of readdirSync(this.folders.store)) {
      const path = join(this.folders.store, name);
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats && now - Math.max(stats.atimeMs, stats.mtimeMs) > KEEP_FOR)
        rmSync(path, { recursive: true, force: true });
    }
  }
}

function compileError(file: string, isGenerated: boolean, output: string): ToolchainError {
  const [, header] = /fatal error: '?([^':\n]+)(?:: No such file|' file not found)/.exec(output) ?? [];
  if (header) return new ToolchainError(`the C compiler cannot find the header '${header}'`, output);
  if (!isGenerated) return new ToolchainError(`the C compiler rejected ${file}`, output);
  const blame = "unless an importc, emit or C flag of the program is at fault, this is a bug in nimq";
  return new ToolchainError(`the C compiler rejected the generated file ${file}; ${blame}`, output);
}
