// What the stored questions about a program answer. It is JSON, and holds no line of a file: an edit above moves nothing.
import type { Pos } from "./node.ts";
import type { SymKind } from "./symbol.ts";

export interface TypeAnswer {
  readonly text: string;
  /** The name of its `TypeKind`, as the API spells it. */
  readonly kind: string;
  /** The `TypeDecl.key` of its name. */
  readonly declaration?: string;
  readonly arguments: readonly TypeAnswer[];
}

export interface Overload {
  readonly name: string;
  readonly kind: SymKind;
  /** Its declaration, without a body. */
  readonly text: string;
  readonly pos: Pos;
}

export interface OverloadAnswer {
  readonly winner?: Overload;
  /** What the winner's generic parameters became. */
  readonly bindings: readonly { readonly name: string; readonly text: string }[];
  readonly losers: readonly { readonly overload: Overload; readonly matches: boolean; readonly reason: string }[];
}
