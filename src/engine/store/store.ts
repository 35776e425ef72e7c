// What one process has loaded of the database, with its changes. It is dropped whole whenever it may be wrong.
import type { Rule } from "../api.ts";
import type { Database } from "./database.ts";
import type { EngineOptions } from "../host.ts";
import { Slots } from "./slots.ts";
import type { State } from "./state.ts";
import { StepFlag, Steps } from "./steps.ts";
import { Stretches } from "./stretches.ts";
import { NO_USES, replaceUses } from "../build/uses.ts";
import { Values } from "../values/values.ts";

/** A step that has left the tree is kept for this many builds, so that undoing an edit finds its work again. */
export const RETAINED_GENERATIONS = 16;
/** Spreads the cost of dropping a large subtree over several builds. */
const COLLECTED_PER_BUILD = 500;

export class Store {
  readonly values: Values;
  readonly steps: Steps;
  readonly slots: Slots;
  readonly stretches: Stretches;
  private readonly rules = new Map<string, Rule>();
  private readonly unloadedRules: (() => readonly Rule[])[];
  /** Gives out numbers that tell rounds, frames and traversals apart. */
  private serial = 0;
  private firstNewStep: number;

  constructor(
    readonly db: Database,
    readonly state: State,
    readonly options: EngineOptions,
  ) {
    this.values = new Values(db, state, options.codec);
    this.stretches = new Stretches(state);
    this.steps = new Steps(db, state, this.values, this.stretches);
    this.slots = new Slots(db, state, this.values, this.stretches, options.sources);
    this.firstNewStep = state.nextStep;
    this.unloadedRules = [() => options.rules, ...(options.laterRules ?? [])];
  }

  rule(kind: Rule["of"]["kind"], name: string): Rule {
    const id = `${kind} ${name}`;
    while (!this.rules.has(id) && this.unloadedRules.length > 0)
      for (const each of this.unloadedRules.shift()!()) this.rules.set(`${each.of.kind} ${each.of.name}`, each);
    const rule = this.rules.get(id);
    if (!rule) throw new Error(`no rule defines the ${kind} ${name}`);
    return rule;
  }

  nextSerial(): number {
    return ++this.serial;
  }

  /** Writes the changes into the open transaction. */
  flush(): void {
    const changes = this.steps.changeCount + this.slots.changeCount;
    if (changes === 0) return;
    if (this.state.isEmpty) this.state.clear(this.db);
    if (this.state.isMultipliedBy(changes)) this.db.withoutIndexes(() => this.flushRows());
    else this.flushRows();
    this.collect();
    this.values.flush();
    this.state.save(this.db);
  }

  private flushRows(): void {
    this.steps.flush();
    this.slots.flush();
  }

  private collect(): void {
    const { steps, state } = this;
    const limit = COLLECTED_PER_BUILD + state.nextStep - this.firstNewStep;
    this.firstNewStep = state.nextStep;
    const parents = new Set<number>();
    for (const step of steps.detachedBefore(state.generation + 1 - RETAINED_GENERATIONS, limit)) {
      parents.add(step.parent);
      replaceUses(this.slots, step, steps.visitOf(step)?.uses ?? NO_USES, []);
      steps.remove(step);
    }
    for (const id of parents) {
      const parent = steps.find(id);
      if (parent) steps.setFlags(parent, parent.flags | StepFlag.MustRun);
    }
    this.flushRows();
  }
}
