// Sets.
import { Types } from "../../../ir/builtin-types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { isLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { setSize } from "../conventions.ts";
import type { Builder } from "../translate/builder.ts";
import { constantOf, isConstant, read } from "../translate/expressions.ts";
import { operands } from "../translate/order.ts";
import { labelRanges } from "../translate/statements.ts";
import { inRanges, negation, test } from "../translate/values.ts";
import { type MagicRule, type MagicRules, modifying, operation, unaryOperation } from "./magic.ts";

/** Up to this many elements or ranges, membership is tested by comparing. */
const FEW = 4;

export function constructSet(fn: Builder, n: Node): Value {
  const { types } = fn;
  const varying = n.kids.filter((kid) => !isConstant(types, kid));
  if (varying.length === 0) return constantOf(fn, n);
  const set = fn.temp(n.type!, constantOf(fn, n.copy(n.kids.filter((kid) => isConstant(types, kid)))));
  for (const kid of varying) {
    if (kid.kind !== NodeKind.Range) fn.perform("include", set, fn.brief(read(fn, kid)));
    else {
      const [first, last] = operands(fn, kid.kids);
      fn.count(first, fn.temp(Types.int, last), (element) => fn.perform("include", set, element));
    }
  }
  return set;
}

const contains: MagicRule = (fn, _, [operand, element]) => {
  const { types } = fn;
  const set = operand.sym?.kind === SymKind.Const ? operand.sym.value! : operand;
  if (set.kind === NodeKind.Curly && set.kids.length <= FEW && isConstant(types, set)) {
    // Whatever lies outside the set's own range is simply not in it.
    const original = element.operand;
    const isNarrowed =
      element.kind === NodeKind.Conv &&
      !isLiteral(original) &&
      types.plain(original.type!).kind === types.plain(element.type!).kind;
    return inRanges(fn.brief(read(fn, isNarrowed ? original : element)), labelRanges(set));
  }
  const isWord = set.kind === NodeKind.Curly && setSize(types, types.plain(operand.type!)) <= 8;
  const [members, value] = operands(fn, [isWord ? set.withType(operand.type) : operand, element]);
  return test("contains", members, fn.brief(value));
};

const isProperSubset: MagicRule = (fn, _, args) => {
  const [a, b] = operands(fn, args).map((value) => fn.brief(value));
  return test("and", test("isSubset", a, b), negation(test("equal", a, b)));
};

const readOnce = (fn: Builder, element: Node): Value => fn.brief(read(fn, element));

export const SETS = {
  InSet: contains,
  Incl: modifying("include", readOnce),
  Excl: modifying("exclude", readOnce),
  PlusSet: operation("union"),
  MulSet: operation("intersection"),
  MinusSet: operation("difference"),
  XorSet: operation("symmetricDifference"),
  EqSet: operation("equal"),
  LeSet: operation("isSubset"),
  LtSet: isProperSubset,
  Card: unaryOperation("cardinality"),
} satisfies MagicRules;
