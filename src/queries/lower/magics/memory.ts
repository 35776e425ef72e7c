// Allocation, explicit hooks, and questions about a value's type and layout.
import { compound, isPointerTo, isVoid, skipTypeDesc, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import type { TypeProperty, Value } from "../../../ir/lowered/values.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { observedBy, pathConstant } from "../../types/source-line.ts";
import type { Builder } from "../translate/builder.ts";
import { read } from "../translate/expressions.ts";
import { copy, destroy, moveOut, sink, trace, wasMoved } from "../translate/hook-uses.ts";
import { placeThen } from "../translate/order.ts";
import { duplicateOf, ensureMove, requireCopyable, take } from "../translate/ownership.ts";
import { place } from "../translate/places.ts";
import {
  addressOf,
  fieldOf,
  isConstantValue,
  isInstanceOf,
  isNil,
  negation,
  partOf,
  targetOf,
  test,
  unary,
  zeroOf,
} from "../translate/values.ts";
import { type MagicRule, type MagicRules, pointee, sharing, unaryOperation } from "./magic.ts";

/** A magic about the place in its first argument. */
const onPlace =
  (act: (fn: Builder, target: Value, operand: Value, call: Node) => void): MagicRule =>
  (fn, n, [first, second]) => {
    const named = pointee(first);
    if (!second) return act(fn, place(fn, named, first === named ? "read" : "write"), zeroOf(Types.void), n);
    act(fn, ...placeThen(fn, named, () => read(fn, second)), n);
  };

function storeNew(fn: Builder, target: Value, size: readonly Value[]): void {
  const cell = fn.produce("allocate", target.type, size);
  if (fn.manages(target.type)) sink(fn, target, cell);
  else fn.assign(target, cell);
}

const objectIn = (fn: Builder, type: Type): Type => {
  const plain = fn.types.plain(skipTypeDesc(type));
  return isPointerTo(plain) ? objectIn(fn, plain.elem) : plain;
};

const isOf: MagicRule = (fn, n, [operand, wanted]) => {
  const [object, ancestor] = [objectIn(fn, operand.type!), objectIn(fn, wanted.type!)];
  if (!fn.types.hasHeader(object)) fail(n.pos, LoweringErrors.NoRunTimeForm.typeTag());
  if (fn.types.plain(operand.type!).kind === TypeKind.Object)
    return isInstanceOf(place(fn, pointee(operand)), ancestor);
  const pointer = fn.brief(read(fn, pointee(operand)));
  return test("and", negation(isNil(pointer)), isInstanceOf(targetOf(pointer, object), ancestor));
};

const offsetOf: MagicRule = (fn, n, [{ kind, kids, type }]) => {
  const holder = fn.types.plain(kids[0].type!);
  const origin = targetOf(zeroOf(compound(TypeKind.Ptr, holder)), holder);
  const site = kind === NodeKind.DotExpr && fn.types.findField(holder, kids[1].sym!);
  const member = site ? fieldOf(origin, site.owner, site.member.field) : partOf(origin, Number(kids[1].int), type!);
  return unary("offsetOf", n.type!, member);
};

const property =
  (name: TypeProperty): MagicRule =>
  (_, n, [operand]) => ({ kind: "typeProperty", type: n.type!, property: name, of: skipTypeDesc(operand.type!) });

const assignment: MagicRule = (fn, n, [variable, operand]) => {
  const isSink = n.callee.sym!.name === "=sink";
  if (!isSink) requireCopyable(fn, operand, pointee(variable).type!, "=copy");
  (isSink ? sink : copy)(fn, ...placeThen(fn, pointee(variable), () => place(fn, operand)));
};

const swap: MagicRule = (fn, _, [first, second]) => {
  const places = placeThen(fn, pointee(first), () => place(fn, pointee(second), "write"));
  const hasBitField = [first, second].some((operand) => pointee(operand).kids[1]?.sym?.notes?.bitSize);
  // Either place may be reached through the other, so both are found before either changes.
  const [a, b] = places.map((each) => {
    if (hasBitField || each.kind === "local" || each.kind === "global") return each;
    const address = addressOf(each);
    return targetOf(fn.temp(address.type, address), each.type);
  });
  const spare = fn.temp(a.type, a);
  fn.assign(a, b);
  fn.assign(b, spare);
  for (const each of places) fn.wrote(each);
};

function deepCopy(fn: Builder, target: Value, source: Value, call: Node): void {
  const { types } = fn;
  if (!types.collected && switchValue(types.cx, "deepcopy") !== "on") fail(call.pos, LoweringErrors.DeepCopyOff());
  const result = fn.temp(target.type, zeroOf(target.type));
  fn.perform("deepCopy", result, fn.stored(source));
  sink(fn, target, result);
}

/** A constant's text must not become writable. */
function shallowCopy(fn: Builder, target: Value, source: Value): void {
  if (isConstantValue(source)) copy(fn, target, source);
  else fn.assign(target, source);
}

const pinning =
  (name: "pin" | "unpin"): MagicRule =>
  (fn, _, [value]) =>
    fn.perform(name, fn.stable(read(fn, value)));

export const MEMORY = {
  SourceLine: (_, n) => ({ kind: "sourceLine", type: Types.int, pos: observedBy(n)! }),
  SourceFile: (_, n) => ({ kind: "constant", type: Types.string, sym: pathConstant(n) }),
  New: onPlace((fn, target, size) => storeNew(fn, target, isVoid(size.type) ? [] : [size])),
  NewFinalize: (fn, _, [variable]) => storeNew(fn, place(fn, pointee(variable), "write"), []),
  ...sharing(["Default", "ZeroDefault"], (_, n) => zeroOf(n.type!)),
  Move: (fn, _, [variable]) => moveOut(fn, place(fn, pointee(variable), "write")),
  EnsureMove: (fn, _, [value]) => ensureMove(fn, value),
  Unown: (fn, _, [value]) => take(fn, value),
  WasMoved: onPlace((fn, target) => wasMoved(fn, target)),
  Destroy: onPlace((fn, target) => destroy(fn, target)),
  Trace: onPlace((fn, target, collector) => trace(fn, target, collector)),
  Asgn: assignment,
  Dup: (fn, _, [source]) => duplicateOf(fn, source),
  Swap: swap,
  DeepCopy: onPlace(deepCopy),
  ShallowCopy: onPlace(shallowCopy),
  GCref: pinning("pin"),
  GCunref: pinning("unpin"),
  Of: isOf,
  SizeOf: property("size"),
  AlignOf: property("alignment"),
  OffsetOf: offsetOf,
  GetTypeInfo: property("reflection"),
  GetTypeInfoV2: (fn, n, args) =>
    fn.types.isOpen(fn.types.plain(args[0].type!))
      ? unary("tagOf", n.type!, place(fn, args[0]))
      : property("tag")(fn, n, args),
  Finished: unaryOperation("isFinished"),
  CurrentException: (fn, n) => fn.produce("currentException", n.type!, []),
} satisfies MagicRules;
