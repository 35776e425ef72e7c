// The context that rules run in: it answers their reads, records them, and runs or reuses their queries.
import { Actions } from "./actions.ts";
import { type Context, type Input, type Probe, type Query, QueryCycle, type Step, type Topic } from "../api.ts";
import { UNLOADED } from "../values/blob.ts";
import { fingerprintOfText } from "../values/hash.ts";
import type { Inputs } from "./inputs.ts";
import type { Journal } from "./journal.ts";
import { Recorder } from "./recorder.ts";
import { type Replay, replay } from "./replay.ts";
import { isObviouslySame } from "./same.ts";
import { Event, Kind, type Memo, Op, type Slot } from "../store/slot.ts";
import type { StepRecord } from "../store/steps.ts";
import type { Store } from "../store/store.ts";
import type { Timeline } from "./timeline.ts";
import { Box } from "../values/values.ts";

export interface Spawn {
  readonly name: string;
  readonly key: string;
  readonly argument: Box;
}

/** What running a step gave, besides its events and facts. */
export interface Outcome {
  readonly spawns: Spawn[];
  stops: boolean;
}

const NO_VALUES: readonly unknown[] = [];

export class Evaluator implements Context {
  readonly recorder: Recorder;
  /** The queries that are running or being replayed, outermost first. */
  readonly running: Slot[] = [];
  /** The replays that are under way, outermost first. */
  readonly replays: Replay[] = [];
  readonly actions: Actions;
  private probeDepth = 0;
  /** One value is often published to two lists in a row. */
  private lastBox: Box | undefined = undefined;
  private outcome: Outcome | undefined = undefined;

  constructor(
    readonly store: Store,
    readonly timeline: Timeline,
    private readonly inputs: Inputs,
    private readonly journal: Journal,
    /** Only while a round runs. */
    public mayAct: boolean,
  ) {
    this.actions = new Actions(inputs, timeline, journal);
    this.recorder = new Recorder(store, timeline);
  }

  private slot(kind: Kind, name: string, key: string): Slot {
    const { slots } = this.store;
    const family = slots.family(kind, name);
    return family.recent?.key === key ? family.recent : (family.recent = slots.named(family, key));
  }

  private use(answer: Event): unknown {
    if (answer.frame !== this.recorder.frame) this.recorder.add(answer);
    return answer.value === UNLOADED ? (answer.value = this.load(answer)) : answer.value;
  }

  private load(answer: Event): unknown {
    const { values } = this.store;
    if (answer.op === Op.Read) return this.inputs.valueOf(answer);
    if (answer.memo) return values.unbox(answer.memo.result);
    if (answer.op === Op.Latest) return answer.box && values.unbox(answer.box);
    if (answer.count === 0) return NO_VALUES;
    const facts: unknown[] = [];
    for (let i = 0; i < answer.count; i++) facts.push(values.unbox(answer.slot.past[i].box));
    return facts;
  }

  latest<V>(from: Topic<V>, key: string): V | undefined {
    const slot = this.slot(Kind.Topic, from.name, key);
    return this.use(slot.answer ?? this.timeline.latest(slot)) as V | undefined;
  }

  facts<V>(from: Topic<V>, key: string, upTo?: string): readonly V[] {
    const slot = this.slot(Kind.Topic, from.name, key);
    const answer = upTo === undefined ? (slot.all ?? this.timeline.facts(slot)) : this.timeline.factsUpTo(slot, upTo);
    return this.use(answer) as readonly V[];
  }

  read<V>(from: Input<V>, key: string): V {
    const slot = this.slot(Kind.Input, from.name, key);
    return (slot.family.source?.perform ? this.act(slot).value : this.use(this.inputAnswer(slot))) as V;
  }

  act(slot: Slot): Event {
    if (this.probeDepth > 0) throw new Error(`a probe performed ${slot.family.name}`);
    const isDoomed = this.replays.some((attempt) => !attempt.holdsSoFar());
    const outcome = isDoomed ? undefined : this.mayAct ? this.actions.perform(slot) : this.inputs.pretend(slot);
    // Without a fingerprint, no trace that holds the event will match.
    const event = this.recorder.mark(Op.Act, slot);
    if (!outcome) throw new Error("a replay has gone where the code would not");
    event.value = outcome.value;
    event.fingerprint = outcome.fingerprint;
    return event;
  }

  inputAnswer(slot: Slot): Event {
    this.timeline.open(slot);
    return (slot.answer ??= this.journal.guard(() => this.inputs.answer(slot)));
  }

  probe<V>(of: Probe<V>, key: string): V {
    const slot = this.slot(Kind.Probe, of.name, key);
    return this.use(slot.answer ?? this.runProbe(slot)) as V;
  }

  private runRule(slot: Slot, argument: unknown): unknown {
    const { recorder } = this;
    const { family } = slot;
    const rule = (family.rule ??= this.store.rule(family.kind === Kind.Probe ? "probe" : "query", family.name));
    const outer = recorder.frame;
    recorder.frame = this.store.nextSerial();
    try {
      return rule.run(this, slot.key, argument as never);
    } finally {
      recorder.frame = outer;
    }
  }

  /** If it throws, its reads stay among its caller's. */
  runProbe(slot: Slot): Event {
    const start = this.recorder.events.length;
    const answer = new Event(Op.Probe, slot);
    this.probeDepth++;
    try {
      answer.value = this.runRule(slot, undefined);
    } finally {
      this.probeDepth--;
    }
    this.recorder.conclude(answer, start);
    return answer;
  }

