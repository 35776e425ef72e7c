// The stored tree of steps, loaded a row at a time.
import type { StepId } from "../api.ts";
import { ByteReader, ByteWriter } from "../values/bytes.ts";
import { type Database, Inserter } from "./database.ts";
import { nameHash } from "../values/hash.ts";
import type { Cause } from "../host.ts";
import { IdTable } from "./id-table.ts";
import { Place } from "../build/order.ts";
import { ReplacedRows } from "./replaced-rows.ts";
import type { State } from "./state.ts";
import type { Stretches } from "./stretches.ts";
import { tokensOfTrace } from "../build/trace.ts";
import { Box, type Token, type Values } from "../values/values.ts";

export enum StepFlag {
  None = 0,
  /** Waits for a visit. */
  Queued = 1,
  /** Its trace says nothing: it is new, has another argument, or lost a child to another step. */
  MustRun = 2,
  /** It came back into the tree, and its children have yet to follow. */
  Folded = 4,
  Stops = 8,
  HasChildren = 16,
  /** It performed its actions itself, and read nothing that they could change. */
  OnlyActs = 32,
}

/** The parent of a step that its parent no longer spawns. */
export const NO_PARENT = -1;

/** What a step did when it was last visited. */
export interface Visit {
  readonly trace: Buffer;
  /** The slots that it used, in ascending order: twice the id, plus one if a change must wake the step. */
  readonly uses: Buffer;
  /** The lists in which it has facts, by id. */
  readonly writes: readonly number[];
}

export class StepRecord {
  parent = NO_PARENT;
  rank = 0;
  flags = StepFlag.None;
  /** The generation in which it left the tree, or 0. */
  detached = 0;
  cause: Cause | undefined = undefined;
  /** `undefined` until they are needed; `null` if there is none. */
  visit: Visit | null | undefined = undefined;
  children: StepRecord[] | undefined = undefined;
  place: Place | undefined = undefined;
  /** What the store holds, and what it lacks. */
  savedArgument: Token | undefined = undefined;
  savedVisit: Visit | null = null;
  changed = false;

  constructor(
    readonly id: number,
    readonly name: string,
    readonly key: string,
    public argument: Box,
  ) {}

  get stepId(): StepId {
    return `${this.name}:${this.key}` as StepId;
  }
}

const queuedFlags = ({ detached, flags }: StepRecord): StepFlag =>
  detached === 0 ? flags & (StepFlag.Queued | StepFlag.Stops) : StepFlag.None;

export class Steps {
  /** Stands above the root step. */
  readonly top = new StepRecord(0, "", "", new Box(""));
  private readonly byId = new IdTable<StepRecord>();
  private readonly byName = new Map<string, Map<string, StepRecord>>();
  private changed: StepRecord[] = [];
  private readonly out = new ByteWriter();
  private places = 0;
  private readonly replaced: ReplacedRows;
  /** As of when it was first needed. Whatever has come back since is in memory. */
  private inheritedInTree: Set<number> | undefined;

  constructor(
    private readonly db: Database,
    private readonly state: State,
    private readonly values: Values,
    private readonly stretches: Stretches,
  ) {
    this.replaced = new ReplacedRows(db, state, "steps", state.firstOwnStep);
    this.byId.set(0, this.top);
    this.top.place = new Place(undefined, 0, 0);
    this.top.flags = StepFlag.HasChildren;
  }

  get changeCount(): number {
    return this.changed.length;
  }

  private enter(step: StepRecord): StepRecord {
    let named = this.byName.get(step.name);
    if (!named) this.byName.set(step.name, (named = new Map<string, StepRecord>()));
    named.set(step.key, step);
    this.byId.set(step.id, step);
    return step;
  }

  private decode(data: Buffer, isInherited = false): StepRecord {
    const from = new ByteReader(data);
    const id = from.uint();
    const known = this.byId.get(id);
    if (known) return known;
    const step = new StepRecord(id, this.state.familyName(from.uint()), from.string(), new Box(from.string()));
    step.savedArgument = step.argument.token;
    step.parent = from.int();
    step.rank = from.byte() ? from.float() : from.int();
    step.flags = from.byte();
    step.detached = from.uint();
    if (isInherited && this.stretches.holds(id)) this.markTaken(step);
    return this.enter(step);
  }

