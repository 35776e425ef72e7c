// Prints the operations on values. None of them checks anything: lowering has put the checks before.
import { isSigned } from "../../../ir/builtin-types.ts";
import type { BinaryOperator, Value } from "../../../ir/lowered/values.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { widthOf } from "../../types/widths.ts";
import { Form } from "../forms.ts";
import type { Library } from "../linker.ts";
import { reinterpreted } from "./casts.ts";
import { converted, wrap, wrapWord } from "./conversions.ts";
import { isStringLiteral, ordinal, setMember, text, value } from "./values.ts";
import type { Js, Writer } from "./writer.ts";

type Unary = Extract<Value, { kind: "unary" }>;
type Binary = Extract<Value, { kind: "binary" }>;
type Printer = (w: Writer, operation: Binary) => Js;
type Helper = keyof Library;

export function unary(w: Writer, { operator, operand, type }: Unary): Js {
  if (operator === "length" && isStringLiteral(operand)) return `${operand.value.length}`;
  const code = value(w, operand);
  switch (operator) {
    case "negate":
      return w.call("negated", code);
    case "bitNot": {
      const base = w.base(type);
      if (widthOf(w.cx, base) < 64) return wrapWord(`~${code}`, widthOf(w.cx, base), isSigned(base));
      return w.call("bitXor", code, "-1", `${isSigned(base)}`);
    }
    case "not":
      return `(!${code})`;
    case "isNil":
      return `(${code}===null)`;
    case "isInfinite":
      return `(Math.abs(${code})===Infinity)`;
    case "length": {
      const form = w.form(w.base(operand.type));
      if (form === Form.Handle) return `${w.call("cText", code)}.length`;
      return form === Form.Seq || form === Form.Array ? `${code}.items.length` : `${code}.length`;
    }
    case "cardinality":
      return `${code}.members().length`;
    case "convert":
      return converted(w, code, operand.type, type);
    case "cast":
      return reinterpreted(w, code, operand.type, type);
    case "isFinished":
      return w.unavailable(EvaluationErrors.ClosureIterator());
    case "tagOf":
    case "offsetOf":
      return w.unavailable(EvaluationErrors.CannotEvaluate.notConstant());
  }
}

const infix =
  (symbol: string): Printer =>
  (w, { left, right }) =>
    `(${value(w, left)}${symbol}${value(w, right)})`;

const method =
  (name: string): Printer =>
  (w, { left, right }) =>
    `${value(w, left)}.${name}(${value(w, right)})`;

function floating(w: Writer, { left, right }: Binary, symbol: string): Js {
  return `(${value(w, left)} ${symbol} ${value(w, right)})`;
}

/** An operand of arithmetic on at most 32 bits. That of `inc` may be wider. */
function word(w: Writer, operand: Value): Js {
  if (operand.kind === "integer") return `(${BigInt.asIntN(32, operand.value)})`;
  return widthOf(w.cx, w.base(operand.type)) < 64 ? ordinal(w, operand) : w.call("lowWord", ordinal(w, operand));
}

/** An operation with one form for types of up to 32 bits, and a helper for those of 64. */
const bySize =
  (small: (a: Js, b: Js) => Js, large: Helper): Printer =>
  (w, { left, right, type }) => {
    const base = w.base(type);
    if (widthOf(w.cx, base) === 64) return w.call(large, ordinal(w, left), ordinal(w, right), `${isSigned(base)}`);
    return wrapWord(`(${small(word(w, left), word(w, right))})`, widthOf(w.cx, base), isSigned(base));
  };

/** Signed arithmetic is checked, so what comes here is lowering's own, on lengths and offsets. */
const arithmetic =
  (symbol: string, exact: Helper, wrapping: Printer): Printer =>
  (w, operation) => {
    const { left, right, type } = operation;
    if (w.form(type) === Form.Float) return floating(w, operation, symbol);
    return isSigned(w.base(type)) ? w.checked(exact, ordinal(w, left), ordinal(w, right)) : wrapping(w, operation);
  };

