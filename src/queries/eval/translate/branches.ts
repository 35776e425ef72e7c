// Translates `if` and `case`.
import { type Node, NodeKind } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { Form } from "../forms.ts";
import { floatLiteral, ordinal, value } from "./expressions.ts";
import { constantRanges, inRanges, type Interval, labelBounds } from "./ordinals.ts";
import { type Deliver, statement } from "./statements.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

/** A `case` over at most this many ordinals becomes a `switch`. */
const MOST_LABELS = 300n;

export function ifStatement(w: Writer, n: Node, deliver?: Deliver): void {
  chain(w, n.kids, () => "false", deliver);
}

/** Tries the branches in turn. They stand side by side, since JavaScript's parser would recurse on `else if`. */
function chain(w: Writer, branches: readonly Node[], matches: (labels: Node[]) => Js, deliver?: Deliver): void {
  const label = w.label();
  w.line(`${label}:{`);
  for (const { kind, kids, last } of branches) {
    const isElse = kids.length === 1 && kind !== NodeKind.OfBranch;
    if (!isElse) w.line(`if(${kind === NodeKind.OfBranch ? matches(kids.slice(0, -1)) : value(w, kids[0])}){`);
    statement(w, last, deliver);
    if (!isElse) w.line(`break ${label};}`);
  }
  w.line("}");
}

export function caseStatement(w: Writer, n: Node, deliver?: Deliver): void {
  const { selector: subject, branches } = n;
  const form = w.form(subject.type);
  if (form === Form.Int || form === Form.Bool) return ordinalCase(w, w.hold(ordinal(w, subject)), branches, deliver);
  const code = value(w, subject);
  const isCString = w.base(subject.type).kind === TypeKind.CString;
  const held = w.hold(form === Form.Float ? code : `${code}${isCString ? "?" : ""}.toString()`);
  const bound = ({ value }: Node): Js => (form === Form.Float ? floatLiteral(w, Number(value)) : w.constant(value));
  const test = ([low, high]: [Node, Node]): Js =>
    low === high ? `${held}===${bound(low)}` : `${held}>=${bound(low)}&&${held}<=${bound(high)}`;
  chain(w, branches, (labels) => labelBounds(labels).map(test).join("||") || "false", deliver);
}

function ordinalCase(w: Writer, subject: Js, branches: readonly Node[], deliver?: Deliver): void {
  const listed = branches.filter(({ kind }) => kind === NodeKind.OfBranch);
  const ranges = listed.map(({ kids }): Interval[] => constantRanges(kids.slice(0, -1))!);
  const count = ranges.flat().reduce((sum, [low, high]) => sum + high - low + 1n, 0n);
  if (count > MOST_LABELS) return chain(w, branches, (labels) => inRanges(subject, constantRanges(labels)!), deliver);
  w.line(`switch(${subject}){`);
  listed.forEach((branch, index) => {
    const labels: string[] = [];
    for (const [low, high] of ranges[index])
      for (let at = low; at <= high; at++) labels.push(`case ${intLiteral(at)}:`);
    if (labels.length === 0) return;
    w.line(labels.join(""));
    statement(w, branch.last, deliver);
    w.line("break;");
  });
  w.line("default:");
  chain(w, branches.slice(listed.length), () => "false", deliver);
  w.line("}");
}
