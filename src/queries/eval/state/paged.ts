// An immutable list as a tree of pages. Each page is stored and loaded apart, and a changed list shares all that it keeps.
import { Deferred } from "../../../engine/api.ts";
import { exactList } from "../../../engine/values/exact-list.ts";

const WIDTH = 32;

/** Holds items if it is a leaf, and otherwise deferred pages. */
type Page = readonly unknown[];

export interface Paged<T> {
  readonly length: number;
  readonly top: Page;
  readonly _item?: T;
}

export const NO_PAGES: Paged<never> = { length: 0, top: exactList() };

const below = (page: Page, entry: number): Page => (page[entry] as Deferred<Page> | undefined)?.get() ?? NO_PAGES.top;

/** How many items lie under each entry of the top page. */
function spanOf(length: number): number {
  let span = 1;
  while (span * WIDTH < length) span *= WIDTH;
  return span;
}

export function itemAt<T>({ length, top }: Paged<T>, index: number): T {
  let page = top;
  for (let span = spanOf(length); span > 1; span /= WIDTH) page = below(page, Math.floor(index / span) % WIDTH);
  return page[index % WIDTH] as T;
}

/** The list with another length and other items. `changes` must have every index that is new. */
export function changed<T>(list: Paged<T>, length: number, changes: ReadonlyMap<number, T>): Paged<T> {
  if (length === list.length && changes.size === 0) return list;
  const edits = new Map(changes);
  if (length > 0 && length < list.length && !edits.has(length - 1)) edits.set(length - 1, itemAt(list, length - 1));
  const indices = Float64Array.from(edits.keys()).sort();
  let next = 0;
  const rewritten = (page: Page, start: number, span: number): Page => {
    const end = Math.min(start + span * WIDTH, length);
    const copy = exactList(...page.slice(0, Math.ceil((end - start) / span)));
    while (next < indices.length && indices[next] < end) {
      const entry = Math.floor((indices[next] - start) / span);
      if (span === 1) copy[entry] = edits.get(indices[next++]);
      else copy[entry] = Deferred.of(rewritten(below(page, entry), start + entry * span, span / WIDTH));
    }
    return copy;
  };
  let [top, span] = [list.top, spanOf(list.length)];
  for (; span < spanOf(length); span *= WIDTH) top = [Deferred.of(top)];
  for (; span > spanOf(length); span /= WIDTH) top = below(top, 0);
  return { length, top: rewritten(top, 0, span) };
}
