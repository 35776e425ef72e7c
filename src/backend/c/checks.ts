// Prints run-time checks. Those of one scope share their raising call, which can see no local: a check leaves the
// values that the call needs in `I_` and `N_`.
import { isSigned } from "../../ir/builtin-types.ts";
import type { Defect, RuntimeCheck } from "../../ir/lowered/statements.ts";
import { type FieldValue, joinedRanges, type Ranges, type Value } from "../../ir/lowered/values.ts";
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { ordinalBounds } from "../../queries/types/structure.ts";
import { widthOf } from "../../queries/types/widths.ts";
import { runtime } from "./callees.ts";
import { enumText, integer, stringValue } from "./constants.ts";
import { rangeTest } from "./fields.ts";
import type { Output } from "./output.ts";
import { cType } from "./types.ts";
import { valueText, placeText } from "./values.ts";
import type { Writer } from "./writer.ts";

const RAISERS: Readonly<Record<Defect, RuntimeRoutine>> = {
  overflow: "raiseOverflow",
  divisionByZero: "raiseDivByZero",
  index: "raiseIndexError",
  slice: "raiseIndexError4",
  range: "raiseRangeErrorNoArgs",
  floatRange: "raiseRangeErrorF",
  objectConversion: "raiseObjectConversionError",
  nilDispatch: "chckNilDisp",
  branchChange: "raiseFieldError",
  floatInvalid: "raiseFloatInvalidOp",
  floatOverflow: "raiseFloatOverflow",
};

const ARITHMETIC_MACROS = { add: "Q_ADD", subtract: "Q_SUB", multiply: "Q_MUL" } as const;
const SMALL_STEP = 1n << 30n;

type CheckOf<Kind> = Extract<RuntimeCheck, { kind: Kind }>;

function failIf(fn: Writer, condition: string, raiser: string): void {
  fn.failing((label) => `Q_IF(${condition},${label})`, raiser);
}

function failWithOperands(fn: Writer, condition: string, raiser: string): void {
  fn.usesOperands = true;
  failIf(fn, condition, raiser);
}

function printCondition(fn: Writer, { failsIf, defect, details }: CheckOf<"check">): void {
  const args = defect === "nilDispatch" ? "0" : details.map((detail) => valueText(fn, detail)).join();
  const [condition, call] = [valueText(fn, failsIf), `${runtime(fn.out, RAISERS[defect])}(${args})`];
  if (details.length === 0) failIf(fn, condition, call);
  else fn.failing((label) => `if(Q_RARE(${condition})){${call};goto ${label};}`);
}

function printBounds(fn: Writer, { defect, value, bounds, sides }: CheckOf<"checkBounds">): void {
  const [[low, high], first] = [bounds.map((end) => integer(end)), `(I_=${valueText(fn, value)})`];
  const outside = { low: `${first}<${low}`, high: `${first}>${high}`, both: `${first}<${low}||I_>${high}` }[sides];
  const raiser = runtime(fn.out, defect === "index" ? "raiseIndexError3" : "raiseRangeErrorI");
  failWithOperands(fn, outside, `${raiser}(I_,${low},${high})`);
}

/** A function that raises the `FieldDefect` for a field, given its discriminator's value. */
function fieldError(out: Output, field: string, { owner, name, type: declared }: FieldValue): string {
  const message = stringValue(
    out,
    `field '${field}' is not accessible for type '${owner.decl!.name}' using '${name} = `,
  );
  const type = out.types.plain(declared);
  const text =
    type.kind === TypeKind.Enum
      ? enumText(out, type)
      : type.kind === TypeKind.Bool && out.collected
        ? runtime(out, "nimBoolToStr")
        : "";
  const call = out.collected
    ? `${runtime(out, "raiseFieldError2")}(${message},${text || runtime(out, "reprInt")}(value))`
    : `${runtime(out, text ? "raiseFieldErrorStr" : "raiseFieldError2")}(${message},${text}(value))`;
  return out.literal(call, (own) => `__attribute__((cold)) static void ${own}(NI64 value){${call};}`);
}

