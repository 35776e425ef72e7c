// One pass through the program, which visits the queued steps in order and wakes those that their changes reach.
import type { StepId } from "../api.ts";
import { StretchArrivals } from "./arrivals.ts";
import { ByteWriter } from "../values/bytes.ts";
import { Evaluator, type Spawn } from "./evaluator.ts";
import type { Cause } from "../host.ts";
import type { Inputs } from "./inputs.ts";
import { type Journal, PENDING } from "./journal.ts";
import type { Place } from "./order.ts";
import { Queue } from "./queue.ts";
import { Op, type Slot } from "../store/slot.ts";
import { StepFlag, type StepRecord, type Visit } from "../store/steps.ts";
import type { Store } from "../store/store.ts";
import { Timeline } from "./timeline.ts";
import { TraceCursor } from "./trace.ts";
import { adopt, unfold } from "./tree.ts";
import { NO_USES, replaceUses, usesOf } from "./uses.ts";

const isSameVisit = (a: Visit, b: Visit): boolean =>
  a.trace.equals(b.trace) && a.uses.equals(b.uses) && a.writes.join() === b.writes.join();

export class Round {
  readonly timeline: Timeline;
  readonly queue: Queue;
  readonly evaluator: Evaluator;
  private position: Place;
  private readonly id: number;
  private readonly woke: Slot[] = [];
  private readonly out = new ByteWriter();

  constructor(
    readonly store: Store,
    inputs: Inputs,
    readonly journal: Journal,
  ) {
    this.id = store.nextSerial();
    this.timeline = new Timeline(store);
    this.queue = new Queue(store);
    this.evaluator = new Evaluator(store, this.timeline, inputs, journal, true);
    this.position = store.steps.placeOf(store.steps.top);
  }

  run(root: Spawn, changedInputs: readonly Slot[], last?: StepId): void {
    const { steps } = this.store;
    this.journal.paused = false;
    this.journal.step = "" as StepId;
    for (const slot of changedInputs) this.wake(slot, "input");
    for (const step of steps.queued()) {
      if (step.flags & StepFlag.Queued) this.queue.add(step, PENDING);
      else this.queue.addStop(step);
    }
    const limit = last && steps.inTree(last);
    if (limit) this.queue.addStop(limit);
    adopt(this, steps.top, [root]);
    const stretches = new StretchArrivals(this, last);
    let stopped = false;
    while (!stopped) {
      const step = this.queue.take();
      if (!step) break;
      if (stretches.take(step)) continue;
      if (this.actsAsBefore(step)) {
        this.moveTo(step);
        this.wakeReadersOfChangedWorld();
      }
      const isVisited = step.cause !== undefined;
      if (isVisited) this.visit(step);
      stopped = (step.flags & StepFlag.Stops) !== 0 || step.stepId === last;
      if (isVisited) stopped ||= this.journal.pauses();
      else if (stopped) this.timeline.moveTo(step);
    }
    this.queue.postpone();
    this.timeline.end(stopped);
    this.evaluator.mayAct = false;
  }

  /**
   * Performs the actions of a step that waits for nothing else, and tells whether each gave what it did before.
   * Replaying the step would show the same, but would load the rules and all that its trace names.
   */
  private actsAsBefore(step: StepRecord): boolean {
    const { steps, slots } = this.store;
    const flags = step.flags & (StepFlag.MustRun | StepFlag.Folded | StepFlag.Queued | StepFlag.OnlyActs);
    if (!step.cause || flags !== StepFlag.OnlyActs || !this.queue.actors.has(step)) return false;
    const { actions } = this.evaluator;
    for (const entry = new TraceCursor(steps.visitOf(step)!.trace); entry.next();) {
      if (entry.op !== Op.Act || actions.perform(slots.get(entry.slot)).fingerprint === entry.fingerprint) continue;
      actions.rewind(0);
      return false;
    }
    return true;
  }

  private onlyActs(uses: Float64Array, ownActions: number): boolean {
    const isVolatile = (use: number): boolean =>
      this.store.slots.get(Math.floor(use / 2)).family.source?.isVolatile === true;
    return ownActions === this.evaluator.actions.count && !uses.some(isVolatile);
  }

