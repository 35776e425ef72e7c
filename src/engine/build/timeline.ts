// The facts as the running step sees them. Within a round the position only moves forward.
import { chain, type Fingerprint } from "../values/hash.ts";
import { Agenda, compare, type Place } from "./order.ts";
import { Event, expire, Fact, Kind, NO_FACTS, Op, type Slot } from "../store/slot.ts";
import { allFacts } from "../store/slots.ts";
import type { StepRecord } from "../store/steps.ts";
import type { Store } from "../store/store.ts";
import type { Box } from "../values/values.ts";

export class Timeline {
  /** Advances whenever an answer expires. */
  now = 1;
  /** The step being visited. Its stored facts are hidden, and those that it publishes are seen. */
  private step: StepRecord;
  /** `undefined` once the round has passed every step. */
  private position: Place | undefined;
  /** Whether the stored facts of `step` are seen too, as they are when the build has stopped there. */
  private inclusive = false;
  /** The open lists, by the place of their next fact. */
  private readonly arrivals = new Agenda<Slot>();
  private readonly opened: Slot[] = [];
  /** The list of each fact that the step has published, in order. */
  readonly published: Slot[] = [];

  constructor(private readonly store: Store) {
    this.step = store.steps.top;
    this.position = this.step.place;
  }

  private placeOfFact(fact: Fact): Place {
    return this.store.steps.placeOf(this.store.steps.get(fact.step));
  }

  private isPast(place: Place): boolean {
    return !this.position || (place === this.position ? this.inclusive : compare(place, this.position) < 0);
  }