  ask<A, V>(of: Query<A, V>, key: string, argument: A): V {
    if (this.probeDepth > 0) throw new Error(`a probe asked ${of.name}`);
    const slot = this.slot(Kind.Query, of.name, key);
    let { answer } = slot;
    if (!answer || !isObviouslySame(answer.argument, argument)) {
      if (slot.running) throw new QueryCycle(this.recordCycle(slot).value as string[]);
      const box = this.store.values.box(argument);
      if (answer?.memo?.argument.token !== box.token) answer = this.evaluate(slot, box);
      answer.argument = argument;
    }
    const result = this.use(answer) as V;
    if (of.isPassing) {
      answer.value = answer.argument = UNLOADED;
      this.store.values.unload(answer.memo!.argument);
      this.store.values.unload(answer.memo!.result);
    }
    return result;
  }

  /** A caller may catch the cycle, and then depends on which queries were running. */
  recordCycle(slot: Slot): Event {
    const cycle = [...this.running.slice(this.running.indexOf(slot)), slot];
    const path = cycle.map(({ family, key }) => `${family.name}:${key}`);
    const event = this.recorder.mark(Op.Cycle, slot);
    event.value = path;
    event.fingerprint = fingerprintOfText(JSON.stringify(path));
    return event;
  }

  /** Answers that rest on this query expire: asked for now, they would be cycles. */
  enter(slot: Slot): void {
    if (slot.answer) this.timeline.expireAnswers(slot);
    slot.running = true;
    this.running.push(slot);
    this.recorder.mark(Op.Enter, slot);
  }

  leave(): void {
    (this.running.pop() as Slot).running = false;
  }

  /** Replays or runs a query. If it throws, all that it did stays in its caller's trace. */
  evaluate(slot: Slot, argument: Box): Event {
    const { recorder } = this;
    const depth = this.running.length;
    this.enter(slot);
    const start = recorder.events.length;
    const answer = new Event(Op.Ask, slot);
    try {
      answer.memo = this.replayed(slot, argument) ?? this.runQuery(slot, argument, start);
    } catch (error) {
      // Keeping the memo would have every enclosing replay run the query once more.
      if (slot.memo) this.store.slots.touch(slot);
      slot.memo = undefined;
      recorder.mark(Op.Leave);
      throw error;
    } finally {
      while (this.running.length > depth) this.leave();
    }
    answer.fingerprint = answer.memo.result.fingerprint;
    recorder.conclude(answer, start);
    recorder.truncate(start - 1);
    return answer;
  }

  private replayed(slot: Slot, argument: Box): Memo | undefined {
    const { memo } = slot;
    if (memo?.argument.token !== argument.token || !this.replay(memo.trace)) return undefined;
    this.journal.replayed(slot.family.name);
    return memo;
  }

  private runQuery(slot: Slot, argument: Box, start: number): Memo {
    const { values, slots } = this.store;
    this.journal.running("query", slot.family.name, slot.key);
    const result = values.box(this.runRule(slot, values.unbox(argument)));
    slots.touch(slot);
    return (slot.memo = { argument, result, trace: this.recorder.trace(start) });
  }

  replay(trace: Buffer): boolean {
    const outer = this.recorder.frame;
    this.recorder.frame = this.store.nextSerial();
    try {
      return replay(this, trace);
    } finally {
      this.recorder.frame = outer;
    }
  }

  runStep(step: StepRecord): Outcome {
    const rule = this.store.rule("step", step.name);
    this.journal.running("step", step.name, step.key);
    const outcome: Outcome = (this.outcome = { spawns: [], stops: false });
    this.recorder.frame = this.store.nextSerial();
    rule.run(this, step.key, this.store.values.unbox(step.argument) as never);
    this.outcome = undefined;
    // An argument may be a large tree, and is not needed again until the step runs again.
    this.store.values.unload(step.argument);
    return outcome;
  }

  publish<V>(to: Topic<V>, key: string, fact: V): void {
    if (this.probeDepth > 0) throw new Error(`a probe published ${to.name}`);
    const { lastBox } = this;
    const box = (this.lastBox =
      lastBox && Object.is(lastBox.value, fact) ? new Box(lastBox.token, fact) : this.store.values.box(fact));
    if (to.isPassing) this.store.values.unload(box);
    this.publishBox(this.slot(Kind.Topic, to.name, key), box);
  }

  publishBox(slot: Slot, box: Box): void {
    this.timeline.publish(slot, box);
    this.recorder.mark(Op.Publish, slot).box = box;
  }

  tentatively<V>(attempt: () => V): V {
    const published = this.timeline.published.length;
    this.recorder.mark(Op.Begin);
    try {
      return attempt();
    } finally {
      this.timeline.retract(published);
      this.recorder.mark(Op.Undo);
    }
  }

  private outcomeFor(action: string): Outcome {
    if (this.outcome && this.running.length + this.probeDepth === 0) return this.outcome;
    throw new Error(`only a step can ${action}`);
  }

  spawn<A>(of: Step<A>, key: string, argument: A): void {
    this.outcomeFor("spawn").spawns.push({ name: of.name, key, argument: this.store.values.box(argument) });
  }

  stop(): void {
    this.outcomeFor("stop").stops = true;
  }

  /** Rules catch exceptions, also those of the store and the host, after which their results are worthless. */
  throwIfAbandoned(): void {
    if (this.store.db.failure) throw this.store.db.failure;
    this.journal.throwIfAbandoned();
  }
}
