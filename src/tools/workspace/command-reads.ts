// Runs the commands of compile-time code under the observer, so that watch mode knows which files they read.
import { randomUUID } from "node:crypto";
import { constants, rmSync } from "node:fs";
import { join } from "node:path";
import { digest, fromBytes, toBytes } from "../../ir/names.ts";
import type { CommandObserver } from "../driver/actions.ts";
import { isAccess, parseLog, tidied } from "../test/inputs/log.ts";
import { contentOf, kindIn, stateNow, stateOf } from "../test/inputs/state.ts";

const NO_FILE = /^\/(proc|sys|dev)(\/|$)/;

export interface CommandListener {
  /** The path of a listed folder ends in a slash. `isAsRead` tells whether it is still as the command found it. */
  onRead(path: string, isAsRead: () => boolean): void;
  onWrite(path: string): void;
}

function report(log: ReturnType<typeof parseLog>, listener: CommandListener): void {
  const written = new Set(
    log.filter(({ kind }) => ["replace", "move", "writes"].includes(kind)).map(({ path }) => tidied(path)),
  );
  for (const path of written) listener.onWrite(fromBytes(path));
  for (const access of log.filter(isAccess)) {
    const path = tidied(access.path);
    const isOrdinary = [0, constants.S_IFREG, constants.S_IFDIR].includes(kindIn(access.target));
    if (written.has(path) || NO_FILE.test(path) || !isOrdinary) continue;
    const use = access.kind === "list" ? "list" : "read";
    const state = stateOf(use, path, access);
    listener.onRead(fromBytes(path) + (use === "list" ? "/" : ""), () => stateNow(use, path) === state);
  }
}

/** `observer` is the program's path, and its log goes to `folder`. */
export const observingCommands =
  (observer: string, folder: string, listener: CommandListener): CommandObserver =>
  (start) => {
    const logFile = join(folder, `scratch_${digest(randomUUID())}`);
    const result = start([observer, logFile, ""]);
    const log = parseLog(contentOf(toBytes(logFile)));
    rmSync(logFile, { force: true });
    report(log, listener);
    // A failure that the observer may have caused does not count.
    return result.exitCode !== 0 && log.some(({ kind }) => kind === "disturbed") ? start([]) : result;
  };
