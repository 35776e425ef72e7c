// The way from an object to its ancestors' parts, and tests on the value of a discriminator.
import { isImported } from "../../ir/lowered/types.ts";
import { joinedRanges, type Ranges } from "../../ir/lowered/values.ts";
import type { Type } from "../../ir/type.ts";
import { integer } from "./constants.ts";
import { isClass } from "./cpp/dialect.ts";
import type { Output } from "./output.ts";

/** The member accesses that lead from an object to the part that is its `ancestor`, if it is one. */
export function memberPath(out: Output, object: Type, ancestor: Type): string {
  return object === ancestor || isImported(object) ? "" : pathUp(out, object, out.types.lineage(ancestor).length);
}

/** A class of C++ inherits its parent, and any other object holds it. */
function pathUp(out: Output, object: Type, depth: number): string {
  const descendants = out.types.lineage(object).slice(depth);
  return ".Sup".repeat((out.cpp ? descendants.filter((each) => !isClass(out, each)) : descendants).length);
}

export const headerPath = (out: Output, object: Type): string => `${pathUp(out, object, 1)}.m_type`;

export function rangeTest(value: string, ranges: Ranges): string {
  const tests = joinedRanges(ranges).map(([low, high]) =>
    low === high ? `${value}==${integer(low)}` : `${value}>=${integer(low)}&&${value}<=${integer(high)}`,
  );
  return `(${tests.join("||") || "0"})`;
}

export const caseLabels = (ranges: Ranges): string =>
  joinedRanges(ranges)
    .map(([low, high]) => (low === high ? `case ${integer(low)}:` : `case ${integer(low)} ... ${integer(high)}:`))
    .join("");
