// A nameless file through which a busy resident compiler says what it is doing, and its client cancels a request.
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Its descriptor in the compiler's process. */
export const STATUS_FD = 3;

const CANCELLED_AT = 0;
const ACTING_AT = 4;
const TASK_AT = 8;
const TASK_BYTES = 8192;

/** One uninterruptible piece of work. */
export interface Task {
  /** The key of an item or instance; empty for the C compiler and linker. */
  readonly key: string;
  readonly milliseconds: number;
}

export class StatusFile {
  private readonly buffer = Buffer.alloc(TASK_BYTES);

  constructor(readonly fd: number) {}

  static create(): StatusFile {
    const path = join(tmpdir(), `nimq-${process.pid}-${Math.random().toString(36).slice(2)}`);
    const fd = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    writeSync(fd, Buffer.alloc(TASK_AT + TASK_BYTES));
    return new StatusFile(fd);
  }

  private mark(at: number, request: number): void {
    writeSync(this.fd, this.buffer, 0, this.buffer.writeUInt32LE(request), at);
  }

  private isMarked(at: number, request: number): boolean {
    readSync(this.fd, this.buffer, 0, 4, at);
    return this.buffer.readUInt32LE() === request;
  }

  readonly cancel = (request: number): void => this.mark(CANCELLED_AT, request);
  readonly isCancelled = (request: number): boolean => this.isMarked(CANCELLED_AT, request);
  readonly noteActing = (request: number): void => this.mark(ACTING_AT, request);
  readonly hasActed = (request: number): boolean => this.isMarked(ACTING_AT, request);

  /** `undefined` says that no task is running. */
  announce(key: string | undefined): void {
    const length = key === undefined ? 0 : this.buffer.write(key, 10);
    this.buffer.writeDoubleLE(key === undefined ? 0 : Number(process.hrtime.bigint()) / 1e6);
    this.buffer.writeUInt16LE(length, 8);
    writeSync(this.fd, this.buffer, 0, 10 + length, TASK_AT);
  }

  get task(): Task | undefined {
    readSync(this.fd, this.buffer, 0, TASK_BYTES, TASK_AT);
    const start = this.buffer.readDoubleLE();
    const key = this.buffer.toString("utf8", 10, 10 + this.buffer.readUInt16LE(8));
    return start === 0 ? undefined : { key, milliseconds: Number(process.hrtime.bigint()) / 1e6 - start };
  }

  close(): void {
    closeSync(this.fd);
  }
}
