// The two output streams, and the progress line that a long build shows on a terminal.
import { fstatSync, writeSync } from "node:fs";
import type * as Tty from "node:tty";
import { STANDARD_ERROR } from "../process/parent.ts";

const STDOUT = 1;
const QUIET_START_MS = 400;
const REFRESH_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** Writes at once, so that output stays in order with that of child processes. */
function writeAll(fd: number, bytes: Buffer): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(fd, bytes, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

const loadTty = (): typeof Tty => require("node:tty") as typeof Tty;

/** Asking Node loads a good part of it, so files and pipes are ruled out first. */
const isTerminal = (fd: number): boolean =>
  fstatSync(fd).isCharacterDevice() && loadTty().isatty(fd) && process.env.TERM !== "dumb";

export class Terminal {
  hidesProgress = false;
  private nextProgressAt = QUIET_START_MS;
  private showsProgress = false;
  private interactive: boolean | undefined;
  private columns: number | undefined;

  get isInteractive(): boolean {
    return (this.interactive ??= isTerminal(STANDARD_ERROR));
  }

  get isOutputInteractive(): boolean {
    return isTerminal(STDOUT);
  }

  /** `bytes` has one byte per character. */
  writeBytes(stream: "out" | "err", bytes: string): void {
    this.endProgress();
    writeAll(stream === "out" ? STDOUT : STANDARD_ERROR, Buffer.from(bytes, "latin1"));
  }

  line(stream: "out" | "err", text: string): void {
    this.writeBytes(stream, Buffer.from(`${text}\n`).toString("latin1"));
  }

  progress(describe: () => string, isUrgent = false): void {
    const now = process.uptime() * 1000;
    if (now < this.nextProgressAt && !isUrgent) return;
    this.nextProgressAt = now + REFRESH_MS;
    if (this.hidesProgress || !this.isInteractive) return;
    this.columns ??= new (loadTty().WriteStream)(STANDARD_ERROR).columns || 80;
    const text = describe().slice(0, this.columns - 1);
    writeAll(STANDARD_ERROR, Buffer.from(CLEAR_LINE + text));
    this.showsProgress = true;
  }

  endProgress(): void {
    if (this.showsProgress) writeAll(STANDARD_ERROR, Buffer.from(CLEAR_LINE));
    this.showsProgress = false;
  }
}
