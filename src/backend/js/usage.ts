// How a routine uses each local. It tells which need a box, which need a zero, and whose object can be handed on as it is.
import { Trait } from "../../queries/lower/type-facts.ts";
import type { LoweredRoutine } from "../../ir/lowered/routine.ts";
import type { Code, Statement } from "../../ir/lowered/statements.ts";
import { type LocalValue, operandsOf, type Value, wholeOf } from "../../ir/lowered/values.ts";
import { Form, formOf, isAggregate } from "./forms.ts";
import type { Output } from "./output.ts";
import { codeIn, readsOf, targetOf } from "./walk.ts";

export interface Use {
  count: number;
  /** The statements that name it first and last in the text, and how often the last does. */
  first?: Statement;
  last?: Statement;
  timesInLast: number;
  /** The innermost loops around those two. */
  firstLoop?: Statement;
  lastLoop?: Statement;
  /** A pointer or view may lead into it. */
  isAddressed: boolean;
  /** Some path reads it before any store. */
  needsZero: boolean;
  /** It belongs to the part of a closure iterator that is resumed. */
  isResumed: boolean;
}

/** The local whose own storage holds the place. */
export function rootOf(out: Output, place: Value): LocalValue | undefined {
  if (place.kind === "local") return place;
  const whole = wholeOf(place);
  return whole && (place.kind === "retyped" || isAggregate(out, whole.type)) ? rootOf(out, whole) : undefined;
}

/** Whether the statement calls a hook of the program's own, which takes its places by address. */
export function callsHook({ types }: Output, s: Statement): boolean {
  switch (s.kind) {
    case "destroy":
    case "wasMoved":
      return types.has(s.place.type, s.kind === "destroy" ? Trait.UserHook : Trait.UserWasMoved);
    case "move":
      return types.has(s.source.type, Trait.UserWasMoved);
    case "copy":
    case "sink":
    case "duplicate":
      return types.has(s.target.type, Trait.UserHook);
    default:
      return false;
  }
}

/** A set of locals, by a bit for each. Code that is never reached has stored them all. */
type Stored = bigint;
const EVERYTHING: Stored = -1n;
const bit = (id: number): Stored => 1n << BigInt(id);

export class Usage {
  readonly uses: readonly Use[];
  hasVerbatim = false;
  hasLoop = false;
  private loop: Statement | undefined;
  private isResumed = false;
  /** By label: what every `leave` so far has stored. */
  private readonly left = new Map<number, Stored>();

  constructor(
    private readonly out: Output,
    { locals, body, afterModule, atExit }: LoweredRoutine,
  ) {
    this.uses = locals.map(() => ({
      count: 0,
      timesInLast: 0,
      isAddressed: false,
      needsZero: false,
      isResumed: false,
    }));
    for (const code of [[body], afterModule, atExit]) this.count(code);
    const stored = this.follow([body], 0n);
    for (const [id, { role, name }] of locals.entries()) {
      // The author's own code may jump, or store without saying so.
      if (this.hasVerbatim && name !== "") this.uses[id].needsZero = true;
      if (role === "result" && !(stored & bit(id))) this.uses[id].needsZero = true;
    }
  }

  private count(code: Code): void {
    for (const s of code) {
      const [{ loop, isResumed }, target] = [this, targetOf(s)];
      this.hasVerbatim ||= s.kind === "verbatim";
      this.isResumed ||= s.kind === "resumable";
      if (s.kind === "loop" || s.kind === "parallelLoop") [this.loop, this.hasLoop] = [s, true];
      const values = target ? [...readsOf(s), target] : readsOf(s);
      for (const value of values) this.mention(s, value);
      if (callsHook(this.out, s)) for (const value of values) this.address(value);
      if (s.kind === "primitive" && s.name === "detach") this.address(s.operands[0]);
      for (const inner of codeIn(s)) this.count(inner);
      [this.loop, this.isResumed] = [loop, isResumed];
    }
  }

  private mention(s: Statement, value: Value): void {
    if (value.kind === "address") this.address(value.place);
    if ((value.kind === "view" || value.kind === "slice") && isAggregate(this.out, value.container.type))
      this.address(value.container);
    if (value.kind !== "local") return operandsOf(value).forEach((operand) => this.mention(s, operand));
    const use = this.uses[value.id];
    if (use.count++ === 0) Object.assign(use, { first: s, firstLoop: this.loop, isResumed: this.isResumed });
    use.timesInLast = use.last === s ? use.timesInLast + 1 : 1;
    use.last = s;
    use.lastLoop = this.loop;
  }

  private address(place: Value): void {
    const root = rootOf(this.out, place);
    if (root && formOf(this.out, root.type) !== Form.View) this.uses[root.id].isAddressed = true;
  }

  private read(value: Value, stored: Stored): void {
    if (value.kind !== "local") return operandsOf(value).forEach((operand) => this.read(operand, stored));
    if (!(stored & bit(value.id))) this.uses[value.id].needsZero = true;
  }

  /** Gives the locals that have surely been stored once the code has run. */
  private follow(code: Code, stored: Stored): Stored {
    for (const s of code) {
      for (const value of readsOf(s)) this.read(value, stored);
      const target = targetOf(s);
      const use = target?.kind === "local" ? this.uses[target.id] : undefined;
      const keepsOld = s.kind !== "duplicate" && s.kind !== "move" && callsHook(this.out, s);
      if (target?.kind === "local" && !keepsOld && (!use!.isAddressed || use!.first === s)) stored |= bit(target.id);
      else if (target) this.read(target, stored);
      stored = this.followInside(s, stored);
    }
    return stored;
  }

  private followInside(s: Statement, before: Stored): Stored {
    const { left } = this;
    switch (s.kind) {
      case "leave":
        left.set(s.label, left.get(s.label)! & before);
        return EVERYTHING;
      case "raise":
      case "reraise":
        return EVERYTHING;
      case "block": {
        const { label = NaN } = s;
        const outer = left.get(label);
        left.set(label, EVERYTHING);
        const after = this.follow(s.body, before) & left.get(label)!;
        if (outer !== undefined) left.set(label, outer);
        for (const { code } of s.cleanup) this.follow(code, before);
        return after;
      }
      case "loop":
        this.follow(s.body, before);
        return EVERYTHING;
      case "parallelLoop":
      case "resumable":
        this.follow(s.body, before);
        return before;
      case "finally":
        return this.follow(s.body, before) | this.follow(s.section, before);
      case "if":
      case "switch":
      case "try":
        return codeIn(s).reduce((all, code) => all & this.follow(code, before), EVERYTHING);
      default:
        return before;
    }
  }
}
