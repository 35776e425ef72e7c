// The stored slots, loaded a row at a time, by name or by id.
import type { Source } from "../api.ts";
import { ByteReader, ByteWriter, CHECKSUM_SIZE } from "../values/bytes.ts";
import { type Database, Inserter } from "./database.ts";
import { nameHash } from "../values/hash.ts";
import { IdTable } from "./id-table.ts";
import { Presence } from "./presence.ts";
import { Readers } from "./readers.ts";
import { ReplacedRows } from "./replaced-rows.ts";
import { type Fact, Family, Kind, NO_FACTS, NO_TOKENS, Slot } from "./slot.ts";
import type { State } from "./state.ts";
import { readFacts, type Stretches, writeFacts } from "./stretches.ts";
import { tokensOfTrace } from "../build/trace.ts";
import { Box, type Token, type Values } from "../values/values.ts";

/** How a family's name is stored: its kind's letter, then the name. */
const KIND_LETTERS = "TIPQ@";

const BY_ID = "SELECT data FROM slots WHERE id = ?";

export const storedName = (kind: Kind, name: string): string => `${KIND_LETTERS[kind]} ${name}`;

export const allFacts = (slot: Slot): Fact[] =>
  slot.future.length > 0 ? slot.past.concat(slot.future.toReversed()) : slot.past;

function tokensOf(slot: Slot): readonly Token[] {
  const { memo } = slot;
  if (memo) return [memo.argument.token, memo.result.token, ...tokensOfTrace(memo.trace)];
  return slot.past.length + slot.future.length > 0 ? allFacts(slot).map((fact) => fact.box.token) : NO_TOKENS;
}

function writeContent(slot: Slot, out: ByteWriter): void {
  const { memo, reading } = slot;
  if (memo) {
    out.byte(1);
    out.string(memo.argument.token);
    out.string(memo.result.token);
    out.block(memo.trace);
  } else if (reading) {
    out.byte(reading.stamp === undefined ? 1 : 2);
    out.fingerprint(reading.fingerprint);
    if (reading.stamp !== undefined) out.string(reading.stamp);
  } else writeFacts(out, allFacts(slot));
}

function readContent(slot: Slot, from: ByteReader): void {
  const form = from.byte();
  if (form === 0) return;
  if (slot.family.kind === Kind.Query) {
    slot.memo = { argument: new Box(from.string()), result: new Box(from.string()), trace: from.block() };
  } else if (slot.family.kind === Kind.Input) {
    slot.reading = { fingerprint: from.fingerprint(), stamp: form === 2 ? from.string() : undefined };
  } else {
    from.at--;
    slot.past = readFacts(from);
  }
}

export class Slots {
  /** By kind, then name. */
  private readonly families = [...KIND_LETTERS].map(() => new Map<string, Family>());
  private readonly familiesById: Family[] = [];
  private readonly byId = new IdTable<Slot>();
  private readonly whole = new Set<Family>();
  private changed: Slot[] = [];
  /** Until the row of an input is next written. */
  private polled: Slot[] | undefined;
  private readonly out = new ByteWriter();
  private readonly presence: Presence;
  private readonly replaced: ReplacedRows;
  readonly readers: Readers;

  constructor(
    private readonly db: Database,
    private readonly state: State,
    private readonly values: Values,
    private readonly stretches: Stretches,
    sources: readonly Source[],
  ) {
    this.replaced = new ReplacedRows(db, state, "slots", state.firstOwnSlot);
    this.presence = new Presence(db, state, "SELECT hash FROM slots");
    this.readers = new Readers(db, state);
    for (const source of sources) this.family(Kind.Input, source.of.name).source = source;
  }

  get changeCount(): number {
    return this.changed.length;
  }

  family(kind: Kind, name: string): Family {
    let family = this.families[kind].get(name);
    if (!family) {
      family = new Family(kind, name, this.state.familyId(storedName(kind, name)));
      this.families[kind].set(name, family);
      this.familiesById[family.id] = family;
    }
    return family;
  }

  private familyOf(id: number): Family {
    const known = this.familiesById.at(id);
    if (known) return known;
    const name = this.state.familyName(id);
    return this.family(KIND_LETTERS.indexOf(name[0]), name.slice(2));
  }

  private enter(slot: Slot): Slot {
    slot.family.slots.set(slot.key, slot);
    this.byId.set(slot.id, slot);
    return slot;
  }

  /** Only a foundation's row ends in resting facts. */
  private read(id: number, from: ByteReader): Slot {
    const slot = new Slot(id, this.familyOf(from.uint()), from.string());
    slot.uses = from.uint();
    slot.readers = from.byte() ? from.ascending() : undefined;
    readContent(slot, from);
    if (from.at < from.bytes.length - CHECKSUM_SIZE) slot.resting = from.block();
    return slot;
  }

  private decode(data: Buffer): Slot {
    const from = new ByteReader(data);
    const id = from.uint();
    const known = this.byId.get(id);
    if (known) return known;
    const slot = this.read(id, from);
    slot.saved = tokensOf(slot);
    const taken = slot.resting ? this.stretches.factsAmong(slot.resting) : NO_FACTS;
    if (taken.length > 0) slot.past = slot.past.concat(taken);
    return this.enter(slot);
  }

  /** For a list in which a stretch has facts. */
  restingIn(slot: Slot): Buffer {
    if (slot.resting) return slot.resting;
    const { db } = this.state.foundation!;
    const from = new ByteReader(db.record(BY_ID, slot.id) ?? db.damaged("a slot is missing"));
    return (slot.resting = this.read(from.uint(), from).resting!);
  }

