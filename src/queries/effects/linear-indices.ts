// Indices of the form `factor * counter + offset`, which is as much as the checks of a `parallel` section reason with.
import { isCall, isIntLiteral, type Node } from "../../ir/node.ts";
import { isVariable } from "../../ir/symbol.ts";
import { coreOf } from "./places.ts";

export interface Linear {
  /** The key of the variable; absent from a constant. */
  readonly counter: string | undefined;
  readonly factor: bigint;
  readonly offset: bigint;
}

const scaled = (index: Linear, by: bigint): Linear => ({
  counter: index.counter,
  factor: index.factor * by,
  offset: index.offset * by,
});

function sum(a: Linear, b: Linear): Linear | undefined {
  if (a.counter && b.counter && a.counter !== b.counter) return undefined;
  return { counter: a.counter ?? b.counter, factor: a.factor + b.factor, offset: a.offset + b.offset };
}

export function linearOf(expression: Node): Linear | undefined {
  const n = coreOf(expression);
  const constant = n.sym?.value && !isVariable(n.sym) ? n.sym.value : n;
  if (isIntLiteral(constant)) return { counter: undefined, factor: 0n, offset: constant.int };
  if (n.sym) return { counter: n.sym.key, factor: 1n, offset: 0n };
  const [a, b] = isCall(n) && n.args.length === 2 ? n.args.map(linearOf) : [];
  if (!a || !b) return undefined;
  switch (n.callee.sym?.magic) {
    case "AddI":
      return sum(a, b);
    case "SubI":
      return sum(a, scaled(b, -1n));
    case "MulI":
      return !a.counter ? scaled(b, a.offset) : !b.counter ? scaled(a, b.offset) : undefined;
    default:
      return undefined;
  }
}

/** Whether `a <= b` is certain once `b`'s counter has advanced by `ahead`. */
export const isAtMost = (a: Linear, b: Linear, ahead = 0n): boolean =>
  a.counter === b.counter && a.factor === b.factor && a.offset <= b.offset + b.factor * ahead;
