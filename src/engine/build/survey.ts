// Finds the stretches of a finished build, and what each of them read from outside itself.
import type { Topic } from "../api.ts";
import { stateOf, withDescendants } from "./arrivals.ts";
import { ByteReader } from "../values/bytes.ts";
import { Database } from "../store/database.ts";
import { Evaluator } from "./evaluator.ts";
import type { Fingerprint } from "../values/hash.ts";
import type { EngineOptions } from "../host.ts";
import { Inputs } from "./inputs.ts";
import { Journal } from "./journal.ts";
import { type Event, type Fact, Kind, Op, type Slot } from "../store/slot.ts";
import { allFacts } from "../store/slots.ts";
import { State } from "../store/state.ts";
import { StepFlag, type StepRecord } from "../store/steps.ts";
import { Store } from "../store/store.ts";
import { Timeline } from "./timeline.ts";

export interface OutsideRead {
  readonly op: Op;
  readonly slot: Slot;
  readonly bound: Slot | undefined;
  readonly isCoarse: boolean;
}

export interface SurveyedRead extends OutsideRead {
  /** What it gives where the stretch begins, and how many facts the list has there. */
  readonly fingerprint: Fingerprint;
  readonly count: number;
}

/** Its steps and slots are those of a store that has been closed. */
export interface SurveyedStretch {
  readonly siblings: readonly StepRecord[];
  readonly members: readonly StepRecord[];
  readonly facts: ReadonlyMap<Slot, readonly Fact[]>;
  readonly reads: readonly SurveyedRead[];
}

/** The longest runs of siblings that neither stand alone nor have a descendant that does, in program order. */
function runsOfSiblings({ steps, slots }: Store, separators: ReadonlySet<string>): StepRecord[][] {
  const separates = ({ family: { kind, name, source } }: Slot): boolean =>
    kind === Kind.Topic ? separators.has(name) : source?.isVolatile === true || source?.perform !== undefined;
  const standsAlone = (step: StepRecord): boolean =>
    (step.flags & ~StepFlag.HasChildren) !== 0 ||
    new ByteReader(steps.visitOf(step)!.uses).ascending().some((use) => separates(slots.get(Math.floor(use / 2))));
  const runs: StepRecord[][] = [];
  const divide = (parent: StepRecord): void => {
    let run: StepRecord[] = [];
    for (const child of steps.childrenOf(parent).filter(({ detached }) => detached === 0)) {
      if (withDescendants(steps, [child]).some(standsAlone)) {
        run = [];
        divide(child);
      } else if (run.push(child) === 1) runs.push(run);
    }
  };
  divide(steps.top);
  return runs;
}

/** Gathers what the steps of one stretch read, through their queries and probes too. */
class OutsideReads {
  readonly found = new Map<string, OutsideRead>();
  private readonly seen = { fine: new Set<Event>(), coarse: new Set<Event>() };

  constructor(
    private readonly on: Evaluator,
    private readonly members: ReadonlySet<number>,
  ) {}

  private isOwnFact({ op, slot, box }: Event): boolean {
    if (op !== Op.Latest || !box) return false;
    const fact = slot.past.findLast((each) => each.box === box);
    return !fact || this.members.has(fact.step);
  }

  private eventsOf(read: () => void): Event[] {
    const { recorder, store } = this.on;
    const start = recorder.events.length;
    recorder.frame = store.nextSerial();
    read();
    return recorder.events.slice(start);
  }

  add(events: readonly Event[], isCoarse: boolean): void {
    const seen = isCoarse ? this.seen.coarse : this.seen.fine;
    for (const event of events) {
      if (seen.has(event)) continue;
      seen.add(event);
      const { op, slot, bound } = event;
      const decidedBy = op === Op.Probe ? slot.family.rule!.decidedBy : undefined;
      if (decidedBy)
        this.add(
          this.eventsOf(() => decidedBy(this.on, slot.key)),
          true,
        );
      else if (event.events) this.add(event.events, isCoarse);
      else if (op <= Op.Read && !this.isOwnFact(event))
        this.found.set(`${op} ${slot.id} ${bound?.id} ${isCoarse}`, { op, slot, bound, isCoarse });
    }
  }
}

/** Gives nothing if a step's trace no longer holds. */
function outsideReadsOf(on: Evaluator, members: readonly StepRecord[]): OutsideRead[] | undefined {
  const reads = new OutsideReads(on, new Set(members.map(({ id }) => id)));
  for (const step of members) {
    on.timeline.moveTo(step);
    if (!on.replay(on.store.steps.visitOf(step)!.trace)) return undefined;
    reads.add([...on.recorder.events], false);
    on.timeline.retract(0);
    on.recorder.truncate(0);
  }
  return [...reads.found.values()];
}

function factsOf({ steps, slots }: Store, members: readonly StepRecord[]): Map<Slot, Fact[]> {
  const ids = new Set(members.map(({ id }) => id));
  const lists = [...new Set(members.flatMap((step) => steps.visitOf(step)!.writes))].map((id) => slots.get(id));
  return new Map(lists.map((slot) => [slot, allFacts(slot).filter(({ step }) => ids.has(step))]));
}

function survey(store: Store, separators: ReadonlySet<string>): SurveyedStretch[] {
  // Nothing after a stop is known to be up to date.
  if (store.steps.queued().length > 0) return [];
  const inputs = new Inputs(store);
  const fromStart = (): Evaluator => new Evaluator(store, new Timeline(store), inputs, new Journal({}), false);
  const replaying = fromStart();
  const found = runsOfSiblings(store, separators).flatMap((siblings) => {
    const members = withDescendants(store.steps, siblings);
    const reads = outsideReadsOf(replaying, members);
    return reads ? [{ siblings, members, reads, facts: factsOf(store, members) }] : [];
  });
  replaying.timeline.forgetAnswers();
  const on = fromStart();
  return found.map((stretch) => {
    on.timeline.moveTo(stretch.members[0]);
    const reads = stretch.reads.map((read) => {
      const { op, slot, bound } = read;
      return { ...read, fingerprint: stateOf(on, op, slot, bound, stretch.facts.has(slot)), count: slot.past.length };
    });
    return { ...stretch, reads };
  });
}

/**
 * For `sealAsFoundation`, of a store whose last build had the steps that are then to leave its tree. A step stands between
 * stretches if it uses one of the `separators`, or reads what an action may change.
 */
export function surveyStretches(
  options: EngineOptions & { readonly path: string },
  separators: readonly Topic<unknown>[],
): SurveyedStretch[] {
  const db = Database.open(options.path)!;
  try {
    return survey(new Store(db, State.load(db, options.buildId), options), new Set(separators.map(({ name }) => name)));
  } finally {
    db.close();
  }
}
