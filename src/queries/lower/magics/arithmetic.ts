// Numbers, ordinals, comparisons and logic.
import { isInteger, isUnsigned, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { Check } from "../../../ir/definition.ts";
import type { Code } from "../../../ir/lowered/statements.ts";
import type { BinaryOperator, Value } from "../../../ir/lowered/values.ts";
import type { Node } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ordinalBounds, skipDistinct } from "../../types/structure.ts";
import { wants } from "../simplify/tree.ts";
import type { Builder } from "../translate/builder.ts";
import { convertValue } from "../translate/conversions.ts";
import { read } from "../translate/expressions.ts";
import { operands, placeThen } from "../translate/order.ts";
import { anyOf, binary, integerValue, isBrief, negation, test, unary } from "../translate/values.ts";
import { type MagicRule, type MagicRules, operation, pointee, sharing, unaryOperation } from "./magic.ts";

type Operator = "add" | "subtract" | "multiply";

const HOLDERS = [Types.int, Types.int64, Types.uint64];

/** The cheapest integer type that has every value of `bounded`. */
function holderOf({ types: { cx } }: Builder, bounded: Type): Type {
  const [low, high] = ordinalBounds(cx, bounded);
  return HOLDERS.find((type) => ordinalBounds(cx, type)[0] <= low && high <= ordinalBounds(cx, type)[1])!;
}

/** `left operator right` in `type`, which overflows exactly where the true result is no value of that type. */
function arithmetic(
  fn: Builder,
  n: Node,
  operator: Operator,
  type: Type,
  left: Value,
  right: Value,
  into?: Value,
): Value {
  const { types } = fn;
  const plain = types.plain(type);
  const bounded = skipDistinct(types.cx, skipModifiers(type));
  if (isUnsigned(bounded) || !wants(n, Check.Overflow)) return binary(operator, type, left, right);
  const isNarrow = bounded.kind === TypeKind.Range || !isInteger(plain);
  const wide = isNarrow ? holderOf(fn, bounded) : plain;
  const target = isNarrow ? fn.temp(wide) : (into ?? fn.temp(plain.canon));
  fn.check({ kind: "checkedArithmetic", operator, target, left: fn.brief(left), right });
  fn.wrote(target);
  if (!isNarrow) return target;
  const [least, greatest] = ordinalBounds(types.cx, wide);
  const [low, high] = ordinalBounds(types.cx, bounded);
  const below = low > least ? [test("less", target, integerValue(low, wide))] : [];
  const above = high < greatest ? [test("less", integerValue(high, wide), target)] : [];
  fn.raiseIf(anyOf([...below, ...above]), "overflow");
  return unary("convert", type, target);
}

const checked =
  (operator: Operator): MagicRule =>
  (fn, n, args) => {
    const [left, right = integerValue(1n)] = operands(fn, args);
    return arithmetic(fn, n, operator, n.type!, left, right);
  };

const step =
  (operator: Operator): MagicRule =>
  (fn, n, [variable, amount]) => {
    const named = pointee(variable);
    const [target, by] = placeThen(fn, named, () => (amount ? read(fn, amount) : integerValue(1n)));
    const value = arithmetic(fn, n, operator, named.type!, target, by, isBrief(target) ? target : undefined);
    if (value !== target) fn.assign(target, value);
  };

const division =
  (operator: "divide" | "modulo"): MagicRule =>
  (fn, n, args) => {
    let [a, b] = operands(fn, args);
    const type = fn.types.plain(n.type!);
    const isHarmless = b.kind === "integer" && b.value !== 0n && b.value !== -1n;
    if (!wants(n, Check.Overflow) || isHarmless) return binary(operator, type, a, b);
    [a, b] = [fn.brief(a), fn.brief(b)];
    fn.raiseIf(test("equal", b, integerValue(0n, type)), "divisionByZero");
    const value = binary(operator, type, a, b);
    if (isUnsigned(type)) return value;
    const isByMinusOne = test("equal", b, integerValue(-1n, type));
    if (operator === "divide") {
      const isLeast = test("equal", a, integerValue(ordinalBounds(fn.types.cx, type)[0], type));
      fn.raiseIf(test("and", isByMinusOne, isLeast), "overflow");
      return value;
    }
    // The remainder of the least number by -1 is 0, but processors trap on it.
    const remainder = fn.temp(type, integerValue(0n, type));
    fn.when(negation(isByMinusOne), () => fn.assign(remainder, value));
    return remainder;
  };

