// The reverse edges: which steps read a slot. Few stand in the slot's own row; many are split by range of ids.
import { ByteReader, ByteWriter } from "../values/bytes.ts";
import type { Database } from "./database.ts";
import type { Slot } from "./slot.ts";
import type { State } from "./state.ts";

const MOST_IN_ROW = 256;
/** Bounds what one more reader costs to store, however many there are. */
const CHUNK_IDS = 2048;

const NONE: readonly number[] = [];

function updated(before: readonly number[], joined: readonly number[], left: readonly number[]): readonly number[] {
  const gone = left.length > 0 ? new Set(left) : undefined;
  const ids = before.length === 0 ? joined : (gone ? before.filter((id) => !gone.has(id)) : before).concat(joined);
  return ids.every((id, i) => i === 0 || ids[i - 1] < id) ? ids : ids.toSorted((a, b) => a - b);
}

export class Readers {
  private readonly out = new ByteWriter();

  constructor(
    private readonly db: Database,
    private readonly state: State,
  ) {}

  /** The databases that may hold a slot's chunks. A chunk in the first takes the place of one in the second. */
  private layersOf(slot: Slot): Database[] {
    const { foundation, firstOwnSlot, isEmpty } = this.state;
    return [...(isEmpty ? [] : [this.db]), ...(foundation && slot.id < firstOwnSlot ? [foundation.db] : [])];
  }

  /** As of the last flush. Those who joined since have been visited in this round, so they need no waking. */
  of(slot: Slot): readonly number[] {
    if (slot.readers) return slot.readers;
    const chunks = new Map<number, Buffer>();
    for (const db of this.layersOf(slot).toReversed()) {
      const numbers = db.values<number>("SELECT chunk FROM readers WHERE slot = ? ORDER BY chunk", slot.id);
      const rows = db.records("SELECT data FROM readers WHERE slot = ? ORDER BY chunk", slot.id);
      rows.forEach((data, index) => chunks.set(numbers[index], data));
    }
    return [...chunks.values()].flatMap((data) => new ByteReader(data).ascending());
  }

  /** Takes in the steps that joined and left. */
  flush(slot: Slot): void {
    const { joined = NONE, left = NONE } = slot;
    if (joined.length + left.length === 0) return;
    slot.joined = slot.left = undefined;
    if (!slot.readers) return this.updateChunks(slot, joined, left, true);
    const readers = updated(slot.readers, joined, left);
    slot.readers = readers.length <= MOST_IN_ROW ? readers : undefined;
    if (!slot.readers) this.updateChunks(slot, readers, NONE, false);
  }

  private updateChunks(slot: Slot, joined: readonly number[], left: readonly number[], mayExist: boolean): void {
    const changes = new Map<number, { joined: number[]; left: number[] }>();
    const changeAt = (id: number): { joined: number[]; left: number[] } => {
      const chunk = Math.floor(id / CHUNK_IDS);
      let change = changes.get(chunk);
      if (!change) changes.set(chunk, (change = { joined: [], left: [] }));
      return change;
    };
    for (const id of joined) changeAt(id).joined.push(id);
    for (const id of left) changeAt(id).left.push(id);
    for (const [chunk, change] of changes) {
      let data: Buffer | undefined;
      for (const db of mayExist ? this.layersOf(slot) : [])
        data ??= db.record("SELECT data FROM readers WHERE slot = ? AND chunk = ?", slot.id, chunk);
      this.writeChunk(slot, chunk, updated(data ? new ByteReader(data).ascending() : NONE, change.joined, change.left));
    }
  }

  private writeChunk(slot: Slot, chunk: number, ids: readonly number[]): void {
    if (ids.length === 0 && slot.id >= this.state.firstOwnSlot)
      return this.db.run("DELETE FROM readers WHERE slot = ? AND chunk = ?", slot.id, chunk);
    this.out.ascending(ids);
    this.db.run("INSERT OR REPLACE INTO readers VALUES (?, ?, ?)", slot.id, chunk, this.out.takeSealed());
  }
}
