// How declarations are filed. A name has one list; the overloads of a crowded name go on in one list per kind of first
// parameter, so that declaring or calling one of thousands does not look at all the others.
import { type Context, probe, probeRule, type Reader, type StepId, topic } from "../../engine/api.ts";
import { LIBRARY_ROOT } from "../../ir/roots.ts";
import { SymKind } from "../../ir/symbol.ts";
import type { Declared } from "./scope.ts";

/** By normalized name. What is missing here changes nothing in a `NameSummary`. */
export const declarations = topic<Declared>("declarations");
/** By name and head. */
export const overflow = topic<Declared>("overflow");
/** By name. */
const overflowHeads = topic<string>("overflowHeads");
/** By module of the library: all that it has filed, which is the same in every program, as the lists above are not. */
const filedBy = topic<Declared>("filedBy");
/** The same for the names that its imports give to modules. Imports are replayed, and each would rewrite the long list. */
const namedBy = topic<Declared>("namedBy");
const isCrowded = probe<boolean>("isCrowded");

const CROWD = 100;

const isOrdinary = ({ kind, head, special, forwarded }: Declared): boolean =>
  (kind === SymKind.Proc || kind === SymKind.Func) && head !== "" && !special && !forwarded;

/** A much overloaded name has long runs from one module, and telling two paths apart is slow. */
export function offeredBy(module: string, all: readonly Declared[]): Declared[] {
  let [last, isOwn] = ["", module === ""];
  return all.filter((d) => (d.module === last ? isOwn : (isOwn = (last = d.module) === module)));
}

export function noteFiled(cx: Context, d: Declared): void {
  if (d.module.startsWith(LIBRARY_ROOT))
    cx.publish(d.kind === SymKind.Module && !d.exported ? namedBy : filedBy, d.module, d);
}

/** Reads what decides the declarations of the first module, and those that the others offer. Gives nothing if it is not kept. */
export function filedByEach(
  cx: Reader,
  modules: readonly string[],
  upTo?: StepId,
): (readonly Declared[])[] | undefined {
  if (!modules.every((module) => module.startsWith(LIBRARY_ROOT))) return undefined;
  return [cx.facts(namedBy, modules[0], upTo), ...modules.map((module) => cx.facts(filedBy, module, upTo))];
}

function hasCrowd(cx: Reader, key: string): boolean {
  const [name, module, exported] = key.split("\0");
  const all = cx.facts(declarations, name);
  const isAlike = (d: Declared): boolean => String(d.exported) === exported && isOrdinary(d);
  return all.length >= CROWD && offeredBy(module, all).filter(isAlike).length >= CROWD;
}

export const crowdRule = probeRule(
  isCrowded,
  hasCrowd,
  (cx, key) => filedByEach(cx, [key.split("\0")[1]]) ?? hasCrowd(cx, key),
);

export function fileDeclaration(cx: Context, name: string, d: Declared): void {
  noteFiled(cx, d);
  if (!isOrdinary(d) || !cx.probe(isCrowded, `${name}\0${d.module}\0${d.exported}`))
    return cx.publish(declarations, name, d);
  cx.publish(overflow, `${name}\0${d.head}`, d);
  cx.publish(overflowHeads, name, d.head);
}

/** The declarations of a name. With `heads`, routines that have another head may be left out. */
export function declarationsOf(
  cx: Reader,
  name: string,
  heads?: readonly string[],
  upTo?: StepId,
): readonly Declared[] {
  const first = cx.facts(declarations, name, upTo);
  if (first.length < CROWD || heads?.length === 0 || cx.latest(overflowHeads, name) === undefined) return first;
  const wanted = new Set(heads ?? cx.facts(overflowHeads, name, upTo).toSorted());
  return first.concat([...wanted].flatMap((head) => cx.facts(overflow, `${name}\0${head}`, upTo)));
}
