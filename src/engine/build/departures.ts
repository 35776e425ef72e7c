// Finds the stretches among the steps that leave the tree. One that is unchanged goes as it came, without any rows.
import { usedAfter } from "./later-uses.ts";
import type { Slot } from "../store/slot.ts";
import type { StepRecord } from "../store/steps.ts";
import type { Store } from "../store/store.ts";

export interface Departures {
  /** The stretches that leave entirely, changed or not. */
  readonly numbers: readonly number[];
  /** The steps of those that are unchanged. */
  readonly unchanged: ReadonlySet<StepRecord>;
  /** The lists of those steps that would not lose their facts by that alone, or that have later readers. */
  readonly lists: readonly Slot[];
}

/** Finding what a later step uses costs much less than writing the rows of one that leaves. */
const LATER_STEPS_PER_LEAVING = 4;

/** `parent` is the step being visited. */
export function departuresAmong(store: Store, parent: StepRecord, gone: ReadonlySet<StepRecord>): Departures {
  const { steps, slots, stretches } = store;
  const groups = new Map<number, StepRecord[]>();
  for (const step of gone) {
    const number = stretches.holds(step.id) ? stretches.numberOf(step.id) : undefined;
    if (number !== undefined && !groups.get(number)?.push(step)) groups.set(number, [step]);
  }
  const leaving = [...groups]
    .map(([number, members]) => ({ number, members, stretch: stretches.load(number) }))
    .filter(({ stretch }) => stretch.steps.every((id) => gone.has(steps.get(id))));
  const numbers = leaving.map(({ number }) => number);
  const whole = leaving.filter(({ members }) => members.every((step) => !step.changed && steps.isAsInherited(step)));
  const unchanged = new Set(whole.flatMap(({ members }) => members));
  const used = unchanged.size > 0 && usedAfter(steps, parent, LATER_STEPS_PER_LEAVING * unchanged.size, gone);
  if (!used) return { numbers, unchanged: new Set(), lists: [] };
  const ids = whole.flatMap(({ stretch }) => stretch.writes.filter((id) => used.has(id) || !slots.isOnlyInherited(id)));
  return { numbers, unchanged, lists: [...new Set(ids)].map((id) => slots.get(id)) };
}
