// An inlined iterator reads its arguments where they lie, so what a later argument may write of one is saved first.
import { isMutableView, isOpenArray } from "../../../ir/builtin-types.ts";
import { hasStorage, isStatic, isView } from "../../../ir/lowered/types.ts";
import { isLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { magicOf, visit } from "../simplify/tree.ts";
import { Trait, type TypeFacts } from "../type-facts.ts";
import { copiesFaithfully } from "./hooks.ts";
import { locationAt } from "./locations.ts";
import { locateNode, type Roots, targetLocation } from "./node-locations.ts";
import { WriteSearch } from "./write-search.ts";

const WITHIN: ReadonlySet<NodeKind> = new Set([
  NodeKind.Addr,
  NodeKind.Conv,
  NodeKind.DotExpr,
  NodeKind.BracketExpr,
  NodeKind.DerefExpr,
]);

/** Nothing is known yet of the routine's pointers and views, so any of them may lead to a local. */
const ROOTS: Roots = {
  variable: (sym) => {
    const { key, type, kind } = sym;
    if (kind === SymKind.Param)
      return isMutableView(type) ? locationAt("parameter", key, type) : locationAt("local", key, type);
    return locationAt(isView(type) ? "anywhere" : isStatic(sym) ? "variable" : "addressed", key, type);
  },
  target: targetLocation,
};

function mayBeWrittenBy(types: TypeFacts, place: Node, later: readonly Node[]): boolean {
  const location = locateNode(ROOTS, place);
  if (!location) return false;
  const search = new WriteSearch(types, location);
  const add = (n: Node): void => {
    if (n.kind === NodeKind.Asgn) search.store(locateNode(ROOTS, n.target));
    else if (n.kind === NodeKind.Addr && n.type!.kind !== TypeKind.Lent) search.store(locateNode(ROOTS, n.operand));
    else if (n.kind === NodeKind.Call && !magicOf(n)) search.callOf(n);
    else if (n.kind === NodeKind.YieldStmt) search.unknownCode();
  };
  for (const arg of later) visit(arg, add);
  return search.findsWrite();
}

/** Keeps a value in a variable: a copy, or else its bits alone. */
export type Hold = (value: Node, isBits?: boolean) => Node;

/** The same argument, with the value or else the pointers that it has at its turn. */
export function atItsTurn(types: TypeFacts, arg: Node, later: readonly Node[], hold: Hold): Node {
  const withPointers = (place: Node): Node => {
    if (!WITHIN.has(place.kind)) return place;
    const [whole, ...rest] = place.kids;
    const isReplaced = place.kind === NodeKind.DerefExpr && !isView(whole.type!) && mayBeWrittenBy(types, whole, later);
    // The work on the way to a pointer is done before any on the way from it, so it may be done ahead.
    return place.copy([isReplaced ? hold(whole) : withPointers(whole), ...rest]);
  };
  if (!arg.type || !hasStorage(arg.type) || later.every((each) => isLiteral(each) || each.sym)) return arg;
  if (arg.kind === NodeKind.Conv && isOpenArray(arg.type))
    return arg.copy([atItsTurn(types, arg.operand, later, hold)]);
  if (isView(arg.type)) return withPointers(arg);
  const isBits = !copiesFaithfully(types, arg.type);
  const isHeld = !(isBits && types.has(arg.type, Trait.Cell | Trait.Pointer)) && mayBeWrittenBy(types, arg, later);
  return isHeld ? hold(arg, isBits) : withPointers(arg);
}
