// Checks a stored trace against the present, doing again what it did, without running the code that made it.
import type { Evaluator } from "./evaluator.ts";
import { ALIVE, type Event, Op, type Slot } from "../store/slot.ts";
import { lifetime, TraceCursor } from "./trace.ts";
import { Box } from "../values/values.ts";

export class Replay {
  private readonly entry: TraceCursor;
  /** How many facts were published when each unfinished `tentatively` began. */
  private readonly attempts: number[] = [];
  /** Of the entries that have been repeated. Each entry adds exactly one event, so the two line up from `start` on. */
  private readonly lifetimes: number[] = [];
  private readonly start: number;

  constructor(
    private readonly on: Evaluator,
    trace: Buffer,
  ) {
    this.entry = new TraceCursor(trace);
    this.start = on.recorder.events.length;
  }

  matches(): boolean {
    while (this.entry.next()) {
      if (!this.repeat()) return false;
      this.lifetimes.push(this.entry.lifetime);
    }
    return this.answersLasted(Infinity);
  }

  /** Whether the code would have come this far. An action cannot be taken back, so this is asked before each. */
  holdsSoFar(): boolean {
    return this.answersLasted(this.lifetimes.length);
  }

  private answersLasted(until: number): boolean {
    const { start, lifetimes } = this;
    const { events, times } = this.on.recorder;
    const end = start + lifetimes.length;
    return lifetimes.every((least, i) => lifetime(events[start + i], times, start, end) >= Math.min(least, until));
  }

  private repeat(): boolean {
    const { on, entry } = this;
    if (entry.slot === 0) return this.repeatBound();
    const slot = on.store.slots.find(entry.slot);
    if (!slot) return false;
    switch (entry.op) {
      case Op.Publish:
        on.publishBox(slot, new Box(entry.token));
        return true;
      case Op.Enter:
        if (slot.running) return false;
        on.enter(slot);
        return true;
      case Op.Act:
        return on.act(slot).fingerprint === entry.fingerprint;
      case Op.Cycle:
        return slot.running && on.recordCycle(slot).fingerprint === entry.fingerprint;
      default:
        return this.repeatRead(slot);
    }
  }

  private repeatBound(): boolean {
    const { on, entry } = this;
    if (entry.op === Op.Begin) this.attempts.push(on.timeline.published.length);
    else if (entry.op === Op.Undo) on.timeline.retract(this.attempts.pop() ?? 0);
    else on.leave();
    on.recorder.mark(entry.op);
    return true;
  }

  private repeatRead(slot: Slot): boolean {
    const { recorder } = this.on;
    const answer = this.answerOf(slot);
    if (!answer || recorder.fingerprintOf(answer) !== this.entry.fingerprint) return false;
    // An answer that held may have been used again, which a query that now publishes would have to repeat.
    if (answer.death !== ALIVE && !this.entry.fleeting) return false;
    recorder.add(answer);
    return true;
  }

  private answerOf(slot: Slot): Event | undefined {
    const { on, entry } = this;
    switch (entry.op) {
      case Op.Latest:
        return on.timeline.latest(slot);
      case Op.Facts:
        return on.timeline.facts(slot);
      case Op.FactsUpTo: {
        const bound = on.store.slots.find(entry.bound);
        return bound && on.timeline.factsUpTo(slot, bound.key);
      }
      case Op.Read:
        return on.inputAnswer(slot);
      case Op.Probe:
        return slot.answer ?? on.runProbe(slot);
      default:
        // The memo has the argument. All that came before has matched, so the code would ask just this.
        if (slot.running || slot.memo?.argument.fingerprint !== entry.argument) return undefined;
        return slot.answer ?? on.evaluate(slot, slot.memo.argument);
    }
  }
}

/** On a match, the events are recorded and the facts published. Otherwise nothing is left of the attempt. */
export function replay(on: Evaluator, trace: Buffer): boolean {
  const events = on.recorder.events.length;
  const published = on.timeline.published.length;
  const depth = on.running.length;
  const actions = on.actions.count;
  const attempt = new Replay(on, trace);
  on.replays.push(attempt);
  try {
    if (attempt.matches()) return true;
  } catch {
    // What gave an answer now throws. The code must run, to meet that itself.
    on.throwIfAbandoned();
  } finally {
    on.replays.pop();
  }
  on.actions.rewind(actions);
  while (on.running.length > depth) on.leave();
  on.timeline.retract(published);
  on.recorder.truncate(events);
  return false;
}
