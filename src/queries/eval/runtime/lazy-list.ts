// Long lists whose items are made when they are first read, so that using one item does not cost all the others.
//
// Such a list is an ordinary array full of holes. A hole leads to the array's prototype, which fills it. So generated code
// indexes it like any other, and once it is whole it is as quick as any other.
import { exactList } from "../../../engine/values/exact-list.ts";

interface Holes {
  readonly itemAt: (index: number) => unknown;
  /** The indices that have been read or written. */
  readonly touched: number[];
}

const lists = new WeakMap<object, Holes>();

/** After this many holes and this share of the list, filling the rest at once is quicker. */
const [FEW_HOLES, SMALL_SHARE] = [32, 1 / 16];

const indexOf = (key: string | symbol): number => (typeof key === "string" && key[0] <= "9" ? Number(key) : NaN);

function put(list: unknown[], index: number, value: unknown): void {
  const { itemAt, touched } = lists.get(list)!;
  Object.defineProperty(list, index, { value, writable: true, enumerable: true, configurable: true });
  if (touched.push(index) <= FEW_HOLES + SMALL_SHARE * list.length) return;
  lists.delete(list);
  Object.setPrototypeOf(list, Array.prototype);
  for (let at = 0; at < list.length; at++) if (!(at in list)) list[at] = itemAt(at);
}

const FILLER = new Proxy(Object.create(Array.prototype) as object, {
  // The methods of arrays ask only for indices within the length.
  has: (methods, key) => indexOf(key) >= 0 || key in methods,
  get(methods, key, list: unknown[]): unknown {
    const index = indexOf(key);
    if (!(index < list.length)) return Reflect.get(methods, key);
    put(list, index, lists.get(list)!.itemAt(index));
    return list[index];
  },
  set(_, key, value, list: unknown[]): boolean {
    put(list, indexOf(key), value);
    return true;
  },
});

/** From this length on, V8 holds an array whose first item lies at its end as a hash table, which takes no room for holes. */
const SHORTEST_SPARSE = 4096;

/**
 * Whoever lengthens the list fills the new places, as with any other. Only one that `holdsObjects` may be sparse, since
 * it is no longer exact once it has filled up.
 */
export function lazyList<T>(length: number, itemAt: (index: number) => T, holdsObjects = false): T[] {
  const list = exactList<T>();
  if (holdsObjects && length >= SHORTEST_SPARSE)
    Reflect.deleteProperty(Object.assign(list, { [length - 1]: null }), length - 1);
  list.length = length;
  lists.set(list, { itemAt: (index) => (index < length ? itemAt(index) : undefined), touched: [] });
  return Object.setPrototypeOf(list, FILLER) as T[];
}

/** The only indices at which a list may differ from what it was made of, or `undefined` if it may at any. */
export const touchedIn = (list: readonly unknown[]): number[] | undefined =>
  lists.get(list)?.touched.filter((index) => index < list.length);
