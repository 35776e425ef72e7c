// Places: variables, fields, elements and the targets of pointers, with the checks that reaching them takes.
import { arrayOf, compound, isMutableView, isOpenArray, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { Check } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { isReference, isStatic } from "../../../ir/lowered/types.ts";
import { type FieldValue, joinedRanges, type Ranges, type Value } from "../../../ir/lowered/values.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { isIntLiteral, isStringLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { isVariable, type Sym } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import type { Guard } from "../../../ir/variants.ts";
import { ordinalBounds, ordinalCount } from "../../types/structure.ts";
import { dereference, magicOf, wants } from "../simplify/tree.ts";
import type { FieldSite } from "../type-facts.ts";
import type { Builder } from "./builder.ts";
import { convertPlace, INT_MAX } from "./conversions.ts";
import { lastOf, read } from "./expressions.ts";
import { operands, placeSince } from "./order.ts";
import {
  allOf,
  anyOf,
  binary,
  elementOf,
  fieldOf,
  inRanges,
  integerValue,
  isNil,
  isSameValue,
  partOf,
  targetOf,
  test,
  unary,
  zeroOf,
} from "./values.ts";

/** What a place is wanted for. */
export type Access = "read" | "address" | "write";

/** The place that `expression` names; a temporary if it names none. */
export function place(fn: Builder, expression: Node, access: Access = "read"): Value {
  const n = lastOf(fn, expression);
  return fn.lines.within(n, () => namedPlace(fn, n, access));
}

function namedPlace(fn: Builder, n: Node, access: Access): Value {
  const { sym } = n;
  switch (n.kind) {
    case NodeKind.Sym:
      if (isStatic(sym!) && (isVariable(sym!) || sym!.external?.imported)) return globalValue(sym!);
      if (!isVariable(sym!)) break;
      return fn.variables.get(sym!.key) ?? fail(n.pos, LoweringErrors.UnreachableVariable.access(sym!.name));
    case NodeKind.DotExpr: {
      const object = place(fn, n.receiver, access);
      const site = fn.types.findField(fn.types.plain(n.receiver.type!), n.member.sym!);
      checkField(fn, n, object, site);
      return fieldOf(object, site.owner, site.member.field);
    }
    case NodeKind.BracketExpr:
      return element(fn, n, access);
    case NodeKind.DerefExpr: {
      const pointer = read(fn, n.operand);
      if (!isReference(pointer.type)) fn.lines.trace();
      if (!isReference(pointer.type) && fn.routine.isCompileTime) return targetOf(nonNil(fn, pointer), n.type!);
      return targetOf(pointer, n.type!);
    }
    case NodeKind.Conv:
    case NodeKind.Cast: {
      const converted = convertPlace(fn, n, access);
      if (converted) return converted;
    }
  }
  return fn.stored(read(fn, n));
}

/** No processor traps on `nil` for the evaluator. */
function nonNil(fn: Builder, value: Value): Value {
  const pointer = fn.brief(value);
  fn.checkOnce("nil", [pointer], { kind: "check", failsIf: isNil(pointer), defect: "nilDispatch", details: [] });
  return pointer;
}

export const globalValue = (sym: Sym): Value => ({ kind: "global", type: sym.type, sym });

/** The values of a discriminator that select the branch. */
function rangesOf({ types }: Builder, { variant, branch }: Guard): Ranges {
  if (branch.ranges) return branch.ranges;
  const [least, greatest] = ordinalBounds(types.cx, variant.field.type);
  const others: [bigint, bigint][] = [];
  let next = least;
  for (const [low, high] of joinedRanges(variant.branches.flatMap(({ ranges }) => ranges ?? []))) {
    if (next < low) others.push([next, low - 1n]);
    next = high + 1n;
  }
  return next <= greatest ? [...others, [next, greatest]] : others;
}

export function checkField(fn: Builder, n: Node, object: Value, { owner, member, guards }: FieldSite): void {
  if (!wants(n, Check.Field)) return;
  const discriminatorOf = ({ variant }: Guard): FieldValue => fieldOf(object, owner, variant.field);
  for (const guard of guards) {
    const [discriminator, ranges] = [discriminatorOf(guard), rangesOf(fn, guard)];
    const known = fn.narrowed.findLast((entry) => isSameValue(entry.place, discriminator));
    if (known?.ranges.every(([low, high]) => ranges.some(([from, to]) => from <= low && high <= to))) continue;
    const onlyIf =
      guard.when && allOf(guard.when.map((outer) => inRanges(discriminatorOf(outer), rangesOf(fn, outer))));
    const check = { kind: "checkField", discriminator, ranges, field: member.field.name, onlyIf } as const;
    if (onlyIf) fn.check(check);
    else fn.checkOnce(ranges.join(), [discriminator], check);
  }
}

/** The array, sequence, string or open array that `expression` names or views. */
export function containerOf(fn: Builder, expression: Node, access: Access = "read"): Value {
  const n = lastOf(fn, expression);
  const type = fn.types.plain(n.type!);
  const wraps =
    n.kind === NodeKind.Addr || ((n.kind === NodeKind.Conv || n.kind === NodeKind.DerefExpr) && isOpenArray(type));
  if (wraps)
    return containerOf(fn, n.operand, n.kind !== NodeKind.DerefExpr && isMutableView(n.type!) ? "write" : access);
  if (isReference(n.type!) && !isOpenArray(type)) return containerOf(fn, dereference(n), access);
  if (magicOf(n) === "Slice") return fn.lines.within(n, () => slice(fn, n, access));
  if (n.kind === NodeKind.Bracket && n.kids.length === 0) return zeroOf(compound(TypeKind.OpenArray, type.elem));
  if (n.kind === NodeKind.Bracket && isOpenArray(type))
    return containerOf(fn, n.withType(arrayOf(n.kids.length, type.elem)));
  if (type.kind === TypeKind.Ptr) return targetOf(read(fn, n), type.elem);
  if (type.kind === TypeKind.CString || (isStringLiteral(n) && access !== "write")) return read(fn, n);
  const whole = place(fn, n, access);
  if (type.kind === TypeKind.String && access === "write" && !fn.types.collected)
    fn.emit({ kind: "primitive", name: "prepareMutation", operands: [whole], target: undefined });
  return whole;
}

export function viewOf(fn: Builder, n: Node, access?: Access): Value {
  const container = containerOf(fn, n, access);
  return container.kind === "slice" ? container : { kind: "view", type: n.type!, container };
}

export function lengthOf({ types }: Builder, container: Value): Value {
  if (container.kind === "slice") return container.length;
  const type = types.plain(container.type);
  if (type.kind === TypeKind.Array) return integerValue(ordinalCount(types.cx, type));
  return unary("length", Types.int, container);
}

/** Whether the container knows where it ends. */
function isBounded({ types }: Builder, container: Value): boolean {
  const { kind } = types.plain(container.type);
  return kind !== TypeKind.UncheckedArray && kind !== TypeKind.CString;
}

function offsetFrom(low: bigint, index: Value): Value {
  if (low === 0n) return index;
  if (index.kind === "integer") return integerValue(index.value - low);
  return binary("subtract", Types.int, index, integerValue(low));
}

function slice(fn: Builder, n: Node, access: Access): Value {
  const type = fn.types.plain(n.firstArg.type!);
  const whole = containerOf(fn, n.firstArg, access);
  const since = fn.now();
  const low = type.kind === TypeKind.Array ? ordinalBounds(fn.types.cx, type)[0] : 0n;
  const [first, last] = operands(fn, n.kids.slice(2)).map((bound) => fn.temp(Types.int, offsetFrom(low, bound)));
  const container = placeSince(fn, since, whole);
  const length = binary("add", Types.int, binary("subtract", Types.int, last, first), integerValue(1n));
  if (type.kind !== TypeKind.Ptr && isBounded(fn, container) && wants(n, Check.Bounds)) {
    const all = lengthOf(fn, container);
    const outside = [test("less", last, first), test("less", first, integerValue(0n)), test("lessOrEqual", all, last)];
    const fails = test("and", test("notEqual", length, integerValue(0n)), anyOf(outside));
    if (type.kind === TypeKind.Array && !fn.routine.isCompileTime) fn.raiseIf(fails, "index");
    else fn.raiseIf(fails, "slice", first, last, all);
  }
  return {
    kind: "slice",
    type: skipModifiers(n.type!),
    container,
    offset: first,
    length,
    isWritable: access !== "read",
  };
}

function element(fn: Builder, n: Node, access: Access): Value {
  const { receiver: whole, index } = n;
  const { types } = fn;
  const type = types.plain(whole.type!);
  if (type.kind === TypeKind.Tuple) {
    const position = Number(index.int);
    return partOf(place(fn, whole, access), position, n.type!);
  }
  const named = containerOf(fn, whole, access);
  const since = fn.now();
  let position = read(fn, index);
  const container = placeSince(fn, since, named);
  const [low, high] = type.kind === TypeKind.Array ? ordinalBounds(types.cx, type) : [0n, -1n];
  const fits = type.kind === TypeKind.Array && isWithin(fn, index, low, high);
  if (!fits && isBounded(fn, container) && wants(n, Check.Bounds)) {
    position = fn.brief(position);
    if (low === 0n) {
      const length = lengthOf(fn, container);
      fn.checkOnce("offset", [position, length], { kind: "checkOffset", offset: position, length });
    } else {
      if (low < 0n && !fn.routine.isCompileTime && ordinalBounds(types.cx, types.plain(index.type!))[1] > INT_MAX)
        fn.raiseIf(test("less", integerValue(INT_MAX, Types.uint64), position), "index");
      fn.check({ kind: "checkBounds", defect: "index", value: position, bounds: [low, high], sides: "both" });
    }
  }
  return elementOf(container, offsetFrom(low, position), n.type!);
}

function isWithin(fn: Builder, index: Node, low: bigint, high: bigint): boolean {
  if (isIntLiteral(index)) return low <= index.int && index.int <= high;
  const { kind } = fn.types.plain(index.type!);
  return (
    low === 0n &&
    (kind === TypeKind.Bool ? high >= 1n : (kind === TypeKind.Char || kind === TypeKind.UInt8) && high >= 255n)
  );
}
