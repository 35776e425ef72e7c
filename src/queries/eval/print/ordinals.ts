// Generated tests on ordinal values, and their names.
import type { Ranges } from "../../../ir/lowered/values.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { enumLayout } from "../../types/structure.ts";
import { toInt } from "../runtime/integers.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

/** Whether `subject`, which is repeated, lies in one of the ranges. */
export function inRanges(subject: Js, ranges: Ranges): Js {
  const tests = ranges.map(([low, high]) =>
    low === high
      ? `${subject}===${intLiteral(low)}`
      : `${subject}>=${intLiteral(low)}&&${subject}<=${intLiteral(high)}`,
  );
  return `(${tests.join("||") || "false"})`;
}

/** What `$` gives for a bool, enum, char or integer. */
export function ordinalText(w: Writer, code: Js, of: Type): Js {
  const type = w.base(of);
  if (type.kind === TypeKind.Char) return w.create("Str", `String.fromCharCode(${code})`);
  if (type.kind !== TypeKind.Enum) return w.create("Str", `String(${code})`);
  const names = new Map(enumLayout(w.cx, type).values.map(({ ordinal, text }) => [toInt(ordinal), text]));
  return w.call("enumText", code, w.sharedConstant(`names ${type.canon.id}`, names));
}
