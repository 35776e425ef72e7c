// Reading the outside world, and noticing what has changed in it.
import type { Source } from "./api.ts";
import { UNLOADED } from "./blob.ts";
import { Event, Op, type Slot } from "./slot.ts";
import type { Store } from "./store.ts";

function sourceOf(slot: Slot): Source {
  const { source, name } = slot.family;
  if (!source) throw new Error(`no source reads the input ${name}`);
  return source;
}

/** The world as one build sees it: each input is read at most once. */
export class Inputs {
  /** The inputs that are known to match their `reading`, with their values if these were needed. */
  private readonly current = new Map<Slot, unknown>();
  /** Inputs that turned out to have changed after steps were taken to be up to date with them. */
  private late: Slot[] = [];
  private readonly changed = new Set<Slot>();

  constructor(private readonly store: Store) {}

  /** Gives the inputs that have changed, and the effectful ones, which may have. */
  poll(): Slot[] {
    return this.store.slots.inputs().filter((slot) => {
      const { source } = slot.family;
      if (!source || source.effectful) return true;
      const stamp = source.stamp?.(slot.key);
      if (stamp === undefined || stamp !== slot.reading?.stamp) return this.read(slot, stamp);
      this.current.set(slot, UNLOADED);
      return false;
    });
  }

  /** Reads an effectful input, and tells whether it gives what it did in the last build. */
  isUnchanged(slot: Slot): boolean {
    this.answer(slot);
    return !this.changed.has(slot);
  }

  takeLateChanges(): Slot[] {
    return this.late.splice(0);
  }

  /** Tells whether the value has changed. The stamp must be older than the value, or it could vouch for a later edit. */
  private read(slot: Slot, stamp: string | undefined): boolean {
    const value = sourceOf(slot).read(slot.key);
    const fingerprint = this.store.values.fingerprint(value);
    const changed = fingerprint !== slot.reading?.fingerprint;
    if (changed || stamp !== slot.reading?.stamp) {
      slot.reading = { stamp, fingerprint };
      this.store.slots.touch(slot);
    }
    this.current.set(slot, value);
    if (changed) this.changed.add(slot);
    return changed;
  }

  answer(slot: Slot): Event {
    if (!this.current.has(slot)) this.read(slot, sourceOf(slot).stamp?.(slot.key));
    const answer = new Event(Op.Read, slot);
    answer.fingerprint = slot.reading?.fingerprint ?? 0;
    return answer;
  }

  valueOf(answer: Event): unknown {
    const { slot } = answer;
    if (this.current.get(slot) === UNLOADED && this.read(slot, sourceOf(slot).stamp?.(slot.key))) {
      this.late.push(slot);
      // Traces of this round cannot tell the two values apart, so none of them may match in the next.
      answer.fingerprint = 0;
    }
    return this.current.get(slot);
  }

  /** Sources that give what this build has seen, and so run no command twice. */
  asSources(sources: readonly Source[]): Source[] {
    const seen = new Map<string, unknown>();
    for (const [slot, value] of this.current)
      if (value !== UNLOADED) seen.set(`${slot.family.name}:${slot.key}`, value);
    return sources.map(({ of, read }) => ({
      of,
      read: (key) => (seen.has(`${of.name}:${key}`) ? seen.get(`${of.name}:${key}`) : read(key)),
    }));
  }
}