  /** How many of the facts have a place that passes `test`, given that these come first. */
  private countWhile(facts: readonly Fact[], test: (place: Place) => boolean): number {
    let low = 0;
    for (let high = facts.length; low < high;) {
      const middle = (low + high) >> 1;
      if (test(this.placeOfFact(facts[middle]))) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Makes a slot part of this round, and divides its facts at the position. */
  open(slot: Slot): void {
    if (slot.open) return;
    slot.open = true;
    this.opened.push(slot);
    if (slot.past.length + slot.future.length === 0) return;
    const facts = allFacts(slot);
    const seen = this.position ? this.countWhile(facts, (place) => this.isPast(place)) : facts.length;
    slot.future = seen < facts.length ? facts.splice(seen).reverse() : NO_FACTS;
    slot.past = facts;
    this.awaitNext(slot);
  }

  private awaitNext(slot: Slot): void {
    const next = slot.future.at(-1);
    if (next) this.arrivals.add(this.placeOfFact(next), slot);
  }

  moveTo(step: StepRecord): void {
    this.step = step;
    this.position = this.store.steps.placeOf(step);
    this.admitArrivals();
  }

  /** Shows every fact, or with `stopped` every fact up to the current step's own. */
  end(stopped: boolean): void {
    this.inclusive = true;
    if (!stopped) this.position = undefined;
    this.forgetAnswers();
  }

  private admitArrivals(): void {
    for (let next = this.arrivals.first; next && this.isPast(next.place); next = this.arrivals.first) {
      this.arrivals.removeFirst();
      const slot = next.item;
      const seen = slot.past.length;
      while (slot.future.length > 0 && this.isPast(this.placeOfFact(slot.future[slot.future.length - 1]))) {
        slot.past.push(slot.future.pop() as Fact);
      }
      if (slot.past.length > seen) this.expireAnswers(slot);
      this.awaitNext(slot);
    }
  }

  ranksChanged(): void {
    this.arrivals.reorder();
  }

  /** Leaves the slots as the next round expects them. */
  forgetAnswers(): void {
    for (const slot of this.opened.splice(0)) {
      slot.open = slot.woke = false;
      slot.answer = slot.all = slot.bounded = undefined;
      slot.digested = 0;
    }
  }

  expireAnswers(slot: Slot): void {
    const now = ++this.now;
    if (slot.answer) expire(slot.answer, now);
    if (slot.all) expire(slot.all, now);
    if (slot.bounded) for (const answer of slot.bounded.values()) expire(answer, now);
    slot.all = slot.bounded = undefined;
  }

  publish(slot: Slot, box: Box): void {
    this.open(slot);
    const fact = new Fact(this.step.id, box);
    if (slot.past === NO_FACTS) slot.past = [fact];
    else slot.past.push(fact);
    this.published.push(slot);
    this.expireAnswers(slot);
  }

  /** Takes back all but the first `count` facts that the step has published. */
  retract(count: number): void {
    while (this.published.length > count) {
      const slot = this.published.pop() as Slot;
      slot.past.pop();
      slot.digested = Math.min(slot.digested, slot.past.length);
      this.expireAnswers(slot);
    }
  }

  /** Lets the step's new facts in a list replace its stored ones. Gives the new ones if they differ. */
  replaceStored(slot: Slot): readonly Fact[] | undefined {
    this.open(slot);
    const { past, future } = slot;
    const { id } = this.step;
    let first = past.length;
    while (first > 0 && past[first - 1].step === id) first--;
    let at = first;
    let same = true;
    for (; future.length > 0 && future[future.length - 1].step === id; at++) {
      const old = future.pop() as Fact;
      same &&= at < past.length && past[at].box.token === old.box.token;
    }
    return same && at === past.length ? undefined : past.slice(first);
  }

  /** Adds to an open list the facts of steps that come before all its other later ones. */
  addNext(slot: Slot, facts: readonly Fact[]): void {
    slot.future = slot.future.concat(facts.toReversed());
    if (slot.past === NO_FACTS) slot.past = [];
    this.awaitNext(slot);
  }

  /** Removes the facts of steps that come later. */
  removeFacts(slot: Slot, isGone: (step: number) => boolean): void {
    const stays = (fact: Fact): boolean => !isGone(fact.step);
    slot.future = slot.future.filter(stays);
    if (!slot.open) slot.past = slot.past.filter(stays);
  }

  latest(slot: Slot): Event {
    if (slot.answer) return slot.answer;
    this.open(slot);
    const answer = new Event(Op.Latest, slot);
    answer.box = slot.past.length > 0 ? slot.past[slot.past.length - 1].box : undefined;
    answer.fingerprint = answer.box?.fingerprint ?? 0;
    return (slot.answer = answer);
  }

  private digest(slot: Slot, count: number): Fingerprint {
    const { past } = slot;
    for (; slot.digested < count; slot.digested++) {
      const at = slot.digested;
      past[at].digest = chain(at > 0 ? past[at - 1].digest : 0, past[at].box.fingerprint);
    }
    return count > 0 ? past[count - 1].digest : 0;
  }

  private prefix(op: Op, slot: Slot, count: number): Event {
    const answer = new Event(op, slot);
    answer.count = count;
    answer.fingerprint = this.digest(slot, count);
    return answer;
  }

  facts(slot: Slot): Event {
    this.open(slot);
    return (slot.all ??= this.prefix(Op.Facts, slot, slot.past.length));
  }

  /** The answer holds until the list changes: an earlier step stays where it is, and a later one limits nothing. */
  factsUpTo(slot: Slot, upTo: string): Event {
    const known = slot.bounded?.get(upTo);
    if (known) return known;
    this.open(slot);
    const { slots } = this.store;
    const limit = slot.past.length > 0 ? this.placeOfStep(upTo) : undefined;
    const count = limit ? this.countWhile(slot.past, (place) => compare(place, limit) <= 0) : slot.past.length;
    const answer = this.prefix(Op.FactsUpTo, slot, count);
    answer.bound = slots.named(slots.family(Kind.Place, ""), upTo);
    (slot.bounded ??= new Map<string, Event>()).set(upTo, answer);
    return answer;
  }

  /** Whether a read up to that step sees what the current step publishes. */
  isSeenUpTo(upTo: string): boolean {
    const limit = this.placeOfStep(upTo);
    return !limit || compare(this.store.steps.placeOf(this.step), limit) <= 0;
  }

  private placeOfStep(id: string): Place | undefined {
    const { steps } = this.store;
    const step = steps.inTree(id);
    return step && steps.placeOf(step);
  }
}
