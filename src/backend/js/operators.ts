// Prints the operations on values. None of them checks anything: lowering has put the checks before.
import { isUnsigned } from "../../ir/builtin-types.ts";
import type { BinaryOperator, Ranges, Value } from "../../ir/lowered/values.ts";
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";
import { TypeKind } from "../../ir/type.ts";
import { bitsIn, wrapBig, wrapNumber } from "./conversions.ts";
import { Form, formOf } from "./forms.ts";
import { bare, type Js, loose, tight } from "./names.ts";
import { pair } from "./pointers.ts";
import { argument, big, expression, number, once, operand } from "./values.ts";
import type { Writer } from "./writer.ts";

type Binary = Extract<Value, { kind: "binary" }>;
type Printer = (w: Writer, operation: Binary) => Js;

/** What a closure iterator's instance holds once it has finished. The library reads it too. */
export const STATE = "HEX3Astate";

const infix =
  (symbol: string): Printer =>
  (w, { left, right }) =>
    loose(`${operand(w, left)}${symbol}${operand(w, right)}`);

/** How an integer operation is written for each size of type. */
interface Spelling {
  readonly symbol: string;
  /** For at most 32 bits, if the symbol does not serve. */
  readonly small?: (a: string, b: string) => Js;
  /** Whether the result of operands of the type is of the type, for a `BigInt` or for a signed number. */
  readonly isClosed?: boolean;
  /** For 64 bits without `BigInt`, where a float does as well. */
  readonly approximate?: (a: string, b: string) => Js;
}

function integer(w: Writer, { left, right, type }: Binary, { symbol, small, isClosed, approximate }: Spelling): Js {
  const { out } = w;
  const plain = out.types.plain(type);
  const numbers = (): [string, string] => [tight(number(w, left)), tight(number(w, right))];
  const isBig = formOf(out, plain) === Form.Big;
  if (bitsIn(out, plain) === 64 && !isBig && approximate && !isUnsigned(plain)) return approximate(...numbers());
  if (bitsIn(out, plain) === 64) {
    const exact = loose(`${tight(big(w, left))}${symbol}${tight(big(w, right))}`);
    return isClosed && isBig ? exact : wrapBig(out, exact, plain);
  }
  const result = small?.(...numbers()) ?? loose(numbers().join(symbol));
  const isExact = isClosed && "&|^>>".includes(symbol) && !(isUnsigned(plain) && bitsIn(out, plain) === 32);
  return isExact ? result : wrapNumber(out, result, plain);
}

const arithmetic =
  (spelling: Spelling): Printer =>
  (w, operation) => {
    const { kind } = w.out.types.plain(operation.type);
    if (formOf(w.out, operation.type) !== Form.Float) return integer(w, operation, spelling);
    const result = infix(spelling.symbol)(w, operation);
    return kind === TypeKind.Float32 ? `Math.fround(${bare(result)})` : result;
  };

/** JavaScript's own functions give times and sizes beyond 32 bits as an `int`, so a sum of those does not wrap around. */
const sum =
  (symbol: string): Printer =>
  (w, operation) => {
    const approximate = (a: string, b: string): Js => loose(`${a}${symbol}${b}`);
    if (w.out.types.plain(operation.type).kind !== TypeKind.Int)
      return arithmetic({ symbol, approximate })(w, operation);
    return approximate(tight(number(w, operation.left)), tight(number(w, operation.right)));
  };

const bitwise =
  (symbol: string, isClosed = true): Printer =>
  (w, operation) =>
    integer(w, operation, { symbol, isClosed });

const shiftRight: Printer = (w, operation) => {
  const { out } = w;
  const plain = out.types.plain(operation.type);
  const width = bitsIn(out, plain);
  if (width < 64) {
    const small = (a: string, b: string): Js => loose(`${width < 32 ? `(${a}&${2 ** width - 1})` : a}>>>${b}`);
    return integer(w, operation, { symbol: ">>>", small });
  }
  if (isUnsigned(plain)) return bitwise(">>")(w, operation);
  return wrapBig(out, `BigInt.asUintN(64,${bare(big(w, operation.left))})>>${tight(big(w, operation.right))}`, plain);
};

const extreme =
  (symbol: string): Printer =>
  (w, { left, right }) => {
    const [a, b] = [operand(w, left), operand(w, right)];
    return loose(`${a}${symbol}${b}?${a}:${b}`);
  };

const onSets =
  (routine: RuntimeRoutine): Printer =>
  (w, { left, right }) =>
    w.out.runtime(routine, argument(w, left), argument(w, right));

const isEmptyText = (value: Value): boolean => value.kind === "text" && value.value === "";