  isReplaced({ id }: Slot): boolean {
    return this.replaced.has(id);
  }

  /** Whether a slot of the foundation is neither in memory nor in the store's own file. */
  isOnlyInherited(id: number): boolean {
    return this.byId.get(id) === undefined && !this.replaced.has(id);
  }

  private encode(slot: Slot): Buffer {
    const { out } = this;
    out.uint(slot.id);
    out.uint(slot.family.id);
    out.string(slot.key);
    out.uint(slot.uses);
    out.byte(slot.readers ? 1 : 0);
    if (slot.readers) out.ascending(slot.readers);
    writeContent(slot, out);
    if (slot.resting && !this.state.foundation) out.block(slot.resting);
    return out.takeSealed();
  }

  private selectOwn(condition: string, ...parameters: unknown[]): Slot[] {
    if (this.state.isEmpty) return [];
    const rows = this.db.records(`SELECT data FROM slots WHERE ${condition}`, ...parameters);
    return rows.map((data) => this.decode(data));
  }

  /** Only after `selectOwn` with the same condition, so that a row which takes another's place is loaded first. */
  private selectBeneath(condition: string, ...parameters: unknown[]): Slot[] {
    const rows = this.state.foundation?.db.records(`SELECT data FROM slots WHERE ${condition}`, ...parameters) ?? [];
    return rows.map((data) => this.decode(data));
  }

  private select(condition: string, ...parameters: unknown[]): Slot[] {
    const own = this.selectOwn(condition, ...parameters);
    return this.state.foundation ? [...new Set([...own, ...this.selectBeneath(condition, ...parameters)])] : own;
  }

  /** The foundation has few of its inputs polled. One that comes into use gets a row here, and is polled from then on. */
  private adopted(slot: Slot): Slot {
    if (slot.family.kind === Kind.Input) this.touch(slot);
    return slot;
  }

  /** Gives `undefined` for a slot that has been collected. */
  find(id: number): Slot | undefined {
    const known = this.byId.get(id);
    if (known) return known;
    const { foundation, firstOwnSlot } = this.state;
    const own = this.replaced.mayBeOwn(id) ? this.db.record(BY_ID, id) : undefined;
    if (own) return this.decode(own);
    const beneath = id < firstOwnSlot ? foundation?.db.record(BY_ID, id) : undefined;
    return beneath && this.adopted(this.decode(beneath));
  }

  get(id: number): Slot {
    return this.find(id) ?? this.db.damaged("a slot is missing");
  }

  existing(family: Family, key: string): Slot | undefined {
    const known = family.slots.get(key);
    const { foundation, isEmpty } = this.state;
    if (known || (isEmpty && !foundation)) return known;
    const hash = nameHash(family.id, key);
    if (this.presence.mayHold(hash) && this.selectOwn("hash = ?", hash).length === 0) this.presence.missed();
    if (foundation && !family.slots.has(key) && foundation.mayHold("slots", hash))
      for (const slot of this.selectBeneath("hash = ?", hash)) this.adopted(slot);
    return family.slots.get(key);
  }

  named(family: Family, key: string): Slot {
    return this.existing(family, key) ?? this.enter(new Slot(this.state.nextSlot++, family, key));
  }

  /** The inputs that some step has read. */
  inputs(): Slot[] {
    return (this.polled ??= this.select("polled > 0"));
  }

  /** Once a family is loaded whole it stays so: only this process changes the store that it has loaded. */
  ofFamily(family: Family): Slot[] {
    if (!this.whole.has(family)) this.select("family = ?", family.id);
    this.whole.add(family);
    return [...family.slots.values()];
  }

  /** Every slot of a kind, stored or not. */
  every(kind: Kind): Slot[] {
    this.select(`family IN (${this.state.familyIds(storedName(kind, "")).join()})`);
    return [...this.families[kind].values()].flatMap((family) => [...family.slots.values()]);
  }

  /** Notes that a step has begun or ceased to name it. Nothing keeps a slot of the foundation alive. */
  count(slot: Slot, by: 1 | -1): void {
    if (slot.id < this.state.firstOwnSlot) return;
    slot.uses += by;
    this.touch(slot);
  }

  touch(slot: Slot): void {
    if (slot.changed) return;
    slot.changed = true;
    this.changed.push(slot);
  }

  flush(): void {
    const rows = new Inserter(this.db, "slots", 5, this.state.foundation !== undefined && !this.state.isEmpty);
    for (const slot of this.changed.splice(0).sort((a, b) => a.id - b.id)) {
      const { id, family, saved } = slot;
      slot.changed = false;
      if (family.kind === Kind.Input) this.polled = undefined;
      this.readers.flush(slot);
      if (slot.uses === 0) {
        this.remove(slot);
        continue;
      }
      const data = this.encode(slot);
      if (saved && id >= this.state.firstOwnSlot) this.db.run("UPDATE slots SET data = ? WHERE id = ?", data, id);
      else rows.add(id, nameHash(family.id, slot.key), family.id, family.kind === Kind.Input ? 1 : 0, data);
      slot.saved = tokensOf(slot);
      this.values.replace(saved ?? NO_TOKENS, slot.saved);
    }
    rows.flush();
    this.presence.forget();
    this.replaced.forget();
  }

  private remove(slot: Slot): void {
    if (slot.saved) {
      this.db.run("DELETE FROM slots WHERE id = ?", slot.id);
      this.values.replace(slot.saved, NO_TOKENS);
    }
    slot.saved = slot.memo = undefined;
    slot.past = slot.future = NO_FACTS;
    slot.family.slots.delete(slot.key);
    slot.family.recent = undefined;
    this.byId.set(slot.id, undefined);
  }
}
