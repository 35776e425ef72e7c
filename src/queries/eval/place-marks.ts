// Stand-ins for places, for a macro that is known only to pass them on into its result. A mark takes the place of the
// file's name, and stands for the line too.
import type { Pos } from "../../ir/node.ts";

/** No name of a file holds a zero byte. */
const MARK = /^\0place (\d+)\0/;

export class PlaceMarks {
  private readonly places: Pos[] = [];

  markOf(pos: Pos): string {
    return `\0place ${this.places.push(pos) - 1}\0`;
  }

  /** The place behind a text that starts with a mark. */
  placeOf(text: string): Pos | undefined {
    return this.places[Number(MARK.exec(text)?.[1])];
  }
}
