// A process of nimq that builds one test after another. If it hangs or dies, the next build starts a new one.
import { randomUUID } from "node:crypto";
import { closeSync, fstatSync, ftruncateSync, openSync, readSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ResultPromise } from "execa";
import type { Captured } from "../process/capture.ts";
import { isOutOfMemory, OUT_OF_MEMORY } from "../process/out-of-memory.ts";
import { signalTrees } from "../process/process-tree.ts";
import { loadExeca } from "../driver/sources.ts";
import type { JoinRequest, Members } from "../worker/joined-build.ts";

type Worker = ResultPromise<{ ipc: true; stdio: ["ignore", 1, 1]; buffer: false; reject: false }>;

/** An interrupted run leaves nothing behind. */
function openNamelessFile(): number {
  const path = join(tmpdir(), `nimq-${randomUUID()}`);
  const descriptor = openSync(path, "ax+", 0o600);
  rmSync(path);
  return descriptor;
}

export class Builder {
  private process: Worker | undefined;
  /** Both streams of the process go to this file, which keeps them in order. */
  private readonly log = openNamelessFile();

  constructor(private readonly executable: string) {}

  private start(): Worker {
    const stream = this.log as 1;
    return loadExeca().execa(process.execPath, [...process.execArgv, this.executable, "serve-builds"], {
      stdio: ["ignore", stream, stream],
      ipc: true,
      buffer: false,
      reject: false,
    });
  }

  /** The answer is `undefined` if the process ended without one. */
  private async ask<V>(
    request: readonly string[] | JoinRequest,
    seconds: number,
  ): Promise<[answer: V | undefined, timedOut: boolean]> {
    ftruncateSync(this.log);
    const running = (this.process ??= this.start());
    let timedOut = false;
    const timer = setTimeout(() => (timedOut = signalTrees([running.pid!], "SIGKILL").length > 0), seconds * 1000);
    const [answer] = await Promise.allSettled([running.getOneMessage(), running.sendMessage(request)]);
    clearTimeout(timer);
    if (answer.status === "rejected" || timedOut) {
      this.process = undefined;
      await running;
    }
    return [answer.status === "fulfilled" ? (answer.value as V) : undefined, timedOut];
  }

  async join(request: JoinRequest, seconds: number): Promise<Members> {
    return (await this.ask<Members>(request, seconds))[0] ?? {};
  }

  async run(args: readonly string[], seconds: number): Promise<Captured> {
    const [exitCode, timedOut] = await this.ask<number>(args, seconds);
    const output = Buffer.alloc(fstatSync(this.log).size);
    readSync(this.log, output, { position: 0 });
    const text = output.toString("latin1");
    const ranOut = exitCode === undefined && isOutOfMemory(text);
    return { exitCode, timedOut, output: ranOut ? `Error: ${OUT_OF_MEMORY}\n` : text };
  }

  async close(): Promise<void> {
    if (this.process?.connected) this.process.disconnect();
    await this.process;
    closeSync(this.log);
  }
}
