// One pass through the program, which visits the queued steps in order and wakes those that their changes reach.
import type { StepId } from "./api.ts";
import { ByteWriter } from "./bytes.ts";
import { Evaluator, type Spawn } from "./evaluator.ts";
import type { Cause } from "./host.ts";
import type { Inputs } from "./inputs.ts";
import { type Journal, PENDING } from "./journal.ts";
import type { Place } from "./order.ts";
import { Queue } from "./queue.ts";
import type { Slot } from "./slot.ts";
import { StepFlag, type StepRecord, type Visit } from "./steps.ts";
import type { Store } from "./store.ts";
import { Timeline } from "./timeline.ts";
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
  private readonly out = new ByteWriter();

  constructor(
    readonly store: Store,
    private readonly inputs: Inputs,
    readonly journal: Journal,
  ) {
    this.id = store.nextSerial();
    this.timeline = new Timeline(store);
    this.queue = new Queue(store);
    this.evaluator = new Evaluator(store, this.timeline, inputs, journal);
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
    let stopped = false;
    while (!stopped) {
      const step = this.queue.take();
      if (!step) break;
      if (this.isCleared(step)) step.cause = undefined;
      const isVisited = step.cause !== undefined;
      if (isVisited) this.visit(step);
      stopped = (step.flags & StepFlag.Stops) !== 0 || step.stepId === last;
      if (isVisited) stopped ||= this.journal.pauses();
      else if (stopped) this.timeline.moveTo(step);
    }
    this.queue.postpone();
    this.timeline.end(stopped);
  }

  /** Replaying the step would show the same, but would load its whole trace and the rules. */
  private isCleared(step: StepRecord): boolean {
    const input = this.queue.doubts.get(step);
    if (!input || !step.cause || step.flags & (StepFlag.MustRun | StepFlag.Folded | StepFlag.Queued)) return false;
    return this.journal.guard(() => this.inputs.isUnchanged(input));
  }

  /** Queues the later readers of a slot that has changed. */
  wake(slot: Slot, kind: Cause["kind"]): void {
    if (slot.woke || !slot.saved) return;
    this.timeline.open(slot);
    slot.woke = true;
    this.queue.wake(slot, this.position, this.journal.because(kind, slot.family.name, slot.key));
  }

  private moveTo(step: StepRecord): void {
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
    const writes = this.settleFacts(last && !(flags & StepFlag.Folded) ? last.writes : []);
    this.saveVisit(step, last, trace, writes);
    this.journal.announce(evaluator);
    evaluator.recorder.truncate(0);
    const stops = outcome ? outcome.stops : flags & StepFlag.Stops;
    store.steps.setFlags(step, (flags & StepFlag.HasChildren) | (stops ? StepFlag.Stops : 0));
    if (outcome) adopt(this, step, outcome.spawns);
    else if (flags & StepFlag.Folded) unfold(this, step);
  }

  /** Compares the step's facts with those that it had in the lists `before`, and gives the lists that it has now. */
  private settleFacts(before: readonly number[]): number[] {
    const { slots } = this.store;
    const mark = this.store.nextSerial();
    const writes: number[] = [];
    for (const slot of this.timeline.published.splice(0)) {
      if (slot.mark === mark) continue;
      slot.mark = mark;
      writes.push(slot.id);
      this.settle(slot);
    }
    for (const id of before) {
      const slot = slots.get(id);
      if (slot.mark !== mark) this.settle(slot);
    }
    return writes.sort((a, b) => a - b);
  }

  private settle(slot: Slot): void {
    const changed = this.timeline.settle(slot);
    if (!changed) return;
    this.store.slots.touch(slot);
    this.wake(slot, "fact");
    this.journal.published(slot, changed);
  }

  /** Also after a replay: a probe or query may have reached the same answer by other reads. */
  private saveVisit(step: StepRecord, last: Visit | null, trace: Buffer, writes: readonly number[]): void {
    const { recorder } = this.evaluator;
    const uses = usesOf(recorder.events, this.store.nextSerial());
    recorder.truncate(0);
    this.out.ascending(uses);
    const visit = { trace, uses: this.out.take(), writes };
    if (last && isSameVisit(last, visit)) return;
    replaceUses(this.store.slots, step, last?.uses ?? NO_USES, uses);
    this.store.steps.setVisit(step, visit);
  }
}
