// In the body of a template or generic, `getImpl` shows a subscript as a call of its operator.
import { identNode, leaf, Node, NodeKind, rewrite } from "../../../ir/node.ts";

const OPERATORS: Partial<Record<NodeKind, string>> = { [NodeKind.BracketExpr]: "[]", [NodeKind.CurlyExpr]: "{}" };

/** Only a subscript that was bound in such a body has a scope. */
export function withSubscriptCalls(tree: Node): Node {
  return rewrite(tree, (n) => {
    const place = n.kind === NodeKind.Asgn ? n.target : n;
    const operator = n.scope && OPERATORS[place.kind];
    if (!operator) return undefined;
    const [name, args] = place === n ? [operator, n.kids] : [`${operator}=`, [...place.kids, n.source]];
    const callee =
      operator === "[]" ? leaf(NodeKind.OpenSymChoice, n.pos, name).withScope(n.scope) : identNode(name, n.pos);
    return new Node(NodeKind.Call, n.pos, [callee, ...args.map(withSubscriptCalls)], n.type);
  });
}
