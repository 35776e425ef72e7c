// The magics on numbers, ordinals and truth values.
import { isInteger, isSigned, isUnsigned, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { each, type MagicTable } from "../../../ir/magics.ts";
import type { Node, Pos } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ordinalBounds, skipDistinct } from "../../types/structure.ts";
import { widthOf } from "../../types/widths.ts";
import { Form } from "../forms.ts";
import type { Library } from "../linker.ts";
import { values } from "./calls.ts";
import { convert, wrap, wrapWord } from "./conversions.ts";
import { ordinal, value } from "./expressions.ts";
import { exact } from "./fast-paths.ts";
import type { MagicTranslator } from "./magics.ts";
import { ordinalText } from "./ordinals.ts";
import { operandPlace } from "./places.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

type Helper = keyof Library;

const operator =
  (symbol: string): MagicTranslator =>
  (w, args) =>
    `(${values(w, args).join(symbol)})`;

const identity: MagicTranslator = (w, [operand]) => value(w, operand);

/** Fails if the result of exact 64-bit arithmetic does not fit a narrower type. */
function narrowed(w: Writer, code: Js, type: Type, pos: Pos): Js {
  if (isInteger(type) && widthOf(w.cx, type) === 64) return code;
  return w.checked(pos, "fitting", code, ...ordinalBounds(w.cx, type).map(intLiteral));
}

const signed =
  (helper: Helper, ...first: Js[]): MagicTranslator =>
  (w, args, { pos, type }) =>
    narrowed(w, w.checked(pos, helper, ...first, ...values(w, args)), w.base(type), pos);

const exactly =
  (helper: "add" | "subtract" | "multiply"): MagicTranslator =>
  (w, args, { pos, type }) => {
    const [a, b] = values(w, args);
    return narrowed(w, exact(w, pos, helper, a, b), w.base(type), pos);
  };

/** An operation with one form for types of up to 32 bits, and a helper for those of 64. */
const bySize =
  (small: (a: Js, b: Js) => Js, large: Helper): MagicTranslator =>
  (w, args, call) => {
    const type = w.base(call.type);
    const [a, b] = values(w, args);
    return widthOf(w.cx, type) === 64
      ? w.call(large, a, b, `${isSigned(type)}`)
      : wrapWord(`(${small(a, b)})`, widthOf(w.cx, type), isSigned(type));
  };

const quotient =
  (helper: Helper): MagicTranslator =>
  (w, args, { pos }) =>
    w.checked(pos, helper, ...values(w, args));

const float =
  (symbol: string): MagicTranslator =>
  (w, args, { type }) =>
    `${w.base(type).kind === TypeKind.Float32 ? "Math.fround" : ""}(${values(w, args).join(` ${symbol} `)})`;

const extreme =
  (symbol: string): MagicTranslator =>
  (w, args) => {
    const [a, b] = values(w, args).map((code) => w.hold(code));
    return `(${a}${symbol}${b}?${a}:${b})`;
  };

/** The right operand runs only if the left one does not decide. */
const shortCircuit =
  (symbol: "&&" | "||"): MagicTranslator =>
  (w, [left, right]) => {
    const first = value(w, left);
    const second = w.aside(() => value(w, right));
    if (second.lines.length === 0) return `(${first}${symbol}${second.code})`;
    const result = w.local();
    w.line(`if(${symbol === "||" ? "!" : ""}(${result}=${first})){`);
    w.append(second.lines);
    w.line(`${result}=${second.code};}`);
    return result;
  };

/** `start` moved by `distance` within `declared`: unsigned integers wrap around, and all else is checked. */
function stepped(w: Writer, start: Js, distance: Js, forwards: boolean, declared: Type, pos: Pos): Js {
  const type = skipDistinct(w.cx, skipModifiers(declared));
  const base = w.base(type);
  const from = w.form(base) === Form.Bool ? `(+${start})` : start;
  const [helper, unsignedHelper] = forwards
    ? (["add", "addUnsigned"] as const)
    : (["subtract", "subtractUnsigned"] as const);
  if (isUnsigned(base) && type.kind !== TypeKind.Range) {
    const moved = w.call(unsignedHelper, from, distance);
    return widthOf(w.cx, base) === 64 ? moved : wrap(w, moved, base);
  }
  const isWide = isUnsigned(base) && widthOf(w.cx, base) === 64;
  const sum = isWide ? w.call(unsignedHelper, from, distance) : exact(w, pos, helper, from, distance);
  const moved = narrowed(w, sum, type, pos);
  return w.form(base) === Form.Bool ? `(${moved}!==0)` : moved;
}

const distanceOf = (w: Writer, n: Node | undefined): Js => (n ? ordinal(w, n) : "1");

