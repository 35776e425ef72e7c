// The events of the running step, with those of its running probes and queries stacked on top.
import { ByteWriter } from "../values/bytes.ts";
import type { Fingerprint } from "../values/hash.ts";
import { ALIVE, Event, Family, FLEETING, Kind, Op, Slot } from "../store/slot.ts";
import type { Store } from "../store/store.ts";
import type { Timeline } from "./timeline.ts";
import { writeTrace } from "./trace.ts";

const NO_SLOT = new Slot(0, new Family(Kind.Place, "", -1), "");

export class Recorder {
  readonly events: Event[] = [];
  /** The time after each event. */
  readonly times: number[] = [];
  /** Identifies the innermost step, query or probe, so that it records a repeated answer once. */
  frame = 0;
  private readonly out = new ByteWriter();

  constructor(
    private readonly store: Store,
    private readonly timeline: Timeline,
  ) {}

  add(event: Event): void {
    event.frame = this.frame;
    this.events.push(event);
    this.times.push(this.timeline.now);
  }

  /** Records something that is not an answer. */
  mark(op: Op, slot: Slot = NO_SLOT): Event {
    const event = new Event(op, slot);
    if (slot !== NO_SLOT) event.death = FLEETING;
    this.add(event);
    return event;
  }

  truncate(length: number): void {
    while (this.events.length > length) {
      this.events.pop();
      this.times.pop();
    }
  }

  fingerprintOf(answer: Event): Fingerprint {
    if (answer.fingerprint < 0) answer.fingerprint = this.store.values.fingerprint(answer.value);
    return answer.fingerprint;
  }

  /** An inner frame takes over an answer's mark, so the outer one may have recorded it again. */
  private dropRepeats(start: number): void {
    const { events, times } = this;
    const mark = this.store.nextSerial();
    let kept = start;
    for (let i = start; i < events.length; i++) {
      if (events[i].mark === mark) continue;
      events[i].mark = mark;
      events[kept] = events[i];
      times[kept++] = times[i];
    }
    this.truncate(kept);
  }

  /** The trace of the events from `start` on. */
  trace(start: number): Buffer {
    this.dropRepeats(start);
    for (let i = start; i < this.events.length; i++) {
      if (this.events[i].op === Op.Probe) this.fingerprintOf(this.events[i]);
    }
    return writeTrace(this.out, this.events, this.times, start);
  }

  /** Moves the events from `start` on into `answer`, which stands for as long as they all do. */
  conclude(answer: Event, start: number): void {
    const events = this.events.slice(start);
    answer.events = events;
    this.truncate(start);
    for (const event of events) if (event.death !== ALIVE) answer.death = FLEETING;
    if (answer.death !== ALIVE) return;
    for (const event of events) {
      if (event.dependents) event.dependents.push(answer);
      else event.dependents = [answer];
    }
    this.timeline.open(answer.slot);
    answer.slot.answer = answer;
  }
}
