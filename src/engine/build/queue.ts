// The steps that wait for a visit, earliest first.
import type { Cause } from "../host.ts";
import { Agenda, compare, type Place } from "./order.ts";
import type { Slot } from "../store/slot.ts";
import { StepFlag, type StepRecord } from "../store/steps.ts";
import type { Store } from "../store/store.ts";

export class Queue {
  private readonly woken = new Agenda<StepRecord>();
  /** New children come before all others here, so a stack keeps them in order, and a first build compares nothing. */
  private readonly arrived: StepRecord[] = [];

  /** The steps that wait only because they act. */
  readonly actors = new Set<StepRecord>();

  constructor(private readonly store: Store) {}

  /** Queues a step that is in the tree. */
  add(step: StepRecord, cause: Cause): void {
    if (this.actors.delete(step) && step.cause) step.cause = cause;
    if (step.cause) return;
    step.cause = cause;
    this.woken.add(this.store.steps.placeOf(step), step);
  }

  /** Has the round come to a step, without giving it a cause for a visit. */
  addStop(step: StepRecord): void {
    this.woken.add(this.store.steps.placeOf(step), step);
  }

  /** Queues, in order, the children that the current step has just put in the tree. */
  addArrivals(children: readonly StepRecord[]): void {
    for (let i = children.length - 1; i >= 0; i--) this.arrived.push(children[i]);
  }

  /** Takes out the next of those. */
  dropArrivals(count: number): void {
    this.arrived.length -= count;
  }

  /** Queues the readers of a slot that come after a place. */
  wake(slot: Slot, after: Place, cause: Cause): void {
    const { steps, slots } = this.store;
    const isAction = slot.family.source?.perform !== undefined;
    for (const id of slots.readers.of(slot)) {
      if (!steps.mayBeInTree(id)) continue;
      const reader = steps.get(id);
      if (reader.cause) {
        if (!isAction) this.add(reader, cause);
      } else if (reader.detached === 0 && compare(steps.placeOf(reader), after) > 0) {
        this.add(reader, cause);
        if (isAction) this.actors.add(reader);
      }
    }
  }

  ranksChanged(): void {
    this.woken.reorder();
  }

  take(): StepRecord | undefined {
    let { first } = this.woken;
    for (; first && first.item.place !== first.place; first = this.woken.first) this.woken.removeFirst();
    const arrived = this.arrived.at(-1);
    if (!first || (arrived && compare(this.store.steps.placeOf(arrived), first.place) < 0)) return this.arrived.pop();
    this.woken.removeFirst();
    return first.item;
  }

  /** Leaves the waiting steps to a later build. */
  postpone(): void {
    for (let step = this.take(); step; step = this.take()) {
      if (step.cause) this.store.steps.setFlags(step, step.flags | StepFlag.Queued);
      step.cause = undefined;
    }
  }
}
