// Spares a large build on a small store, such as a seeded one, from asking the database about every new row.
import type { Database } from "./database.ts";
import type { State } from "./state.ts";

/** Asking for one hash costs about as much as loading this many. */
const LOADS_PER_LOOKUP = 8;
const LEAST_LOOKUPS = 2000;

/** Knows the hashes in one table, once enough look-ups have failed to pay for loading them all. */
export class Presence {
  private hashes: Set<number> | undefined = undefined;
  private misses = 0;

  constructor(
    private readonly db: Database,
    private readonly state: State,
    private readonly selectHashes: string,
  ) {}

  mayHold(hash: number): boolean {
    return this.hashes?.has(hash) ?? !this.state.isEmpty;
  }

  missed(): void {
    if (this.hashes || ++this.misses < Math.max(LEAST_LOOKUPS, this.state.savedRows / LOADS_PER_LOOKUP)) return;
    this.hashes = new Set(this.db.values<number>(this.selectHashes));
  }

  /** To be called when rows are added. */
  forget(): void {
    this.hashes = undefined;
    this.misses = 0;
  }
}
