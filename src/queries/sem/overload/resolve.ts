// Choosing the best candidate for a call.
import type { Pos, ScopeRef } from "../../../ir/node.ts";
import type { SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { type Checker, isEnabled } from "../checker.ts";
import { isOverloadedValue } from "../expr/routine-values.ts";
import type { Argument } from "./argument.ts";
import type { Candidate, Overloads } from "./candidates.ts";
import { contest } from "./contest.ts";
import { decisionOf } from "./decision.ts";
import { failAmbiguousCall } from "./explain.ts";
import { argumentHeads } from "./heads.ts";
import type { Match } from "./match.ts";
import { sharedWinner } from "./shapes.ts";
import { warnOfHiddenOperation, withTypeBound } from "./type-bound.ts";

export interface CallSite {
  readonly args: readonly Argument[];
  /** The arguments in `f[A, B](...)`. */
  readonly explicit?: readonly Type[];
  readonly pos: Pos;
  /** The scope where a subscript or assignment was written, whose overloads count too. */
  readonly also?: ScopeRef;
}

export function bestMatch(c: Checker, candidates: readonly Candidate[], site: CallSite): Match | undefined {
  const { args, explicit } = site;
  const tried: Match[] | undefined = c.run.observer?.decided && [];
  const knownWinner = explicit ? undefined : (): Candidate | undefined => sharedWinner(c, candidates, args);
  const { best, rival } = contest(c, candidates, args, { explicit, tried, knownWinner });
  if (tried?.length) c.run.observer?.decided?.(site.pos, () => decisionOf(tried, best, site));
  if (best && rival) failAmbiguousCall(best, rival, site);
  if (best) for (const finish of best.ifChosen) finish();
  return best;
}

function headsFor(c: Checker, overloads: Overloads, first: Argument | undefined): string {
  if (!first || first.labelled || first.isBlock || (!first.checked && overloads.isLazy)) return "";
  const typed = first.typed(c);
  return isOverloadedValue(typed) ? "" : argumentHeads(c, typed.type);
}

export function resolveOverload(
  c: Checker,
  overloads: Overloads,
  accepts: (kind: SymKind) => boolean,
  site: CallSite,
): Match | undefined {
  c.run.observer?.resolving(c, overloads, site);
  if (overloads.isEmpty) return undefined;
  if (overloads.isOpen && isEnabled(c, "typeboundops")) {
    return bestMatch(c, withTypeBound(c, overloads.name, site, overloads.fetch(accepts, ""), accepts), site);
  }
  const candidates = overloads.fetch(accepts, headsFor(c, overloads, site.args[0]));
  const best = bestMatch(c, candidates, site);
  if (best && overloads.isOpen) warnOfHiddenOperation(c, best, site, candidates);
  return best;
}
