// A source file, cut into the top-level pieces that are checked and remembered one by one.
import type { Deferred } from "../engine/api.ts";
import type { Diagnostic } from "./diagnostic.ts";
import type { Node } from "./node.ts";

export interface Item {
  /** `file#name`: unique in the file, and free of positions. */
  readonly anchor: string;
  /** The statement, with positions relative to `anchor`. In a `when`, each branch's body is an empty list. */
  readonly node: Node;
  /** For a top-level `when`: the items of each branch. */
  readonly branches?: readonly Deferred<readonly Item[]>[];
}

export interface ParsedFile {
  readonly items: readonly Item[];
  /** The first line of each anchor: a position's line in the file is `lines.get(pos.anchor) + pos.line`. */
  readonly lines: ReadonlyMap<string, number>;
  readonly diagnostics: readonly Diagnostic[];
  /** What gives each node its start and end, packed by src/queries/syntax/extents.ts. */
  readonly claims: Uint8Array;
}

/** All that decides a file's tree. */
export interface ParseRequest {
  /** Of the file's bytes. */
  readonly digest: string;
  readonly dotLikeOperators: boolean;
}

/** What documents a routine. */
export interface RoutineDocs {
  readonly trailing: string | undefined;
  /** Those that open its body. */
  readonly leading: readonly string[];
}
