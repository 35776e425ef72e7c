// Makes an operand that the checker repeats, or moves past others, do its work once and in its turn.
import { isCall, isLiteral, type Node, NodeKind, someNode, symNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import type { Checker } from "../checker.ts";
import { newTemp } from "../declare.ts";
import { letSection } from "../stmt/variables.ts";

/** Whether evaluating `n` may do more than read. */
export const doesWork = (n: Node): boolean =>
  someNode(n, (part) => {
    const callee = isCall(part) ? part.kids[0] : undefined;
    return part.kind === NodeKind.Asgn || (callee && (!callee.sym?.magic || part.kids.some(isHiddenAddress))) === true;
  });

const isHiddenAddress = ({ kind }: Node): boolean => kind === NodeKind.HiddenAddr;

/** A variable that holds the value of `n`. Its declaration is added to `before`. */
export function heldValue(c: Checker, n: Node, before: Node[]): Node {
  const temp = newTemp(c, SymKind.Let, n.type!, n.pos);
  before.push(letSection(temp, n));
  return symNode(temp, n.pos);
}

/** The same place, or view of one, with the work on the way to it added to `before`. */
export function heldPlace(c: Checker, n: Node, before: Node[]): Node {
  if (!doesWork(n)) return n;
  const withHeld = (index: number): Node[] => n.kids.with(index, heldPlace(c, n.kids[index], before));
  switch (n.kind) {
    case NodeKind.DotExpr:
    case NodeKind.CheckedFieldExpr:
    case NodeKind.DerefExpr:
    case NodeKind.HiddenDeref:
    case NodeKind.HiddenAddr:
      return n.copy(withHeld(0));
    case NodeKind.BracketExpr: {
      const [whole, index] = withHeld(0);
      return n.copy([whole, isLiteral(index) ? index : heldValue(c, index, before)]);
    }
    case NodeKind.Conv:
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
      return n.copy(withHeld(1));
    default:
      return heldValue(c, n, before);
  }
}
