// Floats as text and back, where the library relies on C or on pointers.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { TypeKind } from "../../../ir/type.ts";
import { floatToString } from "../../types/float-text.ts";
import { bitsOfFloat } from "../runtime/integers.ts";
import { Str } from "../runtime/text.ts";
import { type Pointer, type View } from "../runtime/values.ts";
import type { Natives } from "./native.ts";

/** The magnitude of `x` times 10^`scale`, rounded to the nearest integer and ties to even, without any error. */
function scaled(x: number, scale: number): bigint {
  const bits = BigInt(bitsOfFloat(Math.abs(x), 8));
  const biased = Number(bits >> 52n);
  const exponent = Math.max(biased, 1) - 1075;
  const mantissa = (bits & (2n ** 52n - 1n)) | (biased > 0 ? 2n ** 52n : 0n);
  const power = (base: bigint, to: number): bigint => base ** BigInt(Math.max(to, 0));
  const above = mantissa * power(2n, exponent) * power(10n, scale);
  const below = power(2n, -exponent) * power(10n, -scale);
  const [quotient, twiceRest] = [above / below, (above % below) * 2n];
  return twiceRest > below || (twiceRest === below && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

function fixed(x: number, decimals: number): string {
  const digits = String(scaled(x, decimals)).padStart(decimals + 1, "0");
  return `${digits.slice(0, digits.length - decimals)}.${digits.slice(digits.length - decimals)}`;
}

/** The power of ten of the first digit, once `x` is rounded to `decimals` more. */
function leadingPower(x: number, decimals: number): number {
  if (x === 0) return 0;
  const power = Number(x.toExponential(30).split("e")[1]);
  return String(scaled(x, decimals - power)).length > decimals + 1 ? power + 1 : power;
}

function scientific(x: number, decimals: number): string {
  const power = leadingPower(x, decimals);
  const digits = String(scaled(x, decimals - power)).padStart(decimals + 1, "0");
  return `${digits[0]}.${digits.slice(1)}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
}

function general(x: number, precision: number): string {
  const decimals = Math.max(precision, 1) - 1;
  const power = leadingPower(x, decimals);
  return power < -4 || power > decimals ? scientific(x, decimals) : fixed(x, decimals - power);
}

/** In the order of `FloatFormatMode`. */
const MODES = [general, fixed, scientific];
const GENERAL = 0;

/** As C's `%#.*g`, `%#.*f` and `%#.*e`; without `exact`, as they are without the `#`. */
function printed(x: number, mode: number, precision: number, exact: boolean): string {
  const sign = x < 0 || Object.is(x, -0) ? "-" : "";
  if (!Number.isFinite(x)) return Number.isNaN(x) ? "nan" : `${sign}inf`;
  const text = MODES[mode](x, precision);
  return sign + (exact || mode !== GENERAL ? text : text.replace(/\.?0*(e|$)/, "$1"));
}

const FLOAT_SYNTAX = /^[+-]?(?:(nan|inf)(?!\w)|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d[\d_]*)?)/i;
const FLOAT_CHARACTER = /[\w.+-]/;

function parseFloatPrefix(text: View, result: Pointer): number {
  let start = "";
  for (let i = 0; i < text.length; i++) {
    const character = String.fromCharCode(text.get(i) as number);
    if (!FLOAT_CHARACTER.test(character)) break;
    start += character;
  }
  const match = FLOAT_SYNTAX.exec(start);
  if (!match) return 0;
  const hasBrokenExponent = !match[1] && !/e/i.test(match[0]) && /e/i.test(start[match[0].length] ?? "");
  if (hasBrokenExponent) return 0;
  result.set(Number(match[0].replaceAll("_", "").replace(/inf/i, "Infinity")));
  return match[0].length;
}

export const FLOAT_NATIVES = {
  ParseBiggestFloat: (_m, _, text: View, result: Pointer) => parseFloatPrefix(text, result),
  "formatfloat.addFloatRoundtrip": (_m, { callee }, result: Str, x: number) =>
    result.addText(floatToString(x, skipModifiers(callee.type.param(1)).kind === TypeKind.Float32)),
  "formatfloat.addFloatSprintf": (_m, _, result: Str, x: number) =>
    result.addText(printed(x, GENERAL, 16, false).replace(/^-?\d+$/, "$&.0")),
  "strutils.formatBiggestFloat": (_m, _, x: number, mode: number, precision: number, separator: number) =>
    new Str(
      printed(x, mode, precision < 0 ? 6 : precision, precision >= 0).replace(".", () =>
        String.fromCharCode(separator),
      ),
    ),
} satisfies Natives;
