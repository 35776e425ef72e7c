// The magics on strings, sequences, arrays and sets.
import type { MagicTable } from "../../../ir/magics.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { isCall, isStringLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { defaultValue } from "../../types/default-value.ts";
import { ordinalBounds } from "../../types/structure.ts";
import { spelledOut } from "../constants.ts";
import { Form } from "../forms.ts";
import { values } from "./calls.ts";
import { toView } from "./conversions.ts";
import { ordinal, owned, setMember, value } from "./expressions.ts";
import { isConversion } from "./frames.ts";
import type { MagicTranslator } from "./magics.ts";
import { constantRanges, inRanges, type Interval } from "./ordinals.ts";
import { copy, zero, zeroMaker } from "./storage.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

/** A test against a constant set of at most this many ranges is spelt out as comparisons. */
const MOST_COMPARED_RANGES = 4;

/** A string, C string or char as a JavaScript string. */
export function text(w: Writer, n: Node): Js {
  if (isStringLiteral(n)) return w.constant(n.text);
  if (isCall(n) && n.callee.sym?.magic === "ConStrStr") return `(${texts(w, n.args).join("+")})`;
  const { kind } = w.base(n.type);
  if (kind === TypeKind.CString) return w.call("cText", value(w, n));
  return kind === TypeKind.Char ? `String.fromCharCode(${value(w, n)})` : `${value(w, n)}.toString()`;
}

export const texts = (w: Writer, args: readonly Node[]): Js[] => w.operands(args.map((arg) => (): Js => text(w, arg)));

const comparison =
  (symbol: string): MagicTranslator =>
  (w, args) =>
    `(${texts(w, args).join(symbol)})`;

/** A method of the first operand, given what `translate` makes of the second. */
const method =
  (name: string, translate: (w: Writer, n: Node, receiver: Node) => Js = value): MagicTranslator =>
  (w, [receiver, operand]) => {
    const [self, other] = w.operands([(): Js => value(w, receiver), (): Js => translate(w, operand, receiver)]);
    return `${self}.${name}(${other})`;
  };

const member = (w: Writer, element: Node, set: Node): Js => setMember(w, element, set.type!);

function length(w: Writer, n: Node): Js {
  const type = w.base(n.type);
  if (type.kind === TypeKind.CString) return `${text(w, n)}.length`;
  const form = w.form(type);
  return `${value(w, n)}${form === Form.Seq || form === Form.Array ? ".items" : ""}.length`;
}

const lengthMagic: MagicTranslator = (w, [container]) => length(w, container);

const append: MagicTranslator = (w, args, call) => {
  const nested = w.isAggregate(w.base(args[0].type).elem);
  return method(nested ? "addNested" : "items.push", owned)(w, args, call);
};

const resize =
  (clearing: boolean): MagicTranslator =>
  (w, args, { pos }) => {
    const { elem } = w.base(args[0].type);
    const [seq, count] = values(w, args).map((code) => w.hold(code));
    const size = w.hold(w.checked(pos, "itemCount", count));
    if (clearing) w.line(`${seq}.items=[];`);
    const initial = defaultValue(w.cx, elem, pos);
    const fresh = initial ? w.linked("linkConstant", `default ${elem.id}`, initial.withType(elem)) : zero(w, elem);
    if (!w.isAggregate(elem)) return `${seq}.resize(${size},${fresh})`;
    return `${seq}.resizeNested(${size},${initial ? `()=>${copy(w, fresh, elem)}` : zeroMaker(w, elem)})`;
  };

const slice: MagicTranslator = (w, [container, first, last], { pos }) => {
  const type = w.base(container.type);
  if (type.kind === TypeKind.Ptr)
    return w.unavailable(pos, EvaluationErrors.CannotEvaluate.construct("toOpenArray of a pointer"));
  const low = type.kind === TypeKind.Array ? ordinalBounds(w.cx, type)[0] : 0n;
  const bound = (n: Node): Js => ordinal(w, n.kind === NodeKind.HiddenStdConv ? n.last : n);
  const operands = w.operands([
    (): Js => toView(w, value(w, container), type),
    (): Js => bound(first),
    (): Js => bound(last),
  ]);
  return w.checked(pos, "slice", ...operands, intLiteral(low));
};

