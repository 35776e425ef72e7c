// The actions of the step that is being visited. A replay may perform some and then fail. The step then runs from its
// start, and must be given their results, and the world as it was before each, without performing them again.
import { type Fingerprinted, type Inputs, type Period, sourceOf } from "./inputs.ts";
import type { Journal } from "./journal.ts";
import type { Slot } from "../store/slot.ts";
import type { Timeline } from "./timeline.ts";

interface Performed extends Fingerprinted {
  readonly slot: Slot;
  readonly before: Period;
  readonly after: Period;
}

export class Actions {
  /** How many of the performed ones the step has come to. */
  count = 0;
  private readonly performed: Performed[] = [];

  constructor(
    private readonly inputs: Inputs,
    private readonly timeline: Timeline,
    private readonly journal: Journal,
  ) {}

  perform(slot: Slot): Fingerprinted {
    if (this.count === this.performed.length) this.performed.push(this.journal.guard(() => this.performAnew(slot)));
    const action = this.performed[this.count++];
    if (action.slot !== slot) this.journal.abandon(new Error(`${this.journal.step} acts otherwise than its trace`));
    this.enter(action.after);
    return action;
  }

  private performAnew(slot: Slot): Performed {
    const { inputs } = this;
    // A replay compares only fingerprints. If it fails, the values will be needed, and may be gone by then.
    for (const { answer } of inputs.answered) if (answer) inputs.valueOf(answer);
    const before = inputs.period;
    const { result, changesWorld } = sourceOf(slot).perform!(slot.key);
    return { slot, ...inputs.fingerprinted(result), before, after: changesWorld ? new Map() : before };
  }

  /** Answers expire whether or not the world has changed, so that no trace holds one read for both sides of an action. */
  private enter(period: Period): void {
    const { inputs } = this;
    for (const slot of inputs.answered) this.timeline.expireAnswers(slot);
    inputs.answered.clear();
    inputs.period = period;
  }

  /** Goes back to where the step had come to `count` actions. */
  rewind(count: number): void {
    if (count === this.count) return;
    this.count = count;
    this.enter(this.performed[count].before);
  }

  /** Ends the visit, and gives the inputs that its actions changed. */
  finish(): Slot[] {
    if (this.performed.length === 0) return [];
    const [{ before }, { after }] = [this.performed[0], this.performed.at(-1)!];
    this.performed.length = this.count = 0;
    if (this.inputs.period !== after) this.enter(after);
    return after === before ? [] : this.journal.guard(() => this.inputs.pollAgain());
  }
}
