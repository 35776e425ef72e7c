// The magics on values of any type: creating, moving, comparing by identity, printing and quoting.
import { isOpenArray, skipTypeDesc } from "../../../ir/builtin-types.ts";
import type { MagicTable } from "../../../ir/magics.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { sizeAndAlign } from "../../types/size.ts";
import { lineLiteral, SOURCE_LINE } from "../../types/source-line.ts";
import { Form, isOwnAddress, isSyntax } from "../forms.ts";
import { values } from "./calls.ts";
import { texts } from "./container-magics.ts";
import { objectType } from "./exceptions.ts";
import { owned, value } from "./expressions.ts";
import { isConversion } from "./frames.ts";
import type { MagicTranslator } from "./magics.ts";
import { operandPlace } from "./places.ts";
import { copy, store, zero } from "./storage.ts";
import type { Js, Writer } from "./writer.ts";

/** Hooks and reference counts do not exist at compile time. */
const nothing: MagicTranslator = () => "null";
const passed: MagicTranslator = (w, [operand]) => owned(w, operand);
const zeroed: MagicTranslator = (w, _, { type }) => zero(w, type!);

const allocate: MagicTranslator = (w, [variable]) => {
  const { place, type } = operandPlace(w, variable);
  const { elem } = w.base(type);
  return place.write(isOwnAddress(w.cx, elem) ? zero(w, elem) : w.create("Box", zero(w, elem)));
};

const assign: MagicTranslator = (w, [destination, source]) => {
  const { place, type } = operandPlace(w, destination);
  return store(w, place, owned(w, source), type);
};

const reset: MagicTranslator = (w, [variable]) => {
  const { place, type } = operandPlace(w, variable);
  return store(w, place, zero(w, type), type);
};

const move: MagicTranslator = (w, [variable]) => {
  const { place, type } = operandPlace(w, variable);
  if (w.isAggregate(type)) {
    const taken = w.hold(zero(w, type));
    w.line(`${taken}.assign(${place.read});${store(w, place, zero(w, type), type)};`);
    return taken;
  }
  const taken = w.hold(place.read);
  w.line(`${place.write(zero(w, type))};`);
  return taken;
};

const swap: MagicTranslator = (w, args) => {
  const [{ place: a, type }, { place: b }] = args.map((arg) => operandPlace(w, arg));
  if (w.isAggregate(type)) return w.call("exchange", a.read, b.read, zero(w, type));
  const first = w.hold(a.read);
  return `(${a.write(b.read)},${b.write(first)})`;
};

const identical: MagicTranslator = (w, args) => {
  const type = w.base(args[0].type);
  const byIdentity = type.kind === TypeKind.Ref || args.some(({ kind }) => kind === NodeKind.NilLit);
  return byIdentity ? `(${values(w, args).join("===")})` : w.call("samePointer", ...values(w, args));
};

const addressOrder =
  (symbol: string): MagicTranslator =>
  (w, args) =>
    `(${values(w, args)
      .map((pointer) => w.call("addressNumber", pointer))
      .join(symbol)})`;

const measure =
  (what: "size" | "align"): MagicTranslator =>
  (w, [operand], { pos }) => {
    const known = sizeAndAlign(w.cx, skipTypeDesc(operand.type!))?.[what];
    return known === undefined ? w.unavailable(pos, EvaluationErrors.CannotEvaluate.measure(what)) : `${known}`;
  };

const echo: MagicTranslator = (w, args, { pos }) => {
  const list = isConversion(args[0]) ? args[0].last : args[0];
  const line =
    list.kind === NodeKind.Bracket ? `[${texts(w, list.kids).join()}]` : w.call("itemsOfView", value(w, args[0]));
  return w.call("printLine", "running.machine", `${line}.join("")`, w.constant(pos));
};

/** An argument of a template or macro under `getAst`, as a tree. */
function quoted(w: Writer, arg: Node): Js {
  const isList =
    arg.kind === NodeKind.ArgList || (arg.kind === NodeKind.Bracket && (!arg.type || isOpenArray(arg.type)));
  if (isList) {
    const parts = w.operands(arg.kids.map((kid) => (): Js => quoted(w, kid)));
    return w.call("treeOfParts", w.constant(arg.copy([])), `[${parts.join()}]`);
  }
  if (!arg.type || arg.type.kind === TypeKind.Void) return w.call("editableCopy", w.constant(arg));
  if (isSyntax(w.base(arg.type))) return value(w, arg);
  return w.call("quotedValue", "running.machine", value(w, arg), w.constant(arg.type), w.constant(arg.pos));
}

const expand: MagicTranslator = (w, [call]) => {
  const args = w.operands(call.args.map((arg) => (): Js => quoted(w, arg)));
  return w.checked(
    call.pos,
    "expandToTree",
    "running.machine",
    w.constant(call.copy([call.callee])),
    `[${args.join()}]`,
  );
};

const isOf: MagicTranslator = (w, [subject, type]) => {
  const target = objectType(w, type.type!);
  if (w.form(target) !== Form.Struct) return undefined;
  return w.call("isInstance", value(w, subject), w.constant(target.canon.id));
};

export const OBJECT_MAGICS = {
  [SOURCE_LINE]: (w, _, call) => value(w, lineLiteral(w.cx, call)!),
  New: allocate,
  NewFinalize: allocate,
  Default: zeroed,
  ZeroDefault: zeroed,
  Asgn: assign,
  ShallowCopy: assign,
  DeepCopy: (w, [destination, source]) => {
    const { place, type } = operandPlace(w, destination);
    return store(w, place, w.call("deepCopy", value(w, source)), type);
  },
  Move: move,
  WasMoved: reset,
  Swap: swap,
  Dup: (w, [operand]) => copy(w, value(w, operand), operand.type),
  EnsureMove: passed,
  Unown: passed,
  Destroy: nothing,
  Trace: nothing,
  GCref: nothing,
  GCunref: nothing,
  RunnableExamples: nothing,
  PrivateAccess: nothing,

  IsNil: (w, [operand]) => `(${value(w, operand)}===null)`,
  EqRef: identical,
  LePtr: addressOrder("<="),
  LtPtr: addressOrder("<"),
  EqProc: (w, args) => w.call("sameClosure", ...values(w, args)),
  Of: isOf,
  SizeOf: measure("size"),
  AlignOf: measure("align"),
  Echo: echo,
  ExpandToAst: expand,
} satisfies Partial<MagicTable<MagicTranslator>>;
