// The lists of property names that records have, each stored once.
import type { Blob } from "./blob.ts";

/** An object with more properties is a dictionary, whose names no other is likely to share. */
const LARGEST_SHAPE = 16;

/** A list of names, and the longer ones that start with it. */
class Shape {
  blob: Blob | undefined = undefined;
  private readonly longer = new Map<string, Shape>();
  private lastName = "";
  private last: Shape | undefined = undefined;

  followedBy(name: string): Shape {
    if (this.last && name === this.lastName) return this.last;
    let next = this.longer.get(name);
    if (!next) this.longer.set(name, (next = new Shape()));
    this.lastName = name;
    return (this.last = next);
  }
}

export class Shapes {
  private readonly empty = new Shape();

  constructor(private readonly keep: (names: readonly string[]) => Blob) {}

  /** The blob of a plain object's names, unless it is a dictionary. */
  of(record: object): Blob | undefined {
    let shape = this.empty;
    let count = 0;
    for (const name in record) {
      if (++count > LARGEST_SHAPE) return undefined;
      shape = shape.followedBy(name);
    }
    return (shape.blob ??= this.keep(Object.keys(record)));
  }
}
