// The lists of property names that records have, each stored once. A record that starts with a `kind` is taken for a member
// of a union, and the list ends in the value of that property, which the record then leaves out.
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

  private readonly byKind = new Map<string, Shape>();

  constructor(private readonly keep: (names: readonly string[]) => Blob) {}

  /** The blob of a plain object's names, unless it is a dictionary. */
  of(record: object, kind: string | undefined): Blob | undefined {
    let shape = kind === undefined ? this.empty : this.byKind.get(kind);
    if (!shape) this.byKind.set(kind!, (shape = new Shape()));
    let count = 0;
    for (const name in record) {
      if (++count > LARGEST_SHAPE) return undefined;
      shape = shape.followedBy(name);
    }
    return (shape.blob ??= this.keep(kind === undefined ? Object.keys(record) : [...Object.keys(record), kind]));
  }
}
