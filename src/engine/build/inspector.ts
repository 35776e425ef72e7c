// Looks into a finished build: who wrote or read a list, and what the facts were at the place of any step.
import type { Query, StepId, Topic } from "../api.ts";
import { Evaluator } from "./evaluator.ts";
import type { Inspector, Side } from "../host.ts";
import { Journal } from "./journal.ts";
import { compare } from "./order.ts";
import type { Built } from "./session.ts";
import { type Fact, Kind, type Slot } from "../store/slot.ts";
import { allFacts } from "../store/slots.ts";
import type { StepRecord } from "../store/steps.ts";
import type { Store } from "../store/store.ts";
import { Timeline } from "./timeline.ts";

export class BuildInspector implements Omit<Inspector, "answer"> {
  private readonly store: Store;

  constructor(protected readonly built: Built) {
    this.store = built.evaluator.store;
  }

  private slotOf<V>(of: Topic<V>, key: string): Slot | undefined {
    const { slots } = this.store;
    return slots.existing(slots.family(Kind.Topic, of.name), key);
  }

  private inOrder(ids: Iterable<number>): StepId[] {
    const { steps } = this.store;
    return [...new Set(ids)]
      .filter((id) => steps.mayBeInTree(id))
      .map((id) => steps.get(id))
      .filter((step) => step.detached === 0)
      .sort((a, b) => compare(steps.placeOf(a), steps.placeOf(b)))
      .map((step) => step.stepId);
  }

  has(id: StepId): boolean {
    return this.store.steps.inTree(id) !== undefined;
  }

  argumentOf(id: StepId): unknown {
    const step = this.store.steps.inTree(id);
    return step && this.store.values.unbox(step.argument);
  }

  keysOf<V>(of: Topic<V>): string[] {
    const { slots } = this.store;
    const lists = slots.ofFamily(slots.family(Kind.Topic, of.name));
    return lists.filter((slot) => slot.past.length + slot.future.length > 0).map((slot) => slot.key);
  }

  writersOf<V>(of: Topic<V>, key: string): StepId[] {
    const slot = this.slotOf(of, key);
    return slot ? this.inOrder(allFacts(slot).map((fact) => fact.step)) : [];
  }

  readersOf<V>(of: Topic<V>, key: string): StepId[] {
    const slot = this.slotOf(of, key);
    return slot ? this.inOrder(this.store.slots.readers.of(slot)) : [];
  }

  writtenBy<V>(id: StepId, of: Topic<V>): V[] {
    const { steps, slots, values } = this.store;
    const step = steps.inTree(id);
    const lists = ((step && steps.visitOf(step))?.writes ?? []).map((slot) => slots.get(slot));
    return lists
      .flatMap((slot): Fact[] => (slot.family.name === of.name ? allFacts(slot) : []))
      .filter((fact) => fact.step === step?.id)
      .map((fact) => values.unbox(fact.box) as V);
  }

  resultOf<A, V>(of: Query<A, V>, key: string, argument: A): V | undefined {
    const { slots, values } = this.store;
    const memo = slots.existing(slots.family(Kind.Query, of.name), key)?.memo;
    return memo?.argument.token === values.box(argument).token ? (values.unbox(memo.result) as V) : undefined;
  }

  private lastDescendant(step: StepRecord): StepRecord {
    const last = this.store.steps.childrenOf(step).findLast((child) => child.detached === 0);
    return last ? this.lastDescendant(last) : step;
  }

  at<V>(id: StepId, side: Side, action: (cx: Evaluator) => V): V {
    const { store, built } = this;
    const step = store.steps.inTree(id);
    if (!step) throw new Error(`the step ${id} is not part of the program`);
    built.evaluator.timeline.forgetAnswers();
    const timeline = new Timeline(store);
    timeline.moveTo(side === "before" ? step : this.lastDescendant(step));
    if (side === "after") timeline.end(true);
    const evaluator = new Evaluator(store, timeline, built.inputs, new Journal({}), false);
    try {
      const result = action(evaluator);
      evaluator.throwIfAbandoned();
      return result;
    } finally {
      timeline.retract(0);
      timeline.forgetAnswers();
    }
  }
}
