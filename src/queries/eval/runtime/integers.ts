// Exact 64-bit arithmetic. Each operation first tries plain numbers, and turns to bigints only beyond 2^53.
import { fault } from "./faults.ts";
import type { Int } from "./values.ts";

const SAFE = Number.MAX_SAFE_INTEGER;
const BIG_SAFE = BigInt(SAFE);
const WORD = 2 ** 32;
const LOWEST = -(2n ** 63n);
const POWERS = Array.from({ length: 64 }, (_, exponent) => 2 ** exponent);

export const toInt = (value: bigint): Int => (value > BIG_SAFE || value < -BIG_SAFE ? value : Number(value));
const big = (value: Int): bigint => (typeof value === "bigint" ? value : BigInt(value));

function overflow(): never {
  fault("over- or underflow");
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
  if (b === 0) fault("division by zero");
  if (typeof a === "number" && typeof b === "number") return Math.trunc(a / b) + 0;
  return a === LOWEST && b === -1 ? overflow() : toInt(big(a) / big(b));
}

export function remainder(a: Int, b: Int): Int {
  if (b === 0) fault("division by zero");
  if (typeof a === "number" && typeof b === "number") return (a % b) + 0;
  return toInt(big(a) % big(b));
}

export const absolute = (a: Int): Int => (a < 0 ? subtract(0, a) : a);

export function addUnsigned(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && a + b <= SAFE && a + b >= 0) return a + b;
  return unsigned(big(a) + big(b));
}

export function subtractUnsigned(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && a - b <= SAFE && a >= b) return a - b;
  return unsigned(big(a) - big(b));
}

export function multiplyUnsigned(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && a * b <= SAFE) return a * b;
  return unsigned(big(a) * big(b));
}

const highWord = (value: number): number => Math.floor(value / WORD);

function joinWords(high: number, low: number): Int {
  const value = high * WORD + (low >>> 0);
  return value < -SAFE ? BigInt(value) : value;
}

export function bitAnd(a: Int, b: Int): Int {
  if (typeof a !== "number" || typeof b !== "number") return toInt(big(a) & big(b));
  return (a | 0) === a && (b | 0) === b ? a & b : joinWords(highWord(a) & highWord(b), a & b);
}

export function bitOr(a: Int, b: Int): Int {
  if (typeof a !== "number" || typeof b !== "number") return toInt(big(a) | big(b));
  return (a | 0) === a && (b | 0) === b ? a | b : joinWords(highWord(a) | highWord(b), a | b);
}

export function bitXor(a: Int, b: Int): Int {
  if (typeof a !== "number" || typeof b !== "number") return toInt(big(a) ^ big(b));
  return (a | 0) === a && (b | 0) === b ? a ^ b : joinWords(highWord(a) ^ highWord(b), a ^ b);
}

const shiftCount = (count: Int): number => (typeof count === "number" ? count & 63 : Number(count & 63n));

/** Without bound: the caller wraps the result to its type. */
export function shiftLeft(a: Int, count: Int): Int {
  if (typeof a === "number") {
    const shifted = a * POWERS[shiftCount(count)];
    if (shifted <= SAFE && shifted >= -SAFE) return shifted;
  }
  return big(a) << big(shiftCount(count));
}

/** Keeps the sign. */
export function shiftRight(a: Int, count: Int): Int {
  return typeof a === "number" ? Math.floor(a / POWERS[shiftCount(count)]) : toInt(a >> big(shiftCount(count)));
}

export const wrapSigned = (a: Int): Int => (typeof a === "number" ? a : toInt(BigInt.asIntN(64, a)));
export const wrapUnsigned = (a: Int): Int => (typeof a === "number" && a >= 0 ? a : unsigned(big(a)));
/** The low 32 bits, as a signed number. */
export const lowWord = (a: Int): number => (typeof a === "number" ? a | 0 : Number(BigInt.asIntN(32, a)));

/** The result of arithmetic on a type narrower than 64 bits. */
export const fitting = (value: Int, low: Int, high: Int): Int => (value >= low && value <= high ? value : overflow());

export function inRange(value: Int, low: Int, high: Int): Int {
  return value >= low && value <= high ? value : fault(`illegal conversion from '${value}' to '[${low}..${high}]'`);
}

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
