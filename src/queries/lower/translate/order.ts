// Order of evaluation. An operand's value is read only by the statement that uses it, so it is saved in a temporary if
// the code of a later operand may change it.
import { compound, isOpenArray, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { hasParts, isReference } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import type { Node } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { copiesFaithfully } from "../analysis/hooks.ts";
import type { Receiver } from "../analysis/parameter-reads.ts";
import { isPassedByAddress } from "../conventions.ts";
import { Trait } from "../type-facts.ts";
import { ANYTHING, type Builder, type Moment, type Write } from "./builder.ts";
import { changedParts, isPlace, mayBeWritten, mayChange } from "./changes.ts";
import { read } from "./expressions.ts";
import { clearing, destruction, duplicate } from "./hook-uses.ts";
import { lengthOf, place } from "./places.ts";
import { isHuge, mayHaveMore, snapshotOf, snapshotOfElements } from "./snapshots.ts";
import { binary, elementOf, integerValue, isConstantValue, targetOf } from "./values.ts";

/** Saves the parts of operands that later code changes. */
class Saver {
  constructor(
    private readonly fn: Builder,
    private readonly writes: readonly Write[],
  ) {}

  /** The same place, by the indices and pointers that it has now. */
  place(value: Value): Value {
    switch (value.kind) {
      case "field":
        return { ...value, object: this.place(value.object) };
      case "part":
        return { ...value, tuple: this.place(value.tuple) };
      case "retyped":
      case "address":
        return { ...value, place: this.place(value.place) };
      case "view":
        return { ...value, container: this.place(value.container) };
      case "element":
        return { ...value, container: this.place(value.container), offset: this.value(value.offset) };
      case "slice":
        return { ...value, container: this.place(value.container) };
      case "target":
        return { ...value, pointer: this.value(value.pointer) };
      default:
        return value;
    }
  }

  /** Bits are saved whenever they could change. What takes a copy is saved only if something is found to write it. */
  value(value: Value, receiver?: Receiver): Value {
    const { fn, writes } = this;
    const { types } = fn;
    const { type } = value;
    const plain = types.plain(type);
    if (value.kind === "address" || plain.kind === TypeKind.UncheckedArray) return this.place(value);
    if (isOpenArray(skipModifiers(type)))
      return (mayBeWritten(fn, value, writes) && this.elements(value)) || this.place(value);
    const isLarge = hasParts(plain) && isPassedByAddress(types, plain);
    if (isReference(type) || fn.taken.has(value) || !(fn.manages(type) || (isLarge && isPlace(value))))
      return mayChange(fn, value, writes) ? fn.temp(type, value) : value;
    const kept = mayBeWritten(fn, value, writes) && this.kept(value, receiver);
    if (kept) return kept;
    if (isPlace(value)) return this.place(value);
    return mayChange(fn, value, writes) ? fn.temp(type, value) : value;
  }

  /** What stays as the value is now; `undefined` if the value itself must do. */
  private kept(value: Value, receiver: Receiver | undefined): Value | undefined {
    const { fn, writes } = this;
    const canCopy = copiesFaithfully(fn.types, value.type) && !mayHaveMore(fn, value);
    if (canCopy && !receiver) return this.copy(value);
    const parts = changedParts(fn, value, writes, receiver);
    if (parts.length === 0) return undefined;
    const isWhole = !hasParts(fn.types.plain(value.type)) || parts.some(({ length }) => length === 0);
    if (canCopy && (isWhole || fn.routine.isCompileTime || fn.types.forJavaScript)) return this.copy(value);
    return snapshotOf(fn, value, parts, writes) ?? (canCopy ? this.copy(value) : undefined);
  }

  private copy(value: Value): Value {
    const { fn } = this;
    const { type } = value;
    const isOnHeap = isHuge(fn, type);
    if (!isOnHeap && !fn.manages(type)) return fn.temp(type, value);
    const cell = compound(TypeKind.Ref, type);
    const holder = isOnHeap ? targetOf(fn.owned(cell, fn.produce("allocate", cell, [])), type) : fn.owned(type);
    duplicate(fn, holder, value);
    return holder;
  }

  /** An open array of copies, or else of snapshots. */
  private elements(view: Value): Value | undefined {
    const { fn } = this;
    const { elem } = fn.types.plain(view.type);
    const source = view.kind === "view" || view.kind === "slice" ? view.container : view;
    const length = fn.temp(Types.int, lengthOf(fn, view.kind === "slice" ? view : source));
    if (!copiesFaithfully(fn.types, elem)) {
      const first = elementOf(source, view.kind === "slice" ? view.offset : integerValue(0n), elem);
      return snapshotOfElements(fn, first, length, view.type, this.writes);
    }
    const type = compound(TypeKind.Seq, elem);
    const container = fn.owned(type, fn.produce("withCapacity", type, [length]));
    fn.count(integerValue(0n), binary("subtract", Types.int, length, integerValue(1n)), (index) => {
      const offset = view.kind === "slice" ? binary("add", Types.int, view.offset, index) : index;
      const element = fn.temp(elem);
      duplicate(fn, element, elementOf(source, offset, elem));
      fn.perform("append", container, element);
    });
    return { kind: "view", type: view.type, container };
  }
}

function saving(fn: Builder, since: Moment, value: Value, save: (saver: Saver) => Value): Value {
  if (since.writes === fn.writes.length || isConstantValue(value)) return value;
  const { length } = fn.writes;
  const saver = new Saver(fn, fn.writes.slice(since.writes));
  const saved = fn.insert(since, () => save(saver));
  // Filling a temporary changes no other operand.
  fn.writes.length = length;
  return saved;
}

/** The place that `place` named at an earlier moment. */
export const placeSince = (fn: Builder, since: Moment, place: Value): Value =>
  saving(fn, since, place, (saver) => saver.place(place));

/** The value that `value` had at an earlier moment. */
export const valueSince = (fn: Builder, since: Moment, value: Value, receiver?: Receiver): Value =>
  saving(fn, since, value, (saver) => saver.value(value, receiver));

/** Has a value that nothing owns yet destroyed if its scope is left between `since` and now. */
function guard(fn: Builder, value: Value, since: Moment): void {
  const holder = fn.zeroed(value.type);
  // The program's own destructor is not to see an empty value.
  const isHeld = fn.types.has(value.type, Trait.UserHook) ? fn.zeroed(Types.bool) : undefined;
  fn.insert(since, () => {
    fn.assign(holder, value);
    if (isHeld) fn.assign(isHeld, integerValue(1n, Types.bool));
  });
  const release = clearing(isHeld ?? holder);
  fn.emit(release);
  const code = [...destruction(fn, holder), ...(fn.scope.storage === "frame" ? [release] : [])];
  fn.onExit(
    isHeld ? [{ kind: "if", condition: isHeld, then: code, otherwise: [] }] : code,
    since.leaves === fn.leaves ? "raised" : "always",
  );
}

/** The same across a `yield`, after which the iterator may be destroyed and never resumed. */
function entrustToFrame(fn: Builder, value: Value, since: Moment): void {
  const holder = fn.owned(value.type);
  fn.insert(since, () => fn.assign(holder, value));
  fn.emit(clearing(holder));
}

/** What an operand is for: it is `lent` if it stands for a place, and not for the value in it. */
export type Purpose = "lent" | Receiver | undefined;

/** Evaluates operands from left to right. */
export function inOrder<Operand>(
  fn: Builder,
  operands: readonly Operand[],
  evaluate: (operand: Operand, index: number) => Value,
  purposeOf?: (operand: Operand, index: number) => Purpose,
): Value[] {
  const moments: Moment[] = [];
  const values = operands.map((operand, index) => {
    const value = evaluate(operand, index);
    moments.push(fn.now());
    return value;
  });
  const { cleanups } = fn.scope;
  const ordered = cleanups.length;
  for (let index = values.length - 2; index >= 0; index--) {
    const [value, since] = [values[index], moments[index]];
    const mayBeLost = since.raises !== fn.raises || since.leaves !== fn.leaves;
    const mayBeAbandoned = fn.scope.storage === "frame" && fn.writes.includes(ANYTHING, since.writes);
    if ((mayBeLost || mayBeAbandoned) && fn.taken.has(value) && destruction(fn, value).length > 0)
      (mayBeAbandoned ? entrustToFrame : guard)(fn, value, since);
    const purpose = purposeOf?.(operands[index], index);
    values[index] = purpose === "lent" ? placeSince(fn, since, value) : valueSince(fn, since, value, purpose);
  }
  // The operands were visited from the last, and are destroyed from the last.
  if (cleanups.length > ordered + 1) cleanups.push(...cleanups.splice(ordered).reverse());
  return values;
}

export const operands = (fn: Builder, nodes: readonly Node[]): Value[] => inOrder(fn, nodes, (n) => read(fn, n));

/** A place that will be written, and then an operand. */
export function placeThen(fn: Builder, target: Node, evaluate: () => Value): [place: Value, operand: Value] {
  const destination = place(fn, target, "write");
  const since = fn.now();
  const operand = evaluate();
  return [placeSince(fn, since, destination), operand];
}
