// Which of two matching candidates is better, by the order that the manual gives under "Overload resolution".
import { isRoutineDef, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { knownLayout } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { typeBodies } from "../facts.ts";
import { isStructuralInstance } from "../generics/aliases.ts";
import { isStaticParam } from "../generics/parameters.ts";
import { classOrItself } from "./generic-relation.ts";
import type { Match } from "./match.ts";
import { Fit, fitOf } from "./relation.ts";

/** How much structure a parameter's type spells out. */
function complexity(c: Checker, type: Type): number {
  const isApplied = type.open && type.alias && !((type.elem?.decl?.flags ?? 0) & TypeFlag.Anonymous);
  return (isApplied ? type.alias!.args : []).reduce((total, arg) => total + complexity(c, arg), ownComplexity(c, type));
}

function ownComplexity(c: Checker, type: Type): number {
  const each = (): number[] => type.kids.map((kid) => complexity(c, kid));
  const sum = (): number => each().reduce((total, part) => total + part, 0);
  switch (type.kind) {
    case TypeKind.Untyped:
    case TypeKind.Typed:
    case TypeKind.Anything:
    case TypeKind.Void:
    case TypeKind.Dependent:
    case TypeKind.Ordinal:
      return 0;
    case TypeKind.Param:
      return type.kids.length > 0 ? complexity(c, type.elem) : 1;
    case TypeKind.Concept:
      return requiredRoutines(c, type) + sum();
    case TypeKind.Or:
      return Math.max(...each());
    case TypeKind.Sink:
    case TypeKind.Not:
    case TypeKind.Proc:
    case TypeKind.Tuple:
      return sum();
    case TypeKind.Object:
      return type.open ? 1 + sum() : 1 + Math.sign(type.kids.length);
    case TypeKind.Distinct:
      if (type.open) return 1 + sum();
      return 1 + Math.sign(type.kids.length) + baseComplexity(c, type);
    case TypeKind.TypeDesc:
      return type.base?.kind === TypeKind.Param &&
        type.base.kids.length === 0 &&
        type.base.decl!.flags & TypeFlag.Implicit
        ? 1
        : 1 + sum();
    case TypeKind.Array:
      return 1 + complexity(c, type.elem);
    default:
      return 1 + sum();
  }
}

/** A nominal base counts as one, since it may lead back to the distinct type. */
function baseComplexity(c: Checker, distinct: Type): number {
  const layout = knownLayout(c.cx, distinct);
  const reach = (type: Type): number => 1 + (type.decl || type.kids.length === 0 ? 0 : reach(type.elem));
  return layout?.kind === "distinct" ? reach(layout.base) : 0;
}

/** A signature wins if some parameter is better and none is worse. */
function compareParameters(a: Match, b: Match, compare: (c: Checker, left: Type, right: Type) => number): number {
  const [left, right] = [a.sym.type.kids, b.sym.type.kids];
  let verdict = 0;
  for (let i = 1; i < Math.min(left.length, right.length); i++) {
    const winner = left[i] === right[i] ? 0 : Math.sign(compare(a.c, left[i], right[i]));
    if (winner * verdict < 0) return 0;
    verdict ||= winner;
  }
  return verdict;
}

/** The class `set` ranks as `set[T]` does. */
const rankedKind = ({ kind, low }: Type): TypeKind => (kind === TypeKind.Class && low === TypeKind.Set ? low : kind);

/** Whether ranking does not look behind the name of a generic alias here, so that `formal` does not cover `actual`. */
function stopsAtAlias(formal: Type, actual: Type): boolean {
  if (isStructuralInstance(formal)) return false;
  switch (rankedKind(formal)) {
    case TypeKind.Generic:
      return rankedKind(actual) === TypeKind.Class;
    case TypeKind.Seq:
    case TypeKind.Set:
      return actual.kind === TypeKind.Generic || isStructuralInstance(actual);
    case TypeKind.Tuple:
    case TypeKind.Proc:
      return actual.kind === TypeKind.Generic;
    default:
      return false;
  }
}

/** A type is more specific if the other takes everything that it does, but not the reverse. */
function bySpecificity(c: Checker, left: Type, right: Type): number {
  // `static T` is no narrower than `T` here; it wins later, by its complexity.
  const isClosed = (type: Type): boolean => !type.open || (isStaticParam(type) && type.elem.base?.open === false);
  if (isClosed(left) && isClosed(right)) return 0;
  const fit = (formal: Type, actual: Type): Fit =>
    stopsAtAlias(classOrItself(formal), classOrItself(actual)) ? Fit.None : fitOf(c, formal, actual);
  const [intoRight, intoLeft] = [fit(right, left), fit(left, right)];
  return (
    Number(intoRight === Fit.Generic && intoLeft === Fit.None) -
    Number(intoLeft === Fit.Generic && intoRight === Fit.None)
  );
}

const byComplexity = (c: Checker, left: Type, right: Type): number => complexity(c, left) - complexity(c, right);

/** Positive if `a` is better, negative if `b` is, zero if the call is ambiguous. */
export function compareMatches(a: Match, b: Match): number {
  return (
    a.exact - b.exact ||
    a.generic - b.generic ||
    a.subtype - b.subtype ||
    a.intConversions - b.intConversions ||
    a.conversions - b.conversions ||
    Number(a.inHierarchy) - Number(b.inHierarchy) ||
    b.distance - a.distance ||
    compareParameters(a, b, bySpecificity) ||
    compareParameters(a, b, byComplexity) ||
    a.nearness - b.nearness ||
    b.convertedElements - a.convertedElements
  );
}

/** How many routines a concept lists. Of two concepts that both fit, the one that asks for more is preferred. */
export function requiredRoutines(c: Checker, concept: Type): number {
  const node = c.cx.latest(typeBodies, concept.decl!.key)?.node;
  return node?.kids[0].kind === NodeKind.Empty ? node.last.kids.filter(isRoutineDef).length : 0;
}
