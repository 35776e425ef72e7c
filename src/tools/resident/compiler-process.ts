// One process of `nimq serve-queries`, which answers one request at a time.
import { ownFlags, safeStackKb } from "../v8-flags.ts";
import { Board } from "./board.ts";
import type { Reply, Request } from "./messages.ts";
import { Tether } from "./tether.ts";

const CLOSING_MS = 2000;

export interface Launch {
  /** The `nimq` executable. */
  readonly executable: string;
  /** Options, and then the main file. */
  readonly args: readonly string[];
  readonly cwd: string;
  /** Whether it, and the programs that its config files run, may write to our standard error. */
  readonly sharesErrors?: boolean;
}

export class CompilerProcess {
  readonly board = Board.create();
  private readonly tether: Tether;
  private waiting: ((reply: Reply | string) => void) | undefined;
  private ending: string | undefined;

  constructor({ executable, args, cwd, sharesErrors }: Launch) {
    const output = sharesErrors ? 2 : "ignore";
    this.tether = new Tether(process.execPath, [...ownFlags(safeStackKb()), executable, "serve-queries", ...args], {
      cwd,
      stdio: ["ignore", output, output, this.board.fd, "ipc"],
    });
    this.tether.child.on("message", (reply) => this.answer(reply as Reply));
    this.hold(false);
    void this.tether.ended.then((how) => {
      this.board.close();
      this.answer((this.ending = typeof how === "number" ? `exit code ${how}` : how));
    });
  }

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  /** An idle compiler does not keep its client's process alive. */
  private hold(isBusy: boolean): void {
    const { child } = this.tether;
    for (const handle of [child, child.channel]) handle?.[isBusy ? "ref" : "unref"]();
  }

  private answer(reply: Reply | string): void {
    const { waiting } = this;
    this.waiting = undefined;
    this.hold(false);
    waiting?.(reply);
  }

  /** Gives the reply, or how the process ended without one. */
  send(request: Request): Promise<Reply | string> {
    this.hold(true);
    this.tether.child.send?.(request, () => {});
    return new Promise((resolve) => (this.waiting = resolve));
  }

  kill(): void {
    this.tether.signal("SIGKILL");
  }

  /** A busy one is killed, which the cache is made to survive. */
  async close(): Promise<void> {
    const { child } = this.tether;
    child.ref();
    if (this.waiting) this.kill();
    else if (child.connected) child.disconnect();
    await this.tether.killAfter(CLOSING_MS);
  }
}
