// What a module's top level holds once its conditions, includes and macros are resolved.
import type { Node, Pos } from "./node.ts";
import type { Sym } from "./symbol.ts";

export type OutlineEntry =
  /** A section, or a routine with no more of its body than the documentation. `site` is where the module wrote it. */
  | { readonly kind: "declaration"; readonly node: Node; readonly routine?: Sym; readonly site: Pos }
  | { readonly kind: "import"; readonly module: string }
  | { readonly kind: "export"; readonly names: readonly Node[] }
  | { readonly kind: "include"; readonly file: string; readonly pos: Pos }
  /** The chosen branch of a `when`. */
  | { readonly kind: "branch"; readonly pos: Pos };
