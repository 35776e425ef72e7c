// What the back end knows about a `magic` routine.
import { type Node, NodeKind } from "../../../ir/node.ts";
import { dereference, isReference } from "../../../queries/lower/lowered.ts";
import type { Writer } from "../writer.ts";

/**
 * Writes a call and gives its value, which the caller owns, or `""` if there is none. It gives `undefined`, having
 * written nothing, to leave the call to the routine's own body.
 */
export type Magic = (fn: Writer, call: Node, args: readonly Node[]) => string | undefined;

export type Magics = Readonly<Record<string, Magic>>;

/** The place that a `var` argument names. */
export const pointee = (arg: Node): Node =>
  arg.kind === NodeKind.Addr && isReference(arg.type!) ? arg.kids[0] : isReference(arg.type!) ? dereference(arg) : arg;

export const sameFor = (names: string, magic: Magic): Magics =>
  Object.fromEntries(names.split(" ").map((name) => [name, magic]));
