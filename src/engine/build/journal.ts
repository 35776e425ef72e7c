// What one build did, for the host: the log, the counts and the callbacks.
import type { Reader, StepId } from "../api.ts";
import { UNLOADED } from "../values/blob.ts";
import type { Cause, Counts, EngineOptions, LogEntry } from "../host.ts";
import { type Fact, Kind, type Slot } from "../store/slot.ts";
import { storedName } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import { ByteReader } from "../values/bytes.ts";
import { NO_USES } from "./uses.ts";

export const PENDING: Cause = { kind: "pending", name: "", key: "" };

export class Journal {
  readonly log: LogEntry[] = [];
  /** The step being visited, and why. */
  step = "" as StepId;
  cause = PENDING;
  paused = false;
  private readonly replays = new Map<string, number>();
  private readonly news: [Slot, readonly Fact[]][] = [];
  private abandoned: { readonly error: unknown } | undefined;

  constructor(private readonly host: Pick<EngineOptions, "onRun" | "onPublish" | "shouldPause">) {}

  /** Runs the host's code. What it throws ends the build, even if a rule catches it. */
  guard<V>(action: () => V): V {
    try {
      return action();
    } catch (error) {
      this.abandon(error);
    }
  }

  abandon(error: unknown): never {
    this.abandoned ??= { error };
    throw error;
  }

  throwIfAbandoned(): void {
    if (this.abandoned) throw this.abandoned.error;
  }

  running(kind: LogEntry["kind"], name: string, key: string): void {
    this.log.push({ kind, name, key, step: this.step, cause: this.cause });
    const { onRun } = this.host;
    if (onRun) this.guard(() => onRun(name, key));
  }

  pauses(): boolean {
    return (this.paused = this.host.shouldPause?.() ?? false);
  }

  replayed(name: string): void {
    this.replays.set(name, (this.replays.get(name) ?? 0) + 1);
  }

  published(slot: Slot, facts: readonly Fact[]): void {
    if (this.host.onPublish) this.news.push([slot, facts]);
  }

  announce(soFar: Reader): void {
    for (const [slot, facts] of this.news)
      for (const { box } of facts)
        if (box.value !== UNLOADED) this.host.onPublish?.(slot.family.name, slot.key, box.value, soFar);
    this.news.length = 0;
  }

  /** A change made by the step being visited. */
  because(kind: Cause["kind"], name: string, key: string): Cause {
    return this.step ? { kind, name, key, by: this.step, cause: this.cause } : { kind, name, key };
  }

  counts(store: Store): Map<string, Counts> {
    const stored = storedCounts(store);
    const runs = new Map<string, string[]>();
    for (const { name, key } of this.log) {
      if (!runs.has(name)) runs.set(name, []);
      runs.get(name)?.push(key);
    }
    const counts = new Map<string, Counts>();
    for (const name of [...new Set([...stored.keys(), ...runs.keys()])].sort()) {
      const keys = runs.get(name) ?? [];
      const reused = Math.max(0, (stored.get(name) ?? 0) - new Set(keys).size);
      counts.set(name, { ran: keys.length, reused, replayed: this.replays.get(name) ?? 0 });
    }
    return counts;
  }
}

/** The name of each step and query of the foundation that the program has. */
function inheritedNames({ steps, slots, state }: Store): string[] {
  const [tree, used] = [steps.childrenOf(steps.top), new Set<number>()];
  for (const step of tree) {
    for (const child of steps.childrenOf(step)) if (child.detached === 0) tree.push(child);
    for (const use of new ByteReader(steps.visitOf(step)?.uses ?? NO_USES).ascending()) used.add(Math.floor(use / 2));
  }
  const families = [...used].flatMap((id) => (id < state.firstOwnSlot ? slots.get(id).family : []));
  return [
    ...tree.filter(({ id }) => id < state.firstOwnStep),
    ...families.filter(({ kind }) => kind === Kind.Query),
  ].map(({ name }) => name);
}

/** How many results the store holds of each step, query and question. */
function storedCounts(store: Store): Map<string, number> {
  const { db, state } = store;
  const rowsOf = (from: string): [string, number][] =>
    db.values<string>(`SELECT family || ' ' || count(*) FROM ${from} GROUP BY family`).map((row) => {
      const [family, count] = row.split(" ").map(Number);
      return [state.familyName(family), count];
    });
  const counts = new Map(rowsOf(`steps WHERE detached = 0 AND id >= ${state.firstOwnStep}`));
  const prefix = storedName(Kind.Query, "");
  for (const [name, count] of rowsOf(`slots WHERE id >= ${state.firstOwnSlot}`))
    if (name.startsWith(prefix)) counts.set(name.slice(prefix.length), count);
  const others = [...db.values<string>("SELECT name FROM answers"), ...(state.foundation ? inheritedNames(store) : [])];
  for (const name of others) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}
