// Whether a routine may raise under `--panics:on`. Effects cannot tell: they leave out what a `cast` hides, and some
// calls through values.
import { queryRule, type Rule } from "../../../engine/api.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { isKnownToRaise } from "../callees.ts";
import { reachesRaise } from "../facts.ts";
import { TypeFacts } from "../type-facts.ts";
import { routineWrites } from "./routine-writes.ts";

/** A routine that reaches more than these is tested for an exception, which costs little beside its own work. */
const MOST_ROUTINES = 24;

export const reachesRaiseRule: Rule = queryRule(reachesRaise, (cx, _, start) => {
  const types = new TypeFacts(cx);
  const pending = new Map<string, Sym>([[start.key, start]]);
  for (const routine of pending.values()) {
    const known = routine.magic ? false : isKnownToRaise(types, routine);
    if (known === false) continue;
    if (known || routine.kind === SymKind.Method || pending.size > MOST_ROUTINES) return true;
    const code = cx.probe(routineWrites, routine.key);
    if (!code || code.hasRaise || code.hasVerbatimCode) return true;
    for (const { routine: callee } of code.calls) {
      if (!callee) return true;
      pending.set(callee.key, callee);
    }
  }
  return false;
});