function equality(w: Writer, operation: Binary, symbol: "==" | "!="): Js {
  const { left, right } = operation;
  const holds = (test: Js): Js => (symbol === "==" ? test : loose(`!${tight(test)}`));
  switch (formOf(w.out, left.type)) {
    case Form.List:
      return isEmptyText(right)
        ? loose(`${operand(w, left)}.length${symbol}0`)
        : holds(onSets("eqStrings")(w, operation));
    case Form.Set:
      return holds(onSets("SetEq")(w, operation));
    case Form.Fat: {
      const [[a, i], [b, j]] = [pair(w, left), pair(w, right)];
      return right.kind === "zero" ? loose(`${a}${symbol}null`) : holds(loose(`${a}==${b}&&${i}==${j}`));
    }
    default:
      return infix(symbol)(w, operation);
  }
}

const ordering =
  (symbol: "<" | "<="): Printer =>
  (w, operation) => {
    const form = formOf(w.out, operation.left.type);
    if (form === Form.List) return loose(`${tight(onSets("cmpStrings")(w, operation))}${symbol}0`);
    if (form !== Form.Fat) return infix(symbol)(w, operation);
    const [left, right] = [pair(w, operation.left), pair(w, operation.right)];
    return symbol === "<"
      ? w.out.helper("isBefore", ...left, ...right)
      : loose(`!${w.out.helper("isBefore", ...right, ...left)}`);
  };

const BINARY: Readonly<Record<BinaryOperator, Printer>> = {
  add: sum("+"),
  subtract: sum("-"),
  multiply: arithmetic({
    symbol: "*",
    small: (a, b) => `Math.imul(${a},${b})`,
    approximate: (a, b) => loose(`${a}*${b}+0`),
  }),
  divide: arithmetic({ symbol: "/", isClosed: true, approximate: (a, b) => loose(`Math.trunc(${a}/${b})+0`) }),
  modulo: arithmetic({ symbol: "%", isClosed: true, approximate: (a, b) => loose(`${a}%${b}+0`) }),
  min: extreme("<="),
  max: extreme(">="),
  shiftLeft: bitwise("<<", false),
  shiftRight,
  shiftRightSigned: (w, operation) =>
    (isUnsigned(w.out.types.plain(operation.type)) ? shiftRight : bitwise(">>"))(w, operation),
  bitAnd: bitwise("&"),
  bitOr: bitwise("|"),
  bitXor: bitwise("^"),
  equal: (w, operation) => equality(w, operation, "=="),
  notEqual: (w, operation) => equality(w, operation, "!="),
  less: ordering("<"),
  lessOrEqual: ordering("<="),
  and: infix("&&"),
  or: infix("||"),
  contains: (w, { left, right }) => loose(`${operand(w, left)}[${bare(number(w, right))}]!==undefined`),
  union: onSets("SetPlus"),
  intersection: onSets("SetMul"),
  difference: onSets("SetMinus"),
  symmetricDifference: onSets("SetXor"),
  isSubset: onSets("SetLe"),
};

export const binary: Printer = (w, operation) => BINARY[operation.operator](w, operation);

/** The opposite of a truth value. */
export function negated(w: Writer, test: Value): Js {
  if (test.kind === "binary" && (test.operator === "equal" || test.operator === "notEqual"))
    return equality(w, test, test.operator === "equal" ? "!=" : "==");
  if (test.kind === "binary" && (test.operator === "less" || test.operator === "lessOrEqual")) {
    const form = formOf(w.out, test.left.type);
    if (form === Form.Int || form === Form.Big) return infix(test.operator === "less" ? ">=" : ">")(w, test);
  }
  return loose(`!${operand(w, test)}`);
}

export function complement(w: Writer, value: Value): Js {
  const plain = w.out.types.plain(value.type);
  if (bitsIn(w.out, plain) === 64) return wrapBig(w.out, `~${tight(big(w, value))}`, plain);
  const flipped = loose(`~${operand(w, value)}`);
  return isUnsigned(plain) ? wrapNumber(w.out, flipped, plain) : flipped;
}

/** `first` evaluates the subject, and `again` names it afterwards. */
export function rangeTest(first: string, again: string, ranges: Ranges, spelt: (bound: bigint) => string = String): Js {
  const tests = ranges.map((range, index) => {
    const [low, high] = range.map(spelt);
    const subject = index === 0 ? first : again;
    return low === high ? `${subject}==${low}` : `${subject}>=${low}&&${again}<=${high}`;
  });
  return loose(tests.length === 0 ? `(${first},false)` : tests.join("||"));
}

export const inRanges = (w: Writer, subject: Value, ranges: Ranges): Js =>
  ranges.length === 1 && ranges[0][0] === ranges[0][1]
    ? rangeTest(tight(expression(w, subject)), "", ranges)
    : rangeTest(...once(w, subject), ranges);
