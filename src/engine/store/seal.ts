// Turns a closed store into a foundation.
import { createHash } from "node:crypto";
import type { EngineOptions } from "../host.ts";
import type { SurveyedStretch } from "../build/survey.ts";
import { ByteWriter } from "../values/bytes.ts";
import { Database } from "./database.ts";
import { FILTERED, HashFilter, saveSummary } from "./foundation.ts";
import { saveStretches } from "./resting.ts";
import { State } from "./state.ts";
import { Store } from "./store.ts";

/** An input that only steps outside the tree have read is polled by the stores in which one of those comes back. */
function stopPollingUnread({ db, slots, steps }: Store): void {
  for (const slot of slots.inputs()) {
    const isRead = slots.readers.of(slot).some((id) => steps.get(id).detached === 0);
    if (!isRead) db.run("UPDATE slots SET polled = 0 WHERE id = ?", slot.id);
  }
}

/** Of the rows alone, so that a store rests as well on a foundation that was made again elsewhere. */
function identityOf(db: Database, buildId: string): string {
  const hash = createHash("sha256").update(buildId);
  for (const table of ["steps", "visits", "slots", "readers"])
    for (const row of db.records(`SELECT data FROM ${table}`)) hash.update(row);
  for (const row of db.records("SELECT value FROM meta WHERE key LIKE 'stretch%'")) hash.update(row);
  return hash.digest("hex");
}

/** Its inputs should have been read without stamps, which hold on one machine only. */
export function sealAsFoundation(
  options: EngineOptions & { readonly path: string },
  stretches: readonly SurveyedStretch[] = [],
): void {
  const db = Database.open(options.path)!;
  const out = new ByteWriter();
  try {
    db.run("BEGIN IMMEDIATE");
    const store = new Store(db, State.load(db, options.buildId), options);
    saveStretches(store, stretches);
    stopPollingUnread(store);
    out.string(identityOf(db, options.buildId));
    saveSummary(db, "identity", out);
    out.ascending(db.values<number>("SELECT id FROM steps WHERE detached = 0 ORDER BY id"));
    saveSummary(db, "tree", out);
    for (const table of Object.keys(FILTERED) as (keyof typeof FILTERED)[]) {
      const filter = new HashFilter();
      for (const hash of db.values<number>(`SELECT ${FILTERED[table]} FROM ${table}`)) filter.add(hash);
      out.block(filter.bits);
      saveSummary(db, table, out);
    }
    db.commit();
    // Reading a file in write-ahead mode takes the right to write beside it.
    db.value("PRAGMA journal_mode = DELETE");
    db.run("VACUUM");
  } finally {
    db.close();
  }
}
