// Starts a process that cannot outlive this one, however this one ends, and neither can what it starts in turn.
import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import type { Socket } from "node:net";

/** Its input ends when we do. */
const GUARD = 'read -r _; kill -s KILL -- "-$0"';

export class Tether {
  readonly child: ChildProcess;
  /** The exit code, the signal's name, or why it could not start. */
  readonly ended: Promise<number | string>;
  private readonly guard: ChildProcess | undefined;
  private hasEnded = false;

  constructor(program: string, args: readonly string[], options: SpawnOptions) {
    const child = (this.child = spawn(program, args, { ...options, detached: true }));
    if (child.pid !== undefined) {
      this.guard = spawn("/bin/sh", ["-c", GUARD, `${child.pid}`], {
        stdio: ["pipe", "ignore", "ignore"],
        detached: true,
      });
      this.guard.on("error", () => {}).unref();
      (this.guard.stdin as Socket).unref();
    }
    this.ended = new Promise<number | string>((resolve) => {
      child.on("exit", (code, signal) => resolve(code ?? signal!));
      child.on("error", (error) => child.pid === undefined && resolve(error.message));
    }).finally(() => {
      this.signal("SIGKILL");
      this.hasEnded = true;
      this.guard?.kill("SIGKILL");
    });
  }

  /** Sends it to the whole process group. */
  signal(name: NodeJS.Signals): void {
    try {
      if (this.child.pid !== undefined && !this.hasEnded) process.kill(-this.child.pid, name);
    } catch {
      // The group is gone already.
    }
  }

  /** Gives the process a while to end by itself. */
  async killAfter(milliseconds: number): Promise<void> {
    const timer = setTimeout(() => this.signal("SIGKILL"), milliseconds);
    await this.ended;
    clearTimeout(timer);
  }
}
