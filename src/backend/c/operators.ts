// Prints the operations on values, which have no effects.
import { isFloat, isOpenArray, isPointerTo, skipModifiers, Types } from "../../ir/builtin-types.ts";
import { isClosure, isReference } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { widthOf } from "../../queries/types/widths.ts";
import { runtime } from "./callees.ts";
import { completeTarget, needsCast } from "./cpp/dialect.ts";
import { cast } from "./names.ts";
import { cardinalityText, setEquality, setOperation } from "./sets.ts";
import { stringEquality } from "./strings.ts";
import { cType, isAggregate } from "./types.ts";
import { lengthText, lvalueOf, tagText, valueText, closureText } from "./values.ts";
import type { Writer } from "./writer.ts";

export type Binary = Extract<Value, { kind: "binary" }>;
type Unary = Extract<Value, { kind: "unary" }>;

const SIGNS = {
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/ ",
  modulo: "%",
  bitAnd: "&",
  bitOr: "|",
  bitXor: "^",
  notEqual: "!=",
  less: "<",
  lessOrEqual: "<=",
  and: "&&",
  or: "||",
} as const;

const typed = ({ out }: Writer, type: Type, c: string): string => cast(cType(out, type), `(${c})`);

/** A function of the unit that gives the bits of its argument as another type. Bytes that the source lacks are zero. */
function copyBits({ out }: Writer, value: string, source: Type, target: Type): string {
  const [from, to] = [cType(out, source), cType(out, target)];
  const name = out.literal(
    `${from} as ${to}`,
    (own) => `static inline ${to} ${own}(${from} a){${to} b;Q_BITS(b,a)return b;}`,
  );
  return `${name}(${value})`;
}

function conversionText(fn: Writer, operand: Value, target: Type): string {
  const { out } = fn;
  const [from, to] = [out.types.plain(operand.type), out.types.plain(target)];
  const [value, c] = [valueText(fn, operand), cType(out, target)];
  if (c === cType(out, operand.type)) return value;
  if (out.cpp) for (const type of [operand.type, target]) completeTarget(out, type);
  if (isReference(target)) return cast(c, value);
  if (from.kind === TypeKind.String && to.kind === TypeKind.CString) return `Q_CSTRING(${value})`;
  if (isClosure(to)) return closureText(out, value);
  if (isClosure(from)) return `${value}.ClP_0`;
  if (isAggregate(out, to) || isAggregate(out, from)) return copyBits(fn, value, from, to);
  return to.kind === TypeKind.Bool ? `(${value}!=0)` : cast(c, value);
}

function castText(fn: Writer, operand: Value, target: Type): string {
  const { out } = fn;
  const source = operand.type;
  const [from, to] = [source, target].map((type) => (isReference(type) ? Types.pointer : out.types.plain(type)));
  const [value, c] = [valueText(fn, operand), cType(out, target)];
  if (isAggregate(out, source) && c === cType(out, source)) return value;
  if (!isAggregate(out, target) && !isFloat(to)) {
    // C++ casts a pointer only to a number that holds it.
    const narrowed = (pointer: string): string => (out.cpp && !needsCast(out, target) ? cast("NU", pointer) : pointer);
    if (isClosure(from)) return cast(c, narrowed(`${value}.ClP_0`));
    if (isOpenArray(skipModifiers(source))) return cast(c, narrowed(`${value}.p`));
    if (!isAggregate(out, source) && !isFloat(from)) {
      const bits = out.cpp && from.kind !== TypeKind.Enum && needsCast(out, source) ? narrowed(value) : value;
      return cast(c, to.kind === TypeKind.Bool ? cast("NU8", bits) : bits);
    }
  }
  return copyBits(fn, value, source, target);
}

