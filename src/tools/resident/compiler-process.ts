// One process of `nimq serve-queries`, which answers one request at a time.
import { writeSync } from "node:fs";
import type { Socket } from "node:net";
import type { Options } from "execa";
import { GuardedGroup } from "../process/guarded-group.ts";
import { isOutOfMemory, OUT_OF_MEMORY } from "../process/out-of-memory.ts";
import { parentArgument, STANDARD_ERROR } from "../process/parent.ts";
import { ownFlags, safeStackKb } from "../host/v8-flags.ts";
import type { Reads, Reply, Request } from "./messages.ts";
import { StatusFile } from "./status-file.ts";

const CLOSING_MS = 2000;

export interface Launch {
  /** The `nimq` executable. */
  readonly executable: string;
  /** Options, and then the main file. */
  readonly args: readonly string[];
  readonly cwd: string;
  /** Whether it, and the programs that its config files run, may write to our standard error. */
  readonly sharesErrors?: boolean;
  readonly onReads?: (paths: readonly string[]) => void;
}

export class CompilerProcess {
  readonly status = StatusFile.create();
  private readonly group: GuardedGroup;
  private waiting: ((reply: Reply | string) => void) | undefined;
  hasEnded = false;

  constructor({ executable, args, cwd, sharesErrors, onReads }: Launch) {
    const output = sharesErrors ? STANDARD_ERROR : "ignore";
    // It has no use for a standard output, so that descriptor is its standard error too.
    const own = [...ownFlags(safeStackKb()), "--", executable, parentArgument({ kind: "client", errors: 1 })];
    this.group = new GuardedGroup(process.execPath, [...own, "serve-queries", ...args], {
      cwd,
      stdio: ["ignore", output, "pipe", this.status.fd] as Options["stdio"],
      ipc: true,
      serialization: "json",
    });
    const { leader } = this.group;
    let report = "";
    leader.stderr?.on("data", (bytes: Buffer) => (report += bytes.toString()));
    leader.on("message", (message: Reads | Reply) =>
      "reads" in message ? onReads?.(message.reads) : this.answer(message),
    );
    leader.on("exit", () => (this.hasEnded = true));
    this.hold(false);
    void this.group.ended.then((how) => {
      this.hasEnded = true;
      this.status.close();
      if (isOutOfMemory(report)) return this.answer(OUT_OF_MEMORY);
      if (sharesErrors && report) writeSync(STANDARD_ERROR, report);
      this.answer(`the compiler's process ended (${typeof how === "number" ? `exit code ${how}` : how})`);
    });
  }

  /** An idle compiler does not keep its client's process alive. */
  private hold(isBusy: boolean): void {
    const { leader } = this.group;
    for (const handle of [leader, leader.channel, leader.stderr as Socket | null]) handle?.[isBusy ? "ref" : "unref"]();
  }

  private answer(reply: Reply | string): void {
    const { waiting } = this;
    this.waiting = undefined;
    this.hold(false);
    waiting?.(reply);
  }

  /** Gives the reply, or why the process ended without one. */
  send(request: Request): Promise<Reply | string> {
    this.hold(true);
    this.group.leader.send?.(request, () => {});
    return new Promise((resolve) => (this.waiting = resolve));
  }

  kill(): void {
    this.group.signal("SIGKILL");
  }

  /** A busy one is killed, which the cache is made to survive. */
  async close(): Promise<void> {
    const { leader } = this.group;
    this.hold(true);
    if (this.waiting) this.kill();
    else if (leader.connected) leader.disconnect();
    await this.group.killAfter(CLOSING_MS);
  }
}
