// A set of ordinals, kept as sorted ranges that neither overlap nor touch.

export class Intervals {
  readonly ranges: [bigint, bigint][] = [];

  /** The index of the first range that ends at or after `ordinal`. */
  private reaching(ordinal: bigint): number {
    let [from, to] = [0, this.ranges.length];
    while (from < to) {
      const middle = (from + to) >> 1;
      if (this.ranges[middle][1] < ordinal) from = middle + 1;
      else to = middle;
    }
    return from;
  }

  overlaps(low: bigint, high: bigint): boolean {
    const range = this.ranges.at(this.reaching(low));
    return range !== undefined && range[0] <= high;
  }

  covers(low: bigint, high: bigint): boolean {
    const range = this.ranges.at(this.reaching(low));
    return high < low || (range !== undefined && range[0] <= low && high <= range[1]);
  }

  has(ordinal: bigint): boolean {
    return this.overlaps(ordinal, ordinal);
  }

  get size(): number {
    return this.ranges.reduce((sum, [low, high]) => sum + Number(high - low) + 1, 0);
  }

  /** The ordinals for which `keeps` holds, of those in either set. */
  combine(other: Intervals, keeps: (inThis: boolean, inOther: boolean) => boolean): Intervals {
    const edges = [...this.ranges, ...other.ranges].flatMap(([low, high]) => [low, high + 1n]);
    const starts = [...new Set(edges)].sort((a, b) => (a < b ? -1 : 1));
    const result = new Intervals();
    starts.slice(0, -1).forEach((start, index) => {
      if (keeps(this.has(start), other.has(start))) result.add(start, starts[index + 1] - 1n);
    });
    return result;
  }

  isWithin(other: Intervals): boolean {
    return this.ranges.every(([low, high]) => other.covers(low, high));
  }

  add(low: bigint, high: bigint): void {
    const first = this.reaching(low - 1n);
    let end = first;
    for (; end < this.ranges.length && this.ranges[end][0] <= high + 1n; end++) {
      const [from, to] = this.ranges[end];
      [low, high] = [from < low ? from : low, to > high ? to : high];
    }
    this.ranges.splice(first, end - first, [low, high]);
  }
}
