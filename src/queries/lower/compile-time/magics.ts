// What lowering does for each magic at compile time: the same as at run time, but for these.
import { hasParts } from "../../../ir/lowered/types.ts";
import { each, type MagicTable } from "../../../ir/magics.ts";
import { TypeKind } from "../../../ir/type.ts";
import { type MagicRule, modifying, pointee } from "../magics/magic.ts";
import { MAGIC_RULES } from "../magics/table.ts";
import { calleeOf, emitCall } from "../translate/calls.ts";
import { placeThen } from "../translate/order.ts";
import { take } from "../translate/ownership.ts";
import { place, viewOf } from "../translate/places.ts";
import { intrinsic } from "./intrinsics.ts";

/** The evaluator has no bits to copy, so a temporary would be a copy of all that the value holds. */
const swap: MagicRule = (fn, n, args) => {
  const [first, second] = args.map(pointee);
  const type = fn.types.plain(first.type!);
  if (!hasParts(type) && ![TypeKind.String, TypeKind.Seq, TypeKind.Set].includes(type.kind))
    return MAGIC_RULES.Swap!(fn, n, args);
  const places = placeThen(fn, first, () => place(fn, second, "write"));
  emitCall(fn, calleeOf(fn, intrinsic("exchange", n)), places);
  for (const each of places) fn.wrote(each);
};

const RULES: MagicTable<MagicRule> = {
  ...MAGIC_RULES,
  // These need the run-time library. Their own bodies run instead, where they have any.
  ...each(["Repr", "GetTypeInfo", "GetTypeInfoV2", "OffsetOf", "Spawn", "Parallel"], undefined),
  // The library's bodies for these work on raw memory.
  SetLengthSeqUninit: modifying("setLength"),
  OpenArrayToSeq: (fn, n, [items]) => fn.produce("sequenceFromArray", n.type!, [viewOf(fn, items)]),
  EnsureMove: (fn, _, [value]) => take(fn, value),
  Swap: swap,
};

/** A failure is reported at the magic's own call. */
const placed =
  (rule: MagicRule): MagicRule =>
  (fn, n, args) =>
    fn.lines.within(n, () => rule(fn, n, args));

export const COMPILE_TIME_MAGICS = Object.fromEntries(
  Object.entries(RULES).map(([magic, rule]) => [magic, rule && placed(rule)]),
) as MagicTable<MagicRule>;
