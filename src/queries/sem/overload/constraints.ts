// Constraints on the form of an argument, as in `x: int{lit}`.
import { fail } from "../../../ir/diagnostic.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { foldStyle } from "../../../ir/names.ts";
import { isCall, isLiteral, type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { inferredEffects } from "../../catalog.ts";
import { renderTree } from "../../syntax/render.ts";
import type { Checker } from "../checker.ts";
import { isAssignable } from "../expr/places.ts";
import { nameOf } from "../lookup.ts";
import { withWrittenForms } from "../templates/written-forms.ts";

const SYMBOL_KINDS = new Map(Object.entries(SymKind).map(([name, kind]) => [foldStyle(name), kind]));
const NODE_KINDS = new Map(Object.entries(NodeKind).map(([name, kind]) => [foldStyle(`nk${name}`), kind]));

function hasSideEffect(c: Checker, n: Node): boolean {
  return someNode(n, (part) => {
    if (!isCall(part) || part.callee.type?.traits?.noSideEffect) return false;
    const callee = part.callee.sym;
    return (callee && c.cx.latest(inferredEffects, callee.key))?.sideEffects ?? true;
  });
}

function hasProperty(c: Checker, word: Node, n: Node): boolean {
  const name = foldStyle(nameOf(word));
  switch (name) {
    case "atom":
      return n.kids.length === 0;
    case "lit":
      return isLiteral(n);
    case "sym":
      return n.kind === NodeKind.Sym;
    case "ident":
      return n.kind === NodeKind.Ident;
    case "call":
      return isCall(n);
    case "lvalue":
      return isAssignable(c, n);
    case "sideeffect":
      return hasSideEffect(c, n);
    case "nosideeffect":
      return !hasSideEffect(c, n);
    case "alias":
    case "noalias":
      // These concern the other arguments of a pattern, and are checked with it.
      return true;
    default:
      if (SYMBOL_KINDS.has(name)) return n.sym?.kind === SYMBOL_KINDS.get(name);
      return n.kind === (NODE_KINDS.get(name) ?? fail(word.pos, RoutineErrors.UnknownConstraint(renderTree(word))));
  }
}

export function meetsConstraint(c: Checker, constraint: Node, n: Node): boolean {
  const meets = (part: Node): boolean => meetsConstraint(c, part, n);
  if (constraint.kind === NodeKind.Par) return constraint.kids.every(meets);
  // A conversion such as `float(1)` is no literal, although the checker has folded it.
  if (!isCall(constraint)) return hasProperty(c, constraint, isLiteral(n) ? withWrittenForms(c, n) : n);
  const [operator, ...operands] = constraint.kids;
  const name = nameOf(operator);
  if (name === "~" || name === "not") return !meets(operands[0]);
  return name === "|" || name === "or" ? operands.some(meets) : operands.every(meets);
}
