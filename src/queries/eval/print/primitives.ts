// Prints what the run-time library would do for a magic.
import { notImplemented } from "../../../ir/diagnostic.ts";
import type { Primitive, PrimitiveName } from "../../../ir/lowered/statements.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { defaultValue } from "../../types/default-value.ts";
import { Form } from "../forms.ts";
import { CURRENT } from "./exceptions.ts";
import { ordinalText } from "./ordinals.ts";
import { copy, itemList, owned, store, zero, zeroMaker } from "./storage.ts";
import { setMember, text, value } from "./values.ts";
import type { Js, Writer } from "./writer.ts";

/** Gives the code of the result, whose type is `result`, or of the effect. */
type Printer = (w: Writer, operands: readonly Value[], result: Type) => Js | void;

const nothing: Printer = () => {};
const unsupported =
  (what: string): Printer =>
  (w) =>
    notImplemented(w.pos, `${what} at compile time`);

const isNested = (w: Writer, list: Type): boolean => w.isAggregate(w.base(list).elem);

const setLength: Printer = (w, [container, length]) => {
  const type = w.base(container.type);
  const whole = value(w, container);
  if (type.kind === TypeKind.String) return `${whole}.resize(${w.checked("byteCount", value(w, length))})`;
  const { elem } = type;
  const size = w.checked("itemCount", value(w, length));
  const initial = defaultValue(w.cx, elem, w.pos);
  const fresh = initial && w.linked("linkLiteral", `default ${elem.id}`, initial.withType(elem));
  if (!w.isAggregate(elem)) return `${whole}.resize(${size},${fresh ?? zero(w, elem)})`;
  return `${whole}.resizeNested(${size},${fresh ? `()=>${copy(w, fresh, elem)}` : zeroMaker(w, elem)})`;
};

const append: Printer = (w, [container, item]) => {
  const whole = value(w, container);
  if (w.form(w.base(container.type)) === Form.Seq)
    return `${whole}.${isNested(w, container.type) ? "addNested" : "items.push"}(${owned(w, item)})`;
  return w.form(item.type) === Form.Int ? `${whole}.addChar(${value(w, item)})` : `${whole}.addText(${text(w, item)})`;
};

const changingSet =
  (method: string): Printer =>
  (w, [set, element]) =>
    `${value(w, set)}.${method}(${setMember(w, element, set.type)})`;

const PRIMITIVES: Record<PrimitiveName, Printer> = {
  allocate: (w, _, result) => {
    const { elem } = w.base(result);
    return w.isOwnAddress(elem) ? zero(w, elem) : w.create("Box", zero(w, elem));
  },
  sequenceOf: (w, items, result) =>
    w.create(
      "Seq",
      itemList(
        w,
        result,
        items.map((item) => owned(w, item)),
      ),
      `${isNested(w, result)}`,
    ),
  sequenceFromArray: (w, [items], result) =>
    items.kind === "view" || items.kind === "slice"
      ? w.call("seqOfView", value(w, items), `${isNested(w, result)}`)
      : w.call("seqOfArray", owned(w, items)),
  withCapacity: (w, _, result) => zero(w, result),
  newString: (w, [length]) => w.checked("blankText", value(w, length)),
  concatenate: (w, pieces) => w.create("Str", pieces.map((piece) => text(w, piece)).join("+")),
  toText: (w, [operand]) =>
    w.form(operand.type) === Form.Handle
      ? w.create("Str", text(w, operand))
      : ordinalText(w, value(w, operand), operand.type),
  setLength,
  append,
  include: changingSet("include"),
  exclude: changingSet("exclude"),
  echo: (w, [texts]) =>
    w.call("printLine", "running.machine", `${w.call("itemsOfView", value(w, texts))}.join("")`, w.constant(w.pos)),
  deepCopy: (w, [target, source]) => store(w, target, w.call("deepCopy", value(w, source))),
  wipe: (w, [place]) => store(w, place, zero(w, place.type)),
  currentException: () => CURRENT,
  setCurrentException: (w, [exception]) => `${CURRENT}=${value(w, exception)}`,
  // Strings share no text, JavaScript collects the garbage, and a copy has the class of its static type.
  prepareMutation: nothing,
  pin: nothing,
  unpin: nothing,
  retag: nothing,
  detach: (w, [pointer]) => store(w, pointer, `${value(w, pointer)}.copy()`),
  stopUnwinding: nothing,
  repr: unsupported("the run-time library's 'repr'"),
  openBarrier: unsupported("'parallel'"),
  closeBarrier: unsupported("'parallel'"),
};

export function primitive(w: Writer, { name, operands, target }: Primitive): void {
  const code = PRIMITIVES[name](w, operands, target?.type as Type);
  if (code && target) store(w, target, code);
  else if (code) w.line(`${code};`);
}
