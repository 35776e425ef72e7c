// Starts one store as a copy of another, which other processes may have open.
import { constants, copyFileSync, existsSync, linkSync, rmSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { removeDatabase } from "./database.ts";

/** Moves what the copied log holds into the file. */
function absorbLog(path: string): void {
  const sqlite = new Sqlite(path, { fileMustExist: true });
  try {
    sqlite.pragma("wal_checkpoint(TRUNCATE)");
  } finally {
    sqlite.close();
  }
}

/** The lock keeps the log as it is. A page that another process moves into the file meanwhile is in the copied log too. */
function copyInUse(from: string, to: string): void {
  const sqlite = new Sqlite(from, { timeout: 0, fileMustExist: true });
  try {
    sqlite.exec("BEGIN IMMEDIATE");
    // Closing the file itself lets go of this process's lock on it, after which the log may be removed.
    copyFileSync(`${from}-wal`, `${to}-wal`);
    copyClosed(from, to);
  } finally {
    sqlite.close();
  }
  absorbLog(to);
}

const copyClosed = (from: string, to: string): void => copyFileSync(from, to, constants.COPYFILE_FICLONE);

/** Tells whether `to` exists afterwards. It does not wait for a build that is using `from`. */
export function copyStore(from: string, to: string, state: "in use" | "never written again" = "in use"): boolean {
  const copy = `${to}.${process.pid}-${Math.random().toString(36).slice(2, 8)}.tmp`;
  try {
    (state === "in use" ? copyInUse : copyClosed)(from, copy);
    // A log that has lost its database would be applied to the new one. Asked in this order, a live one is never taken for such.
    if (existsSync(`${to}-wal`) && !existsSync(to)) rmSync(`${to}-wal`, { force: true });
    // Unlike a rename, a link fails if another build has made the store meanwhile.
    linkSync(copy, to);
  } catch {
    // The build starts from what there is.
  } finally {
    removeDatabase(copy);
  }
  return existsSync(to);
}
