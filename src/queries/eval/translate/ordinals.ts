// Generated tests on ordinal values, and their names.
import { isIntLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { enumLayout } from "../../types/structure.ts";
import { spelledOut } from "../constants.ts";
import { toInt } from "../runtime/integers.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

export type Interval = readonly [bigint, bigint];

/** Whether `subject`, which is repeated, lies in one of the ranges. */
export function inRanges(subject: Js, ranges: readonly Interval[]): Js {
  const tests = ranges.map(([low, high]) =>
    low === high
      ? `${subject}===${intLiteral(low)}`
      : `${subject}>=${intLiteral(low)}&&${subject}<=${intLiteral(high)}`,
  );
  return `(${tests.join("||") || "false"})`;
}

/** The labels of an `of` branch or the members of a set, with nested collections opened, as pairs of bounds. */
export function labelBounds(labels: readonly Node[]): [Node, Node][] {
  return labels.map(spelledOut).flatMap((label): [Node, Node][] => {
    if (label.kind === NodeKind.Curly || label.kind === NodeKind.Bracket) return labelBounds(label.kids);
    return label.kind === NodeKind.Range ? [[spelledOut(label.low), spelledOut(label.high)]] : [[label, label]];
  });
}

/** `undefined` unless every label is an ordinal constant. */
export function constantRanges(labels: readonly Node[]): Interval[] | undefined {
  const bounds = labelBounds(labels);
  return bounds.flat().every(isIntLiteral) ? bounds.map(([low, high]) => [low.int, high.int]) : undefined;
}

/** What `$` gives for a bool, enum, char or integer. */
export function ordinalText(w: Writer, code: Js, of: Type): Js {
  const type = w.base(of);
  if (type.kind === TypeKind.Char) return w.create("Str", `String.fromCharCode(${code})`);
  if (type.kind !== TypeKind.Enum) return w.create("Str", `String(${code})`);
  const names = new Map(enumLayout(w.cx, type).values.map(({ ordinal, text }) => [toInt(ordinal), text]));
  return w.call("enumText", code, w.sharedConstant(`names ${type.canon.id}`, names));
}
