// Whether the statements since some moment may have changed what a value gives.
import { isOpenArray, isUnion, skipModifiers } from "../../../ir/builtin-types.ts";
import { isReference, isView } from "../../../ir/lowered/types.ts";
import { operandsOf, type Value, wholeOf } from "../../../ir/lowered/values.ts";
import { type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import {
  ELEMENT,
  inside,
  isShared,
  type Location,
  locationAt,
  mayOverlap,
  parameterLocation,
  type Part,
  somewhereIn,
} from "../analysis/locations.ts";
import { partsRead, type Receiver } from "../analysis/parameter-reads.ts";
import { freesRawMemory, isBehindPointer, mayTouchRawMemory } from "../analysis/raw-memory.ts";
import { WriteSearch } from "../analysis/write-search.ts";
import { isRecord } from "../records.ts";
import { Trait } from "../type-facts.ts";
import type { Builder, Write } from "./builder.ts";
import { isConstantValue, isStored } from "./values.ts";

export const isPlace = (value: Value): boolean => !isConstantValue(value) && isStored(value);

const pointerTakers = new WeakMap<Node, boolean>();

/** Whether the code makes an address that other routines could keep. */
function takesPointer(body: Node): boolean {
  if (!pointerTakers.has(body))
    pointerTakers.set(
      body,
      someNode(body, ({ kind, type }) => kind === NodeKind.Addr && !isView(type!)),
    );
  return pointerTakers.get(body)!;
}

/** What a `var`, a `lent` or an open array shows. */
function viewed(fn: Builder, view: Value): Location | undefined {
  if (view.kind === "address") return locate(fn, view.place);
  if (view.kind === "view" || view.kind === "slice") return locate(fn, view.container);
  if (view.kind === "local") {
    if (fn.locals[view.id].role.startsWith("parameter")) return parameterLocation(view.id, view.type);
    const origin = fn.origins.get(view.id);
    if (origin) return origin.isRough ? somewhereIn(viewed(fn, origin.view)) : viewed(fn, origin.view);
  }
  return locationAt("anywhere", "", view.type);
}

/** `undefined` for what cannot change: a constant, a temporary, or a `let` outside any routine. */
function locate(fn: Builder, place: Value): Location | undefined {
  const { type } = place;
  if (isOpenArray(skipModifiers(type)) && place.kind !== "target") return viewed(fn, place);
  switch (place.kind) {
    case "local":
      if (fn.isTemporary(place)) return undefined;
      return locationAt(
        !fn.addressed.has(place.id) ? "local" : takesPointer(fn.routine.body) ? "addressed" : "viewed",
        String(place.id),
        type,
      );
    case "global":
      return place.sym.kind === SymKind.Let ? undefined : locationAt("variable", place.sym.key, type);
    case "field":
      if (isRecord(place.owner)) return locationAt("variable", place.name, type);
      if (isUnion(place.owner)) return somewhereIn(locate(fn, place.object));
      return inside(locate(fn, place.object), { name: place.name, type, owner: place.owner });
    case "part":
      return inside(locate(fn, place.tuple), { name: String(place.index), type });
    case "element":
      if (fn.types.plain(place.container.type).kind === TypeKind.CString) return locationAt("anywhere", "", type);
      return inside(locate(fn, place.container), { name: ELEMENT, type });
    case "retyped":
      return locate(fn, place.place);
    case "target":
      if (isReference(place.pointer.type)) return viewed(fn, place.pointer);
      return locationAt(fn.types.plain(place.pointer.type).kind === TypeKind.Ref ? "heap" : "anywhere", "", type);
    default:
      return undefined;
  }
}

const lentBy = (fn: Builder, write: Extract<Write, { kind: "call" }>): (Location | undefined)[] =>
  write.lent.map((view) => view && viewed(fn, view));

/** A search of the routines that are called is worth its cost where it may spare a copy. */
function searchOf(fn: Builder, location: Location, writes: readonly Write[]): WriteSearch {
  const search = new WriteSearch(fn.types, location);
  for (const write of writes) {
    if (write.kind === "anything") search.unknownCode();
    else if (write.kind === "call") search.call({ ...write, lent: lentBy(fn, write) });
    else {
      search.store(locate(fn, write));
      if (fn.manages(write.type)) search.hooksOf(write.type);
    }
  }
  return search;
}

/** Without looking into any routine. */
function isAtRisk(fn: Builder, location: Location, writes: readonly Write[]): boolean {
  const overlaps = (other?: Location): boolean => other !== undefined && mayOverlap(fn.types, location, other);
  return writes.some((write) => {
    if (write.kind === "anything") return true;
    if (write.kind === "call") return isShared(location) || lentBy(fn, write).some(overlaps);
    return overlaps(locate(fn, write)) || (isShared(location) && fn.types.has(write.type, Trait.UserHook));
  });
}

/** Whether reading the value now might give other bits than before the writes. It errs toward yes. */
export function mayChange(fn: Builder, value: Value, writes: readonly Write[]): boolean {
  const location = isPlace(value) || isView(value.type) ? readLocation(fn, value) : undefined;
  if (location && isAtRisk(fn, location, writes)) return true;
  return selectorsOf(value).some((operand) => mayChange(fn, operand, writes));
}

/** A `var` or `lent` is a pointer, which stays the same whatever happens to its target. */
const readLocation = (fn: Builder, value: Value): Location | undefined =>
  isReference(value.type) && !isOpenArray(skipModifiers(value.type)) ? undefined : locate(fn, value);

/** The operands of an operation, or the indices and pointers that lead to a place. */
function selectorsOf(value: Value): readonly Value[] {
  const whole = value.kind === "address" ? value.place : wholeOf(value);
  if (!whole) return operandsOf(value);
  return [...(isStored(whole) ? selectorsOf(whole) : [whole]), ...operandsOf(value).slice(1)];
}

/** Whether the writes may change, or free, anything that the value holds or shows without owning it. */
export function mayBeWritten(fn: Builder, value: Value, writes: readonly Write[]): boolean {
  if (isConstantValue(value) || fn.taken.has(value)) return false;
  const isShown = isPlace(value) || isView(value.type);
  const location = isShown ? readLocation(fn, value) : undefined;
  if (location && isAtRisk(fn, location, writes) && searchOf(fn, location, writes).findsWrite()) return true;
  return (isShown ? borrowedBy(fn, value) : operandsOf(value)).some(
    (part) => (fn.manages(part.type) || isView(part.type)) && mayBeWritten(fn, part, writes),
  );
}

/** Of a value that may be written: the parts whose change could show, to `receiver` if it is an argument. */
export function changedParts(fn: Builder, value: Value, writes: readonly Write[], receiver?: Receiver): Part[] {
  const location = isPlace(value) ? locate(fn, value) : undefined;
  if (!location) return [[]];
  return (receiver ? partsRead(fn.types.cx, receiver) : [[]]).flatMap((read) =>
    searchOf(fn, inside(location, ...read)!, writes)
      .writtenParts()
      .map((written) => [...read, ...written]),
  );
}

/** Whether the writes may change or free memory that some value reaches by a `ptr`. */
export function mayChangeRawMemory(fn: Builder, writes: readonly Write[]): boolean {
  const isRaw = (write: Write): boolean => {
    if (write.kind === "anything") return true;
    if (write.kind === "call") return lentBy(fn, write).some(isBehindPointer);
    return isBehindPointer(locate(fn, write)) || freesRawMemory(fn.types, write.type);
  };
  const callees = writes.flatMap((write) => (write.kind === "call" ? [write.routine] : []));
  return writes.some(isRaw) || mayTouchRawMemory(fn.types, callees);
}

/** The values whose bits the temporary around a place was given. */
function borrowedBy(fn: Builder, place: Value): readonly Value[] {
  const whole = wholeOf(place);
  return whole ? borrowedBy(fn, whole) : (place.kind === "local" && fn.borrowed.get(place.id)) || [];
}

export const isBorrowedBits = (fn: Builder, value: Value): boolean => borrowedBy(fn, value).length > 0;
