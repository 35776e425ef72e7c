// Order of evaluation. An operand's value is read only by the statement that uses it, so it is saved in a temporary if
// the code of a later operand may change it.
import { Types } from "../../../ir/builtin-types.ts";
import { hasParts, isReference } from "../../../ir/lowered/types.ts";
import { operandsOf, type Value, wholeOf } from "../../../ir/lowered/values.ts";
import type { Node } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { isSeenToWrite } from "../analysis/written-names.ts";
import { isPassedByAddress } from "../conventions.ts";
import { isRecord } from "../records.ts";
import { Trait } from "../type-facts.ts";
import { ANYTHING, type Builder, type Moment, type Write } from "./builder.ts";
import { read } from "./expressions.ts";
import { clearing, destruction, duplicate } from "./hook-uses.ts";
import { place } from "./places.ts";
import { integerValue, isConstantValue, isSameValue, isStored } from "./values.ts";

/** A larger operand is passed where it lies, as a copy might not fit on the stack. */
const LARGEST_SAVED = 1024;
const POINTER = "^";
const ELEMENT = "*";

interface Route {
  readonly root: Value;
  /** Names of fields, indices of parts, and the two marks above. */
  readonly steps: readonly (string | number)[];
}

function routeTo(place: Value): Route {
  const steps: (string | number)[] = [];
  for (;;) {
    const whole = place.kind === "target" ? place.pointer : wholeOf(place);
    if (!whole) return { root: place, steps: steps.reverse() };
    if (place.kind === "target") steps.push(POINTER);
    else if (place.kind === "field") steps.push(place.name);
    else if (place.kind === "part") steps.push(place.index);
    else if (place.kind === "element") steps.push(ELEMENT);
    place = whole;
  }
}

const isPlace = (value: Value): boolean => !isConstantValue(value) && isStored(value);
const isStore = (write: Write): write is Value => "type" in write;

const isOwnCode = ({ types, routine }: Builder): boolean => !inLibrary(types.settings, routine.definition.sym.module);

/** Whether the source names the place by a name alone. */
function isVariable(place: Value): boolean {
  if (place.kind === "target") return place.pointer.kind === "local" && isReference(place.pointer.type);
  return place.kind === "local" || place.kind === "global" || (place.kind === "field" && isRecord(place.owner));
}

/** Whether writing at the end of one route may change what is at the end of the other, by their steps alone. */
function crosses(read: Route, written: Route): boolean {
  if (!isSameValue(read.root, written.root) || written.steps.includes(POINTER, read.steps.length)) return false;
  return read.steps.every((step, i) => i >= written.steps.length || step === written.steps[i]);
}

/** Whether code that does not name the route's root can change what it leads to. */
function isExposed(fn: Builder, { root, steps }: Route): boolean {
  if (steps.includes(POINTER) || steps.includes(ELEMENT)) return true;
  if (root.kind === "global") return root.sym.kind !== SymKind.Let;
  return root.kind === "local" && fn.addressed.has(root.id);
}

const isPlainlyWritten = (route: Route, writes: readonly Write[]): boolean =>
  writes.some((write) => isStore(write) && crosses(route, routeTo(write)));

function mayChange(fn: Builder, value: Value, writes: readonly Write[]): boolean {
  if (fn.isTemporary(value)) return false;
  if (!isPlace(value)) return operandsOf(value).some((operand) => mayChange(fn, operand, writes));
  const route = routeTo(value);
  if (isPlainlyWritten(route, writes) || writes.includes(ANYTHING)) return true;
  if (!isExposed(fn, route)) return false;
  // Any variable may be an index on the way.
  return route.steps.includes(ELEMENT) || writes.some((write) => !isStore(write) || isExposed(fn, routeTo(write)));
}

/** Whether a later operand's calls, or its stores by another route, are seen to write the place. */
function isWrittenElsewhere(fn: Builder, route: Route, writes: readonly Write[], isCheap: boolean): boolean {
  const { types } = fn;
  if (!isExposed(fn, route) || !isOwnCode(fn)) return false;
  const nameOf = ({ root, steps }: Route): string | number | undefined =>
    steps.findLast((step) => step !== POINTER && step !== ELEMENT) ??
    (root.kind === "global" ? root.sym.key : undefined);
  const name = nameOf(route);
  if (typeof name !== "string") return isCheap && writes.some((write) => !isStore(write) && !isFunction(write));
  return writes.some((write) => {
    if (isStore(write)) return nameOf(routeTo(write)) === name;
    return (write.kind === "routine" ? isSeenToWrite(types, write.sym, name) : undefined) ?? isCheap;
  });
}

