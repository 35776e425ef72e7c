// Numbers, ordinals, comparisons and logic.
import { bitsOf, isUnsigned, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { Check } from "../../../ir/definition.ts";
import { isIntLiteral, type Node } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { hasValue, isClosure, wants } from "../../../queries/lower/lowered.ts";
import { ordinalBounds, skipDistinct } from "../../../queries/types/structure.ts";
import { runtime } from "../callees.ts";
import { integer } from "../constants.ts";
import { convertValue } from "../conversions.ts";
import { brief, operands, read } from "../expressions.ts";
import { cast } from "../names.ts";
import { place } from "../places.ts";
import { cType } from "../types.ts";
import type { Writer } from "../writer.ts";
import { type Magic, type Magics, pointee, sameFor } from "./magic.ts";

const CHECKED = { "+": "Q_ADD", "-": "Q_SUB", "*": "Q_MUL" } as const;

const typed = (fn: Writer, type: Type, c: string): string => cast(cType(fn.out, type), `(${c})`);

/** `a operator b` in `type`, which overflows also where it leaves an enum or a range. */
function arithmetic(fn: Writer, n: Node, operator: keyof typeof CHECKED, type: Type, a: string, b: string): string {
  const { cx, types } = fn.out;
  const plain = types.plain(type);
  // Unchecked arithmetic wraps around, which C promises only of unsigned numbers.
  if (isUnsigned(plain) || !wants(n, Check.Overflow)) return typed(fn, type, `(NU)${a}${operator}${b}`);
  const bounded = skipDistinct(cx, skipModifiers(type));
  const narrow = bounded.kind === TypeKind.Range || plain.kind === TypeKind.Enum || plain.kind === TypeKind.Bool;
  // Unoptimised, one comparison is a third of the work for the C compiler that its built-in check is.
  if (
    !narrow &&
    operator !== "*" &&
    bitsOf(plain) === 64 &&
    /^\d{1,9}(LL)?$/.test(b) &&
    fn.out.settings.opt === "none"
  ) {
    const value = `(NI)${brief(fn, plain.canon, a)}`;
    const overflows = operator === "+" ? `${value}>INT64_MAX-${b}` : `${value}<INT64_MIN+${b}`;
    fn.raiseIf(overflows, "raiseOverflow");
    const sum = typed(fn, type, `${value}${operator}${b}`);
    return hasValue(n) ? fn.temp(type, sum) : sum;
  }
  const result = fn.temp(narrow ? Types.int : plain.canon);
  fn.failing((label) => `${CHECKED[operator]}(${a},${b},${result},${label})`, `${runtime(fn.out, "raiseOverflow")}()`);
  if (!narrow) return result;
  const [low, high] = ordinalBounds(cx, bounded);
  fn.raiseIf(`${result}<${integer(low)}||${result}>${integer(high)}`, "raiseOverflow");
  return typed(fn, type, result);
}

const signed =
  (operator: keyof typeof CHECKED): Magic =>
  (fn, n, args) => {
    const [a, b] = operands(fn, args);
    return arithmetic(fn, n, operator, n.type!, a, b);
  };

const step =
  (operator: "+" | "-"): Magic =>
  (fn, n, [variable, amount]) => {
    const target = pointee(variable);
    const destination = place(fn, target, true);
    fn.act(
      `${destination}=${arithmetic(fn, n, operator, target.type!, destination, amount ? read(fn, amount) : "1")};`,
    );
    return "";
  };

const division =
  (operator: "/" | "%"): Magic =>
  (fn, n, args) => {
    let [a, b] = operands(fn, args);
    const type = fn.out.types.plain(n.type!);
    const divisor = isIntLiteral(args[1]) ? args[1].int : undefined;
    if (wants(n, Check.Overflow) && (divisor === undefined || divisor === 0n || divisor === -1n)) {
      [a, b] = [brief(fn, type, a), brief(fn, type, b)];
      fn.raiseIf(`${b}==0`, "raiseDivByZero");
      if (operator === "%" && !isUnsigned(type)) return typed(fn, type, `${b}==-1?0:${a}%${b}`);
      if (!isUnsigned(type))
        fn.raiseIf(`${b}==-1&&${a}==${integer(ordinalBounds(fn.out.cx, type)[0])}`, "raiseOverflow");
    }
    return typed(fn, type, `${a}${operator}${b}`);
  };

const binary =
  (shape: (a: string, b: string, bits: number) => string): Magic =>
  (fn, n, args) => {
    const [a, b] = operands(fn, args);
    return typed(fn, n.type!, shape(a, b, bitsOf(fn.out.types.plain(n.type!))));
  };

const comparison =
  (operator: string): Magic =>
  (fn, _, args) =>
    `(${operands(fn, args).join(operator)})`;

const floating =
  (operator: string): Magic =>
  (fn, n, args) => {
    const value = `(${operands(fn, args).join(operator)})`;
    if (!wants(n, Check.Nan | Check.Inf)) return value;
    const result = fn.temp(n.type!, value);
    if (wants(n, Check.Nan)) fn.raiseIf(`${result}!=${result}`, "raiseFloatInvalidOp");
    if (wants(n, Check.Inf)) fn.raiseIf(`__builtin_isinf(${result})`, "raiseFloatOverflow", result);
    return result;
  };

const extreme =
  (operator: string): Magic =>
  (fn, n, args) => {
    const [a, b] = operands(fn, args).map((value) => brief(fn, n.type!, value));
    return `(${a}${operator}${b}?${a}:${b})`;
  };

const shortCircuit =
  (operator: "&&" | "||"): Magic =>
  (fn, _, [left, right]) => {
    const a = read(fn, left);
    const [saved, opening] = [fn.reserve(), fn.reserve()];
    const b = read(fn, right);
    if (!fn.hasCodeAfter(opening)) return `(${a}${operator}${b})`;
    const result = fn.temp(Types.bool, a, saved);
    opening.text = `if(${operator === "||" ? "!" : ""}${result}){`;
    fn.join(`${result}=${b};}`);
    return result;
  };

function negate(fn: Writer, n: Node, value: string): string {
  return arithmetic(fn, n, "-", fn.out.types.plain(n.type!), "0", value);
}

const samePointer: Magic = (fn, _, args) => {
  const values = operands(fn, args);
  const closures = args.map((arg) => isClosure(fn.out.types.plain(arg.type!)));
  const part = (i: number, field: string): string =>
    closures[i] ? `${values[i]}.${field}` : field === "ClP_0" ? `(void*)${values[i]}` : "0";
  const same = (field: string): string => `${part(0, field)}==${part(1, field)}`;
  return closures.includes(true) ? `(${same("ClP_0")}&&${same("ClE_0")})` : `(${same("ClP_0")})`;
};

export const ARITHMETIC: Magics = {
  ...sameFor("AddI Succ AddU", signed("+")),
  ...sameFor("SubI Pred SubU", signed("-")),
  ...sameFor("MulI MulU", signed("*")),
  ...sameFor("DivI DivU", division("/")),
  ...sameFor("ModI ModU", division("%")),
  Inc: step("+"),
  Dec: step("-"),
  ShlI: binary((a, b) => `(NU)${a}<<(${b}&63)`),
  ShrI: binary((a, b, bits) => `(NU)(NU${bits})${a}>>(${b}&63)`),
  AshrI: binary((a, b) => `(NI)${a}>>(${b}&63)`),
  BitandI: binary((a, b) => `${a}&${b}`),
  BitorI: binary((a, b) => `${a}|${b}`),
  BitxorI: binary((a, b) => `${a}^${b}`),
  BitnotI: (fn, n, [value]) => typed(fn, n.type!, `~${read(fn, value)}`),
  MinI: extreme("<="),
  MaxI: extreme(">="),
  ...sameFor("UnaryMinusI UnaryMinusI64", (fn, n, [value]) => negate(fn, n, read(fn, value))),
  ...sameFor("UnaryPlusI UnaryPlusF64", (fn, _, [value]) => read(fn, value)),
  AbsI: (fn, n, [operand]) => {
    const value = brief(fn, n.type!, read(fn, operand));
    return `(${value}>0?${value}:${negate(fn, n, value)})`;
  },
  AddF64: floating("+"),
  SubF64: floating("-"),
  MulF64: floating("*"),
  DivF64: floating("/ "),
  UnaryMinusF64: (fn, _, [value]) => `(-${read(fn, value)})`,
  ...sameFor("EqI EqF64 EqEnum EqCh EqB", comparison("==")),
  ...sameFor("LeI LeU LeF64 LeEnum LeCh LeB LePtr", comparison("<=")),
  ...sameFor("LtI LtU LtF64 LtEnum LtCh LtB LtPtr", comparison("<")),
  ...sameFor("EqRef EqProc", samePointer),
  Xor: comparison("!="),
  Not: (fn, _, [value]) => `(!${read(fn, value)})`,
  And: shortCircuit("&&"),
  Or: shortCircuit("||"),
  Ord: (fn, n, [value]) => typed(fn, n.type!, read(fn, value)),
  Chr: (fn, n, [value]) => convertValue(fn, n, read(fn, value), value.type!, n.type!),
  IsNil: (fn, _, [value]) => `(!${read(fn, value)}${isClosure(fn.out.types.plain(value.type!)) ? ".ClP_0" : ""})`,
};
