// Trying each candidate on a call's arguments, and keeping the best.
import type { Type } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import type { Argument } from "./argument.ts";
import type { Candidate } from "./candidates.ts";
import { Match, matchCandidate } from "./match.ts";
import { compareMatches } from "./rank.ts";

export interface Contest {
  readonly best: Match | undefined;
  /** A match that is as good as the best, so the call is ambiguous. */
  readonly rival: Match | undefined;
}

export interface ContestOptions {
  readonly explicit?: readonly Type[];
  /** Collects every match, the refused ones too. */
  readonly tried?: Match[];
  /** Asked once, as soon as the candidates so far have had every argument checked. */
  readonly knownWinner?: () => Candidate | undefined;
}

const isChecked = ({ checked }: Argument): boolean => checked !== undefined;

export function contest(
  c: Checker,
  candidates: readonly Candidate[],
  args: readonly Argument[],
  { explicit, tried, knownWinner }: ContestOptions = {},
): Contest {
  let best: Match | undefined;
  let rival: Match | undefined;
  for (const { sym, nearness } of candidates) {
    if (knownWinner && args.every(isChecked)) {
      const winner = knownWinner();
      if (winner) return contest(c, [winner], args);
      knownWinner = undefined;
    }
    const match = new Match(c, sym, nearness);
    tried?.push(match);
    if (!matchCandidate(match, args, explicit)) continue;
    const order = best ? compareMatches(match, best) : 1;
    if (order === 0) rival = match;
    else if (order > 0) best = match;
  }
  return { best, rival: best && rival && compareMatches(best, rival) <= 0 ? rival : undefined };
}
