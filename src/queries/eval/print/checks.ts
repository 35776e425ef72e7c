// Prints checks. The usual case is spelt out where it stands: V8 learns the types of operands by site, and a helper
// that all sites share has seen them all.
import { isSigned } from "../../../ir/builtin-types.ts";
import type { Defect, RuntimeCheck } from "../../../ir/lowered/statements.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { ordinalBounds } from "../../types/structure.ts";
import { widthOf } from "../../types/widths.ts";
import type { Library } from "../linker.ts";
import { inRanges, ordinalText } from "./ordinals.ts";
import { store } from "./storage.ts";
import { ordinal, repeatable, value } from "./values.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

type Of<Kind extends RuntimeCheck["kind"]> = Extract<RuntimeCheck, { kind: Kind }>;

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const SYMBOLS = { add: "+", subtract: "-", multiply: "*" } as const;

/** The message of each defect, or the helper that makes one from the details. */
const FAILURES: Record<Defect, keyof Library | (() => Message<"error">)> = {
  overflow: EvaluationErrors.Overflow,
  divisionByZero: EvaluationErrors.DivisionByZero,
  objectConversion: EvaluationErrors.InvalidObjectConversion,
  nilDispatch: "nilAccess",
  slice: "badSlice",
  range: "outOfRange",
  floatRange: "outOfRange",
  // Lowering for compile time checks indices with their bounds, and asks for none of the others.
  index: EvaluationErrors.Overflow,
  branchChange: EvaluationErrors.InvalidObjectConversion,
  floatInvalid: EvaluationErrors.Overflow,
  floatOverflow: EvaluationErrors.Overflow,
};

export function check(w: Writer, c: RuntimeCheck): void {
  switch (c.kind) {
    case "check": {
      const failure = FAILURES[c.defect];
      const details = c.details.map((detail) => ordinal(w, detail));
      const fails =
        typeof failure === "string"
          ? w.checked(failure, ...details)
          : w.checked("fault", w.sharedConstant(c.defect, failure()));
      return w.line(`if(${value(w, c.failsIf)})${fails};`);
    }
    case "checkOffset": {
      const [offset, length] = [repeatable(w, c.offset), value(w, c.length)];
      return w.line(`if(${offset}<0||${offset}>=${length})${w.checked("bounded", offset, length)};`);
    }
    case "checkBounds":
      return bounds(w, c);
    case "checkField":
      return field(w, c);
    case "checkedArithmetic":
      return store(w, c.target, arithmetic(w, c));
  }
}

/** Comparing a number with a bigint is slow, and no number lies beyond such a bound. */
function bounds(w: Writer, { value: checked, bounds: [low, high], defect }: Of<"checkBounds">): void {
  const subject = repeatable(w, checked);
  const beyond = (symbol: string, bound: bigint, isFar: boolean): Js =>
    `${isFar ? `typeof ${subject}!=="number"&&` : ""}${subject}${symbol}${intLiteral(bound)}`;
  const fails = w.checked(
    defect === "index" ? "outOfBounds" : "outOfRange",
    subject,
    intLiteral(low),
    intLiteral(high),
  );
  w.line(`if(${beyond("<", low, low < -SAFE)}||${beyond(">", high, high > SAFE)})${fails};`);
}

function field(w: Writer, { discriminator, ranges, field: name, onlyIf }: Of<"checkField">): void {
  const names = [name, w.base(discriminator.object.type).decl!.name, discriminator.name];
  const fails = w.checked(
    "wrongBranch",
    w.constant(names),
    ordinalText(w, value(w, discriminator), discriminator.type),
  );
  w.line(`if(${onlyIf ? `${value(w, onlyIf)}&&` : ""}!${inRanges(ordinal(w, discriminator), ranges)})${fails};`);
}

function arithmetic(w: Writer, { operator, target, left, right }: Of<"checkedArithmetic">): Js {
  const type = w.base(target.type);
  const [a, b] = [left, right].map((operand) => (w.inLoop ? repeatable : ordinal)(w, operand));
  const symbol = SYMBOLS[operator];
  let exact = isSigned(type) ? w.checked(operator, a, b) : w.call("toInt", `BigInt(${a})${symbol}BigInt(${b})`);
  if (w.inLoop && isSigned(type)) {
    const result = w.spare();
    const isNumber = [left, right].flatMap((operand, index) =>
      operand.kind === "integer" && operand.value >= -SAFE && operand.value <= SAFE
        ? []
        : `typeof ${[a, b][index]}==="number"&&`,
    );
    exact = `(${isNumber.join("")}(${result}=${a}${symbol}${b})===(${result}|0)?${result}|0:${exact})`;
  }
  if (isSigned(type) && widthOf(w.cx, type) === 64) return exact;
  return w.checked("fitting", exact, ...ordinalBounds(w.cx, type).map(intLiteral));
}
