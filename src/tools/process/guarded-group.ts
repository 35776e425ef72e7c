// Starts a process in a group of its own, which cannot outlive this process, however this one ends.
import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { execa, type Options } from "execa";
import { guardArguments } from "./guard.ts";

export class GuardedGroup {
  readonly leader: ChildProcess;
  /** The exit code, the signal's name, or why it could not start. The rest of the group is killed then. */
  readonly ended: Promise<number | string>;
  private hasEnded = false;

  constructor(program: string, args: readonly string[], options: Options) {
    const leader = execa(program, args, { ...options, detached: true, buffer: false, reject: false });
    this.leader = leader as unknown as ChildProcess;
    if (leader.pid !== undefined) this.guard(leader.pid);
    this.ended = leader.then(({ exitCode, signal, shortMessage }) => exitCode ?? signal ?? shortMessage ?? "");
  }

  private guard(group: number): void {
    const guard = execa("/bin/sh", guardArguments("kill", "-s", "KILL", "--", `-${group}`), {
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
      reject: false,
    });
    guard.unref();
    (guard.stdin as Socket | null)?.unref();
    this.leader.on("exit", () => {
      this.signal("SIGKILL");
      this.hasEnded = true;
      guard.kill("SIGKILL");
    });
  }

  /** Sends it to the whole group. */
  signal(name: NodeJS.Signals): void {
    try {
      if (this.leader.pid !== undefined && !this.hasEnded) process.kill(-this.leader.pid, name);
    } catch {
      // The group is gone already.
    }
  }

  /** Gives the leader a while to end by itself. */
  async killAfter(milliseconds: number): Promise<void> {
    const timer = setTimeout(() => this.signal("SIGKILL"), milliseconds);
    await this.ended;
    clearTimeout(timer);
  }
}
