// A source file, cut into the top-level pieces that are checked and remembered one by one.
import type { Deferred } from "../engine/api.ts";
import type { Node } from "./node.ts";

export interface Item {
  /** `file#name`: unique in the file, and free of positions. */
  readonly anchor: string;
  /** The statement, with positions relative to `anchor`. In a `when`, each branch's body is an empty list. */
  readonly node: Node;
  /** For a top-level `when`: the items of each branch. */
  readonly branches?: readonly Deferred<readonly Item[]>[];
}
