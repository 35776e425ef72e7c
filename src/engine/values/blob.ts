// Values that are stored apart, under a 64-bit hash of their content, and the table that finds them by it.

/** Stands for a value that has not been decoded yet. */
export const UNLOADED: unique symbol = Symbol("unloaded");

export const ADDRESS_SIZE = 8;

export class Blob {
  value: unknown = UNLOADED;
  /** Its encoding, kept while the store may lack it. */
  bytes: Buffer | undefined = undefined;
  /** The codec's class, on an instance whose address was known without encoding it. */
  unwrittenClass = -1;
  stored = false;
  /** Whether the foundation holds it, once that is known. */
  isInherited: boolean | undefined = undefined;
  /** The change in the number of its holders since the last flush. */
  gained = 0;
  listed = false;
  /** Where the encoder that met it last has put it among its references. */
  position = 0;

  constructor(
    readonly high: number,
    readonly low: number,
    readonly tableId: number,
  ) {}

  get rowKey(): bigint {
    return (BigInt(this.high) << 32n) | BigInt(this.low >>> 0);
  }
}

const INDEX_RANGE = 2 ** 28;

/** Near enough for SQLite to fill its pages one after another. Sorting numbers is much quicker than comparing objects. */
export function inRowOrder(blobs: readonly Blob[]): Blob[] {
  const keys = Float64Array.from(blobs, ({ high }, index) => ((high >> 7) + 2 ** 24) * INDEX_RANGE + index);
  return Array.from(keys.sort(), (key) => blobs[key % INDEX_RANGE]);
}

/** An open-addressed table. Addresses are hashes already, and this way a look-up allocates nothing. */
export class BlobTable {
  private static count = 0;
  /** Objects outlive stores, and must not keep a whole table alive through their blobs. */
  readonly id = BlobTable.count++;
  private readonly blobs: Blob[] = [];
  /** Pairs of a blob's `low` and its index plus one. */
  private cells = new Int32Array(2 * 1024);

  at(high: number, low: number): Blob {
    const { cells, blobs } = this;
    const mask = cells.length - 2;
    let cell = low & mask;
    for (; cells[cell + 1] !== 0; cell = (cell + 2) & mask) {
      if (cells[cell] === low && blobs[cells[cell + 1] - 1].high === high) return blobs[cells[cell + 1] - 1];
    }
    const blob = new Blob(high, low, this.id);
    cells[cell] = low;
    cells[cell + 1] = blobs.push(blob);
    if (4 * blobs.length > cells.length) this.grow();
    return blob;
  }

  private grow(): void {
    const old = this.cells;
    const cells = (this.cells = new Int32Array(2 * old.length));
    const mask = cells.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let cell = old[from] & mask;
      while (cells[cell + 1] !== 0) cell = (cell + 2) & mask;
      cells[cell] = old[from];
      cells[cell + 1] = old[from + 1];
    }
  }
}
