// Which routines of other units an optimised unit gets copies of, for the C compiler to inline. It inlines a copy at every
// call, and its time grows faster than the functions that result, so only what is likely to pay is copied.
import type { Context } from "../engine/api.ts";
import type { Fragment } from "../ir/emitted.ts";
import { builtinDeclaration } from "./c/output.ts";
import { declarations, fragments } from "./facts.ts";

/** The longest text that is copied for a call which lies in no loop. */
const LONGEST_OUTSIDE_LOOPS = { small: 150, inline: 600 };
/** In a routine up to this length, the calls that prepare its loops count too: inlined, they show the loops' bounds. */
const LONGEST_INTENSIVE = 6000;

export function copiesFor(cx: Context, ids: readonly string[], own: readonly Fragment[]): Fragment[] {
  const defined = new Set(ids);
  const copies = new Map<string, { fragment: Fragment; isRepeated: boolean }>();
  const follow = ({ needs, repeated, isIntensive, text }: Fragment, isInLoop: boolean): void => {
    const isAllRepeated = isInLoop || (isIntensive === true && text.length <= LONGEST_INTENSIVE);
    const inLoops = new Set(repeated);
    for (const id of needs) {
      const isRepeated = isAllRepeated || inLoops.has(id);
      const known = copies.get(id);
      if (known && (known.isRepeated || !isRepeated)) continue;
      if (defined.has(id) || builtinDeclaration(id) || cx.latest(declarations, id)?.isType) continue;
      const fragment = cx.latest(fragments, id)?.get();
      if (!fragment?.copy || (!isRepeated && fragment.text.length > LONGEST_OUTSIDE_LOOPS[fragment.copy])) continue;
      copies.set(id, { fragment, isRepeated });
      follow(fragment, isRepeated);
    }
  };
  for (const fragment of own) follow(fragment, false);
  return [...copies.values()].map(({ fragment }) => fragment);
}
