// Reading the outside world, and noticing what has changed in it.
import type { Source } from "../api.ts";
import { UNLOADED } from "../values/blob.ts";
import type { Fingerprint } from "../values/hash.ts";
import type { ChangedInput } from "../host.ts";
import { Event, Op, type Reading, type Slot } from "../store/slot.ts";
import type { Store } from "../store/store.ts";

export function sourceOf(slot: Slot): Source {
  const { source, name } = slot.family;
  if (!source) throw new Error(`no source reads the input ${name}`);
  return source;
}

export interface Fingerprinted {
  readonly value: unknown;
  readonly fingerprint: Fingerprint;
}

/** An input's state. Its value is `UNLOADED` while only its stamp has been looked at. */
interface Observation extends Reading {
  value: unknown;
}

/** The world between two actions that changed it. Each input has one value there. */
export type Period = Map<Slot, Observation>;

/** Stored for an input whose readers may have seen different values: the next build finds it changed. */
const AMBIGUOUS: Reading = { stamp: undefined, fingerprint: 0 };

/** The world as one round sees it. */
export class Inputs {
  /** What reads see. A step that runs after a failed replay goes through the periods of that replay again. */
  period: Period = new Map();
  /** The volatile inputs that have been read since the last action. */
  readonly answered = new Set<Slot>();
  private readonly first = this.period;
  private readonly latest = new Map<Slot, Observation>();
  private stored: Slot[] = [];
  private readonly ambiguous = new Set<Slot>();
  /** Those that changed during the build, and that nothing has read since. */
  private readonly overtaken = new Set<Slot>();
  private changed: Slot[] = [];
  /** Inputs that turned out to have changed after steps were taken to be up to date with them. */
  private late: Slot[] = [];

  constructor(private readonly store: Store) {}

  /** Gives the inputs that have changed, and the actions, which may give other results. */
  poll(): Slot[] {
    this.stored = this.store.slots.inputs();
    for (const slot of this.stored) {
      const { source } = slot.family;
      if (!source || source.perform) this.changed.push(slot);
      else this.observe(slot);
    }
    return this.changed.splice(0);
  }

  /** Gives the inputs that actions have changed since the last poll. */
  pollAgain(): Slot[] {
    for (const slot of this.stored) {
      const { source } = slot.family;
      if (source?.isVolatile && !source.isOutOfReach?.(slot.key)) this.observe(slot);
    }
    return this.changed.splice(0);
  }

  takeLateChanges(): Slot[] {
    return this.late.splice(0);
  }

  private periodOf(slot: Slot): Period {
    return sourceOf(slot).isVolatile ? this.period : this.first;
  }

  private observe(slot: Slot): Observation {
    const period = this.periodOf(slot);
    let seen = period.get(slot);
    if (seen) return seen;
    const stamp = sourceOf(slot).stamp?.(slot.key);
    const before = this.latest.get(slot) ?? (slot.reading && { ...slot.reading, value: UNLOADED });
    seen = stamp !== undefined && stamp === before?.stamp ? before : this.read(slot, stamp);
    if (before && seen.fingerprint !== before.fingerprint) {
      this.changed.push(slot);
      if (period !== this.first) this.ambiguous.add(slot);
      if (period !== this.first) this.overtaken.add(slot);
    }
    this.remember(slot, seen);
    return seen;
  }

  /** The stamp must be older than the value, or it could vouch for a later edit. */
  private read(slot: Slot, stamp: string | undefined): Observation {
    return { stamp, ...this.fingerprinted(sourceOf(slot).read(slot.key)) };
  }

  fingerprinted(value: unknown): Fingerprinted {
    return { value, fingerprint: this.store.values.fingerprint(value) };
  }

  private remember(slot: Slot, seen: Observation): void {
    this.latest.set(slot, seen);
    this.periodOf(slot).set(slot, seen);
    const { stamp, fingerprint } = this.ambiguous.has(slot) ? AMBIGUOUS : seen;
    if (fingerprint === slot.reading?.fingerprint && stamp === slot.reading.stamp) return;
    slot.reading = { stamp, fingerprint };
    this.store.slots.touch(slot);
  }

  answer(slot: Slot): Event {
    const answer = new Event(Op.Read, slot);
    answer.fingerprint = this.observe(slot).fingerprint;
    if (sourceOf(slot).isVolatile) this.answered.add(slot);
    this.overtaken.delete(slot);
    return answer;
  }

  valueOf(answer: Event): unknown {
    const { slot } = answer;
    const seen = this.observe(slot);
    if (seen.value !== UNLOADED) return seen.value;
    const loaded = this.read(slot, sourceOf(slot).stamp?.(slot.key));
    if (loaded.fingerprint === seen.fingerprint) return (seen.value = loaded.value);
    this.remember(slot, loaded);
    this.late.push(slot);
    // Traces of this round cannot tell the two values apart, so none of them may match in the next.
    answer.fingerprint = 0;
    return loaded.value;
  }

  /** The result of an action that is not performed. */
  pretend(slot: Slot): Fingerprinted {
    return this.fingerprinted(sourceOf(slot).read(slot.key));
  }

  /** Looks at the world without taking note of it. */
  changes(): ChangedInput[] {
    return [...this.latest].flatMap(([slot, seen]): ChangedInput[] => {
      const { isVolatile, stamp } = sourceOf(slot);
      if (!isVolatile || slot.uses === 0) return [];
      const now = stamp?.(slot.key);
      const isSame = (now !== undefined && now === seen.stamp) || this.read(slot, now).fingerprint === seen.fingerprint;
      return isSame && !this.overtaken.has(slot) ? [] : [{ key: slot.key, duringBuild: isSame }];
    });
  }
}
