// The checks and small operations that generated code calls, besides integer arithmetic.
import { mapExactly } from "../../../engine/values/exact-list.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { Bits } from "./bits.ts";
import { fault } from "./faults.ts";
import { toInt } from "./integers.ts";
import { cText, Str } from "./text.ts";
import { type Aggregate, FixedArray, type Int, itemsOfView, Seq, type Value, type View } from "./values.ts";

/** More items than this would exhaust the compiler's own memory. */
const MOST_ITEMS = 2 ** 27;
const MOST_BYTES = 2 ** 29 - 32;

export function outOfBounds(index: Int, low: Int, high: Int): never {
  fault(ExpressionErrors.IndexOutOfBounds(BigInt(index), BigInt(low), BigInt(high)));
}

export function outOfRange(value: Int, low: Int, high: Int): never {
  fault(EvaluationErrors.OutOfRange(value, low, high));
}

export const bounded = (index: Int, length: number): Int =>
  index >= 0 && index < length ? index : outOfBounds(index, 0, length - 1);

export function badSlice(first: Int, last: Int, length: number): never {
  outOfBounds(first < 0 || first >= length ? first : last, 0, length - 1);
}

function allocatable(length: Int, most: number): number {
  if (length < 0) fault(EvaluationErrors.OutOfRange(length, 0, 2n ** 63n - 1n));
  return length <= most ? (length as number) : fault(EvaluationErrors.AllocationTooLarge(length));
}

export const itemCount = (length: Int): number => allocatable(length, MOST_ITEMS);
export const byteCount = (length: Int): number => allocatable(length, MOST_BYTES);

export const flatArray = (length: Int, zero: Value): FixedArray =>
  new FixedArray(new Array<Value>(itemCount(length)).fill(zero), false);
export const floatArray = (length: Int): FixedArray =>
  new FixedArray(
    mapExactly(new Array<undefined>(itemCount(length)), () => 0),
    false,
  );
export const nestedArray = (length: Int, zero: () => Value): FixedArray =>
  new FixedArray(Array.from({ length: itemCount(length) }, zero), true);
export const seqOfArray = ({ items, nested }: FixedArray): Seq => new Seq(items, nested);

export function seqOfView(view: View, nested: boolean): Seq {
  const seq = new Seq(itemsOfView(view), nested);
  return nested ? seq.copy() : seq;
}

export function blankText(length: Int): Str {
  const text = new Str("");
  text.resize(byteCount(length));
  return text;
}

/** Exchanges two aggregates' content; `spare` is any third value of their type. */
export function exchange(a: Aggregate, b: Aggregate, spare: Aggregate): void {
  spare.assign(a);
  a.assign(b);
  b.assign(spare);
}

export function enumText(ordinal: Int, names: ReadonlyMap<Int, string>): Str {
  return new Str(names.get(ordinal) ?? `${ordinal} (invalid data!)`);
}

export function wrongBranch(names: readonly [field: string, type: string, discriminator: string], value: Str): never {
  fault(EvaluationErrors.InactiveField(...names, value.toString()));
}

/** A set's bits as an integer; `first` is the member that bit 0 stands for. */
export const bitsOfSet = (set: Bits, first: number): Int =>
  toInt(set.members().reduce((bits, member) => bits | (1n << BigInt(member - first)), 0n));

export function setOfBits(bits: Int, first: number, width: number): Bits {
  const set = new Bits();
  for (let bit = 0; bit < width; bit++) if ((BigInt(bits) >> BigInt(bit)) & 1n) set.include(first + bit);
  return set;
}

export const sameCString = (a: Str | null, b: Str | null): boolean =>
  a === null || b === null ? a === b : cText(a) === cText(b);

export const cByte = (text: Str, index: number): number => (index < text.length ? text.get(index) : 0);
