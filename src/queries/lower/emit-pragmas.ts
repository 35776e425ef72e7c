// Finds the `emit` pragmas in a statement. The checker asks too, and must not load the rest of lowering for it.
import { normalize } from "../../ir/names.ts";
import { type Node, NodeKind } from "../../ir/node.ts";

export const mentions = (n: Node, word: string): boolean =>
  n.kind === NodeKind.Ident ? normalize(n.text) === word : n.kids.some((kid) => mentions(kid, word));

/** The parts of each `emit` in a pragma statement. */
export function emitsIn(pragma: Node): (readonly Node[])[] {
  const emits = (pragma.kind === NodeKind.Pragma ? pragma.kids : [pragma]).filter(
    (kid) => kid.kids.length === 2 && mentions(kid.label, "emit"),
  );
  return emits.map(({ last }) => (last.kind === NodeKind.Bracket ? last.kids : [last]));
}