const extreme =
  (symbol: string): Printer =>
  (w, { left, right }) =>
    `(${value(w, left)}${symbol}${value(w, right)}?${value(w, left)}:${value(w, right)})`;

const isWordShift = (w: Writer, type: Type, count: Value): boolean =>
  widthOf(w.cx, type) < 64 && count.kind === "integer" && count.value >= 0n && count.value < 32n;

const shiftLeft: Printer = (w, { left, right, type }) => {
  const [a, count, base] = [value(w, left), value(w, right), w.base(type)];
  if (isWordShift(w, base, right)) return wrapWord(`(${a}<<${count})`, widthOf(w.cx, base), isSigned(base));
  return wrap(w, w.call("shiftLeft", a, count, `${isSigned(base)}`), base);
};

const shiftRight: Printer = (w, { left, right, type }) => {
  const [a, count, base] = [value(w, left), value(w, right), w.base(type)];
  if (isSigned(base))
    return wrap(w, w.call("shiftRight", wrap(w, a, base, widthOf(w.cx, base), false), count, "false"), base);
  return isWordShift(w, base, right) ? `(${a}>>>${count})` : w.call("shiftRight", a, count, "false");
};

function equal(w: Writer, { left, right }: Binary): Js {
  const type = w.base(left.type);
  const form = w.form(type);
  if (form === Form.Text) return `(${text(w, left)}===${text(w, right)})`;
  const [a, b] = [value(w, left), value(w, right)];
  if (form === Form.Set) return `${a}.equals(${b})`;
  if (form !== Form.Handle || type.kind === TypeKind.Ref || left.kind === "zero" || right.kind === "zero")
    return `(${a}===${b})`;
  if (type.kind === TypeKind.CString) return w.call("sameCString", a, b);
  return w.call(type.kind === TypeKind.Proc ? "sameClosure" : "samePointer", a, b);
}

const ordering =
  (symbol: string): Printer =>
  (w, { left, right }) => {
    const form = w.form(w.base(left.type));
    const key = (side: Value): Js =>
      form === Form.Text
        ? text(w, side)
        : form === Form.Handle
          ? w.call("addressNumber", value(w, side))
          : value(w, side);
    return `(${key(left)}${symbol}${key(right)})`;
  };

const BINARY: Record<BinaryOperator, Printer> = {
  add: arithmetic(
    "+",
    "add",
    bySize((a, b) => `${a}+${b}`, "addUnsigned"),
  ),
  subtract: arithmetic(
    "-",
    "subtract",
    bySize((a, b) => `${a}-${b}`, "subtractUnsigned"),
  ),
  multiply: arithmetic(
    "*",
    "multiply",
    bySize((a, b) => `Math.imul(${a},${b})`, "multiplyUnsigned"),
  ),
  divide: (w, operation) =>
    w.form(operation.type) === Form.Float
      ? floating(w, operation, "/")
      : w.call("divide", value(w, operation.left), value(w, operation.right)),
  modulo: (w, { left, right }) => w.call("remainder", value(w, left), value(w, right)),
  min: extreme("<="),
  max: extreme(">="),
  shiftLeft,
  shiftRight,
  shiftRightSigned: (w, { left, right, type }) =>
    w.call("shiftRight", value(w, left), value(w, right), `${isSigned(w.base(type))}`),
  bitAnd: bySize((a, b) => `${a}&${b}`, "bitAnd"),
  bitOr: bySize((a, b) => `${a}|${b}`, "bitOr"),
  bitXor: bySize((a, b) => `${a}^${b}`, "bitXor"),
  equal,
  notEqual: (w, operation) => `(!${equal(w, operation)})`,
  less: ordering("<"),
  lessOrEqual: ordering("<="),
  and: infix("&&"),
  or: infix("||"),
  contains: (w, { left, right }) => `${value(w, left)}.has(${setMember(w, right, left.type)})`,
  union: method("union"),
  intersection: method("intersection"),
  difference: method("difference"),
  symmetricDifference: method("symmetricDifference"),
  isSubset: method("within"),
};

export const binary = (w: Writer, operation: Binary): Js => BINARY[operation.operator](w, operation);