const isFunction = (write: Write): boolean => write.kind === "routine" && write.sym.type.traits?.noSideEffect === true;

/** Saves the parts of operands that later code changes. */
class Saver {
  constructor(
    private readonly fn: Builder,
    private readonly writes: readonly Write[],
    /** What uses the operands takes as long as copying them would. */
    private readonly isCheap = false,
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

  value(value: Value): Value {
    const { fn } = this;
    const { type, kind } = value;
    if (kind === "address" || kind === "view" || kind === "slice") return this.place(value);
    if (!mayChange(fn, value, this.writes)) return value;
    const plain = fn.types.plain(type);
    const isLarge = (hasParts(plain) || plain.kind === TypeKind.UncheckedArray) && !isReference(type);
    if (!isPlace(value) || fn.taken.has(value) || !(isLarge || fn.manages(type))) return fn.temp(type, value);
    if (!this.isWorthCopying(value)) return this.place(value);
    if (!fn.manages(type)) return fn.temp(type, value);
    const holder = fn.owned(type);
    duplicate(fn, holder, value);
    return holder;
  }

  /**
   * A save must not make a quick call slow, so what owns a container is passed where it lies, as the language allows.
   * A string is copied if its use is as slow as that, or if it is a whole variable of the program's that is changed.
   */
  private isWorthCopying(place: Value): boolean {
    const { fn, writes, isCheap } = this;
    const { types } = fn;
    const type = types.plain(place.type);
    const route = routeTo(place);
    if (type.kind === TypeKind.UncheckedArray || types.forbidsCopy(place.type)) return false;
    if (type.kind === TypeKind.String) {
      if (!isCheap && !(isVariable(place) && isOwnCode(fn))) return false;
    } else if (types.has(place.type, Trait.Sequence | Trait.Text | Trait.UserHook)) return false;
    if ((types.size(type) ?? Infinity) >= LARGEST_SAVED) return false;
    if (isPlainlyWritten(route, writes)) return true;
    if (hasParts(type) && !fn.manages(type) && !isPassedByAddress(types, type)) return true;
    return (!hasParts(type) || isVariable(place)) && isWrittenElsewhere(fn, route, writes, isCheap);
  }
}

function saving(fn: Builder, since: Moment, value: Value, save: (saver: Saver) => Value, isCheap?: boolean): Value {
  if (since.writes === fn.writes.length || isConstantValue(value) || fn.isTemporary(value)) return value;
  const saver = new Saver(fn, fn.writes.slice(since.writes), isCheap);
  return fn.insert(since, () => save(saver));
}

/** The place that `place` named at an earlier moment. */
export const placeSince = (fn: Builder, since: Moment, place: Value): Value =>
  saving(fn, since, place, (saver) => saver.place(place));

/** The value that `value` had at an earlier moment. */
export const valueSince = (fn: Builder, since: Moment, value: Value, isCheap?: boolean): Value =>
  saving(fn, since, value, (saver) => saver.value(value), isCheap);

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

/** Evaluates operands from left to right. With `isCheap`, what uses them takes as long as copying them would. */
export function inOrder<Operand>(
  fn: Builder,
  operands: readonly Operand[],
  evaluate: (operand: Operand, index: number) => Value,
  isCheap = false,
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
    if (mayBeLost && fn.taken.has(value) && destruction(fn, value).length > 0) guard(fn, value, since);
    values[index] = valueSince(fn, since, value, isCheap);
  }
  // The operands were visited from the last, and are destroyed from the last.
  if (cleanups.length > ordered + 1) cleanups.push(...cleanups.splice(ordered).reverse());
  return values;
}

export const operands = (fn: Builder, nodes: readonly Node[], isCheap = false): Value[] =>
  inOrder(fn, nodes, (n) => read(fn, n), isCheap);

/** A place that will be written, and then an operand. */
export function placeThen(fn: Builder, target: Node, evaluate: () => Value): [place: Value, operand: Value] {
  const destination = place(fn, target, "write");
  const since = fn.now();
  const operand = evaluate();
  return [placeSince(fn, since, destination), operand];
}