  private wakeReadersOfChangedWorld(): void {
    for (const slot of this.evaluator.actions.finish()) this.wake(slot, "input");
  }

  /** Queues the later readers of a slot that has changed. */
  wake(slot: Slot, kind: Cause["kind"]): void {
    if (slot.woke || !slot.saved) return;
    this.timeline.open(slot);
    slot.woke = true;
    this.woke.push(slot);
    this.queue.wake(slot, this.position, this.journal.because(kind, slot.family.name, slot.key));
  }

  /** Steps have come into the tree without a visit, so the next change of a slot must look for its readers again. */
  expectNewReaders(): void {
    for (const slot of this.woke.splice(0)) slot.woke = false;
  }

  moveTo(step: StepRecord): void {
    const turn = this.position.round === this.id ? this.position.turn + 1 : 0;
    this.position = this.store.steps.placeOf(step);
    this.position.round = this.id;
    this.position.turn = turn;
    this.journal.step = step.stepId;
    this.journal.cause = step.cause ?? PENDING;
    step.cause = undefined;
    this.timeline.moveTo(step);
  }

  private visit(step: StepRecord): void {
    const { evaluator, store } = this;
    this.moveTo(step);
    const last = store.steps.visitOf(step);
    const { flags } = step;
    const holds = last !== null && !(flags & StepFlag.MustRun) && evaluator.replay(last.trace);
    const outcome = holds ? undefined : evaluator.runStep(step);
    evaluator.throwIfAbandoned();
    if (holds) this.journal.replayed(step.name);
    const trace = holds ? last.trace : evaluator.recorder.trace(0);
    const writes = this.commitFacts(last && !(flags & StepFlag.Folded) ? last.writes : []);
    const acting = this.saveVisit(step, last, trace, writes);
    this.wakeReadersOfChangedWorld();
    this.journal.announce(evaluator);
    evaluator.recorder.truncate(0);
    const stops = outcome ? outcome.stops : flags & StepFlag.Stops;
    store.steps.setFlags(step, (flags & StepFlag.HasChildren) | (stops ? StepFlag.Stops : 0) | acting);
    if (outcome) adopt(this, step, outcome.spawns);
    else if (flags & StepFlag.Folded) unfold(this, step);
  }

  /** Compares the step's facts with those that it had in the lists `before`, and gives the lists that it has now. */
  private commitFacts(before: readonly number[]): number[] {
    const { slots } = this.store;
    const mark = this.store.nextSerial();
    const writes: number[] = [];
    for (const slot of this.timeline.published.splice(0)) {
      if (slot.mark === mark) continue;
      slot.mark = mark;
      writes.push(slot.id);
      this.commitList(slot);
    }
    for (const id of before) {
      const slot = slots.get(id);
      if (slot.mark !== mark) this.commitList(slot);
    }
    return writes.sort((a, b) => a - b);
  }

  private commitList(slot: Slot): void {
    const changed = this.timeline.replaceStored(slot);
    if (!changed) return;
    this.store.slots.touch(slot);
    this.wake(slot, "fact");
    this.journal.published(slot, changed);
  }

  /** Also after a replay: a probe or query may have reached the same answer by other reads. Gives a flag for the step. */
  private saveVisit(step: StepRecord, last: Visit | null, trace: Buffer, writes: readonly number[]): StepFlag {
    const { recorder, actions } = this.evaluator;
    const uses = usesOf(recorder.events, this.store.nextSerial());
    const onlyActs = actions.count > 0 && this.onlyActs(uses, recorder.events.filter(({ op }) => op === Op.Act).length);
    recorder.truncate(0);
    this.out.ascending(uses);
    const visit = { trace, uses: this.out.take(), writes };
    if (!last || !isSameVisit(last, visit)) {
      replaceUses(this.store.slots, step, last?.uses ?? NO_USES, uses);
      this.store.steps.setVisit(step, visit);
    }
    return onlyActs ? StepFlag.OnlyActs : StepFlag.None;
  }
}