const neighbour =
  (forwards: boolean): MagicTranslator =>
  (w, [start, distance], { type, pos }) => {
    const [from, by] = w.operands([(): Js => value(w, start), (): Js => distanceOf(w, distance)]);
    return stepped(w, from, by, forwards, type!, pos);
  };

const increment =
  (forwards: boolean): MagicTranslator =>
  (w, [target, distance], { pos }) => {
    const { place, type } = operandPlace(w, target);
    const by = w.hold(distanceOf(w, distance));
    return place.write(stepped(w, place.read, by, forwards, type, pos));
  };

const isWordShift = (w: Writer, type: Type, count: Js): boolean => widthOf(w.cx, type) < 64 && /^[12]?\d$/.test(count);

const shiftLeft: MagicTranslator = (w, args, call) => {
  const type = w.base(call.type);
  const [a, count] = values(w, args);
  if (isWordShift(w, type, count)) return wrapWord(`(${a}<<${count})`, widthOf(w.cx, type), isSigned(type));
  return wrap(w, w.call("shiftLeft", a, count, `${isSigned(type)}`), type);
};

const shiftRight: MagicTranslator = (w, args, call) => {
  const type = w.base(call.type);
  const [a, count] = values(w, args);
  if (isSigned(type))
    return wrap(w, w.call("shiftRight", wrap(w, a, type, widthOf(w.cx, type), false), count, "false"), type);
  return isWordShift(w, type, count) ? `(${a}>>>${count})` : w.call("shiftRight", a, count, "false");
};

const complement: MagicTranslator = (w, [operand], call) => {
  const type = w.base(call.type);
  if (widthOf(w.cx, type) < 64) return wrapWord(`~${value(w, operand)}`, widthOf(w.cx, type), isSigned(type));
  return w.call("bitXor", value(w, operand), "-1", `${isSigned(type)}`);
};

/** `ord` keeps the bits that an `int` has. */
const position: MagicTranslator = (w, [operand]) => {
  const [[low, high], [least, greatest]] = [w.base(operand.type), Types.int].map((type) => ordinalBounds(w.cx, type));
  return least <= low && high <= greatest ? ordinal(w, operand) : wrap(w, value(w, operand), Types.int);
};

const text: MagicTranslator = (w, [operand]) => ordinalText(w, value(w, operand), operand.type!);
const converted: MagicTranslator = (w, [operand], { type, pos }) =>
  convert(w, value(w, operand), operand.type!, type!, pos);

export const ARITHMETIC_MAGICS = {
  ...each(["EqI", "EqF64", "EqB", "EqCh", "EqEnum"], operator("===")),
  ...each(["LeI", "LeU", "LeF64", "LeB", "LeCh", "LeEnum"], operator("<=")),
  ...each(["LtI", "LtU", "LtF64", "LtB", "LtCh", "LtEnum"], operator("<")),
  And: shortCircuit("&&"),
  Or: shortCircuit("||"),
  Xor: operator("!=="),
  Not: (w, [operand]) => `(!${value(w, operand)})`,

  AddI: exactly("add"),
  SubI: exactly("subtract"),
  MulI: exactly("multiply"),
  DivI: signed("divide"),
  ModI: quotient("remainder"),
  AbsI: signed("absolute"),
  UnaryMinusI: signed("subtract", "0"),
  UnaryMinusI64: signed("subtract", "0"),
  UnaryPlusI: identity,
  MinI: extreme("<="),
  MaxI: extreme(">="),
  AddU: bySize((a, b) => `${a}+${b}`, "addUnsigned"),
  SubU: bySize((a, b) => `${a}-${b}`, "subtractUnsigned"),
  MulU: bySize((a, b) => `Math.imul(${a},${b})`, "multiplyUnsigned"),
  DivU: quotient("divide"),
  ModU: quotient("remainder"),

  BitandI: bySize((a, b) => `${a}&${b}`, "bitAnd"),
  BitorI: bySize((a, b) => `${a}|${b}`, "bitOr"),
  BitxorI: bySize((a, b) => `${a}^${b}`, "bitXor"),
  BitnotI: complement,
  ShlI: shiftLeft,
  ShrI: shiftRight,
  AshrI: (w, args, { type }) => w.call("shiftRight", ...values(w, args), `${isSigned(w.base(type))}`),

  AddF64: float("+"),
  SubF64: float("-"),
  MulF64: float("*"),
  DivF64: float("/"),
  UnaryMinusF64: (w, [operand]) => w.call("negated", value(w, operand)),
  UnaryPlusF64: identity,

  Succ: neighbour(true),
  Pred: neighbour(false),
  Inc: increment(true),
  Dec: increment(false),
  Ord: position,
  Chr: converted,
  BoolToStr: text,
  CharToStr: text,
  EnumToStr: text,
} satisfies Partial<MagicTable<MagicTranslator>>;
