// Prints `if` and `switch`.
import type { Control } from "../../../ir/lowered/statements.ts";
import { inRanges } from "./ordinals.ts";
import { nested } from "./statements.ts";
import { repeatable, value } from "./values.ts";
import { intLiteral, type Writer } from "./writer.ts";

type Of<Kind extends Control["kind"]> = Extract<Control, { kind: Kind }>;

/** A choice among at most this many ordinals becomes JavaScript's `switch`. */
const MOST_LABELS = 300n;

/** The links of a chain stand side by side, since JavaScript's parser would recurse on `else if`. */
export function conditional(w: Writer, first: Of<"if">): void {
  const label = first.otherwise.length > 0 ? w.label() : undefined;
  if (label) w.line(`${label}:{`);
  for (let link: Of<"if"> | undefined = first; link;) {
    const { condition, then, otherwise }: Of<"if"> = link;
    w.line(`if(${value(w, condition)}){`);
    nested(w, then);
    w.line(otherwise.length > 0 ? `break ${label};}` : "}");
    const last = otherwise.at(-1);
    link = last?.kind === "if" ? last : undefined;
    nested(w, link ? otherwise.slice(0, -1) : otherwise);
  }
  if (label) w.line("}");
}

export function choice(w: Writer, { subject, branches, otherwise }: Of<"switch">): void {
  const [selector, label] = [repeatable(w, subject), w.label()];
  const count = branches.flatMap(({ ranges }) => ranges).reduce((sum, [low, high]) => sum + high - low + 1n, 0n);
  const isListed = count <= MOST_LABELS;
  w.line(isListed ? `${label}:switch(${selector}){` : `${label}:{`);
  for (const { ranges, body } of branches) {
    const cases: string[] = [];
    for (const [low, high] of isListed ? ranges : [])
      for (let at = low; at <= high; at++) cases.push(`case ${intLiteral(at)}:`);
    if (isListed && cases.length === 0) continue;
    w.line(isListed ? `${cases.join("")}{` : `if(${inRanges(selector, ranges)}){`);
    nested(w, body);
    w.line(`break ${label};}`);
  }
  if (isListed) w.line("default:");
  nested(w, otherwise);
  w.line("}");
}
