// The procs of std/math that C supplies at run time.
import { divide, remainder } from "../runtime/integers.ts";
import type { Int } from "../runtime/values.ts";
import { type Native, type Natives, resultType, structOf } from "./native.ts";

const isNegative = (x: number): boolean => x < 0 || Object.is(x, -0);

/** Halves go away from zero. */
const round = (x: number): number => Math.sign(x) * Math.round(Math.abs(x));

/** C, unlike JavaScript, gives 1 for these. */
const pow = (x: number, y: number): number => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y);

/** The terms of Stirling's series, which is exact to a double's precision from this argument on. */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
const STIRLING_FROM = 12;
const stirlingTail = (x: number): number => STIRLING.reduceRight((sum, term) => sum / (x * x) + term, 0) / x;

function gamma(x: number): number {
  if (x === 0) return 1 / x;
  if (Number.isInteger(x) && x < 0) return NaN;
  if (x > 172) return Infinity;
  if (Number.isInteger(x)) return x === 1 ? 1 : (x - 1) * gamma(x - 1);
  if (x < 0) return Math.PI / (Math.sin(Math.PI * (x % 2)) * gamma(1 - x));
  if (x < STIRLING_FROM) return gamma(x + 1) / x;
  const root = x ** (x / 2 - 0.25);
  return Math.sqrt(2 * Math.PI) * root * Math.exp(-x) * root * Math.exp(stirlingTail(x));
}

function logGamma(x: number): number {
  if (Math.abs(x) === Infinity || (Number.isInteger(x) && x <= 0)) return Infinity;
  if (x < 0) return Math.log(Math.PI / Math.abs(Math.sin(Math.PI * (x % 2)))) - logGamma(1 - x);
  if (x < STIRLING_FROM) return Math.log(gamma(x));
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + stirlingTail(x);
}

/** Below this, `erf` sums a series; above, `erfc` evaluates a continued fraction. */
const SERIES_UP_TO = 1.5;

function erf(x: number): number {
  if (Math.abs(x) > SERIES_UP_TO) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = 1;
  for (let n = 40; n > 0; n--) sum = 1 + (sum * 2 * x * x) / (2 * n + 1);
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * x * sum;
}

function erfc(x: number): number {
  if (!(x > SERIES_UP_TO)) return 1 - erf(x);
  let fraction = x;
  for (let n = 300; n > 0; n--) fraction = x + n / 2 / fraction;
  return Math.exp(-x * x) / Math.sqrt(Math.PI) / fraction;
}

const FUNCTIONS: Readonly<Record<string, (x: number, y: number) => number | boolean>> = {
  ...{ sqrt: Math.sqrt, cbrt: Math.cbrt, exp: Math.exp, ln: Math.log, log2: Math.log2, log10: Math.log10, pow },
  ...{ sin: Math.sin, cos: Math.cos, tan: Math.tan, arcsin: Math.asin, arccos: Math.acos, arctan: Math.atan },
  ...{
    sinh: Math.sinh,
    cosh: Math.cosh,
    tanh: Math.tanh,
    arcsinh: Math.asinh,
    arccosh: Math.acosh,
    arctanh: Math.atanh,
  },
  ...{ arctan2: Math.atan2, hypot: Math.hypot, trunc: Math.trunc, floor: Math.floor, ceil: Math.ceil },
  ...{ erf, erfc, gamma, lgamma: logGamma, signbit: isNegative },
  mod: (x, y) => x % y,
  copySign: (x, y) => (isNegative(y) ? -Math.abs(x) : Math.abs(x)),
  round: (x, places) => (places ? round(x * 10 ** places) / 10 ** places : round(x)),
};

export const MATH_NATIVES: Natives = {
  ...Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, compute]): [string, Native] => [
      `math.${name}`,
      (_m, _, x: number, y: number): number | boolean => compute(x, y),
    ]),
  ),
  "math.divmod": (machine, site, x: Int, y: Int) => structOf(machine, resultType(site), divide(x, y), remainder(x, y)),
};
