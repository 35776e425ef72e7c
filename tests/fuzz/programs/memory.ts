// The oracle's memory. It has value semantics, and notices the aliasing that the language leaves undefined.

/** The program does something whose meaning is not defined, or not worth modelling. */
export class Undefined extends Error {}

export interface Compound {
  /** The parts of a `fixed` value outlast an assignment to it; a `varying` one gets new ones; `shared` is a `ref`. */
  readonly layout: "fixed" | "varying" | "shared";
  readonly parts: readonly Cell[];
  /** The branch of a variant. */
  readonly tag?: number;
}

export interface Token {
  readonly id: number;
}

export type Data = number | string | Token | Compound | (() => number);

export const isCompound = (data: Data): data is Compound => typeof data === "object" && "parts" in data;
const ownedParts = (data: Data): readonly Cell[] => (isCompound(data) && data.layout !== "shared" ? data.parts : []);

export const compoundOf = (layout: Compound["layout"], parts: readonly Data[], tag?: number): Compound => ({
  layout,
  parts: parts.map((part) => new Cell(part)),
  tag,
});

export const partsOf = (data: Data): Data[] => (data as Compound).parts.map((part) => part.get());

const copyOf = (data: Data): Data =>
  isCompound(data) && data.layout !== "shared" ? compoundOf(data.layout, partsOf(data), data.tag) : data;

export class Cell {
  private data: Data;
  private writes = 0;
  /** How many running calls were given it by a parameter that is not `var`. */
  private loans = 0;
  private isGone = false;

  constructor(data: Data) {
    this.data = copyOf(data);
  }

  /** The value where it lies. */
  peek(): Data {
    if (this.isGone) throw new Undefined();
    return this.data;
  }

  get(): Data {
    return copyOf(this.peek());
  }

  set(data: Data): void {
    const old = this.peek();
    if (this.loans > 0) throw new Undefined();
    this.writes++;
    if (isCompound(old) && old.layout === "fixed") return partsOf(data).forEach((part, i) => old.parts[i].set(part));
    this.data = copyOf(data);
    for (const cell of ownedParts(old).flatMap((part) => part.withParts())) {
      if (cell.loans > 0) throw new Undefined();
      cell.writes++;
      cell.isGone = true;
    }
  }

  private withParts(): Cell[] {
    return [this, ...ownedParts(this.data).flatMap((part) => part.withParts())];
  }

  /** Gives a test of whether the value has been written since. */
  watch(): () => boolean {
    const cells = this.withParts();
    const count = (): number => cells.reduce((sum, { writes }) => sum + writes, 0);
    const before = count();
    return () => count() !== before;
  }

  /** Runs `work`, which must leave the values of the cells alone. */
  static lending<V>(lent: readonly Cell[], work: () => V): V {
    const cells = lent.flatMap((cell) => cell.withParts());
    for (const cell of cells) cell.loans++;
    try {
      return work();
    } finally {
      for (const cell of cells) cell.loans--;
    }
  }
}

/** As the prelude's `show`. */
export function show(data: Data): string {
  if (typeof data === "function") return "thunk";
  if (typeof data !== "object") return String(data);
  return isCompound(data) ? `[${data.parts.map((part) => `${show(part.peek())},`).join("")}]` : `#${data.id}`;
}
