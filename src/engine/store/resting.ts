// Writes the stretches that a survey found into a store that is being sealed.
import { withDescendants } from "../build/arrivals.ts";
import type { SurveyedRead, SurveyedStretch } from "../build/survey.ts";
import { ByteWriter } from "../values/bytes.ts";
import type { Token } from "../values/values.ts";
import { saveSummary } from "./foundation.ts";
import { type Fact, Op, type Slot } from "./slot.ts";
import { allFacts } from "./slots.ts";
import { StepFlag, type StepRecord } from "./steps.ts";
import type { Store } from "./store.ts";
import { type Condition, encodeResting, MOST_STRETCHES, NO_STRETCH, writeStretch } from "./stretches.ts";

type Resting = Map<Slot, Map<number, readonly Fact[]>>;

const tokensOf = ({ facts }: SurveyedStretch): Token[] => [...facts.values()].flat().map(({ box }) => box.token);

/** Whether its steps have left the tree, and are otherwise as the survey saw them. */
function isResting({ steps, values }: Store, stretch: SurveyedStretch): boolean {
  const { siblings, members } = stretch;
  // What a query published is gone if that has since run elsewhere.
  if (!tokensOf(stretch).every((token) => values.hasStored(token))) return false;
  const now = withDescendants(
    steps,
    siblings.flatMap(({ id }) => steps.find(id) ?? []),
  );
  const isAsSurveyed = (step: StepRecord, { id, argument, visit, flags }: StepRecord): boolean =>
    step.id === id &&
    step.detached !== 0 &&
    step.flags === (flags | StepFlag.Folded) &&
    step.argument.token === argument.token &&
    steps.visitOf(step)!.trace.equals(visit!.trace) &&
    steps.visitOf(step)!.uses.equals(visit!.uses);
  return now.length === members.length && now.every((step, index) => isAsSurveyed(step, members[index]));
}

/** The same slot in this store. One that no step uses is kept all the same. */
function keptIn({ slots }: Store, { family, key }: Slot): Slot {
  const slot = slots.named(slots.family(family.kind, family.name), key);
  if (slot.uses === 0) slots.count(slot, 1);
  return slot;
}

/** The one other stretch that decides a list, or `NO_STRETCH` if there is none. */
function deciderOf(read: SurveyedRead, slot: Slot, own: number, resting: Resting): number | undefined {
  const others = [...(resting.get(slot) ?? [])].filter(([number]) => number !== own);
  if ((read.op !== Op.Latest && read.op !== Op.Facts) || others.length > 1) return undefined;
  const [number, added] = others.at(0) ?? [NO_STRETCH, []];
  const [foreseen, seen] = [[...slot.past, ...added], allFacts(read.slot)];
  const isSeen = (fact: Fact, index: number): boolean => fact.box.token === seen[index].box.token;
  return foreseen.length === read.count && foreseen.every(isSeen) ? number : undefined;
}

function conditionsOf(store: Store, { reads, facts }: SurveyedStretch, own: number, resting: Resting): Condition[] {
  const conditions = reads.map((read) => {
    const { op, bound, isCoarse, fingerprint } = read;
    const slot = keptIn(store, read.slot);
    const [isWritten, follows] = [facts.has(read.slot), deciderOf(read, slot, own, resting)];
    return { op, slot: slot.id, bound: bound ? keptIn(store, bound).id : 0, isWritten, isCoarse, fingerprint, follows };
  });
  return conditions.sort((a, b) => Number(b.isCoarse) - Number(a.isCoarse) || a.slot - b.slot);
}

export function saveStretches(store: Store, surveyed: readonly SurveyedStretch[]): void {
  const stretches = surveyed.filter((stretch) => isResting(store, stretch)).slice(0, MOST_STRETCHES);
  const resting: Resting = new Map();
  const numbers: number[] = [];
  stretches.forEach(({ members, facts }, index) => {
    for (const { id } of members) numbers[id] = index + 1;
    for (const [{ id }, own] of facts) {
      const slot = store.slots.get(id);
      resting.set(slot, (resting.get(slot) ?? new Map<number, readonly Fact[]>()).set(index + 1, own));
    }
  });
  const out = new ByteWriter();
  stretches.forEach((stretch, index) => {
    const steps = stretch.siblings.map(({ id }) => id);
    const writes = [...stretch.facts.keys()].map(({ id }) => id).sort((a, b) => a - b);
    writeStretch(out, { steps, writes, conditions: () => conditionsOf(store, stretch, index + 1, resting) });
    store.values.replace([], tokensOf(stretch));
    saveSummary(store.db, `stretch ${index + 1}`, out);
  });
  const table = Buffer.alloc(2 * numbers.length);
  numbers.forEach((number, id) => table.writeUInt16LE(number, 2 * id));
  out.block(table);
  saveSummary(store.db, "stretches", out);
  for (const [slot, byStretch] of resting) {
    slot.resting = encodeResting(byStretch);
    store.slots.touch(slot);
  }
  store.flush();
}
