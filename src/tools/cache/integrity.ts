// Reads a cached file through, to tell whether it is whole.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import Sqlite from "better-sqlite3";
import { hashOf } from "../../backend/toolchain/hashes.ts";
import { readRecord } from "../../backend/toolchain/records.ts";
import { isSealed } from "../../engine/values/bytes.ts";
import { isDamage } from "../../engine/store/database.ts";

/** SQLite checks its own structure. Every `data` column ends in a checksum. */
function databaseFault(path: string): string | undefined {
  const sqlite = new Sqlite(path, { fileMustExist: true, timeout: 60_000 });
  try {
    const verdict = sqlite.pragma("integrity_check(1)", { simple: true }) as string;
    if (verdict !== "ok") return verdict.split("\n").at(-1);
    const sql =
      "SELECT t.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = 'data'";
    for (const table of sqlite.prepare<[], string>(sql).pluck().all()) {
      for (const data of sqlite
        .prepare(`SELECT data FROM "${table.replaceAll('"', '""')}"`)
        .pluck()
        .iterate())
        if (!Buffer.isBuffer(data) || !isSealed(data)) return `a row of ${table} has a wrong checksum`;
    }
    return undefined;
  } catch (error) {
    if (isDamage(error)) return (error as Error).message;
    throw error;
  } finally {
    sqlite.close();
  }
}

type Check = (path: string) => string | undefined;

const CHECKS: readonly (readonly [RegExp, Check])[] = [
  [/\.db$/, databaseFault],
  [
    /^[\da-f]{32}\.o$/,
    (path) => (`${hashOf(readFileSync(path))}.o` === basename(path) ? undefined : "its content does not fit its name"),
  ],
  [
    /\.(made|plan|answer|hash)$|^last-build$/,
    (path) => (readRecord(path) === undefined ? "it has a wrong checksum" : undefined),
  ],
];

/** The files that have no check are written anew whenever they are needed, or are checked by V8. */
export const checkFor = (path: string): Check | undefined =>
  CHECKS.find(([pattern]) => pattern.test(basename(path)))?.[1];
