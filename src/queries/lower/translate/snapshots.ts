// A snapshot keeps an operand's value without a copy of the whole, which may be costly, forbidden, or of unknown type.
// It has the operand's bits, owns nothing, and shows copies in place of just those parts that later code may change.
import { arrayOf, compound, Types } from "../../../ir/builtin-types.ts";
import { hasStorage } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { copiesFaithfully } from "../analysis/hooks.ts";
import { ELEMENT, EXTENT, type Part } from "../analysis/locations.ts";
import { holdsRawPointer } from "../analysis/raw-memory.ts";
import type { Builder, Scope, Write } from "./builder.ts";
import { mayChangeRawMemory } from "./changes.ts";
import { duplicate } from "./hook-uses.ts";
import { lengthOf } from "./places.ts";
import { addressOf, binary, elementOf, integerValue, isInstanceOf, partOf, retyped, targetOf } from "./values.ts";
import { eachField } from "./variants.ts";

/** A larger copy goes on the heap, as it might not fit on the stack. */
const LARGEST_ON_STACK = 1024;

const RAW_CELL = compound(TypeKind.Ref, Types.uint8);
const WHOLE: readonly Part[] = [[]];

export const isHuge = ({ types }: Builder, type: Type): boolean =>
  !types.forJavaScript && (types.size(types.plain(type)) ?? 0) >= LARGEST_ON_STACK;

/** Whether the place may be the leading part of a descendant. */
export const mayHaveMore = ({ types }: Builder, { kind, type }: Value): boolean =>
  (kind === "target" || kind === "retyped") && types.isOpen(type);

const isWhole = (parts: readonly Part[]): boolean => parts.some(({ length }) => length === 0);

const partsUnder = (parts: readonly Part[], name: string): readonly Part[] =>
  isWhole(parts) ? WHOLE : parts.filter(([step]) => step.name === name).map((part) => part.slice(1));

class Snapshot {
  /** Cleared on meeting a part that has no way to exist twice. */
  isPossible = true;
  private readonly scope: Scope;
  private readonly keepers = new Map<Type, Value>();
  /** The sequences being taken apart, so as to stop at a type that holds itself. */
  private readonly entered: Type[] = [];

  constructor(
    private readonly fn: Builder,
    private readonly writes: readonly Write[],
  ) {
    this.scope = fn.scope;
  }

  of(value: Value, parts: readonly Part[]): Value {
    const { fn } = this;
    const { type } = value;
    const isOpen = mayHaveMore(fn, value);
    let bits: Value;
    if (isOpen || isHuge(fn, type)) {
      const address = addressOf(value, compound(TypeKind.Ptr, type));
      const pointer = fn.temp(address.type, address);
      bits = targetOf(pointer, type);
      if (fn.routine.isCompileTime) return (fn.perform("detach", pointer), bits);
      this.detach(pointer);
    } else bits = fn.temp(type, value);
    this.separate(bits, parts);
    if (isOpen) this.separateDescendants(bits, parts);
    return bits;
  }

  ofElements(first: Value, length: Value, type: Type): Value {
    const { fn } = this;
    const run = compound(TypeKind.UncheckedArray, first.type);
    const pointer = fn.temp(compound(TypeKind.Ptr, run), addressOf(retyped(first, run), compound(TypeKind.Ptr, run)));
    this.detach(pointer, length);
    const container = targetOf(pointer, run);
    this.separateElements(container, length, WHOLE);
    return { kind: "slice", type, container, offset: integerValue(0n), length };
  }

  /** Hands a value to the operand's scope, which destroys it. */
  private keep(value: Value): void {
    const { fn, keepers } = this;
    const inner = fn.scope;
    fn.scope = this.scope;
    if (!keepers.has(value.type)) keepers.set(value.type, fn.owned(compound(TypeKind.Seq, value.type)));
    fn.scope = inner;
    fn.perform("append", keepers.get(value.type)!, value);
  }

  private detach(...operands: Value[]): void {
    this.keep(this.fn.produce("detach", RAW_CELL, operands));
  }

  /** Makes the parts of `place` independent of the original's. */
  private separate(place: Value, parts: readonly Part[]): void {
    const { fn } = this;
    const { types } = fn;
    if (parts.length === 0 || !types.isManaged(place.type)) return;
    const [plain, hooks] = [types.plain(place.type), types.hooks(types.owning(place.type))];
    const isOneThing = (plain.kind !== TypeKind.Object && plain.kind !== TypeKind.Tuple) || hooks["=destroy"];
    if (copiesFaithfully(types, place.type) && (isOneThing || hooks["=copy"])) return this.replaceByCopy(place);
    if (hooks["=destroy"] && holdsRawPointer(types, plain) && mayChangeRawMemory(fn, this.writes))
      this.isPossible = false;
    else this.separateInside(retyped(place, plain), parts);
  }

