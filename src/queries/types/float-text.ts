// Floats as Nim's `$` prints them: the fewest digits that read back as the same value.

/** Where the decimal point may stand, counted from the first digit, before an exponent is used instead. */
const FIXED_POINT = { float64: [-6, 17], float32: [-4, 9] } as const;

function shortestFloat32(x: number): string {
  for (let decimals = 0; ; decimals++) {
    const text = x.toExponential(decimals);
    if (Math.fround(Number(text)) === x) return text;
  }
}

export function floatToString(value: number, isFloat32: boolean): string {
  const x = isFloat32 ? Math.fround(value) : value;
  if (Number.isNaN(x)) return "nan";
  if (x < 0 || Object.is(x, -0)) return `-${floatToString(-x, isFloat32)}`;
  if (x === Infinity) return "inf";
  if (x === 0) return "0.0";
  const scientific = isFloat32 ? shortestFloat32(x) : x.toExponential();
  const [mantissa, exponent] = scientific.split("e");
  const digits = mantissa.replace(".", "");
  const point = Number(exponent) + 1;
  const [least, greatest] = isFloat32 ? FIXED_POINT.float32 : FIXED_POINT.float64;
  if (point < least || point > greatest) return scientific;
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  if (point < digits.length) return `${digits.slice(0, point)}.${digits.slice(point)}`;
  return `${digits.padEnd(point, "0")}.0`;
}
