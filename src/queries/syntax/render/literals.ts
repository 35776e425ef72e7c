// Literals as source text.

/** A float as Nim's `$` writes it. */
export function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e17 || size < 1e-7) return value.toExponential();
  const text =
    size < 1e-6 ? value.toFixed(7 + value.toExponential().replace(/^-?\d\.?|e.*/g, "").length) : String(value);
  return text.includes(".") ? text : `${text}.0`;
}
