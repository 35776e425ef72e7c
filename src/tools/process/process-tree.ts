// Ends a process and all below it. They share the user's process group, and so the terminal, which rules out
// signalling the group.
import { namesIn, textOf, unlessItFails } from "../host/disk.ts";

/** How long processes have between the signal and SIGKILL. */
const GRACE_MS = 2000;
const LOOK_MS = 5;

/** `undefined` if it has ended. */
function parentOf(pid: number): number | undefined {
  const [state, parent] = textOf(`/proc/${pid}/stat`, "latin1")?.split(") ").at(-1)?.split(" ") ?? [];
  return state === undefined || state === "Z" ? undefined : Number(parent);
}

const isRunning = (pid: number): boolean => parentOf(pid) !== undefined;

function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) unlessItFails(() => process.kill(pid, signal));
}

/** Stops the processes from the top down, so that none starts another unseen. Gives them in that order. */
function stopTrees(roots: readonly number[]): number[] {
  const stopped = new Set<number>();
  for (let found = roots; found.length > 0;) {
    signalAll(found, "SIGSTOP");
    for (const pid of found) stopped.add(pid);
    found = namesIn("/proc")
      .map(Number)
      .filter((pid) => pid > 0 && !stopped.has(pid) && stopped.has(parentOf(pid) ?? 0));
  }
  return [...stopped];
}

/** Gives the processes that it reached. */
export function signalTrees(roots: readonly number[], signal: NodeJS.Signals): number[] {
  const pids = stopTrees(roots);
  signalAll(pids, signal);
  signalAll(pids, "SIGCONT");
  return pids;
}

export async function endTree(root: number, signal: NodeJS.Signals): Promise<void> {
  const pids = signalTrees([root], signal);
  for (const end = Date.now() + GRACE_MS; pids.some(isRunning) && Date.now() < end;)
    await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
  signalTrees(pids.filter(isRunning), "SIGKILL");
}
