// The commonest checked operations, spelt out where they stand in a loop. V8 learns the types of operands by site, and
// a helper that all sites share has seen them all.
import type { Pos } from "../../../ir/node.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const OPERATORS = { add: "+", subtract: "-", multiply: "*" } as const;

const isNumber = (code: Js): boolean => /^(\d+|\(-\d+\))$/.test(code);
const isRepeatable = (code: Js): boolean => isNumber(code) || /^[tv]\d+$/.test(code);

/** Evaluates the operands once, in order, for an expression that repeats them. */
function repeating(w: Writer, operands: readonly Js[], use: (...names: Js[]) => Js): Js {
  const lastComputed = operands.findLastIndex((code) => !isRepeatable(code));
  const names = operands.map((code, index) => (index > lastComputed || isNumber(code) ? code : w.local()));
  const assignments = names.flatMap((name, index) => (name === operands[index] ? [] : [`${name}=${operands[index]}`]));
  return `(${[...assignments, use(...names)].join()})`;
}

/** Exact signed arithmetic, which fails beyond 64 bits. */
export function exact(w: Writer, pos: Pos, helper: keyof typeof OPERATORS, left: Js, right: Js): Js {
  if (!w.inLoop) return w.checked(pos, helper, left, right);
  return repeating(w, [left, right], (a, b) => {
    const result = w.local();
    const tests = [a, b].filter((code) => !isNumber(code)).map((code) => `typeof ${code}==="number"&&`);
    const isSmall = `${tests.join("")}(${result}=${a}${OPERATORS[helper]}${b})===(${result}|0)`;
    return `${isSmall}?${result}|0:${w.checked(pos, helper, a, b)}`;
  });
}

/** An index that must be below `length`. */
export function bounded(w: Writer, pos: Pos, index: Js, length: Js): Js {
  if (!w.inLoop) return w.checked(pos, "bounded", index, length);
  return repeating(w, [index], (at) => `${at}>=0&&${at}<${length}?${at}:${w.checked(pos, "bounded", at, length)}`);
}

/** Comparing a number with a bigint is slow, so such a bound is left to the helper. */
export function inRange(w: Writer, pos: Pos, code: Js, low: bigint, high: bigint): Js {
  const check = (value: Js): Js => w.checked(pos, "inRange", value, intLiteral(low), intLiteral(high));
  if (low >= -SAFE && high <= SAFE) return check(code);
  return repeating(w, [code], (value) => {
    const tests = [`typeof ${value}==="number"`];
    if (low >= -SAFE) tests.push(`${value}>=${intLiteral(low)}`);
    if (high <= SAFE) tests.push(`${value}<=${intLiteral(high)}`);
    return `${tests.join("&&")}?${value}:${check(value)}`;
  });
}
