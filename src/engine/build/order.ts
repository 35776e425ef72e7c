// Program order: a step's place is its parent's place and a rank among its siblings.

/** A step that moves gets a new place, so two places never change their order. */
export class Place {
  readonly depth: number;
  /** Places visited in the same round compare by their turn, without a walk to their common ancestor. */
  round = 0;
  turn = 0;

  constructor(
    readonly parent: Place | undefined,
    public rank: number,
    /** Orders an abandoned place against a new one of equal rank. */
    readonly serial: number,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }
}

/** Negative if `first` runs before `second`. */
export function compare(first: Place, second: Place): number {
  if (first.round === second.round && first.round !== 0) return first.turn - second.turn;
  let a = first;
  let b = second;
  while (a.depth > b.depth) a = a.parent as Place;
  while (b.depth > a.depth) b = b.parent as Place;
  if (a === b) return first.depth - second.depth;
  while (a.parent !== b.parent) {
    a = a.parent as Place;
    b = b.parent as Place;
  }
  return a.rank - b.rank || a.serial - b.serial;
}

export interface Appointment<T> {
  readonly place: Place;
  readonly item: T;
}

/** Items by place, earliest first: a binary heap. */
export class Agenda<T> {
  private heap: Appointment<T>[] = [];

  get first(): Appointment<T> | undefined {
    return this.heap.length > 0 ? this.heap[0] : undefined;
  }

  add(place: Place, item: T): void {
    const { heap } = this;
    let at = heap.length;
    while (at > 0 && compare(place, heap[(at - 1) >> 1].place) < 0) {
      heap[at] = heap[(at - 1) >> 1];
      at = (at - 1) >> 1;
    }
    heap[at] = { place, item };
  }

  removeFirst(): void {
    const { heap } = this;
    const last = heap.pop();
    if (!last || heap.length === 0) return;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1].place, heap[child].place) < 0) child++;
      if (compare(last.place, heap[child].place) <= 0) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
  }

  /** Needed after siblings were given new ranks, which may pass abandoned places. */
  reorder(): void {
    this.heap.sort((a, b) => compare(a.place, b.place));
  }
}

/** The indices of a longest ascending subsequence, ignoring the gaps. */
export function longestAscending(values: readonly (number | undefined)[]): Set<number> {
  const ends: number[] = [];
  const previous: number[] = new Array<number>(values.length);
  values.forEach((value, index) => {
    if (value === undefined) return;
    let low = 0;
    for (let high = ends.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((values[ends[middle]] as number) < value) low = middle + 1;
      else high = middle;
    }
    previous[index] = low > 0 ? ends[low - 1] : -1;
    ends[low] = index;
  });
  const chosen = new Set<number>();
  for (let index = ends.at(-1) ?? -1; index >= 0; index = previous[index]) chosen.add(index);
  return chosen;
}

/** Fills the gaps so that the ranks ascend. Gives `undefined` if two neighbours have no room between them. */
export function fillRanks(known: readonly (number | undefined)[]): number[] | undefined {
  const ranks: number[] = [];
  for (let start = 0, end = 0; start < known.length; start = ++end) {
    while (end < known.length && known[end] === undefined) end++;
    const steps = end - start + 1;
    const next = known.at(end);
    const low = ranks.at(-1) ?? (next === undefined ? 0 : next - steps);
    const high = next ?? low + steps;
    for (let i = 1; i < steps; i++) ranks.push(low + ((high - low) * i) / steps);
    if (next !== undefined) ranks.push(next);
  }
  return ranks.every((rank, i) => i === 0 || ranks[i - 1] < rank) ? ranks : undefined;
}
