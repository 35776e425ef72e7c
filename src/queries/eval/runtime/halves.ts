// 64-bit integers as two 32-bit halves. Wrapping arithmetic on these is much faster than on bigints, which hashes need.
import type { Int } from "./values.ts";

export const WORD = 2 ** 32;

/** The two operands that were last loaded. */
export const halves = new Int32Array(4);
const signedWholes = new BigInt64Array(halves.buffer);
const unsignedWholes = new BigUint64Array(halves.buffer);

export const A_LOW = new Int32Array(BigInt64Array.of(1n).buffer).indexOf(1);
export const A_HIGH = 1 - A_LOW;
export const B_LOW = A_LOW + 2;
export const B_HIGH = A_HIGH + 2;

export function load(a: Int, b: Int): void {
  if (typeof a === "bigint") signedWholes[0] = a;
  else {
    halves[A_LOW] = a;
    halves[A_HIGH] = Math.floor(a / WORD);
  }
  if (typeof b === "bigint") signedWholes[1] = b;
  else {
    halves[B_LOW] = b;
    halves[B_HIGH] = Math.floor(b / WORD);
  }
}

/** Takes the low 32 bits of each half. */
export function joined(high: number, low: number, isSigned: boolean): Int {
  // Below 2^31, so that V8 need not box it.
  if ((high | 0) === 0 && (low | 0) >= 0) return low | 0;
  const value = (isSigned ? high | 0 : high >>> 0) * WORD + (low >>> 0);
  if (Number.isSafeInteger(value)) return value;
  halves[A_LOW] = low;
  halves[A_HIGH] = high;
  return isSigned ? signedWholes[0] : unsignedWholes[0];
}
