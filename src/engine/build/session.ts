// The builds on one open database, each in one transaction.
import type { Step, StepId } from "../api.ts";
import type { Database } from "../store/database.ts";
import { Foundation } from "../store/foundation.ts";
import type { Evaluator } from "./evaluator.ts";
import type { EngineOptions } from "../host.ts";
import { Inputs } from "./inputs.ts";
import { Journal } from "./journal.ts";
import { Round } from "./round.ts";
import type { Slot } from "../store/slot.ts";
import { State } from "../store/state.ts";
import { Store } from "../store/store.ts";

export interface Goal {
  readonly root: Step<never>;
  readonly key: string;
  readonly argument: unknown;
  readonly last?: StepId;
}

/** A finished build. */
export interface Built {
  readonly evaluator: Evaluator;
  readonly inputs: Inputs;
  readonly journal: Journal;
}

/**
 * What memory holds of a store is dropped once later builds have made this much more than half of what the first one made
 * and read. Most of that is garbage by then, and the rest is loaded again as it is needed.
 */
const SPARE_WEIGHT = 4 * 2 ** 20;

export class Session {
  private store: Store | undefined;
  /** Opened when a store is first found to need it. */
  private foundation: Foundation | undefined;
  private last: Built | undefined;
  private unsaved: Built | undefined;
  private weightLimit = Infinity;

  constructor(
    readonly db: Database,
    private readonly options: EngineOptions,
  ) {}

  private loadState(): State {
    const { buildId, foundation: path, startsEmpty } = this.options;
    const foundation = (): Foundation | undefined => {
      const beneath = path === undefined || this.foundation ? undefined : this.db.openBeneath(path);
      return beneath ? (this.foundation = new Foundation(beneath)) : this.foundation;
    };
    return State.load(this.db, buildId, foundation, startsEmpty);
  }

  /** Afterwards a read transaction stays open, so that later loads see this build whatever other processes do. */
  build(goal: Goal): Built {
    const { db } = this;
    this.save();
    const journal = new Journal(this.options);
    this.last?.evaluator.timeline.forgetAnswers();
    const { store: former } = this;
    const unannounced = this.last?.inputs.takeLateChanges() ?? [];
    this.last = undefined;
    try {
      for (;;) {
        db.release();
        db.run("BEGIN IMMEDIATE");
        const store = this.currentStore();
        const built = bringUpToDate(store, goal, journal, store === former ? unannounced : []);
        if (this.options.savesOnClose?.()) return (this.last = this.unsaved = built);
        store.flush();
        db.commit();
        db.run("BEGIN");
        if (!store.state.isSameAs(this.loadState())) continue;
        const { made, read } = store.values.weight;
        if (this.weightLimit === Infinity) this.weightLimit = made + (made + read) / 2 + SPARE_WEIGHT;
        return (this.last = built);
      }
    } catch (error) {
      this.store = undefined;
      if (!db.failure) db.release();
      throw db.failure ?? error;
    }
  }

  /** Ends the read transaction: while one is open, SQLite's log grows with every build of another process. */
  rest(): void {
    if (!this.unsaved) this.db.release();
  }

  /** After `rest`, tells whether the last build can be read on, which it cannot if another process has written since. */
  resume(): boolean {
    if (this.db.inTransaction) return true;
    this.db.run("BEGIN");
    return this.store?.state.isSameAs(this.loadState()) ?? false;
  }

  /** Writes a build that was left for later, unless the host has since found that one of its inputs changed. */
  save(): void {
    const { unsaved, store, db } = this;
    if (!unsaved || !store) return;
    this.unsaved = this.store = undefined;
    if (db.failure || unsaved.inputs.takeLateChanges().length > 0) return;
    store.flush();
    db.commit();
  }

  private currentStore(): Store {
    const state = this.loadState();
    if (this.store?.state.isSameAs(state) && this.store.values.weight.made < this.weightLimit) return this.store;
    this.weightLimit = Infinity;
    return (this.store = new Store(this.db, state, this.options));
  }
}

/** Leaves the last flush to its caller. `unannounced` are the inputs that the host found changed since the last build. */
function bringUpToDate(
  store: Store,
  { root, key, argument, last }: Goal,
  journal: Journal,
  unannounced: Slot[],
): Built {
  const spawn = { name: root.name, key, argument: store.values.box(argument) };
  for (let late = unannounced; ;) {
    for (const source of store.options.sources) source.begin?.();
    const inputs = new Inputs(store);
    const round = new Round(store, inputs, journal);
    round.run(spawn, [...late, ...inputs.poll()], last);
    late = inputs.takeLateChanges();
    if (late.length === 0) return { evaluator: round.evaluator, inputs, journal };
    store.flush();
  }
}
