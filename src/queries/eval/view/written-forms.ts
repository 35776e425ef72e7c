// The checker puts results in the place of some expressions that macros see as they were written.
import { topic } from "../../../engine/api.ts";
import { isLiteral, type Node, NodeKind, rewrite } from "../../../ir/node.ts";
import { SymFlag } from "../../../ir/symbol.ts";

export interface WrittenForm {
  readonly result: Node;
  readonly written: Node;
}

/** For `getImpl`. By a routine's key: the folded parts of its body. By a global's: its definition, if it has any such. */
export const writtenForms = topic<readonly WrittenForm[]>("writtenForms");

/** Copies of a result keep its position. Whatever else stands there and equals it means the same. */
export const keyOfResult = ({ pos, value }: Node): string => `${pos.line} ${pos.col} ${value} ${pos.anchor}`;

/** `forms` is by `keyOfResult`. Where the language needs a constant, macros see its value. */
export function withForms(forms: ReadonlyMap<string, WrittenForm>, tree: Node): Node {
  return rewrite(tree, (n) => {
    if (n.kind === NodeKind.ConstSection || n.kind === NodeKind.TypeSection || n.kind === NodeKind.Pragma) return n;
    if (n.kind === NodeKind.OfBranch) return n.copy(n.kids.with(-1, withForms(forms, n.last)));
    if (n.kind === NodeKind.ExprColonExpr && n.label.sym?.has(SymFlag.Discriminator)) return n;
    if (!isLiteral(n) && n.kind !== NodeKind.TypeOfExpr) return undefined;
    const { result, written } = forms.get(keyOfResult(n)) ?? {};
    return result?.kind === n.kind && result.type === n.type ? written : undefined;
  });
}
