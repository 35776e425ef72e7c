// How declarations are filed. A name has one list; the overloads of a crowded name go on in one list per kind of first
// parameter, so that declaring or calling one of thousands does not look at all the others.
import { type Context, probe, probeRule, type Reader, type StepId, topic } from "../../engine/api.ts";
import { SymKind } from "../../ir/symbol.ts";
import type { Declared } from "./scope.ts";

/** By normalized name. What is missing here changes nothing in a `NameSummary`. */
export const declarations = topic<Declared>("declarations");
/** By name and head. */
export const overflow = topic<Declared>("overflow");
/** By name. */
const overflowHeads = topic<string>("overflowHeads");
const isCrowded = probe<boolean>("isCrowded");

const CROWD = 100;

const isOrdinary = ({ kind, head, special, forwarded }: Declared): boolean =>
  (kind === SymKind.Proc || kind === SymKind.Func) && head !== "" && !special && !forwarded;

/** A much overloaded name has long runs from one module, and telling two paths apart is slow. */
export function offeredBy(module: string, all: readonly Declared[]): Declared[] {
  let [last, isOwn] = ["", module === ""];
  return all.filter((d) => (d.module === last ? isOwn : (isOwn = (last = d.module) === module)));
}

export const crowdRule = probeRule(isCrowded, (cx, key) => {
  const [name, module, exported] = key.split("\0");
  const all = cx.facts(declarations, name);
  const isAlike = (d: Declared): boolean => String(d.exported) === exported && isOrdinary(d);
  return all.length >= CROWD && offeredBy(module, all).filter(isAlike).length >= CROWD;
});

export function fileDeclaration(cx: Context, name: string, d: Declared): void {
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
  const wanted = new Set(heads ?? cx.facts(overflowHeads, name, upTo));
  return first.concat([...wanted].flatMap((head) => cx.facts(overflow, `${name}\0${head}`, upTo)));
}