  /** Puts a step in the tree as part of its stretch, which takes no row. */
  markTaken(step: StepRecord): void {
    step.detached = 0;
    step.flags &= ~StepFlag.Folded;
    step.cause = undefined;
  }

  /** For a step that this round has not visited: whether it has the argument, visit and children that it has beneath. */
  isAsInherited(step: StepRecord): boolean {
    return !(step.flags & StepFlag.MustRun) && !this.replaced.has(step.id);
  }

  private encode(step: StepRecord, family: number): Buffer {
    const { out } = this;
    out.uint(step.id);
    out.uint(family);
    out.string(step.key);
    out.string(step.argument.token);
    out.int(step.parent);
    const whole = Number.isInteger(step.rank);
    out.byte(whole ? 0 : 1);
    if (whole) out.int(step.rank);
    else out.float(step.rank);
    out.byte(step.flags);
    out.uint(step.detached);
    return out.takeSealed();
  }

  private selectOwn(condition: string, ...parameters: unknown[]): StepRecord[] {
    if (this.state.isEmpty) return [];
    const rows = this.db.records(`SELECT data FROM steps WHERE ${condition}`, ...parameters);
    return rows.map((data) => this.decode(data));
  }

  /** It may give steps that meet the condition only in the foundation. */
  private selectBeneath(condition: string, ...parameters: unknown[]): StepRecord[] {
    const rows = this.state.foundation?.db.records(`SELECT data FROM steps WHERE ${condition}`, ...parameters) ?? [];
    return rows.map((data) => this.findOwn(new ByteReader(data).uint()) ?? this.decode(data, true));
  }

  private select(condition: string, ...parameters: unknown[]): StepRecord[] {
    const [own, beneath] = [this.selectOwn(condition, ...parameters), this.selectBeneath(condition, ...parameters)];
    return own.length > 0 && beneath.length > 0 ? [...new Set([...own, ...beneath])] : own.concat(beneath);
  }

  private findOwn(id: number): StepRecord | undefined {
    const known = this.byId.get(id);
    if (known || !this.replaced.mayBeOwn(id)) return known;
    const data = this.db.record("SELECT data FROM steps WHERE id = ?", id);
    return data && this.decode(data);
  }

  private beneath(table: "steps" | "visits", id: number): Buffer | undefined {
    const { foundation, firstOwnStep } = this.state;
    return id < firstOwnStep ? foundation?.db.record(`SELECT data FROM ${table} WHERE id = ?`, id) : undefined;
  }

  find(id: number): StepRecord | undefined {
    const own = this.findOwn(id);
    const data = own ? undefined : this.beneath("steps", id);
    return data ? this.decode(data, true) : own;
  }

  /** False only for a step that is not. It spares loading the foundation's many steps that the program does not have. */
  mayBeInTree(id: number): boolean {
    const { foundation, firstOwnStep, isEmpty } = this.state;
    if (id >= firstOwnStep || this.byId.get(id) || this.stretches.holds(id)) return true;
    this.inheritedInTree ??= new Set([
      ...foundation!.stepsInTree(),
      ...(isEmpty ? [] : this.db.values<number>("SELECT id FROM steps WHERE id < ? AND detached = 0", firstOwnStep)),
    ]);
    return this.inheritedInTree.has(id);
  }

  get(id: number): StepRecord {
    return this.find(id) ?? this.db.damaged("a step is missing");
  }

  named(name: string, key: string): StepRecord | undefined {
    const known = this.byName.get(name)?.get(key);
    if (known || (this.state.isEmpty && !this.state.foundation)) return known;
    const hash = nameHash(this.state.familyId(name), key);
    const isIt = (step: StepRecord): boolean => step.name === name && step.key === key;
    const own = this.selectOwn("hash = ?", hash).find(isIt);
    return (
      own ??
      (this.state.foundation?.mayHold("steps", hash) ? this.selectBeneath("hash = ?", hash).find(isIt) : undefined)
    );
  }

  inTree(id: string): StepRecord | undefined {
    const colon = id.indexOf(":");
    const step = this.named(id.slice(0, colon), id.slice(colon + 1));
    return step?.detached === 0 ? step : undefined;
  }

  /** The steps that an earlier build left waiting, and those that stop. */
  queued(): StepRecord[] {
    return this.select("queued > 0").filter((step) => queuedFlags(step) > 0);
  }

