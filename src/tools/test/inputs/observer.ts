// Runs a program, and finds out what it reads. `test --changed`, the examples of `doc` and watch mode rest on this.
import { randomUUID } from "node:crypto";
import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { digest, toBytes } from "../../../ir/names.ts";
import { capture, type Captured, type Conditions } from "../../process/capture.ts";
import type { Environment } from "../../host/installation.ts";
import { parseLog, readsOf } from "./log.ts";
import { OBSERVER_SOURCE, VARIABLES_SOURCE } from "./observer-source.ts";
import { contentOf, type Reads } from "./state.ts";
import { asksOnlyGetenv } from "./variables.ts";

export interface Observed extends Captured {
  /** Absent if they are not all known. */
  readonly reads?: Reads;
}

export interface Task extends Conditions {
  /** The whole environment. */
  readonly env: Environment;
  readonly passes: (run: Captured) => boolean;
}

interface Tools {
  readonly observer: string;
  readonly library: string;
}

const COMPILER_SECONDS = 120;

export class Observer {
  private tools: Promise<Tools | undefined> | undefined;

  /** Its own programs are built in `folder`, when they are first needed. */
  constructor(private readonly folder: string) {}

  private scratchFile(): string {
    return join(this.folder, `scratch_${digest(randomUUID())}`);
  }

  private async compile(name: string, source: string, flags: readonly string[]): Promise<string | undefined> {
    const path = join(this.folder, `${name}_${digest(process.arch + source)}`);
    if (existsSync(path)) return path;
    const scratch = this.scratchFile();
    const command = ["cc", ...flags, "-o", scratch, "-x", "c", "-"];
    if ((await capture(command, { seconds: COMPILER_SECONDS, input: source })).exitCode !== 0) return undefined;
    renameSync(scratch, path);
    return path;
  }

  private async buildTools(): Promise<Tools | undefined> {
    if (process.platform !== "linux") return undefined;
    const [observer, library] = await Promise.all([
      this.compile("observer", OBSERVER_SOURCE, []),
      this.compile("variables", VARIABLES_SOURCE, ["-shared", "-fPIC"]),
    ]);
    return observer && library ? { observer, library } : undefined;
  }

  /** The observer's own executable, where this system can have one. */
  async program(): Promise<string | undefined> {
    return (await (this.tools ??= this.buildTools()))?.observer;
  }

  /** The command's program, named by its full path, is not among the reads: the caller knows its code. */
  async run(command: readonly string[], task: Task): Promise<Observed> {
    const tools = await (this.tools ??= this.buildTools());
    const unset = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
    const conditions = { ...task, env: { ...unset, ...task.env } };
    if (!tools) return capture(command, conditions);
    const program = toBytes(command[0]);
    // The loader splits `LD_PRELOAD` at these characters, and expands dollar signs.
    const preloads = task.env.LD_PRELOAD === undefined && !/[\s:$]/.test(tools.library) && asksOnlyGetenv(program);
    const logFile = this.scratchFile();
    const run = await capture([tools.observer, logFile, preloads ? tools.library : "", ...command], conditions);
    const log = parseLog(contentOf(toBytes(logFile)));
    rmSync(logFile, { force: true });
    if (task.passes(run)) return { ...run, reads: readsOf(log, [program, toBytes(tools.library)], task.env) };
    // A failure that the observer may have caused does not count.
    return log.some(({ kind }) => kind === "disturbed") ? capture(command, conditions) : run;
  }
}
