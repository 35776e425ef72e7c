// The checker puts results in the place of some expressions that a macro's typed argument shows as they were written.
import { isLiteral, type Node, NodeKind, rewrite } from "../../../ir/node.ts";
import { SymFlag } from "../../../ir/symbol.ts";
import type { Checker } from "../checker.ts";

/** Copies of a result keep its position. Whatever else stands there and equals it means the same. */
const keyOf = ({ pos, value }: Node): string => `${pos.line} ${pos.col} ${value} ${pos.anchor}`;

export function standingFor(c: Checker, result: Node, written: Node): Node {
  const shown = withWrittenForms(c, written);
  (c.run.writtenForms ??= new Map()).set(keyOf(result), { result, written: shown });
  return result;
}

/** Where the language needs a constant, macros see its value. */
export function withWrittenForms(c: Checker, tree: Node): Node {
  const forms = c.run.writtenForms;
  if (!forms) return tree;
  return rewrite(tree, (n) => {
    if (n.kind === NodeKind.ConstSection || n.kind === NodeKind.TypeSection || n.kind === NodeKind.Pragma) return n;
    if (n.kind === NodeKind.OfBranch) return n.copy(n.kids.with(-1, withWrittenForms(c, n.last)));
    if (n.kind === NodeKind.ExprColonExpr && n.label.sym?.has(SymFlag.Discriminator)) return n;
    if (!isLiteral(n) && n.kind !== NodeKind.TypeOfExpr) return undefined;
    const { result, written } = forms.get(keyOf(n)) ?? {};
    return result?.kind === n.kind && result.type === n.type ? written : undefined;
  });
}