  detachedBefore(generation: number, limit: number): StepRecord[] {
    const condition = "detached > 0 AND detached < ? AND +id >= ? ORDER BY detached LIMIT ?";
    return this.selectOwn(condition, generation, this.state.firstOwnStep, limit);
  }

  create(name: string, key: string, argument: Box): StepRecord {
    const step = new StepRecord(this.state.nextStep++, name, key, argument);
    step.flags = StepFlag.MustRun;
    step.detached = this.state.generation + 1;
    step.visit = null;
    step.children = [];
    return this.enter(step);
  }

  touch(step: StepRecord): void {
    if (step.changed || step === this.top) return;
    step.changed = true;
    this.changed.push(step);
  }

  setFlags(step: StepRecord, flags: StepFlag): void {
    if (flags !== step.flags) this.touch(step);
    step.flags = flags;
  }

  /** Only for a step that is in the tree. */
  placeOf(step: StepRecord): Place {
    return (step.place ??= new Place(this.placeOf(this.get(step.parent)), step.rank, ++this.places));
  }

  /** In order. */
  childrenOf(step: StepRecord): StepRecord[] {
    step.children ??= (step.flags & StepFlag.HasChildren ? this.select("parent = ?", step.id) : []).sort(
      (a, b) => a.rank - b.rank,
    );
    // A child that went to another parent since is dropped here, rather than searched for when it goes.
    return step.children.filter((child) => child.parent === step.id);
  }

  visitOf(step: StepRecord): Visit | null {
    if (step.visit !== undefined) return step.visit;
    const own = this.replaced.mayBeOwn(step.id)
      ? this.db.record("SELECT data FROM visits WHERE id = ?", step.id)
      : undefined;
    const data = own ?? this.beneath("visits", step.id);
    const from = data && new ByteReader(data);
    step.visit = from ? { trace: from.block(), uses: from.block(), writes: from.ascending() } : null;
    return (step.savedVisit = step.visit);
  }

  setVisit(step: StepRecord, visit: Visit): void {
    step.visit = visit;
    this.touch(step);
  }

  /** Deletes a step that has been flushed. */
  remove(step: StepRecord): void {
    const visit = this.visitOf(step);
    this.values.replace([step.argument.token, ...(visit ? tokensOfTrace(visit.trace) : [])], []);
    this.db.run("DELETE FROM steps WHERE id = ?", step.id);
    this.db.run("DELETE FROM visits WHERE id = ?", step.id);
    this.byId.set(step.id, undefined);
    this.byName.get(step.name)?.delete(step.key);
    step.parent = NO_PARENT;
  }

  flush(): void {
    const replaces = this.state.foundation !== undefined && !this.state.isEmpty;
    const heads = new Inserter(this.db, "steps", 7, replaces);
    const visits = new Inserter(this.db, "visits", 2, replaces);
    for (const step of this.changed.splice(0)) {
      step.changed = false;
      this.writeHead(step, heads);
      if (step.visit && step.visit !== step.savedVisit) this.writeVisit(step, step.visit, visits);
    }
    heads.flush();
    visits.flush();
    this.replaced.forget();
  }

  private writeHead(step: StepRecord, rows: Inserter): void {
    const { id, parent, detached, savedArgument } = step;
    const family = this.state.familyId(step.name);
    const queued = queuedFlags(step);
    const data = this.encode(step, family);
    if (savedArgument === undefined || id < this.state.firstOwnStep)
      rows.add(id, nameHash(family, step.key), family, parent, queued, detached, data);
    else {
      const sql = "UPDATE steps SET parent = ?, queued = ?, detached = ?, data = ? WHERE id = ?";
      this.db.run(sql, parent, queued, detached, data, id);
    }
    if (savedArgument === step.argument.token) return;
    step.savedArgument = step.argument.token;
    this.values.replace(savedArgument === undefined ? [] : [savedArgument], [step.savedArgument]);
  }

  private writeVisit(step: StepRecord, visit: Visit, rows: Inserter): void {
    const { out } = this;
    const saved = step.savedVisit;
    out.block(visit.trace);
    out.block(visit.uses);
    out.ascending(visit.writes);
    if (saved && step.id >= this.state.firstOwnStep)
      this.db.run("UPDATE visits SET data = ? WHERE id = ?", out.takeSealed(), step.id);
    else rows.add(step.id, out.takeSealed());
    this.values.replace(saved ? tokensOfTrace(saved.trace) : [], tokensOfTrace(visit.trace));
    step.savedVisit = visit;
  }
}