export function unaryText(fn: Writer, { operator, operand, type }: Unary): string {
  const text = (): string => valueText(fn, operand);
  switch (operator) {
    case "negate":
      return `(-${text()})`;
    case "bitNot":
      return typed(fn, type, `~${text()}`);
    case "not":
      return operand.kind === "unary" && operand.operator === "isNil"
        ? `(!!${pointerIn(fn, operand.operand)})`
        : `(!${text()})`;
    case "isNil":
      return `(!${pointerIn(fn, operand)})`;
    case "isInfinite":
      return `__builtin_isinf(${text()})`;
    case "length":
      return lengthText(fn, operand);
    case "cardinality":
      return cardinalityText(fn, operand);
    case "isFinished":
      return `(((NI*)${text()}.ClE_0)[1]<0)`;
    case "tagOf":
      return tagText(fn, operand);
    case "offsetOf":
      return cast("NI", lvalueOf(fn, operand).address);
    case "convert":
      return conversionText(fn, operand, type);
    case "cast":
      return castText(fn, operand, type);
  }
}

const holdsClosure = ({ out }: Writer, { type }: Value): boolean =>
  !isReference(type) && isClosure(out.types.plain(type));
const pointerIn = (fn: Writer, value: Value): string =>
  valueText(fn, value) + (holdsClosure(fn, value) ? ".ClP_0" : "");

function equalityText(fn: Writer, { left, right }: Binary): string {
  const { out } = fn;
  const type = isReference(left.type) ? Types.pointer : out.types.plain(left.type);
  if (type.kind === TypeKind.String) return stringEquality(fn, left, right);
  if (type.kind === TypeKind.Set) return setEquality(fn, left, right);
  const closures = [left, right].map((value) => holdsClosure(fn, value));
  if (closures.includes(true)) {
    const environments = [left, right].map((value, i) => (closures[i] ? `${valueText(fn, value)}.ClE_0` : "0"));
    return `(${pointerIn(fn, left)}==${pointerIn(fn, right)}&&${environments.join("==")})`;
  }
  const [a, b] = [valueText(fn, left), valueText(fn, right)];
  if (type.kind === TypeKind.CString) return `${runtime(out, "eqCstrings")}(${a},${b})`;
  return isPointerTo(type) ? `((void*)${a}==${b})` : `(${a}==${b})`;
}

/** A chain of one operator takes no parentheses, of which C compilers nest only so many. */
function chainText(fn: Writer, value: Binary, operator: "and" | "or"): string {
  const parts: string[] = [];
  let rest: Value = value;
  for (; rest.kind === "binary" && rest.operator === operator; rest = rest.left) parts.push(valueText(fn, rest.right));
  return `(${[valueText(fn, rest), ...parts.reverse()].join(SIGNS[operator])})`;
}

export function binaryText(fn: Writer, value: Binary): string {
  const { out } = fn;
  const { operator, left, right, type } = value;
  switch (operator) {
    case "and":
    case "or":
      return chainText(fn, value, operator);
    case "equal":
      return equalityText(fn, value);
    case "contains":
    case "isSubset":
    case "union":
    case "intersection":
    case "difference":
    case "symmetricDifference":
      return setOperation(fn, operator, left, right);
  }
  const [a, b] = [valueText(fn, left), valueText(fn, right)];
  switch (operator) {
    case "less":
    case "lessOrEqual":
    case "notEqual":
      if (out.types.plain(left.type).kind !== TypeKind.String) return `(${a}${SIGNS[operator]}${b})`;
      return `(${runtime(out, "cmpStrings")}(${a},${b})${SIGNS[operator]}0)`;
    case "min":
    case "max":
      return `(${a}${operator === "min" ? "<=" : ">="}${b}?${a}:${b})`;
    case "shiftLeft":
      return typed(fn, type, `(NU64)${a}<<(${b}&63)`);
    case "shiftRight":
      return typed(fn, type, `(NU64)(NU${widthOf(out.cx, out.types.plain(type))})${a}>>(${b}&63)`);
    case "shiftRightSigned":
      return typed(fn, type, `(NI64)${a}>>(${b}&63)`);
    default: {
      if (isFloat(out.types.plain(type))) return `(${a}${SIGNS[operator]}${b})`;
      // C promises only of unsigned numbers that they wrap around.
      const wraps = operator === "add" || operator === "subtract" || operator === "multiply";
      const isWide = widthOf(out.cx, out.types.plain(type)) > out.types.target.wordBits;
      return typed(fn, type, `${wraps ? (isWide ? "(NU64)" : "(NU)") : ""}${a}${SIGNS[operator]}${b}`);
    }
  }
}
