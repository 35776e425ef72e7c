// The conditions in a concept's body.
import { fail } from "../../../ir/diagnostic.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { emptyNode, type Node, type Pos } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { tryConstant } from "../expr/constants.ts";

export const failPredicate = (pos: Pos): never => fail(pos, GenericErrors.ConceptPredicate());

/** Any expression may stand alone, but a constant condition must hold. */
export function checkConceptStatement(c: Checker, n: Node): Node {
  if (n.type!.kind === TypeKind.Bool && tryConstant(c, n)?.int === 0n) failPredicate(n.pos);
  return emptyNode(n.pos);
}
