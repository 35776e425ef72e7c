// Which names a misspelt one may have been meant to be.
import { distance } from "fastest-levenshtein";
import type { Fix } from "../../../ir/diagnostic.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";

const MOST_SUGGESTIONS = 2;

const folded = (name: string): string => name.toLowerCase().replaceAll("_", "");

function isSwap(a: string, b: string): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return a.length === b.length && a[i] === b[i + 1] && a[i + 1] === b[i] && a.slice(i + 2) === b.slice(i + 2);
}

export const allowedSlips = ({ length }: string): number => (length <= 2 ? 0 : length <= 5 ? 1 : 2);

/** How many slips of the finger lead from `name` to `written`, or `undefined` if too many to be slips. */
export function slips(written: string, name: string): number | undefined {
  const allowed = allowedSlips(written);
  const [a, b] = [folded(written), folded(name)];
  if (Math.abs(a.length - b.length) > allowed || (a === b && written[0] === name[0])) return undefined;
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