/** Like `rangeTest`, but cheaper for the C compiler. It leaves the value in `I_`. */
function selects(fn: Writer, discriminator: Value, ranges: Ranges): string {
  const first = `(I_=${valueText(fn, discriminator)})`;
  if (ranges.length === 1) {
    const [[low, high]] = ranges;
    return low === high ? `(${first}==${integer(low)})` : `((NU64)${first}-${integer(low)}<=${integer(high - low)})`;
  }
  if (fn.out.cpp || cType(fn.out, discriminator.type) !== "NU8") return `(${first},${rangeTest("I_", ranges)})`;
  const entries = ranges.map(([low, high]) => `[${low} ... ${high}]=1`).join();
  return `${fn.out.literal(`table${entries}`, (name) => `static const char ${name}[256]={${entries}};`)}[${first}]`;
}

function printField(fn: Writer, { discriminator, ranges, field, onlyIf }: CheckOf<"checkField">): void {
  const outside = `${onlyIf ? `${valueText(fn, onlyIf)}&&` : ""}!${selects(fn, discriminator, joinedRanges(ranges))}`;
  failWithOperands(fn, outside, `${fieldError(fn.out, field, discriminator)}(I_)`);
}

function fitsIn({ cx, types }: Output, value: Value, type: Type): boolean {
  const own = types.plain(value.type);
  if (own.kind === type.kind) return true;
  const [low, high] = ordinalBounds(cx, type);
  const [least, greatest] = value.kind === "integer" ? [value.value, value.value] : ordinalBounds(cx, own);
  return low <= least && greatest <= high;
}

function printArithmetic(fn: Writer, { operator, target, left, right }: CheckOf<"checkedArithmetic">): void {
  const { out } = fn;
  const type = out.types.plain(target.type).canon;
  const [result, a, b] = [placeText(fn, target), valueText(fn, left), valueText(fn, right)];
  const raiser = `${runtime(out, "raiseOverflow")}()`;
  const isUniform = fitsIn(out, left, type) && fitsIn(out, right, type);
  const isSmallStep =
    operator !== "multiply" && right.kind === "integer" && right.value >= 0n && right.value < SMALL_STEP;
  // Unoptimised, one comparison is a third of the work for the C compiler that its built-in check is.
  const bits = widthOf(out.cx, type);
  if (isUniform && isSmallStep && isSigned(type) && bits === out.types.target.wordBits && out.code.opt === "none") {
    failIf(fn, operator === "add" ? `(NI)${a}>INT${bits}_MAX-${b}` : `(NI)${a}<INT${bits}_MIN+${b}`, raiser);
    return fn.emit(`${result}=(NI)${a}${operator === "add" ? "+" : "-"}${b};`);
  }
  const check = (into: string, label: string): string =>
    isUniform
      ? `${ARITHMETIC_MACROS[operator]}(${a},${b},${into},${label})`
      : `Q_EXACT(${operator.slice(0, 3)},${a},${b},${into},${label})`;
  // An overflow leaves a variable as it was.
  const isTemporary = target.kind === "local" && fn.routine.locals[target.id].name === "";
  const c = cType(out, type);
  fn.failing((label) => (isTemporary ? check(result, label) : `{${c} r_;${check("r_", label)}${result}=r_;}`), raiser);
}

export function printCheck(fn: Writer, check: RuntimeCheck): void {
  switch (check.kind) {
    case "check":
      return printCondition(fn, check);
    case "checkOffset": {
      const outside = `Q_IX(${valueText(fn, check.offset)},${valueText(fn, check.length)})`;
      return failWithOperands(fn, outside, `${runtime(fn.out, "raiseIndexError2")}(I_,N_-1)`);
    }
    case "checkBounds":
      return printBounds(fn, check);
    case "checkField":
      return printField(fn, check);
    case "checkedArithmetic":
      return printArithmetic(fn, check);
  }
}
