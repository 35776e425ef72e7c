// Builds on one store take turns, but a build that compile-time code starts must not wait for the one that started it.
// So a build marks its store while it runs a command, and a build that finds the mark uses a store beside it.
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { isLocked } from "../../engine/store/database.ts";
import { unlessItFails } from "../host/disk.ts";

const markOf = (store: string): string => `${store}-waits`;

export function whileRunningCommand<V>(store: string | undefined, run: () => V): V {
  if (store === undefined) return run();
  unlessItFails(() => writeFileSync(markOf(store), ""));
  try {
    return run();
  } finally {
    unlessItFails(() => rmSync(markOf(store)));
  }
}

/** Another store has the program to check afresh, so the editor first waits this long for a short command to end. */
const PATIENCE_MS = 1000;

/** A mark without a lock is that of a build that was killed. */
const isTaken = (store: string): boolean => existsSync(markOf(store)) && isLocked(store);

export function freeStore(store: string, isPatient: boolean): string {
  for (const end = Date.now() + (isPatient ? PATIENCE_MS : 0); isTaken(store);) {
    if (Date.now() >= end) return freeStore(`${store}.nested`, false);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  }
  return store;
}
