// The two output streams, and the progress line that a long build shows on a terminal.
import { fstatSync, writeSync } from "node:fs";

const STDOUT = 1;
const STDERR = 2;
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

export class Terminal {
  hidesProgress = false;
  private nextProgressAt = QUIET_START_MS;
  private showsProgress = false;
  private interactive: boolean | undefined;

  get isInteractive(): boolean {
    // Asking the stream itself loads a good part of Node, so files and pipes are ruled out first.
    this.interactive ??= fstatSync(STDERR).isCharacterDevice() && process.stderr.isTTY && process.env.TERM !== "dumb";
    return this.interactive;
  }

  get isOutputInteractive(): boolean {
    return fstatSync(STDOUT).isCharacterDevice() && process.stdout.isTTY && process.env.TERM !== "dumb";
  }

  /** `bytes` has one byte per character. */
  writeBytes(stream: "out" | "err", bytes: string): void {
    this.endProgress();
    writeAll(stream === "out" ? STDOUT : STDERR, Buffer.from(bytes, "latin1"));
  }

  line(stream: "out" | "err", text: string): void {
    this.writeBytes(stream, Buffer.from(`${text}\n`).toString("latin1"));
  }

  progress(describe: () => string, isUrgent = false): void {
    const now = process.uptime() * 1000;
    if (now < this.nextProgressAt && !isUrgent) return;
    this.nextProgressAt = now + REFRESH_MS;
    if (this.hidesProgress || !this.isInteractive) return;
    const text = describe().slice(0, (process.stderr.columns || 80) - 1);
    writeAll(STDERR, Buffer.from(CLEAR_LINE + text));
    this.showsProgress = true;
  }

  endProgress(): void {
    if (this.showsProgress) writeAll(STDERR, Buffer.from(CLEAR_LINE));
    this.showsProgress = false;
  }
}