const floating =
  (operator: BinaryOperator): MagicRule =>
  (fn, n, args) => {
    const [left, right] = operands(fn, args);
    const value = binary(operator, n.type!, left, right);
    if (!wants(n, Check.Nan | Check.Inf)) return value;
    const result = fn.temp(n.type!, value);
    if (wants(n, Check.Nan)) fn.raiseIf(test("notEqual", result, result), "floatInvalid");
    if (wants(n, Check.Inf)) fn.raiseIf(unary("isInfinite", Types.bool, result), "floatOverflow", result);
    return result;
  };

const extreme =
  (operator: "min" | "max"): MagicRule =>
  (fn, n, args) => {
    const [a, b] = operands(fn, args).map((value) => fn.brief(value));
    return binary(operator, n.type!, a, b);
  };

const shortCircuit =
  (operator: "and" | "or"): MagicRule =>
  (fn, _, [left, right]) => {
    const first = read(fn, left);
    let second = first;
    const code = fn.branch(() => (second = read(fn, right)));
    if (code.length === 0) return test(operator, first, second);
    const result = fn.isTemporary(first) ? first : fn.temp(Types.bool, first);
    const then: Code = [...code, { kind: "assign", target: result, value: second }];
    fn.emit({ kind: "if", condition: operator === "or" ? negation(result) : result, then, otherwise: [] });
    fn.join();
    return result;
  };

function negate(fn: Builder, n: Node, value: Value): Value {
  const type = fn.types.plain(n.type!);
  return arithmetic(fn, n, "subtract", type, integerValue(0n, type), value);
}

const absolute: MagicRule = (fn, n, [operand]) => {
  const value = fn.temp(fn.types.plain(n.type!), read(fn, operand));
  fn.when(test("less", value, integerValue(0n, value.type)), () => fn.assign(value, negate(fn, n, value)));
  return value;
};

export const ARITHMETIC = {
  ...sharing(["AddI", "Succ", "AddU"], checked("add")),
  ...sharing(["SubI", "Pred", "SubU"], checked("subtract")),
  ...sharing(["MulI", "MulU"], checked("multiply")),
  ...sharing(["DivI", "DivU"], division("divide")),
  ...sharing(["ModI", "ModU"], division("modulo")),
  Inc: step("add"),
  Dec: step("subtract"),
  ShlI: operation("shiftLeft"),
  ShrI: operation("shiftRight"),
  AshrI: operation("shiftRightSigned"),
  BitandI: operation("bitAnd"),
  BitorI: operation("bitOr"),
  BitxorI: operation("bitXor"),
  BitnotI: unaryOperation("bitNot"),
  MinI: extreme("min"),
  MaxI: extreme("max"),
  ...sharing(["UnaryMinusI", "UnaryMinusI64"], (fn, n, [value]) => negate(fn, n, read(fn, value))),
  ...sharing(["UnaryPlusI", "UnaryPlusF64"], (fn, _, [value]) => read(fn, value)),
  AbsI: absolute,
  AddF64: floating("add"),
  SubF64: floating("subtract"),
  MulF64: floating("multiply"),
  DivF64: floating("divide"),
  UnaryMinusF64: unaryOperation("negate"),
  ...sharing(["EqI", "EqF64", "EqEnum", "EqCh", "EqB", "EqRef", "EqProc"], operation("equal")),
  ...sharing(["LeI", "LeU", "LeF64", "LeEnum", "LeCh", "LeB", "LePtr"], operation("lessOrEqual")),
  ...sharing(["LtI", "LtU", "LtF64", "LtEnum", "LtCh", "LtB", "LtPtr"], operation("less")),
  Xor: operation("notEqual"),
  Not: (fn, _, [value]) => negation(read(fn, value)),
  And: shortCircuit("and"),
  Or: shortCircuit("or"),
  Ord: unaryOperation("convert"),
  Chr: (fn, n, [value]) => convertValue(fn, n, read(fn, value), n.type!),
  IsNil: unaryOperation("isNil"),
} satisfies MagicRules;
