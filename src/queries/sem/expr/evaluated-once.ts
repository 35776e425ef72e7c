// Makes an operand that the checker repeats, or moves past others, do its work once and in its turn.
import { isOpenArray, isPointerTo } from "../../../ir/builtin-types.ts";
import { HELD_OPERAND } from "../../../ir/names.ts";
import { isCall, isLiteral, type Node, NodeKind, someNode, symNode } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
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

function held(temp: Sym, n: Node, before: Node[]): Node {
  before.push(letSection(temp, n));
  return symNode(temp, n.pos);
}

/** A variable that holds the value of `n`. Its declaration is added to `before`. */
export const heldValue = (c: Checker, n: Node, before: Node[]): Node =>
  held(newTemp(c, SymKind.Let, n.type!, n.pos), n, before);

/** The same for an operand that is only read, which lowering copies no sooner than it would any other. */
export function heldOperand(c: Checker, n: Node, before: Node[]): Node {
  if (!isOpenArray(n.type!))
    return held(newTemp(c, SymKind.Temp, n.type!, n.pos).with({ name: HELD_OPERAND }), n, before);
  const isViewOfWhole = n.kind === NodeKind.HiddenStdConv || n.kind === NodeKind.HiddenSubConv;
  return isViewOfWhole ? n.copy([n.typeExpr, heldOperand(c, n.converted, before)]) : heldPlace(c, n, before);
}

/**
 * The same place, or view of one, with the work on the way to it added to `before`. If they `mayChange`, so are the
 * indices and pointers on the way.
 */
export function heldPlace(c: Checker, n: Node, before: Node[], mayChange = false): Node {
  if (!doesWork(n) && !(mayChange && n.kids.length > 0)) return n;
  const withHeld = (index: number): Node[] => n.kids.with(index, heldPlace(c, n.kids[index], before, mayChange));
  switch (n.kind) {
    case NodeKind.DerefExpr:
    case NodeKind.HiddenDeref:
      return n.copy(mayChange && isPointerTo(n.operand.type!) ? [heldValue(c, n.operand, before)] : withHeld(0));
    case NodeKind.DotExpr:
    case NodeKind.CheckedFieldExpr:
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
