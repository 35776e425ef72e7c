// The store's one row about itself: who wrote it, how often, what it rests on, and which ids are taken.
import { ByteReader, ByteWriter } from "../values/bytes.ts";
import type { Database } from "./database.ts";
import type { Foundation } from "./foundation.ts";

const TABLES = ["state", "meta", "steps", "visits", "slots", "readers", "blobs", "answers"];

export class State {
  /** Counts the builds that wrote something. */
  generation = 0;
  // Ids are never used twice, so a trace that names a collected row finds nothing rather than something else.
  // They only name rows: no result depends on them.
  nextStep = 1;
  nextSlot = 1;
  foundation: Foundation | undefined = undefined;
  /** The lower ids are the foundation's. */
  firstOwnStep = 0;
  firstOwnSlot = 0;
  /** The foundation's stretches that came into the tree whole, in program order. */
  takenStretches: number[] = [];
  /** About how many steps and slots the store has made itself. */
  savedRows = 0;
  /** Differs after every write, by whichever process. */
  private revision = "";
  private readonly families: string[] = [];

  private constructor(private readonly buildId: string) {}

  /** Its own file holds nothing, so nothing need be looked up there. */
  get isEmpty(): boolean {
    return this.revision === "";
  }

  private get ownRows(): number {
    return this.nextStep - this.firstOwnStep + this.nextSlot - this.firstOwnSlot;
  }

  /** Whether that many changed rows would be most of the file's. */
  isMultipliedBy(rows: number): boolean {
    return rows > this.savedRows + 10_000;
  }

  /** Reads what `save` wrote, unless it is of another build of the compiler or rests on something else. */
  private read(db: Database, offered?: () => Foundation | undefined): boolean {
    const data = db.record("SELECT data FROM state");
    const from = data && new ByteReader(data);
    if (from?.string() !== this.buildId) return false;
    const restsOn = from.string();
    const foundation = restsOn === "" ? undefined : offered?.();
    if (restsOn !== (foundation?.identity ?? "")) return false;
    this.foundation = foundation;
    this.revision = from.string();
    this.generation = from.uint();
    this.nextStep = from.uint();
    this.nextSlot = from.uint();
    this.firstOwnStep = from.uint();
    this.firstOwnSlot = from.uint();
    this.savedRows = this.ownRows;
    for (let left = from.uint(); left > 0; left--) this.families.push(from.string());
    for (let left = from.uint(); left > 0; left--) this.takenStretches.push(from.uint());
    return true;
  }

  /** A store without usable results starts on the foundation, if it is to and if that is of this build of the compiler. */
  static load(db: Database, buildId: string, offered?: () => Foundation | undefined, startsEmpty = false): State {
    const state = new State(buildId);
    const foundation = state.read(db, offered) || startsEmpty ? undefined : offered?.();
    if (!foundation || !state.read(foundation.db)) return state;
    const { nextStep: firstOwnStep, nextSlot: firstOwnSlot } = state;
    return Object.assign(state, { foundation, firstOwnStep, firstOwnSlot, savedRows: 0, revision: "" });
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

  familyIds(prefix: string): number[] {
    return this.families.flatMap((name, id) => (name.startsWith(prefix) ? id : []));
  }

  familyName(id: number): string {
    return this.families[id];
  }

  save(db: Database): void {
    this.generation++;
    this.savedRows = this.ownRows;
    this.revision = `${Date.now()} ${Math.random()}`;
    const out = new ByteWriter();
    out.string(this.buildId);
    out.string(this.foundation?.identity ?? "");
    out.string(this.revision);
    const { generation, nextStep, nextSlot, firstOwnStep, firstOwnSlot, families } = this;
    for (const count of [generation, nextStep, nextSlot, firstOwnStep, firstOwnSlot, families.length]) out.uint(count);
    for (const name of this.families) out.string(name);
    for (const number of [this.takenStretches.length, ...this.takenStretches]) out.uint(number);
    db.run("INSERT OR REPLACE INTO state VALUES (1, ?)", out.takeSealed());
  }
}
