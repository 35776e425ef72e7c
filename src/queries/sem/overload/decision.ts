// An overload resolution in words, for a tool that observes the checker.
import { withoutGensym } from "../../../ir/names.ts";
import { typeToString } from "../../types/render.ts";
import type { Decision } from "../observer.ts";
import { argumentsText, signatureText } from "./explain.ts";
import type { Match } from "./match.ts";
import type { CallSite } from "./resolve.ts";

function outcomeOf(match: Match, site: CallSite): string {
  const { refusal, exact, generic, subtype, intConversions, conversions } = match;
  if (!refusal) {
    const counts = Object.entries({ exact, generic, subtype, intConversions, conversions });
    return counts.flatMap(([name, count]) => (count > 0 ? `${name} ${count}` : [])).join(", ");
  }
  if (refusal.why === "generic arguments") return "the generic arguments do not fit";
  if (refusal.why === "missing") return `parameter ${refusal.param + 1} has no argument`;
  const type = site.args[refusal.argument].checked?.type;
  const why = refusal.why === "type" ? `has the type ${type ? typeToString(type) : "void"}` : refusal.why;
  return `argument ${refusal.argument + 1}${refusal.why === "type" ? " " : ": "}${why}`;
}

export const decisionOf = (tried: readonly Match[], best: Match | undefined, site: CallSite): Decision => ({
  name: withoutGensym(tried[0].sym.name),
  pos: site.pos,
  args: argumentsText(site),
  candidates: tried.map((match) => ({
    verdict: match === best ? "chosen" : match.refusal ? "refused" : "outranked",
    signature: signatureText(match.sym),
    detail: outcomeOf(match, site),
  })),
});