/** Nim counts the `typeKind` of an untyped node as a member of any set literal, and std/unittest relies on that. */
const isTypeKind = (n: Node): boolean => isCall(n) && n.callee.sym?.magic === "NGetType";
const NO_TYPE: Interval = [0n, 0n];

const contains: MagicTranslator = (w, [set, written], call) => {
  // A value outside the set's range is merely absent.
  const isNarrowed = isConversion(written) && written.kind !== NodeKind.Conv && w.form(written.last.type) === Form.Int;
  const element = isNarrowed ? written.last : written;
  const members = spelledOut(set);
  const ranges = members.kind === NodeKind.Curly ? constantRanges(members.kids) : undefined;
  const takesUntyped = set.kind === NodeKind.Curly && set.kids.length > 0 && isTypeKind(element);
  if (takesUntyped) ranges?.push(NO_TYPE);
  if (!ranges || (ranges.length > MOST_COMPARED_RANGES && !takesUntyped))
    return method("has", member)(w, [set, element], call);
  const held = w.local();
  return `(${held}=${ordinal(w, element)},${inRanges(held, ranges)})`;
};

const sameCString: MagicTranslator = (w, args) => {
  const [a, b] = values(w, args).map((code) => w.hold(code));
  return `(${a}===null||${b}===null?${a}===${b}:${w.call("cText", a)}===${w.call("cText", b)})`;
};

const textCopy: MagicTranslator = (w, [operand]) => w.create("Str", text(w, operand));

export const CONTAINER_MAGICS = {
  LengthStr: lengthMagic,
  LengthSeq: lengthMagic,
  LengthArray: lengthMagic,
  LengthOpenArray: (w, [container], { kids }) =>
    kids[0].sym!.name === "len" ? length(w, container) : w.call("lengthLiteral", value(w, container)),
  High: (w, [container]) => `(${length(w, container)}-1)`,
  Low: (w, [container]) => `(${value(w, container)},0)`,

  EqStr: comparison("==="),
  LeStr: comparison("<="),
  LtStr: comparison("<"),
  EqCString: sameCString,
  ConStrStr: (w, _, call) => w.create("Str", text(w, call)),
  StrToStr: textCopy,
  CStrToStr: textCopy,
  AppendStrCh: method("addChar"),
  AppendStrStr: method("addText", text),
  NewString: (w, [count], { pos }) => w.checked(pos, "blankText", value(w, count)),
  NewStringOfCap: (w, [capacity], { type }) => `(${value(w, capacity)},${zero(w, type!)})`,
  SetLengthStr: method("resize", (w, count) => w.checked(count.pos, "byteCount", value(w, count))),

  AppendSeqElem: append,
  NewSeq: resize(true),
  SetLengthSeq: resize(false),
  SetLengthSeqUninit: resize(false),
  NewSeqOfCap: (w, [capacity], { type }) => `(${value(w, capacity)},${zero(w, type!)})`,
  ArrToSeq: (w, [array]) => w.call("seqOfArray", owned(w, array)),
  OpenArrayToSeq: (w, [items], { type }) =>
    w.call("seqOfView", toView(w, value(w, items), items.type!), `${w.isAggregate(w.base(type).elem)}`),
  Slice: slice,

  InSet: contains,
  Incl: method("include", member),
  Excl: method("exclude", member),
  Card: (w, [set]) => `${value(w, set)}.members().length`,
  EqSet: method("equals"),
  LeSet: method("within"),
  LtSet: method("strictlyWithin"),
  PlusSet: method("union"),
  MulSet: method("intersection"),
  MinusSet: method("difference"),
  XorSet: method("symmetricDifference"),
} satisfies Partial<MagicTable<MagicTranslator>>;
