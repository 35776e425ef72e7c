// Runs a program that nimq has built, and collects what it prints.
import type { Environment } from "../host/installation.ts";
import { signalTrees } from "./process-tree.ts";
import { loadExeca } from "../driver/sources.ts";

export interface Captured {
  readonly exitCode: number | undefined;
  readonly signal?: string;
  /** Both streams in the order of writing, as bytes. */
  readonly output: string;
  readonly timedOut?: boolean;
  readonly overflowed?: boolean;
}

export interface Conditions {
  readonly seconds: number;
  /** Bytes. */
  readonly input?: string;
  readonly env?: Environment;
}

const LONGEST_OUTPUT = 64 << 20;
/** A process that the program left behind may hold the pipe open. */
const LAST_WORDS_MS = 1000;

export async function capture(command: readonly string[], { seconds, input = "", env }: Conditions): Promise<Captured> {
  const running = loadExeca().execa("/bin/sh", ["-c", 'exec "$@" 2>&1', "sh", ...command], {
    ...{ env, buffer: false, reject: false, stderr: "ignore", encoding: "buffer" },
    input: Buffer.from(input, "latin1"),
  });
  const killAll = (): void => {
    if (running.exitCode === null && running.signalCode === null) signalTrees([running.pid!], "SIGKILL");
  };
  let timedOut = false;
  const timer = setTimeout(() => ((timedOut = true), killAll()), Math.ceil(seconds * 1000));
  let output = "";
  running.stdout.on("data", (chunk: Buffer) => {
    if (output.length <= LONGEST_OUTPUT) output += chunk.toString("latin1");
    else killAll();
  });
  running.once("exit", () => setTimeout(() => running.stdout.destroy(), LAST_WORDS_MS).unref());
  const { exitCode, signal } = await running;
  clearTimeout(timer);
  return { exitCode, signal, output, timedOut, overflowed: output.length > LONGEST_OUTPUT };
}
