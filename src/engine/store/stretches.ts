// A stretch is a run of sibling steps, with their descendants, that has left a foundation's tree and can come back whole.
//
// Its facts rest in the foundation's rows. A store notes only which stretches it has taken, and reads each row of the
// foundation as if those had been in the tree.
import { ByteReader, ByteWriter } from "../values/bytes.ts";
import type { Fingerprint } from "../values/hash.ts";
import { Box } from "../values/values.ts";
import { Fact, type Op } from "./slot.ts";
import type { State } from "./state.ts";

/** Their numbers start at 1, and are stored in two bytes. */
export const MOST_STRETCHES = 2 ** 16 - 1;
export const NO_STRETCH = 0;

/** A read that must give the same where a stretch begins, for the steps that made it to stand as they are. */
export interface Condition {
  readonly op: Op;
  readonly slot: number;
  /** With `FactsUpTo`, the place that bounds it; else 0. */
  readonly bound: number;
  /** The stretch adds to the list itself. */
  readonly isWritten: boolean;
  /** It stands for the reads of a probe, so the slot's readers are not the steps that rest on it. */
  readonly isCoarse: boolean;
  readonly fingerprint: Fingerprint;
  /** If the list is as the foundation has it, this holds once that stretch is taken, or with `NO_STRETCH` always. */
  readonly follows: number | undefined;
}

export interface Stretch {
  /** The ids of the siblings, in order. */
  readonly steps: readonly number[];
  /** The lists in which it has facts, in ascending order. */
  readonly writes: readonly number[];
  conditions(): readonly Condition[];
}

const [OP_MASK, IS_WRITTEN, IS_COARSE, IS_BOUNDED, FOLLOWS] = [15, 16, 32, 64, 128];

export function writeStretch(out: ByteWriter, stretch: Stretch): void {
  const [{ steps, writes }, conditions] = [stretch, stretch.conditions()];
  out.uint(steps.length);
  for (const id of steps) out.uint(id);
  out.ascending(writes);
  out.uint(conditions.length);
  for (const { op, slot, bound, isWritten, isCoarse, fingerprint, follows } of conditions) {
    const kind = (isWritten ? IS_WRITTEN : 0) | (isCoarse ? IS_COARSE : 0);
    out.byte(op | kind | (bound > 0 ? IS_BOUNDED : 0) | (follows === undefined ? 0 : FOLLOWS));
    out.uint(slot);
    if (bound > 0) out.uint(bound);
    out.fingerprint(fingerprint);
    if (follows !== undefined) out.uint(follows);
  }
}

function readCondition(from: ByteReader): Condition {
  const header = from.byte();
  return {
    op: header & OP_MASK,
    slot: from.uint(),
    bound: header & IS_BOUNDED ? from.uint() : 0,
    isWritten: (header & IS_WRITTEN) !== 0,
    isCoarse: (header & IS_COARSE) !== 0,
    fingerprint: from.fingerprint(),
    follows: header & FOLLOWS ? from.uint() : undefined,
  };
}

function readList<T>(from: ByteReader, read: (from: ByteReader) => T): T[] {
  const all: T[] = [];
  for (let left = from.uint(); left > 0; left--) all.push(read(from));
  return all;
}

const readId = (from: ByteReader): number => from.uint();
const readFact = (from: ByteReader): Fact => new Fact(from.uint(), new Box(from.string()));

export const readFacts = (from: ByteReader): Fact[] => readList(from, readFact);

export function writeFacts(out: ByteWriter, facts: readonly Fact[]): void {
  out.uint(facts.length);
  for (const fact of facts) {
    out.uint(fact.step);
    out.string(fact.box.token);
  }
}

/** The facts that rest in one list, by stretch. */
export function encodeResting(byStretch: ReadonlyMap<number, readonly Fact[]>): Buffer {
  const [out, group] = [new ByteWriter(), new ByteWriter()];
  for (const [number, facts] of byStretch) {
    writeFacts(group, facts);
    out.uint(number);
    out.block(group.take());
  }
  return out.take();
}

const turnsOf = (taken: readonly number[]): Map<number, number> => new Map(taken.map((number, turn) => [number, turn]));

export class Stretches {
  /** The place of each among those that are taken. */
  private turns: Map<number, number>;
  private numbers: Buffer | undefined;

  constructor(private readonly state: State) {
    this.turns = turnsOf(state.takenStretches);
  }

  /** The stretch that holds a step in the foundation. */
  numberOf(step: number): number {
    const { foundation, firstOwnStep } = this.state;
    if (step >= firstOwnStep) return NO_STRETCH;
    const numbers = (this.numbers ??= foundation!.summary("stretches").block());
    return 2 * step < numbers.length ? numbers[2 * step] | (numbers[2 * step + 1] << 8) : NO_STRETCH;
  }

  /** Its conditions can be read once. */
  load(number: number): Stretch {
    const from = this.state.foundation!.summary(`stretch ${number}`);
    return { steps: readList(from, readId), writes: from.ascending(), conditions: () => readList(from, readCondition) };
  }

  isTaken(number: number): boolean {
    return this.turns.has(number);
  }

  /** Whether the step is in the tree, unless the store has a row of its own for it. */
  holds(step: number): boolean {
    return this.turns.size > 0 && this.turns.has(this.numberOf(step));
  }

  /** They must be taken in program order. */
  take(number: number): void {
    this.turns.set(number, this.state.takenStretches.push(number) - 1);
  }

  release(numbers: readonly number[]): void {
    if (numbers.length === 0) return;
    this.state.takenStretches = this.state.takenStretches.filter((number) => !numbers.includes(number));
    this.turns = turnsOf(this.state.takenStretches);
  }

  /** In order, the facts of the taken stretches among those that rest in a list; with `only`, those of one of them. */
  factsAmong(resting: Buffer, only?: number): Fact[] {
    const groups: { turn: number; facts: Fact[] }[] = [];
    for (const from = new ByteReader(resting); from.at < resting.length;) {
      const number = from.uint();
      const end = from.uint() + from.at;
      const turn = only === undefined || number === only ? this.turns.get(number) : undefined;
      if (turn !== undefined) groups.push({ turn, facts: readFacts(from) });
      from.at = end;
    }
    return groups.length === 1 ? groups[0].facts : groups.sort((a, b) => a.turn - b.turn).flatMap(({ facts }) => facts);
  }
}
