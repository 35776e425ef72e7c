// Makes a step's stored children agree with those that it has just spawned.
import { departuresAmong } from "./departures.ts";
import type { Spawn } from "./evaluator.ts";
import { compare, fillRanks, longestAscending } from "./order.ts";
import type { Round } from "./round.ts";
import { Kind } from "../store/slot.ts";
import { NO_PARENT, StepFlag, type StepRecord } from "../store/steps.ts";

export function wakeBoundedReaders(round: Round, step: StepRecord): void {
  const { slots, state } = round.store;
  const slot = state.generation === 0 ? undefined : slots.existing(slots.family(Kind.Place, ""), step.stepId);
  if (slot) round.wake(slot, "place");
}

/** Takes later steps out of the tree, with their descendants and facts. They keep their traces. */
function detach(round: Round, parent: StepRecord, roots: readonly StepRecord[]): void {
  const { steps, slots, stretches, state } = round.store;
  const gone = new Set(roots.filter((root) => root.detached === 0));
  if (gone.size === 0) return;
  for (const step of gone) for (const child of steps.childrenOf(step)) if (child.detached === 0) gone.add(child);
  const departures = departuresAmong(round.store, parent, gone);
  const lists = new Set(departures.lists);
  for (const slot of lists) if (slots.isReplaced(slot)) slots.touch(slot);
  for (const step of gone) {
    step.detached = state.generation + 1;
    step.place = step.cause = undefined;
    step.flags = (step.flags & ~StepFlag.Queued) | StepFlag.Folded;
    if (departures.unchanged.has(step)) continue;
    steps.touch(step);
    for (const id of steps.visitOf(step)?.writes ?? []) {
      lists.add(slots.get(id));
      slots.touch(slots.get(id));
    }
  }
  stretches.release(departures.numbers);
  const ids = new Set([...gone].map((step) => step.id));
  for (const slot of lists) {
    round.timeline.removeFacts(slot, (id) => ids.has(id));
    round.wake(slot, "fact");
  }
  for (const step of gone) wakeBoundedReaders(round, step);
}

const spawnedTwice = (step: StepRecord): Error => new Error(`the step ${step.stepId} was spawned twice`);

/** Takes a step from its former parent, which must then show whether it still spawns it. */
function takeOver(round: Round, parent: StepRecord, child: StepRecord): void {
  const { steps } = round.store;
  const former = steps.find(child.parent);
  if (!former) return;
  if (former.detached === 0) {
    if (compare(steps.placeOf(former), steps.placeOf(parent)) < 0) throw spawnedTwice(child);
    round.queue.add(former, round.journal.because("place", "", child.stepId));
  }
  steps.setFlags(former, former.flags | StepFlag.MustRun);
}

/** The children keep their ranks where they can, so that the rest of the tree is not touched. */
function assignRanks(round: Round, children: readonly StepRecord[]): void {
  const { steps } = round.store;
  const filled = fillRanks(children.map((child) => (child.detached === 0 ? child.rank : undefined)));
  children.forEach((child, index) => {
    const rank = filled ? filled[index] : index;
    if (rank === child.rank) return;
    child.rank = rank;
    if (child.place) child.place.rank = rank;
    steps.touch(child);
  });
  if (filled) return;
  round.queue.ranksChanged();
  round.timeline.ranksChanged();
}

function attach(round: Round, parent: StepRecord, children: StepRecord[]): void {
  const { steps } = round.store;
  assignRanks(round, children);
  parent.children = children;
  steps.setFlags(parent, (parent.flags & ~StepFlag.HasChildren) | (children.length > 0 ? StepFlag.HasChildren : 0));
  const arrivals = children.filter((child) => child.detached !== 0);
  const cause = round.journal.because("spawned", parent.name, parent.key);
  for (const child of arrivals) {
    // The rest is stored by its visit, unless it comes back as part of a stretch.
    if (child.parent !== parent.id) steps.touch(child);
    child.parent = parent.id;
    child.detached = 0;
    child.cause = cause;
  }
  round.queue.addArrivals(arrivals);
  for (const child of arrivals) wakeBoundedReaders(round, child);
}

/** Brings back the children of a step that came back into the tree and did not have to run. */
export function unfold(round: Round, parent: StepRecord): void {
  attach(round, parent, round.store.steps.childrenOf(parent));
}

export function adopt(round: Round, parent: StepRecord, spawns: readonly Spawn[]): void {
  const { steps } = round.store;
  const former = steps.childrenOf(parent);
  if (former.length + spawns.length === 0) return;
  const spawned = new Set<StepRecord>();
  for (const { name, key, argument } of spawns) {
    const child = steps.named(name, key) ?? steps.create(name, key, argument);
    if (spawned.has(child)) throw spawnedTwice(child);
    spawned.add(child);
    if (child.parent !== parent.id && child.parent !== NO_PARENT) takeOver(round, parent, child);
  }
  const children = [...spawned];
  const isInPlace = (child: StepRecord): boolean => child.parent === parent.id && child.detached === 0;
  const staying = longestAscending(children.map((child) => (isInPlace(child) ? child.rank : undefined)));
  const dropped = former.filter((child) => !spawned.has(child));
  detach(round, parent, [...dropped, ...children.filter((_, index) => !staying.has(index))]);
  for (const child of dropped) {
    child.parent = NO_PARENT;
    steps.touch(child);
  }
  attach(round, parent, children);
  children.forEach((child, index) => {
    const { argument } = spawns[index];
    const changed = argument.token !== child.argument.token;
    child.argument = argument;
    if (!changed) return;
    child.flags |= StepFlag.MustRun;
    steps.touch(child);
    round.queue.add(child, round.journal.because("argument", child.name, child.key));
  });
}
