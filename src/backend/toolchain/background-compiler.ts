// Has a second process compile units while this one still emits and stores the rest.
//
// The engine never yields, so this process could not start one C compiler after another meanwhile; and starting any
// from a large heap is slow. The second process only fills the object store: whatever it fails at, the build does again.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { execa, ResultPromise } from "execa";
import type { Unit } from "../../ir/definition.ts";
import { scratchNameFor } from "./files.ts";
import type { Shell } from "./programs.ts";
import type { BuildSettings } from "./sources.ts";

/** One line of JSON each: the settings, then its units, then "end". The answers are the keys of what it compiled. */
export type Instruction = BuildSettings | { readonly unit: Unit; readonly textFile: string } | "end";

export class BackgroundCompiler {
  private readonly process: ResultPromise<{ buffer: false; stderr: "ignore"; reject: false }>;
  private readonly textFiles: string[] = [];
  private settings: BuildSettings | undefined;

  /** `script` is the bundle of background-process.ts. */
  constructor(start: typeof execa, script: string, { cwd, env }: Shell) {
    // Node would load the extra certificates as it starts, and this process needs none.
    this.process = start(process.execPath, [script], {
      ...{ cwd, env: { ...env, NODE_EXTRA_CA_CERTS: undefined }, extendEnv: false },
      ...({ buffer: false, stderr: "ignore", reject: false } as const),
    });
    this.process.stdin.on("error", () => {});
  }

  private tell(instruction: Instruction): void {
    this.process.stdin.write(`${JSON.stringify(instruction)}\n`);
  }

  /** The settings are taken with the first unit, when all C flags are known. */
  compile(unit: Unit, text: string, settings: () => BuildSettings): void {
    if (!this.settings) this.tell((this.settings = settings()));
    // Only a short line is sure to leave this process without waiting for its event loop.
    const textFile = scratchNameFor(join(this.settings.folders.nimcache, unit.name));
    this.textFiles.push(textFile);
    try {
      writeFileSync(textFile, text, "latin1");
      this.tell({ unit, textFile });
    } catch {
      // The build meets the same fault, and reports it.
    }
  }

  /** Waits for the units that it was given, and gives the keys of those that it compiled. */
  async finish(onProgress: (done: number, total: number) => void): Promise<Set<string>> {
    this.tell("end");
    this.process.stdin.end();
    const keys = new Set<string>();
    for await (const key of this.process) onProgress(keys.add(key).size, this.textFiles.length);
    return keys;
  }

  /** It starts nothing more, and ends by itself. */
  dismiss(): void {
    this.process.stdin.destroy();
    for (const file of this.textFiles.splice(0)) rmSync(file, { force: true });
  }
}
