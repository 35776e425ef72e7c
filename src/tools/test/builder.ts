// A process of nimq that builds one test after another. If it hangs or dies, the next build starts a new one.
import { closeSync, ftruncateSync, openSync, readFileSync } from "node:fs";
import type { ResultPromise } from "execa";
import type { Captured } from "../capture.ts";
import { loadExeca } from "../sources.ts";

type Worker = ResultPromise<{ ipc: true; stdio: ["ignore", 1, 1]; buffer: false; reject: false }>;

export class Builder {
  private process: Worker | undefined;
  private readonly log: number;

  /** Both streams of the process go to `logFile`, which keeps them in order. */
  constructor(
    private readonly executable: string,
    private readonly logFile: string,
  ) {
    this.log = openSync(logFile, "a");
  }

  private start(): Worker {
    const stream = this.log as 1;
    return loadExeca().execa(process.execPath, [...process.execArgv, this.executable, "serve-builds"], {
      stdio: ["ignore", stream, stream],
      ipc: true,
      buffer: false,
      reject: false,
    });
  }

  async run(args: readonly string[], seconds: number): Promise<Captured> {
    ftruncateSync(this.log);
    const running = (this.process ??= this.start());
    let timedOut = false;
    const timer = setTimeout(() => (timedOut = running.kill("SIGKILL")), seconds * 1000);
    const [answer] = await Promise.allSettled([running.getOneMessage(), running.sendMessage(args)]);
    clearTimeout(timer);
    const exitCode = answer.status === "fulfilled" ? (answer.value as number) : undefined;
    if (exitCode === undefined || timedOut) {
      this.process = undefined;
      await running;
    }
    return { exitCode, timedOut, output: readFileSync(this.logFile, "latin1") };
  }

  async close(): Promise<void> {
    if (this.process?.connected) this.process.disconnect();
    await this.process;
    closeSync(this.log);
  }
}
