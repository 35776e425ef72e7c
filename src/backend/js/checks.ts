// Prints checks. Each raises its defect through the library's run-time system.
import { isSigned } from "../../ir/builtin-types.ts";
import type { Defect, RuntimeCheck } from "../../ir/lowered/statements.ts";
import { joinedRanges } from "../../ir/lowered/values.ts";
import { TypeKind } from "../../ir/type.ts";
import { ordinalBounds } from "../../queries/types/structure.ts";
import { stringLiteral } from "./constants.ts";
import { bitsIn, inForm } from "./conversions.ts";
import { Form, formOf } from "./forms.ts";
import { bare, type Js, tight } from "./names.ts";
import { rangeTest } from "./operators.ts";
import type { Output } from "./output.ts";
import { textOf } from "./primitives.ts";
import { argument, big, number, operand } from "./values.ts";
import type { Writer } from "./writer.ts";

type Of<Kind extends RuntimeCheck["kind"]> = Extract<RuntimeCheck, { kind: Kind }>;

const SYMBOLS = { add: "+", subtract: "-", multiply: "*" } as const;

/** The run-time system has no defects of floats or of branches, and lowering asks for none of the latter. */
const RAISERS: Readonly<Record<Defect, ((out: Output, details: readonly string[]) => string) | undefined>> = {
  overflow: (out) => out.runtime("raiseOverflow"),
  divisionByZero: (out) => out.runtime("raiseDivByZero"),
  index: (out) => out.helper("badIndex", 0, 0),
  slice: (out, [first, last, length]) =>
    out.helper("badIndex", `${first}<0||${last}<${first}?${first}:${last}`, length),
  range: (out) => out.runtime("raiseRangeError"),
  floatRange: (out) => out.runtime("raiseRangeError"),
  objectConversion: (out) => out.runtime("chckObj", "null", "{}"),
  nilDispatch: (out) => out.runtime("chckNilDisp", "null"),
  branchChange: undefined,
  floatInvalid: undefined,
  floatOverflow: undefined,
};

export function checkedArithmetic(w: Writer, { operator, target, left, right }: Of<"checkedArithmetic">): Js {
  const { out } = w;
  const type = out.types.plain(target.type);
  const form = formOf(out, type) as Form.Int | Form.Big;
  const isBig =
    form === Form.Big || [left, right].some((each) => each.kind !== "integer" && formOf(out, each.type) === Form.Big);
  const operands = [left, right].map((each) => tight((isBig ? big : number)(w, each)));
  // A product of numbers may be the negative zero, which is no integer.
  const exact = operands.join(SYMBOLS[operator]) + (operator === "multiply" && !isBig ? "+0" : "");
  if (isSigned(type) && form === Form.Big) return out.helper("fit64", exact);
  if (isSigned(type) && !isBig && bitsIn(out, type) === 32) return out.helper("fit", exact);
  const [low, high] = ordinalBounds(out.cx, type).map((bound) => `${bound}${isBig ? "n" : ""}`);
  return inForm(out.helper("fitIn", exact, low, high), isBig ? Form.Big : Form.Int, form);
}

function boundsCheck(w: Writer, { value, bounds, sides, defect }: Of<"checkBounds">): string {
  const subject = operand(w, value);
  const [low, high] = bounds.map((bound) => `${bound}${formOf(w.out, value.type) === Form.Big ? "n" : ""}`);
  const tests = [
    ...(sides === "high" ? [] : [`${subject}<${low}`]),
    ...(sides === "low" ? [] : [`${subject}>${high}`]),
  ];
  const raiser =
    defect === "index"
      ? w.out.runtime("raiseIndexError", bare(number(w, value)), ...bounds.map(String))
      : w.out.runtime("raiseRangeError");
  return `if(${tests.join("||")})${raiser};`;
}

function fieldCheck(w: Writer, { discriminator, ranges, field, onlyIf }: Of<"checkField">): string {
  const { out } = w;
  const { owner, name, type } = discriminator;
  const message = stringLiteral(
    out,
    `field '${field}' is not accessible for type '${owner.decl!.name}' using '${name} = `,
  );
  const isNamed = [TypeKind.Enum, TypeKind.Bool, TypeKind.Char].includes(out.types.plain(type).kind);
  const shown = isNamed ? textOf(out, "$value", type) : out.runtime("makeNimstrLit", '""+$value');
  const raiser = out.shared(`$value=>${out.runtime("raiseFieldError2", message, shown)}`);
  const subject = operand(w, discriminator);
  const joined = joinedRanges(ranges);
  const isSingle = joined.length === 1 && joined[0][0] === joined[0][1];
  const outside = isSingle ? `${subject}!=${joined[0][0]}` : `!${tight(rangeTest(subject, subject, joined))}`;
  return `if(${onlyIf ? `${operand(w, onlyIf)}&&` : ""}${outside})${raiser}(${subject});`;
}

export function checkText(w: Writer, check: Exclude<RuntimeCheck, { kind: "checkedArithmetic" }>): string {
  switch (check.kind) {
    case "check": {
      const raiser = RAISERS[check.defect]?.(
        w.out,
        check.details.map((detail) => operand(w, detail)),
      );
      return raiser ? `if(${argument(w, check.failsIf)})${raiser};` : "";
    }
    case "checkOffset": {
      const [offset, length] = [tight(number(w, check.offset)), operand(w, check.length)];
      const isNatural = check.offset.kind === "integer" && check.offset.value >= 0n;
      return `if(${isNatural ? "" : `${offset}<0||`}${offset}>=${length})${w.out.helper("badIndex", offset, length)};`;
    }
    case "checkBounds":
      return boundsCheck(w, check);
    case "checkField":
      return fieldCheck(w, check);
  }
}
