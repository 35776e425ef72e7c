// Constants that do not fit their place. They are errors only in code that the program reaches.
import { Check } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { isIntLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { foldConversion } from "../../types/fold.ts";
import { resolved } from "../../types/literals.ts";
import { ordinalBounds } from "../../types/structure.ts";
import type { TypeFacts } from "../type-facts.ts";

/** An index outside an array is an `IndexDefect`, not a failed conversion. */
export const withoutIndexCheck = (n: Node): Node =>
  n.kind === NodeKind.HiddenStdConv || n.kind === NodeKind.HiddenSubConv ? n.last : n;

/** Fails if the checked node converts a constant to a range, or indexes an array with one, that lies outside. */
export function requireConstantFits(types: TypeFacts, n: Node, checks: Check): void {
  if (n.kind === NodeKind.HiddenStdConv && isIntLiteral(n.last)) foldConversion(types.cx, n.last, n.type!, n.pos);
  if (n.kind !== NodeKind.BracketExpr || n.kids.length !== 2 || !n.receiver.type || !(checks & Check.Bounds)) return;
  const index = resolved(withoutIndexCheck(n.index));
  const array = isIntLiteral(index) ? types.plain(n.receiver.type) : undefined;
  if (array?.kind !== TypeKind.Array) return;
  const [low, high] = ordinalBounds(types.cx, array);
  if (index.int < low || index.int > high) fail(n.index.pos, ExpressionErrors.IndexOutOfBounds(index.int, low, high));
}
