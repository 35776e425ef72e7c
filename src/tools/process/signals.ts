// Lets a command that has a program to wait for handle the signals that would otherwise end nimq and all it started.
import { writeSync } from "node:fs";
import { ignoredSignals } from "./original-state.ts";
import { PARENT, RELAY_REQUEST } from "./parent.ts";

export const ENDING_SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;
export type EndingSignal = keyof typeof ENDING_SIGNALS;

/** The parent's notice of a Ctrl-C may overtake the terminal's by this much. */
const ECHO_MS = 100;

/** As a shell reports a process that the signal ended. */
export const exitCodeFor = (signal: EndingSignal): number => 128 + ENDING_SIGNALS[signal];

function endingSignals(areIgnored: boolean): EndingSignal[] {
  const ignored = ignoredSignals();
  const names = Object.keys(ENDING_SIGNALS) as EndingSignal[];
  return names.filter((name) => ignored.includes(ENDING_SIGNALS[name]) === areIgnored);
}

/** Node forgets which signals were ignored, which would undo `nohup`. */
export function keepIgnoringSignals(): void {
  for (const name of endingSignals(true)) process.on(name, () => {});
}

/** Until the parent has answered, it would end us on a signal. */
async function askParentToRelay(): Promise<void> {
  // A listener for a signal does not keep Node running.
  const waiting = setInterval(() => {}, 60_000);
  await new Promise((resolve) => {
    process.once("SIGUSR2", resolve);
    writeSync(2, `${RELAY_REQUEST}\n`);
  });
  clearInterval(waiting);
}

/**
 * From now on `handle` gets these signals, maybe twice each, and SIGQUIT is ignored. `isFromTerminal` marks a SIGINT
 * that went to the whole process group. The parent relays its own SIGINT as SIGUSR2, which tells the two kinds apart.
 */
export async function takeSignals(handle: (signal: EndingSignal, isFromTerminal: boolean) => void): Promise<void> {
  const interrupts = { unrelayed: 0, lastAt: -Infinity };
  let isRelaying = false;
  process.on("SIGQUIT", () => {});
  process.on("SIGINT", () => Object.assign(interrupts, { unrelayed: interrupts.unrelayed + 1, lastAt: Date.now() }));
  for (const name of endingSignals(false)) process.on(name, () => handle(name, name === "SIGINT"));
  if (!PARENT) return;
  process.on("SIGUSR2", () => {
    if (!isRelaying) return void (isRelaying = true);
    setTimeout(() => {
      // Counting alone would fail when two signals in quick succession arrive here as one.
      if (interrupts.unrelayed > 0) interrupts.unrelayed--;
      else if (Date.now() - interrupts.lastAt > 10 * ECHO_MS) handle("SIGINT", false);
    }, ECHO_MS);
  });
  await askParentToRelay();
}

/** Ends this process as the signal would have, so that its parent sees which it was. */
export function dieOf(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
}
