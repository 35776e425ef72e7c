// The sign bit of a float, which comparisons do not show for zero and NaN.

const bits = new DataView(new ArrayBuffer(8));

export function isSignSet(x: number): boolean {
  bits.setFloat64(0, x);
  return bits.getInt8(0) < 0;
}

/** Its payload tells it from the NaN that a processor makes, whose sign the store drops (src/engine/values/encoder.ts). */
const NEGATIVE_NAN = new Float64Array(BigUint64Array.of(0xfffc_0000_0000_0000n).buffer)[0];

export const negated = (x: number): number => (x === x ? -x : isSignSet(x) ? NaN : NEGATIVE_NAN);
