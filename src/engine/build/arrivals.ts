// Brings a stretch of the foundation back into the tree whole. Only the steps whose conditions fail are then visited.
import { chain, type Fingerprint } from "../values/hash.ts";
import type { StepId } from "../api.ts";
import type { Evaluator } from "./evaluator.ts";
import { usedAfter } from "./later-uses.ts";
import { compare, type Place } from "./order.ts";
import type { Round } from "./round.ts";
import { Op, type Slot } from "../store/slot.ts";
import { StepFlag, type StepRecord, type Steps } from "../store/steps.ts";
import { type Condition, NO_STRETCH, type Stretch } from "../store/stretches.ts";
import { wakeBoundedReaders } from "./tree.ts";

/** With more finished steps than this still to come, finding what they use would cost more than replaying. */
const MOST_LATER_STEPS = 5000;

/** What a read gives where the evaluator stands. */
export function stateOf(on: Evaluator, op: Op, slot: Slot, bound: Slot | undefined, isWritten: boolean): Fingerprint {
  const { timeline } = on;
  if (op === Op.Read) return on.inputAnswer(slot).fingerprint;
  if (!bound) return (op === Op.Latest ? timeline.latest(slot) : timeline.facts(slot)).fingerprint;
  const { fingerprint } = timeline.factsUpTo(slot, bound.key);
  return isWritten && timeline.isSeenUpTo(bound.key) ? chain(fingerprint, 1) : fingerprint;
}

/** In program order. */
export function withDescendants(steps: Steps, roots: readonly StepRecord[], all: StepRecord[] = []): StepRecord[] {
  for (const step of roots) {
    all.push(step);
    if (step.flags & StepFlag.HasChildren) withDescendants(steps, steps.childrenOf(step), all);
  }
  return all;
}

export class StretchArrivals {
  private isWorthwhile = true;
  /** The slots that later steps use, less those whose readers have been woken. */
  private watched: Set<number> | undefined = undefined;
  private readonly tried = new Set<number>();
  /** The last step of the last stretch that was taken. */
  private end: Place | undefined = undefined;

  /** `last` is the step at which the round is to stop. */
  constructor(
    private readonly round: Round,
    private readonly last: StepId | undefined,
  ) {}

  /** Tells whether a stretch began with this step, which has just come from the queue, and was taken. */
  take(first: StepRecord): boolean {
    const { steps, stretches, state } = this.round.store;
    // Resting facts stand in the order in which their stretches were taken, and those of another round might come later.
    const isInOrder = this.end !== undefined || state.takenStretches.length === 0;
    if (!this.isWorthwhile || !isInOrder || !(first.flags & StepFlag.Folded)) return false;
    const number = stretches.numberOf(first.id);
    if (number === NO_STRETCH || this.tried.has(number)) return false;
    this.tried.add(number);
    if (this.end && compare(steps.placeOf(first), this.end) < 0) return false;
    const stretch = stretches.load(number);
    const members = this.membersOf(stretch, first);
    if (!members) return false;
    this.watched ??= usedAfter(steps, first, MOST_LATER_STEPS);
    if (!this.watched) return (this.isWorthwhile = false);
    this.round.timeline.moveTo(first);
    const failed = this.failedAmong(stretch.conditions());
    if (!failed) return false;
    this.bringBack(number, stretch, members);
    for (const slot of failed) this.wakeReadersIn(number, slot);
    return true;
  }

  /** All its steps, if they stand as the foundation has them. */
  private membersOf(stretch: Stretch, first: StepRecord): StepRecord[] | undefined {
    const { steps } = this.round.store;
    const siblings = steps.childrenOf(steps.get(first.parent));
    const start = siblings.indexOf(first);
    if (stretch.steps.some((id, index) => siblings.at(start + index)?.id !== id)) return undefined;
    const members = withDescendants(steps, siblings.slice(start, start + stretch.steps.length));
    const isLast = (step: StepRecord): boolean => this.last !== undefined && step.stepId === this.last;
    return members.every((step) => steps.isAsInherited(step) && !isLast(step)) ? members : undefined;
  }

  /** Whether a list holds what the foundation's row says, and all of that comes before the round's position. */
  private isSettled(slot: number): boolean {
    return this.round.store.slots.isOnlyInherited(slot) && !this.watched!.has(slot);
  }

  /** The slots that give other answers, or nothing if it is not known which steps rest on one of those. */
  private failedAmong(conditions: readonly Condition[]): Slot[] | undefined {
    const { evaluator, store } = this.round;
    const { slots, stretches } = store;
    const failed: Slot[] = [];
    for (const { op, slot: id, bound, isWritten, isCoarse, fingerprint, follows } of conditions) {
      if (follows !== undefined && (follows === NO_STRETCH || stretches.isTaken(follows)) && this.isSettled(id))
        continue;
      const slot = slots.get(id);
      if (stateOf(evaluator, op, slot, bound > 0 ? slots.get(bound) : undefined, isWritten) === fingerprint) continue;
      if (isCoarse) return undefined;
      failed.push(slot);
    }
    return failed;
  }

  private bringBack(number: number, stretch: Stretch, members: readonly StepRecord[]): void {
    const { round } = this;
    const { steps, slots, stretches } = round.store;
    round.moveTo(members[0]);
    round.queue.dropArrivals(stretch.steps.length - 1);
    // A list that is loaded after this has the stretch's facts already.
    const lists = stretch.writes.filter((id) => !this.isSettled(id)).map((id) => slots.get(id));
    for (const slot of lists) {
      round.timeline.open(slot);
      if (this.watched!.delete(slot.id)) round.wake(slot, "fact");
    }
    for (const step of members) if (step.detached !== 0) wakeBoundedReaders(round, step);
    for (const step of members) steps.markTaken(step);
    stretches.take(number);
    for (const slot of lists) {
      if (slot.future.length > 0 || slots.isReplaced(slot)) slots.touch(slot);
      round.timeline.addNext(slot, stretches.factsAmong(slots.restingIn(slot), number));
    }
    round.expectNewReaders();
    this.end = steps.placeOf(members[members.length - 1]);
  }

  private wakeReadersIn(number: number, slot: Slot): void {
    const { store, queue, journal } = this.round;
    const cause = journal.because(slot.reading ? "input" : "fact", slot.family.name, slot.key);
    for (const id of store.slots.readers.of(slot))
      if (store.stretches.numberOf(id) === number) queue.add(store.steps.get(id), cause);
  }
}
