// The store's one row about itself: who wrote it, how often, and which ids are taken.
import { ByteReader, ByteWriter } from "../values/bytes.ts";
import type { Database } from "./database.ts";

const TABLES = ["state", "meta", "steps", "visits", "slots", "readers", "blobs", "answers"];

export class State {
  /** Counts the builds that wrote something. */
  generation = 0;
  // Ids are never used twice, so a trace that names a collected row finds nothing rather than something else.
  // They only name rows: no result depends on them.
  nextStep = 1;
  nextSlot = 1;
  /** About how many steps and slots the store holds. */
  savedRows = 0;
  /** Differs after every write, by whichever process. */
  private revision = "";
  private readonly families: string[] = [];

  private constructor(private readonly buildId: string) {}

  /** Nothing is stored, so nothing need be looked up. */
  get isEmpty(): boolean {
    return this.generation === 0;
  }

  /** Most rows are new since the last save. */
  get hasMultiplied(): boolean {
    return this.nextStep + this.nextSlot > 2 * this.savedRows + 10_000;
  }

  /** Gives an empty state if the results are of another build of the compiler. */
  static load(db: Database, buildId: string): State {
    const state = new State(buildId);
    const data = db.record("SELECT data FROM state");
    const from = data && new ByteReader(data);
    if (from?.string() !== buildId) return state;
    state.revision = from.string();
    state.generation = from.uint();
    state.nextStep = from.uint();
    state.nextSlot = from.uint();
    state.savedRows = state.nextStep + state.nextSlot;
    for (let left = from.uint(); left > 0; left--) state.families.push(from.string());
    return state;
  }

  isSameAs(other: State): boolean {
    return this.revision === other.revision;
  }

  /** Drops whatever another build of the compiler left. */
  clear(db: Database): void {
    for (const table of TABLES) db.run(`DELETE FROM ${table}`);
  }

  /** A number for the name of a topic, input, probe, query or step. */
  familyId(name: string): number {
    const id = this.families.indexOf(name);
    return id >= 0 ? id : this.families.push(name) - 1;
  }

  familyName(id: number): string {
    return this.families[id];
  }

  save(db: Database): void {
    this.generation++;
    this.savedRows = this.nextStep + this.nextSlot;
    this.revision = `${Date.now()} ${Math.random()}`;
    const out = new ByteWriter();
    out.string(this.buildId);
    out.string(this.revision);
    for (const count of [this.generation, this.nextStep, this.nextSlot, this.families.length]) out.uint(count);
    for (const name of this.families) out.string(name);
    db.run("INSERT OR REPLACE INTO state VALUES (1, ?)", out.takeSealed());
  }
}
