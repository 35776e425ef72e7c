// Engines on temporary files, over a world of named values that a test can edit.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import Sqlite from "better-sqlite3";
import { input, source, step } from "../../src/engine/api.ts";
import { Database } from "../../src/engine/store/database.ts";
import { Foundation } from "../../src/engine/store/foundation.ts";
import { State } from "../../src/engine/store/state.ts";
import { openEngine } from "../../src/engine/index.ts";

export const file = input("file");
export const main = step("main");

const folder = mkdtempSync(join(tmpdir(), "nimq-engine-"));
after(() => rmSync(folder, { recursive: true, force: true }));

export const newPath = () => join(mkdtempSync(join(folder, "cache-")), "store.db");

/** Every build opens the database anew, as a new process would. */
export function project(rules, files = {}, options = {}) {
  const path = newPath();
  const open = (more = {}) =>
    openEngine({
      path,
      buildId: "test",
      rules,
      sources: [source(file, (key) => files[key])],
      codec: [],
      ...options,
      ...more,
    });
  return {
    path,
    files,
    open,
    /** Applies the edits and builds. Gives what ran, as `name:key`, and what `look` sees. */
    build(edits = {}, look = () => undefined) {
      Object.assign(files, edits);
      const engine = open();
      try {
        engine.build(main, "", undefined);
        return { ran: engine.log.map(({ name, key }) => `${name}:${key}`), seen: look(engine.reader, engine) };
      } finally {
        engine.close();
      }
    },
  };
}

export function inspect(path, look) {
  const db = new Sqlite(path);
  try {
    return look(db);
  } finally {
    db.close();
  }
}

export const rowCounts = (path) =>
  inspect(path, (db) =>
    Object.fromEntries(
      ["steps", "visits", "slots", "readers", "blobs"].map((table) => [
        table,
        db.prepare(`SELECT count(*) FROM ${table}`).pluck().get(),
      ]),
    ),
  );

/** How many stretches of its foundation a store has taken whole. */
export function takenStretches(path, foundation) {
  const db = Database.open(path);
  try {
    return State.load(db, "test", () => new Foundation(db.openBeneath(foundation))).takenStretches.length;
  } finally {
    db.close();
  }
}
