// A store that is never written, on which others rest. They behave as copies of it, but hold only the rows that differ.
//
// Its rows are never collected, so nothing counts their holders. A row of the same id in the store above takes a row's place.
import { ByteReader, type ByteWriter } from "../values/bytes.ts";
import type { Database } from "./database.ts";

const FILTER_BYTES = 2 ** 19;

/** Tells of most hashes that no row has them, which spares a large program a look-up for each of its own rows. */
export class HashFilter {
  constructor(readonly bits: Uint8Array = new Uint8Array(FILTER_BYTES)) {}

  add(hash: number): void {
    this.bits[(hash >>> 3) % FILTER_BYTES] |= 1 << (hash & 7);
  }

  mayHold(hash: number): boolean {
    return (this.bits[(hash >>> 3) % FILTER_BYTES] & (1 << (hash & 7))) !== 0;
  }
}

/** Loading a filter costs about as much as this many look-ups. */
const LOOKUPS_BEFORE_FILTER = 300;

/** By table: the hash that its filter holds. */
export const FILTERED = { steps: "hash", slots: "hash", blobs: "hash >> 32" } as const;

/** What sealing adds, each under this key in the table `meta`. */
export type Summary = "identity" | "tree" | "stretches" | `stretch ${number}` | keyof typeof FILTERED;

export function saveSummary(db: Database, key: Summary, out: ByteWriter): void {
  db.run("INSERT INTO meta VALUES (?, ?)", key, out.takeSealed());
}

export class Foundation {
  /** Equal only for foundations with the same rows. */
  readonly identity: string;
  private readonly filters = new Map<Summary, HashFilter>();
  private lookups = 0;

  constructor(readonly db: Database) {
    this.identity = this.summary("identity").string();
  }

  summary(key: Summary): ByteReader {
    return new ByteReader(
      this.db.record("SELECT value FROM meta WHERE key = ?", key) ?? this.db.damaged("it is not sealed"),
    );
  }

  /** The ids of the steps that are in its tree. Most have left it, and wait to come back in the stores above. */
  stepsInTree(): number[] {
    return this.summary("tree").ascending();
  }

  mayHold(table: keyof typeof FILTERED, hash: number): boolean {
    if (++this.lookups < LOOKUPS_BEFORE_FILTER) return true;
    let filter = this.filters.get(table);
    if (!filter) this.filters.set(table, (filter = new HashFilter(this.summary(table).block())));
    return filter.mayHold(hash);
  }
}
