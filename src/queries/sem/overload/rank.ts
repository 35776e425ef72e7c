// Which of two matching candidates is better, by the order that the manual gives under "Overload resolution".
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { isStaticParam } from "./generic-relation.ts";
import type { Match } from "./match.ts";
import { Fit, fitOf } from "./relation.ts";

/** How much structure a parameter's type spells out. */
function complexity(type: Type): number {
  const sum = (types: readonly Type[]): number => types.reduce((total, kid) => total + complexity(kid), 0);
  switch (type.kind) {
    case TypeKind.Untyped:
    case TypeKind.Typed:
    case TypeKind.Anything:
    case TypeKind.Void:
    case TypeKind.Dependent:
      return 0;
    case TypeKind.Param:
      if (type.kids.length > 0) return complexity(type.elem);
      return type.decl!.flags & TypeFlag.Implicit ? 0 : 1;
    case TypeKind.Sink:
    case TypeKind.Not:
      return complexity(type.elem);
    case TypeKind.Or:
      return Math.max(...type.kids.map(complexity));
    case TypeKind.Proc:
      return sum(type.kids);
    case TypeKind.Array:
      return 1 + complexity(type.elem);
    default:
      return 1 + sum(type.kids);
  }
}

/** A signature is more specific if the other takes everything that it does, but not the reverse. */
function compareSpecificity(a: Match, b: Match): number {
  const [left, right] = [a.sym.type.kids, b.sym.type.kids];
  let verdict = 0;
  for (let i = 1; i < Math.min(left.length, right.length); i++) {
    // `static T` is no narrower than `T` here; it wins later, by its complexity.
    if ([left[i], right[i]].every((type) => !type.open || (isStaticParam(type) && type.elem.kids[0]?.open === false)))
      continue;
    const leftTakesRight = fitOf(a.c, left[i], right[i]) === Fit.Generic;
    const rightTakesLeft = fitOf(a.c, right[i], left[i]) === Fit.Generic;
    if (leftTakesRight === rightTakesLeft) continue;
    const winner = rightTakesLeft ? 1 : -1;
    if (verdict === -winner) return 0;
    verdict = winner;
  }
  return verdict;
}

function compareComplexity(a: Match, b: Match): number {
  const [left, right] = [a.sym.type.kids, b.sym.type.kids];
  let difference = 0;
  for (let i = 1; i < Math.min(left.length, right.length); i++)
    difference += complexity(left[i]) - complexity(right[i]);
  return difference;
}

/** Positive if `a` is better, negative if `b` is, zero if the call is ambiguous. */
export function compareMatches(a: Match, b: Match): number {
  return (
    a.exact - b.exact ||
    a.generic - b.generic ||
    a.subtype - b.subtype ||
    a.intConversions - b.intConversions ||
    a.conversions - b.conversions ||
    b.distance - a.distance ||
    compareSpecificity(a, b) ||
    compareComplexity(a, b) ||
    a.nearness - b.nearness
  );
}
