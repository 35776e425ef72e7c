// The settings that nimq starts V8 with, and V8's own values for them.
import { readFileSync } from "node:fs";

export const STACK_FLAG = "--stack-size";

/**
 * By flag: our value, and the default. parts.ts switches between them while the optimiser runs on another thread, so none
 * may be a flag that it reads twice and compares: a change of `--max-inlined-bytecode-size` aborts the process.
 */
const SETTINGS: Readonly<Record<string, readonly [number, number]>> = {
  "--max-semi-space-size": [32, 0],
  // V8 would start with much less, and copy the compiler's own code and tables several times as it loads them.
  "--min-semi-space-size": [8, 0],
  // Left to itself, V8 lets the heap grow to four times what is alive.
  "--heap-growing-percent": [100, 0],
  // Most of what a build keeps past its first moments stays alive, so an early full collection finds little.
  "--initial-old-space-size": [224, 0],
  // The compiler's profile is flat, so more inlining costs the optimiser more than it saves.
  "--max-inlined-bytecode-size-cumulative": [30, 920],
};

const DEFAULT_STACK_KB = 984;

const flagsOf = (stackKb: number, side: 0 | 1): string[] => [
  `${STACK_FLAG}=${stackKb}`,
  ...Object.entries(SETTINGS).map(([flag, values]) => `${flag}=${values[side]}`),
];

/** One helper thread for each other core. Node's four would take turns with the compiler on a small machine. */
const HELPER_THREADS = "--v8-pool-size=0";

export const ownFlags = (stackKb: number): string[] => [HELPER_THREADS, ...flagsOf(stackKb, 0)];
export const DEFAULT_FLAGS: readonly string[] = flagsOf(DEFAULT_STACK_KB, 1);

export const isOwnFlag = (flag: string): boolean => flag.startsWith(`${STACK_FLAG}=`) || flag.split("=")[0] in SETTINGS;

/** Room for the native frames below the JavaScript ones. V8 crashes if the system's stack ends before its own. */
const STACK_MARGIN_KB = 640;
export const USUAL_STACK_KB = 8192;

function systemStackKb(): number {
  try {
    const [, bytes] = /Max stack size\s+(\d+)/.exec(readFileSync("/proc/self/limits", "latin1")) ?? [];
    return bytes ? Math.min(Number(bytes) / 1024, USUAL_STACK_KB) : USUAL_STACK_KB;
  } catch {
    return USUAL_STACK_KB;
  }
}

export const safeStackKb = (systemKb = systemStackKb()): number =>
  Math.max(Math.floor(systemKb) - STACK_MARGIN_KB, 256);
