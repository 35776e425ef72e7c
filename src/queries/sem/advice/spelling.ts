// Which names a misspelt one may have been meant to be.
import { distance } from "fastest-levenshtein";
import type { Fix } from "../../../ir/diagnostic.ts";
import { foldStyle, normalize, withoutGensym } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";

const MOST_SUGGESTIONS = 2;

function isSwap(a: string, b: string): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return a.length === b.length && a[i] === b[i + 1] && a[i + 1] === b[i] && a.slice(i + 2) === b.slice(i + 2);
}

/** How many slips of the finger lead from `name` to `written`, or `undefined` if too many to be slips. */
export function slips(written: string, name: string): number | undefined {
  const allowed = written.length <= 2 ? 0 : written.length <= 5 ? 1 : 2;
  const [a, b] = [foldStyle(written), foldStyle(name)];
  if (Math.abs(a.length - b.length) > allowed || normalize(written) === normalize(name)) return undefined;
  const count = a !== b && isSwap(a, b) ? 1 : distance(a, b);
  return count <= allowed ? count : undefined;
}

/** The names that are nearest to `written`, in the order given. */
export function nearest(written: string, names: readonly string[]): string[] {
  const scored = names.map(withoutGensym).map((name) => ({ name, count: slips(written, name) ?? Infinity }));
  const least = scored.reduce((lowest, { count }) => Math.min(lowest, count), Infinity);
  const best = scored.filter(({ count }) => count === least && count < Infinity).map(({ name }) => name);
  const isFirst = (name: string, i: number): boolean => best.findIndex((b) => normalize(b) === normalize(name)) === i;
  return best.filter(isFirst).slice(0, MOST_SUGGESTIONS);
}

export const respellings = (written: string, pos: Pos, names: readonly string[]): Fix[] =>
  nearest(written, names).map((to) => ({
    title: `change '${written}' to '${to}'`,
    edit: { kind: "rename", pos, from: written, to },
  }));
