// Exact 64-bit arithmetic. Each operation tries plain numbers or 32-bit halves, and leaves bigints for last.
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { fault } from "./faults.ts";
import { A_HIGH, A_LOW, B_HIGH, B_LOW, halves, joined, load, WORD } from "./halves.ts";
import type { Int } from "./values.ts";

const SAFE = Number.MAX_SAFE_INTEGER;
const BIG_SAFE = BigInt(SAFE);
const LOWEST = -(2n ** 63n);

export const toInt = (value: bigint): Int => (value > BIG_SAFE || value < -BIG_SAFE ? value : Number(value));
const big = (value: Int): bigint => (typeof value === "bigint" ? value : BigInt(value));

function overflow(): never {
  fault(EvaluationErrors.Overflow());
}

const signed = (value: bigint): Int => (BigInt.asIntN(64, value) === value ? toInt(value) : overflow());
const unsigned = (value: bigint): Int => toInt(BigInt.asUintN(64, value));

export function add(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (sum <= SAFE && sum >= -SAFE) return sum;
  }
  return signed(big(a) + big(b));
}

export function subtract(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if (difference <= SAFE && difference >= -SAFE) return difference;
  }
  return signed(big(a) - big(b));
}

// Adding 0 turns JavaScript's negative zero into zero, here and below.
export function multiply(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    if (product <= SAFE && product >= -SAFE) return product + 0;
  }
  return signed(big(a) * big(b));
}

export function divide(a: Int, b: Int): Int {
  if (b === 0) fault(EvaluationErrors.DivisionByZero());
  if (typeof a === "number" && typeof b === "number") return Math.trunc(a / b) + 0;
  return a === LOWEST && b === -1 ? overflow() : toInt(big(a) / big(b));
}

export function remainder(a: Int, b: Int): Int {
  if (b === 0) fault(EvaluationErrors.DivisionByZero());
  if (typeof a === "number" && typeof b === "number") return (a % b) + 0;
  return toInt(big(a) % big(b));
}

export function addUnsigned(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && a + b <= SAFE && a + b >= 0) return a + b;
  load(a, b);
  const low = (halves[A_LOW] >>> 0) + (halves[B_LOW] >>> 0);
  return joined(halves[A_HIGH] + halves[B_HIGH] + (low >= WORD ? 1 : 0), low, false);
}

export function subtractUnsigned(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && a - b <= SAFE && a >= b) return a - b;
  load(a, b);
  const low = (halves[A_LOW] >>> 0) - (halves[B_LOW] >>> 0);
  return joined(halves[A_HIGH] - halves[B_HIGH] - (low < 0 ? 1 : 0), low, false);
}

export function multiplyUnsigned(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && a * b <= SAFE) return a * b;
  load(a, b);
  const low = Math.imul(halves[A_LOW], halves[B_LOW]);
  // The float product is off by at most 2^11, so with the exact low half taken away it rounds to the exact carry.
  const carry = Math.round(((halves[A_LOW] >>> 0) * (halves[B_LOW] >>> 0) - (low >>> 0)) / WORD);
  return joined(
    carry + Math.imul(halves[A_LOW], halves[B_HIGH]) + Math.imul(halves[A_HIGH], halves[B_LOW]),
    low,
    false,
  );
}

export function bitAnd(a: Int, b: Int, isSigned: boolean): Int {
  load(a, b);
  return joined(halves[A_HIGH] & halves[B_HIGH], halves[A_LOW] & halves[B_LOW], isSigned);
}

export function bitOr(a: Int, b: Int, isSigned: boolean): Int {
  load(a, b);
  return joined(halves[A_HIGH] | halves[B_HIGH], halves[A_LOW] | halves[B_LOW], isSigned);
}

export function bitXor(a: Int, b: Int, isSigned: boolean): Int {
  load(a, b);
  return joined(halves[A_HIGH] ^ halves[B_HIGH], halves[A_LOW] ^ halves[B_LOW], isSigned);
}

/** Of the low 64 bits, by the low 6 bits of `count`. */
export function shiftLeft(a: Int, count: Int, isSigned: boolean): Int {
  load(a, count);
  const high = halves[A_HIGH];
  const low = halves[A_LOW];
  const by = halves[B_LOW] & 63;
  return by >= 32
    ? joined(low << by, 0, isSigned)
    : joined((high << by) | ((low >>> 1) >>> (31 - by)), low << by, isSigned);
}

/** Likewise. It keeps the sign if `isSigned`, and else fills with zeros. */
export function shiftRight(a: Int, count: Int, isSigned: boolean): Int {
  load(a, count);
  const high = halves[A_HIGH];
  const low = halves[A_LOW];
  const by = halves[B_LOW] & 63;
  const shifted = isSigned ? high >> by : high >>> by;
  if (by >= 32) return joined(isSigned ? high >> 31 : 0, shifted, isSigned);
  return joined(shifted, (low >>> by) | ((high << 1) << (31 - by)), isSigned);
}

export const wrapSigned = (a: Int): Int => (typeof a === "number" ? a : toInt(BigInt.asIntN(64, a)));
export const wrapUnsigned = (a: Int): Int => (typeof a === "number" && a >= 0 ? a : unsigned(big(a)));
/** The low 32 bits, as a signed number. */
export const lowWord = (a: Int): number => (typeof a === "number" ? a | 0 : Number(BigInt.asIntN(32, a)));

/** The result of arithmetic on a type narrower than 64 bits. */
export const fitting = (value: Int, low: Int, high: Int): Int => (value >= low && value <= high ? value : overflow());

/** A float with no integer of its size gives `low(int64)`, as the processor does. */
export function truncate(value: number): Int {
  if (value <= SAFE && value >= -SAFE) return Math.trunc(value) + 0;
  return value >= -(2 ** 63) && value < 2 ** 64 ? BigInt(value) : LOWEST;
}

const scratch = new DataView(new ArrayBuffer(8));

export function bitsOfFloat(value: number, bytes: number): Int {
  if (bytes === 4) scratch.setFloat32(0, value);
  else scratch.setFloat64(0, value);
  return bytes === 4 ? scratch.getInt32(0) : toInt(scratch.getBigInt64(0));
}

export function floatOfBits(bits: Int, bytes: number): number {
  if (bytes === 4) scratch.setInt32(0, lowWord(bits));
  else scratch.setBigInt64(0, big(bits));
  return bytes === 4 ? scratch.getFloat32(0) : scratch.getFloat64(0);
}