  private separateInside(place: Value, parts: readonly Part[]): void {
    const { fn, entered } = this;
    const { type } = place;
    if (type.kind === TypeKind.Object)
      for (const owner of fn.types.lineage(type)) this.separateFields(place, owner, parts);
    else if (type.kind === TypeKind.Tuple) {
      for (const [index, kid] of type.kids.entries())
        if (hasStorage(kid)) this.separate(partOf(place, index, kid), partsUnder(parts, String(index)));
    } else if (type.kind === TypeKind.Array) this.separateElements(place, lengthOf(fn, place), parts);
    else if (type.kind !== TypeKind.Seq) this.separate(place, parts);
    else if (entered.includes(type.canon)) this.isPossible = false;
    else {
      entered.push(type.canon);
      this.detach(place);
      this.separateElements(place, lengthOf(fn, place), parts.some((p) => p[0] === EXTENT) ? WHOLE : parts);
      entered.pop();
    }
  }

  private separateFields(object: Value, owner: Type, parts: readonly Part[]): void {
    eachField(this.fn, owner, this.fn.types.layout(owner).members, object, ({ field }, at) => {
      if (!field.has(SymFlag.Cursor)) this.separate(at(object), partsUnder(parts, field.name));
    });
  }

  private separateElements(container: Value, length: Value, parts: readonly Part[]): void {
    const { fn } = this;
    fn.count(integerValue(0n), binary("subtract", Types.int, length, integerValue(1n)), (index) =>
      this.separate(elementOf(container, index, container.type.elem), partsUnder(parts, ELEMENT)),
    );
  }

  /** The fields that a descendant adds are known only where the code that changes them names them. */
  private separateDescendants(object: Value, parts: readonly Part[]): void {
    const { fn } = this;
    const { types } = fn;
    if (isWhole(parts)) return void (this.isPossible = false);
    const lineageOf = (type: Type): Type[] => types.lineage(types.plain(type)).map(({ canon }) => canon);
    const own = lineageOf(object.type);
    for (const owner of new Set(parts.flatMap(([step]) => (step.owner ? lineageOf(step.owner) : [])))) {
      if (own.includes(owner)) continue;
      if (types.hooks(owner)["=destroy"] && mayChangeRawMemory(fn, this.writes)) this.isPossible = false;
      fn.when(isInstanceOf(object, owner), () => this.separateFields(retyped(object, owner), owner, parts));
    }
  }

  private replaceByCopy(place: Value): void {
    const { fn } = this;
    const copy = fn.temp(place.type);
    duplicate(fn, copy, place);
    // A collector is not to count a pointer in memory that it does not know.
    const isHidden = fn.types.collected && !fn.types.forJavaScript;
    const raw = isHidden ? arrayOf(fn.types.size(place.type) ?? 0, Types.uint8) : place.type;
    if (isHidden && fn.types.size(place.type) === undefined) this.isPossible = false;
    fn.emit({ kind: "assign", target: retyped(place, raw), value: retyped(copy, raw) });
    this.keep(copy);
  }
}

function attempt(fn: Builder, writes: readonly Write[], take: (snapshot: Snapshot) => Value): Value | undefined {
  const snapshot = new Snapshot(fn, writes);
  let value: Value | undefined;
  const code = fn.branch(() => (value = take(snapshot)));
  if (!snapshot.isPossible) return undefined;
  for (const statement of code) fn.emit(statement);
  return value;
}

/** A value that stays as `value` is now, though `writes` change these `parts`; `undefined` if there can be none. */
export const snapshotOf = (
  fn: Builder,
  value: Value,
  parts: readonly Part[],
  writes: readonly Write[],
): Value | undefined => attempt(fn, writes, (snapshot) => snapshot.of(value, parts));

/** The same for the `length` elements from `first` on, as an open array of the given type. */
export const snapshotOfElements = (
  fn: Builder,
  first: Value,
  length: Value,
  type: Type,
  writes: readonly Write[],
): Value | undefined => attempt(fn, writes, (snapshot) => snapshot.ofElements(first, length, type));
