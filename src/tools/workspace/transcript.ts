// A terminal that keeps what is written to it, for a client to show.
import { Terminal } from "../cli/terminal.ts";

/** A stream, and bytes. */
export type Printed = readonly ["out" | "err", string];

export class Transcript extends Terminal {
  private printed: Printed[] = [];
  showsProgressLine = false;

  override writeBytes(stream: "out" | "err", bytes: string): void {
    this.printed.push([stream, bytes]);
  }

  override progress(describe: () => string): void {
    if (this.showsProgressLine) super.progress(describe);
  }

  take(): Printed[] {
    return this.printed.splice(0);
  }
}
