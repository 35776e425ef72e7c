// Messages for calls that no candidate, or more than one, matches.
import { fail } from "../../../ir/diagnostic.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import type { Checker } from "../checker.ts";
import { failQuietly } from "../report.ts";
import type { Argument } from "./argument.ts";
import type { Candidate } from "./candidates.ts";
import { Match, matchCandidate, type Refusal } from "./match.ts";
import type { CallSite } from "./resolve.ts";

const SHOWN_CANDIDATES = 6;

export function signatureText(sym: Sym): string {
  const [result, ...params] = sym.type.kids;
  const list = params.map((type, i) => `${withoutGensym(sym.type.names?.[i] ?? "_")}: ${typeToString(type)}`);
  const returns = result.kind === TypeKind.Void ? "" : `: ${typeToString(result)}`;
  return `${SymKind[sym.kind].toLowerCase()} ${withoutGensym(sym.name)}(${list.join("; ")})${returns}`;
}

function argumentText({ checked, label }: Argument): string {
  const type = checked ? (checked.type ? typeToString(checked.type) : renderTree(checked)) : "untyped";
  return label ? `${label}: ${type}` : type;
}

export function describeAmbiguity(a: Match, b: Match, site: CallSite): string {
  const args = site.args.map(argumentText).join(", ");
  return `ambiguous call; both ${signatureText(a.sym)} and ${signatureText(b.sym)} match for: (${args})`;
}

export function reasonText(sym: Sym, refusal: Refusal, { args }: CallSite): string {
  const paramName = (param: number): string => withoutGensym(sym.type.names?.[param] ?? `${param + 1}`);
  if (refusal.why === "generic arguments") return "the generic arguments do not fit";
  if (refusal.why === "missing") return `missing parameter: ${paramName(refusal.param)}`;
  const argument = args[refusal.argument];
  const shown = `expression '${renderTree(argument.raw)}'`;
  switch (refusal.why) {
    case "extra":
      return "extra argument given";
    case "unknown name":
      return `unknown named parameter: ${argument.label!}`;
    case "by name only":
      return `parameter passed only by name: ${paramName(refusal.param!)}`;
    case "given twice":
      return `parameter given twice: ${paramName(refusal.param!)}`;
    case "needs var":
      return `${shown} is immutable, not 'var'`;
    case "type": {
      const required = typeToString(sym.type.kids[refusal.param! + 1]);
      return `required type for ${paramName(refusal.param!)}: ${required}\n  but ${shown} is of type: ${argumentText(argument)}`;
    }
  }
}

/** How far a candidate got: those that got furthest are likeliest to be the one meant. */
function progress(refusal: Refusal, site: CallSite): number {
  if (refusal.why === "generic arguments") return 0;
  if (refusal.why === "missing") return site.args.length + 1;
  return refusal.argument + (refusal.why === "type" ? 1 : 1.5);
}

export function failNoMatch(c: Checker, candidates: readonly Candidate[], site: CallSite): never {
  const refused = candidates.flatMap(({ sym }) => {
    const match = new Match(c, sym, 0);
    return matchCandidate(match, site.args, site.explicit) ? [] : [{ sym, refusal: match.refusal! }];
  });
  if (site.args.some((argument) => argument.checked?.type?.kind === TypeKind.Error)) failQuietly(site.pos);
  refused.sort((a, b) => progress(b.refusal, site) - progress(a.refusal, site));
  const lines = [`type mismatch: got <${site.args.map(argumentText).join(", ")}>`, "but expected one of:"];
  for (const { sym, refusal } of refused.slice(0, SHOWN_CANDIDATES)) {
    lines.push(signatureText(sym), `  first type mismatch at position: ${Math.floor(progress(refusal, site))}`);
    lines.push(`  ${reasonText(sym, refusal, site)}`);
  }
  if (refused.length > SHOWN_CANDIDATES)
    lines.push(`${refused.length - SHOWN_CANDIDATES} other candidates do not match`);
  fail(site.pos, lines.join("\n"), "NoMatchingOverload");
}
