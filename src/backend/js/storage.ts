// Stores, and the uses of hooks. An aggregate's object is replaced only where no pointer can lead to it.
import type { HookUse, Statement } from "../../ir/lowered/statements.ts";
import { type Value, wholeOf } from "../../ir/lowered/values.ts";
import { SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { sinksByParts } from "../../queries/lower/lifted-hooks.ts";
import { cast } from "./conversions.ts";
import { Form, formOf, isAggregate, isForeign } from "./forms.ts";
import { isDying, isSplit, KEY, nameOfLocal, privateRoot } from "./locals.ts";
import { bare, type Js, tight } from "./names.ts";
import { address, pair, type Pair, unpacked } from "./pointers.ts";
import { bits, copy, hook, overwrite, zero } from "./type-operations.ts";
import { callsHook, rootOf } from "./usage.ts";
import { argument, expression, isMadeInPlace, operand } from "./values.ts";
import { mentions } from "./walk.ts";
import type { Writer } from "./writer.ts";

type Transfer = Extract<HookUse, { source: Value }>;

/** Whether the place is an object seen as its ancestor or descendant, which has other properties. */
function isPartlySeen({ out }: Writer, place: Value): boolean {
  if (place.kind !== "retyped") return false;
  const [seen, own] = [out.types.plain(place.type), out.types.plain(place.place.type)];
  return seen.kind === TypeKind.Object && seen.canon !== own.canon;
}

/** Whether the value gives an object that nothing else will use. */
function isFresh(w: Writer, value: Value): boolean {
  switch (value.kind) {
    case "text":
    case "zero":
    case "aggregate":
    case "binary":
      return true;
    case "literal":
      return isMadeInPlace(w, value);
    case "unary":
      return isFresh(w, value.operand);
    case "retyped":
      return !isPartlySeen(w, value) && isFresh(w, value.place);
    case "local":
      return w.nested.has(value.id) || isDying(w, value);
    case "field":
    case "part":
      return isFresh(w, wholeOf(value)!);
    default:
      return isDying(w, value);
  }
}

/** The value's bits, in an object of their own. */
export const owned = (w: Writer, value: Value): Js =>
  !isAggregate(w.out, value.type) || isFresh(w, value)
    ? expression(w, value)
    : bits(w.out, value.type, operand(w, value));

/** A copy of the value and of all that it owns. */
export function duplicated(w: Writer, { source, target }: Transfer): Js {
  if (source.kind === "text" || source.kind === "zero" || (source.kind === "literal" && isMadeInPlace(w, source)))
    return expression(w, source);
  return copy(w.out, target.type, operand(w, source));
}

function isReplaceable(w: Writer, target: Value): boolean {
  if (!isAggregate(w.out, target.type)) return true;
  if (target.kind === "retyped") return !isPartlySeen(w, target) && isReplaceable(w, target.place);
  if (target.kind === "target") return false;
  if (isForeign(w.out, target.type) || privateRoot(w, target) !== undefined) return true;
  if (target.kind === "global")
    return target.isNew === true || target.sym.kind !== SymKind.Var || target.sym.external?.imported === true;
  const use = target.kind === "local" ? w.usage.uses[target.id] : undefined;
  return use !== undefined && use.first === w.current && !use.needsZero;
}

function splitLocal(w: Writer, place: Value): number | undefined {
  if (place.kind === "retyped" && formOf(w.out, place.type) === Form.Fat) return splitLocal(w, place.place);
  return place.kind === "local" && isSplit(w, place.id) ? place.id : undefined;
}

function storePair(w: Writer, id: number, [object, key]: Pair, keyReadsOld: boolean): void {
  const name = nameOfLocal(w, id);
  const spare = keyReadsOld && w.spare();
  w.line(
    spare ? `${spare}=${object},${name}${KEY}=${key},${name}=${spare};` : `${name}=${object},${name}${KEY}=${key};`,
  );
}

/** Puts a value that nothing else uses in a place. */
export function store(w: Writer, target: Value, value: Js): void {
  const { out } = w;
  const split = splitLocal(w, target);
  if (split !== undefined) return storePair(w, split, unpacked(w, bare(value)), false);
  if (!isReplaceable(w, target)) {
    // An object that comes from JavaScript may lack the field.
    const present =
      argument(w, target) + (target.kind === "field" && !rootOf(out, target) ? `??=${zero(out, target.type)}` : "");
    return w.line(`${overwrite(out, target.type, present, bare(value))};`);
  }
  if (target.kind !== "retyped") return w.line(`${operand(w, target)}=${bare(value)};`);
  const [seen, own] = [target.type, target.place.type].map((type) => formOf(out, type) === Form.Fat);
  const converted = seen === own ? value : seen ? `${tight(value)}[0]` : `[${bare(value)},0]`;
  store(w, target.place, seen || own ? converted : cast(out, value, target.type, target.place.type));
}

export function assign(w: Writer, target: Value, value: Value): void {
  const split = splitLocal(w, target);
  if (split !== undefined) storePair(w, split, pair(w, value), mentions(value, split));
  else store(w, target, isReplaceable(w, target) ? owned(w, value) : expression(w, value));
}

export const clear = (w: Writer, place: Value): void => assign(w, place, { kind: "zero", type: place.type });

/** Whether nothing would see that a move has emptied its source. */
export const leavesSource = (w: Writer, s: Extract<Statement, Transfer>): boolean =>
  !callsHook(w.out, s) && isDying(w, s.source, s);

function move(w: Writer, s: Transfer): void {
  const { target, source } = s;
  if (leavesSource(w, s)) return assign(w, target, source);
  const isReplaced = !callsHook(w.out, s) && isAggregate(w.out, source.type) && privateRoot(w, source) !== undefined;
  if (isReplaced && !isPartlySeen(w, source)) store(w, target, expression(w, source));
  else assign(w, target, source);
  if (callsHook(w.out, s)) w.line(`${hook(w.out, "wasMoved", source.type, address(w, source))};`);
  else if (splitLocal(w, source) !== undefined) clear(w, source);
  else store(w, source, zero(w.out, source.type));
}

export function useHook(w: Writer, s: HookUse): void {
  const { out } = w;
  const isOwn = callsHook(out, s);
  const call = (name: Parameters<typeof hook>[1], ...places: Value[]): void =>
    w.line(`${hook(out, name, places[0].type, ...places.map((place) => address(w, place)))};`);
  switch (s.kind) {
    case "destroy":
      return isOwn ? call("destroy", s.place) : undefined;
    case "wasMoved":
      return isOwn ? call("wasMoved", s.place) : clear(w, s.place);
    case "move":
      return move(w, s);
    case "copy":
    case "duplicate":
      if (isOwn && s.kind === "copy") return call("copy", s.target, s.source);
      if (isOwn) return store(w, s.target, hook(out, "dup", s.target.type, address(w, s.source)));
      return formOf(out, s.target.type) === Form.Fat
        ? assign(w, s.target, s.source)
        : store(w, s.target, duplicated(w, s));
    case "sink":
      if (isOwn && sinksByParts(out.types, out.types.owning(s.target.type))) return call("sink", s.target, s.source);
      if (isOwn) call("destroy", s.target);
      return assign(w, s.target, s.source);
    case "trace":
    case "visit":
      return;
  }
}
