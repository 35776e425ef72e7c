// The numbers that pointers give when cast to integers: the same in every build, but not real addresses.
import { Str } from "./text.ts";
import { CharPointer, type Int, isInterior, type Value } from "./values.ts";

/** The distance between two objects. */
const SPAN = 2 ** 24;

/** A whole and its first part are different values here, so they cannot share a number. */
const FIRST_PART = 16;

export class Addresses {
  private readonly numbers = new Map<object, number>();
  private readonly owners: object[] = [];
  private readonly pointers = new Map<number, Value>();

  numberOf(pointer: Value): Int {
    if (typeof pointer !== "object" || pointer === null) return (pointer as Int | null) ?? 0;
    const owner = isInterior(pointer) ? pointer.owner : pointer;
    if (!this.numbers.has(owner)) this.numbers.set(owner, this.owners.push(owner) * SPAN);
    const number =
      this.numbers.get(owner)! + (isInterior(pointer) ? FIRST_PART + Number(String(pointer.key).replace("f", "")) : 0);
    this.pointers.set(number, pointer);
    return number;
  }

  /** The pointer that gave the number, or one to a byte of the same string. Any other number leads nowhere. */
  pointerAt(number: Int): Value {
    if (typeof number !== "number" || number === 0) return number || null;
    const [owner, offset] = [this.owners[Math.floor(number / SPAN) - 1], (number % SPAN) - FIRST_PART];
    if (owner instanceof Str && offset >= 0 && offset < owner.length) return new CharPointer(owner, offset);
    return this.pointers.get(number) ?? number;
  }
}
