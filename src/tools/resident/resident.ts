// The client of a compiler that stays in memory. It queues requests, cancels them, and replaces a process that is
// stuck or dead: all that a process knows is in the cache, so a new one goes on where it ended.
import { type Either, left, right } from "fp-ts/lib/Either.js";
import { produce } from "immer";
import type { Failure } from "../../api.ts";
import { CompilerProcess, type Launch } from "./compiler-process.ts";
import { type ArgumentOf, failure, type Method, type Reply, type ResultOf } from "./messages.ts";

const WATCHDOG_MS = 100;
/** How long a task may go on after an edit has made it pointless. The C compiler's work is stored file by file. */
const PATIENCE_MS = { checker: 1500, toolchain: 300 };
/** A task that was stopped gets this part of the limit when it is tried again. */
const SECOND_CHANCE = 0.2;

type Overlays = Readonly<Record<string, string>>;

export interface ResidentOptions extends Launch {
  /** After this long, an item or instance is stopped and reported as an error. */
  readonly limitSeconds?: number;
  /** The clock stays as it is until `refresh`. */
  readonly holdsWorld?: boolean;
}

export interface Asking {
  readonly signal?: AbortSignal;
  /** It gives way to other requests, and starts again on the latest text after an edit. */
  readonly inBackground?: boolean;
  /** Gets each answer that came too late to be the result. */
  readonly onOutdated?: (value: unknown) => void;
}

interface Call extends Asking {
  readonly method: Method;
  readonly argument: unknown;
  readonly overlays: Overlays;
  readonly resolve: (answer: Either<Failure, never>) => void;
}

interface Running {
  readonly call: Call;
  readonly id: number;
  readonly process: CompilerProcess;
  /** The text has changed since it started. */
  isOutdated: boolean;
  /** We ended its process, and it is to be asked again. */
  wasKilled: boolean;
}

export class Resident {
  private overlays: Overlays = {};
  private process: CompilerProcess | undefined;
  /** The overlays that the process has. */
  private sent: Overlays = {};
  private readonly queue: Call[] = [];
  private running: Running | undefined;
  private lastId = 0;
  private isFresh = true;
  private isClosed = false;
  private readonly stopped = new Set<string>();
  private readonly suspects = new Set<string>();

  constructor(private readonly options: ResidentOptions) {
    this.process = new CompilerProcess(options);
  }

  setOverlay(path: string, text: string | undefined): void {
    const before = this.overlays;
    this.overlays = produce(before, (draft) => void (text === undefined ? delete draft[path] : (draft[path] = text)));
    if (this.overlays !== before) this.outdate();
  }

  /** Something on disk has changed. */
  refresh(): void {
    this.isFresh = true;
    this.outdate();
  }

  /** Whether the request that is running has run a command or written a file. */
  get isActing(): boolean {
    const { running } = this;
    return running !== undefined && !running.process.hasEnded && running.process.status.hasActed(running.id);
  }

  private outdate(): void {
    this.stopped.clear();
    if (!this.running) return;
    this.running.isOutdated = true;
    if (this.running.call.inBackground) this.interrupt();
  }

  private interrupt(): void {
    const { running } = this;
    if (running && !running.process.hasEnded) running.process.status.cancel(running.id);
  }

  ask<M extends Method>(
    method: M,
    argument: ArgumentOf<M>,
    asking: Asking = {},
  ): Promise<Either<Failure, ResultOf<M>>> {
    return new Promise((resolve) => {
      const call: Call = { ...asking, method, argument, overlays: this.overlays, resolve };
      const cancel = (): void => {
        resolve(left(failure("cancelled", "the request was cancelled")));
        if (this.running?.call === call) this.interrupt();
      };
      if (asking.signal?.aborted) return cancel();
      asking.signal?.addEventListener("abort", cancel, { once: true });
      this.queue.push(call);
      if (this.running?.call.inBackground && !asking.inBackground) this.interrupt();
      if (!this.running) void this.work();
    });
  }

  private next(): Call | undefined {
    const urgent = this.queue.findIndex(({ inBackground }) => !inBackground);
    return this.queue.splice(Math.max(0, urgent), 1).at(0);
  }

  private async work(): Promise<void> {
    for (let call = this.next(); call; call = this.next()) {
      if (this.isClosed) call.resolve(left(failure("closed", "the workspace is closed")));
      else if (!call.signal?.aborted) await this.run(call);
    }
    this.running = undefined;
  }

  private send({ call, id, process }: Running): Promise<Reply | string> {
    const wanted = call.inBackground ? this.overlays : call.overlays;
    const changed = Object.keys({ ...this.sent, ...wanted }).filter((path) => this.sent[path] !== wanted[path]);
    const overlays = changed.map((path) => [path, wanted[path] ?? null] as const);
    const isFresh = this.isFresh || !this.options.holdsWorld;
    [this.sent, this.isFresh] = [wanted, false];
    return process.send({
      id,
      method: call.method,
      argument: call.argument,
      overlays,
      stopped: [...this.stopped],
      isFresh,
    });
  }

  private async run(call: Call): Promise<void> {
    if (!this.process || this.process.hasEnded) [this.process, this.sent] = [new CompilerProcess(this.options), {}];
    const isOutdated = !call.inBackground && call.overlays !== this.overlays;
    const running = (this.running = { call, id: ++this.lastId, process: this.process, isOutdated, wasKilled: false });
    const watchdog = setInterval(() => this.supervise(running), WATCHDOG_MS);
    const reply = await this.send(running);
    clearInterval(watchdog);
    if (typeof reply === "string") {
      if (running.wasKilled || this.isClosed) this.queue.unshift(call);
      else call.resolve(left(failure("internal", `Error: ${reply}`)));
      return;
    }
    if (running.isOutdated && !reply.failure) call.onOutdated?.(reply.value);
    if (call.inBackground && (running.isOutdated || reply.failure?.kind === "cancelled"))
      return void this.queue.push(call);
    if (call.inBackground && this.stopped.size === 0) this.suspects.clear();
    call.resolve(reply.failure ? left(reply.failure) : right(reply.value as never));
  }

  private supervise(running: Running): void {
    const { process, call, isOutdated } = running;
    const task = process.hasEnded || running.wasKilled ? undefined : process.status.task;
    if (!task) return;
    const { key, milliseconds } = task;
    const limit = key === "" ? Infinity : (this.options.limitSeconds ?? Infinity) * 1000;
    const isPointless = isOutdated && (call.inBackground || call.signal?.aborted);
    if (milliseconds > limit * (this.suspects.has(key) ? SECOND_CHANCE : 1)) {
      this.stopped.add(key);
      this.suspects.add(key);
    } else if (!isPointless || milliseconds < PATIENCE_MS[key === "" ? "toolchain" : "checker"]) return;
    running.wasKilled = true;
    process.kill();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.process?.close();
  }
}
