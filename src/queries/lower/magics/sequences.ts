// Sequences, arrays and open arrays.
import { isOpenArray, Types } from "../../../ir/builtin-types.ts";
import { fieldsOf } from "../../../ir/layout.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { ordinalBounds } from "../../types/structure.ts";
import type { Builder } from "../translate/builder.ts";
import { constructSequence } from "../translate/constructors.ts";
import { isConstant, read } from "../translate/expressions.ts";
import { inOrder, placeThen } from "../translate/order.ts";
import { take } from "../translate/ownership.ts";
import { containerOf, lengthOf, viewOf } from "../translate/places.ts";
import { binary, fieldOf, integerValue } from "../translate/values.ts";
import { type MagicRule, type MagicRules, modifying, pointee, producing, sharing } from "./magic.ts";

/** A constant array with more elements than this is copied as a whole. */
const FEW = 8;

function lengthOfOperand(fn: Builder, n: Node): Value {
  const container = containerOf(fn, n);
  // The length of a `cstring` is counted, which is worth doing once.
  if (fn.types.plain(container.type).kind === TypeKind.CString)
    return fn.temp(Types.int, lengthOf(fn, fn.brief(container)));
  return lengthOf(fn, container);
}

const renew: MagicRule = (fn, _, [variable, length]) => {
  const [target, count] = placeThen(fn, pointee(variable), () => fn.stable(read(fn, length)));
  fn.perform("setLength", target, integerValue(0n));
  fn.perform("setLength", target, count);
};

const fromArray: MagicRule = (fn, n, [array]) => {
  if (array.kind === NodeKind.Bracket && (array.kids.length <= FEW || !isConstant(fn.types, array)))
    return constructSequence(fn, array.kids, n.type!);
  return fn.produce("sequenceFromArray", n.type!, [take(fn, array)]);
};

const bound =
  (which: 0 | 1): MagicRule =>
  (fn, n, [container]) => {
    const type = fn.types.plain(container.type!);
    const isDynamic = isOpenArray(type) || [TypeKind.String, TypeKind.CString, TypeKind.Seq].includes(type.kind);
    if (!isDynamic) return integerValue(ordinalBounds(fn.types.cx, container.type!)[which], n.type);
    const length = lengthOfOperand(fn, container);
    return which === 0 ? integerValue(0n) : binary("subtract", Types.int, length, integerValue(1n));
  };

const interval: MagicRule = (fn, n, bounds) => {
  const ends = inOrder(fn, bounds, (end) => take(fn, end));
  const [type, result] = [fn.types.plain(n.type!), fn.fresh(n.type!)];
  for (const [index, field] of fieldsOf(fn.types.layout(type).members).entries())
    fn.emit({ kind: "assign", target: fieldOf(result, type, field), value: ends[index] });
  return result;
};

export const SEQUENCES = {
  ...sharing(["LengthStr", "LengthSeq", "LengthOpenArray", "LengthArray"], (fn, _, [n]) => lengthOfOperand(fn, n)),
  Low: bound(0),
  High: bound(1),
  Slice: (fn, n) => viewOf(fn, n),
  DotDot: interval,
  ArrToSeq: fromArray,
  NewSeq: renew,
  SetLengthSeq: modifying("setLength"),
  NewSeqOfCap: producing("withCapacity"),
  AppendSeqElem: modifying("append", (fn, element) => take(fn, element)),
} satisfies MagicRules;
