// Messages for calls that no candidate, or more than one, matches.
import {
  type Advice,
  advised,
  CompileError,
  type Diagnostic,
  diagnosticAt,
  fail,
  type FailedCandidate,
  VERDICTS,
} from "../../../ir/diagnostic.ts";
import { CallErrors } from "../../../ir/messages/calls.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeFlag, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import { argumentsAdvice, callMention, misreadingAdvice, withTypes } from "../advice/calls.ts";
import {
  importFix,
  importPath,
  isInLibrary,
  libraryModuleFor,
  offeredElsewhere,
  privateAdvice,
} from "../advice/names.ts";
import { asyncReturnError } from "../advice/results.ts";
import { requireInferable } from "../expr/routine-values.ts";
import { nameOf } from "../lookup.ts";
import { matchOf, type NearMiss, nearMiss } from "../advice/near-misses.ts";
import type { Checker } from "../checker.ts";
import { failQuietly } from "../report.ts";
import type { Argument } from "./argument.ts";
import type { Candidate } from "./candidates.ts";
import { defaultOf, Match, matchCandidate } from "./match.ts";
import type { CallSite } from "./resolve.ts";

const MOST_FIXES = 2;

/** A routine's signature, and the offsets in it of each parameter. */
function signatureOf(sym: Sym): { text: string; extents: [number, number][] } {
  const { result, params } = sym.type;
  const name = withoutGensym(sym.name);
  const generics = sym.generics?.filter(({ type }) => !(type.decl!.flags & TypeFlag.Implicit)) ?? [];
  const brackets = generics.length > 0 ? `[${generics.map((param) => withoutGensym(param.name)).join(", ")}]` : "";
  let text = `${SymKind[sym.kind].toLowerCase()} ${/^[\w\x80-\xff]+$/.test(name) ? name : `\`${name}\``}${brackets}(`;
  const extents = params.map((type, i): [number, number] => {
    const isClass = type.kind === TypeKind.Param && type.decl!.flags & TypeFlag.Implicit && type.kids.length > 0;
    const start = text.length + (i > 0 ? 2 : 0);
    text += `${i > 0 ? "; " : ""}${withoutGensym(sym.type.names?.[i] ?? "_")}: ${typeToString(isClass ? type.elem : type)}`;
    if (defaultOf(sym, i)) text += " = ...";
    return [start, text.length];
  });
  return { text: `${text})${result.kind === TypeKind.Void ? "" : `: ${typeToString(result)}`}`, extents };
}

export const signatureText = (sym: Sym): string => signatureOf(sym).text;

function argumentText({ checked, label, labelled }: Argument): string {
  const type = checked ? (checked.type ? typeToString(checked.type) : renderTree(checked)) : "untyped";
  return label ? `${withoutGensym(nameOf(labelled!.label))}: ${type}` : type;
}

export const argumentsText = (site: CallSite): string => site.args.map(argumentText).join(", ");

export function failAmbiguousCall(a: Match, b: Match, site: CallSite): never {
  fail(site.pos, CallErrors.AmbiguousCall(signatureText(a.sym), signatureText(b.sym), argumentsText(site)));
}

/** A routine of another module that would take the call, were it visible. */
function unseenMatch(c: Checker, candidates: readonly Match[], site: CallSite): NearMiss[] {
  const [{ sym: known }] = candidates;
  if (!known.params) return [];
  const found = offeredElsewhere(c, withoutGensym(known.name)).find(
    (d) => isRoutineKind(d.kind) && !candidates.some(({ sym }) => sym.key === d.key) && matchOf(c, d.sym.get(), site),
  );
  if (!found) return [];
  const sym = found.sym.get();
  const path = importPath(c, found.module);
  const advice = found.exported ? { fixes: [importFix(c, path, site.pos)] } : privateAdvice(c, sym);
  const reason = `it would fit, but is not ${found.exported ? "imported" : "exported"} from ${path}`;
  return advice.fixes?.length ? [{ sym, verdict: "not imported", reason, cost: 0, fixes: advice.fixes }] : [];
}

function shown({ sym, verdict, reason, param, argument }: NearMiss): FailedCandidate {
  const { text, extents } = signatureOf(sym);
  return { signature: text, pos: sym.pos, verdict, reason, marked: extents[param ?? -1], argument };
}

function adviseOn(c: Checker, refused: readonly Match[], site: CallSite): Advice {
  if (refused.length === 0) return {};
  const rank = ({ verdict }: NearMiss): number => VERDICTS.indexOf(verdict);
  const misses = [...refused.map((match) => nearMiss(c, match, site)), ...unseenMatch(c, refused, site)];
  misses.sort((a, b) => rank(a) - rank(b) || a.cost - b.cost);
  const [best] = misses;
  const { params, module } = best.sym;
  const name = withoutGensym(best.sym.name);
  const candidates = misses.map(shown);
  const isFar = rank(best) > VERDICTS.indexOf("one conversion away");
  const misreading = isFar ? misreadingAdvice(c, name, site) : undefined;
  if (misreading) return misreading;
  const routines = misses.map(({ sym }) => sym);
  const other = isFar && !best.notes ? argumentsAdvice(c, routines, site) : undefined;
  if (other) return { candidates, ...other };
  // A module that the program does not load cannot be matched, so it is named only where nothing here comes close.
  const mayBeElsewhere = isFar && params && isInLibrary(c, module) && site.args.at(0)?.checked?.type;
  const library = mayBeElsewhere ? libraryModuleFor(c, name, callMention(c, site, [])) : undefined;
  if (library) return { candidates, fixes: [importFix(c, library, site.pos)] };
  const equals = misses.filter(({ verdict, cost }) => verdict === best.verdict && cost === best.cost);
  const fixes = new Map(equals.flatMap((miss) => miss.fixes ?? []).map((fix) => [fix.title, fix]));
  return { candidates, notes: best.notes, fixes: [...fixes.values()].slice(0, MOST_FIXES) };
}

/** The candidates that do not take the arguments, each with its reason. */
export function refusedCandidates(c: Checker, candidates: readonly Candidate[], site: CallSite): FailedCandidate[] {
  return refusals(c, candidates, site).map((match) => shown(nearMiss(c, match, site)));
}

const refusals = (c: Checker, candidates: readonly Candidate[], site: CallSite): Match[] =>
  candidates.map(({ sym }) => new Match(c, sym, 0)).filter((match) => !matchCandidate(match, site.args, site.explicit));

export function failNoMatch(c: Checker, candidates: readonly Candidate[], site: CallSite): never {
  const refused = refusals(c, candidates, site);
  if (site.args.some((argument) => argument.checked?.type?.kind === TypeKind.Error)) failQuietly(site.pos);
  for (const match of refused) {
    const { refusal } = match;
    if (refusal?.why !== "type" || refusal.param === undefined) continue;
    const { checked } = site.args[refusal.argument];
    if (checked) requireInferable(match, match.sym.type.param(refusal.param), checked);
  }
  const word = (): Diagnostic => {
    const typed = withTypes(c, site);
    const error = diagnosticAt(site.pos, CallErrors.NoMatchingOverload(argumentsText(typed)));
    return asyncReturnError(c, typed) ?? advised(error, () => adviseOn(c, refused, typed));
  };
  throw new CompileError(word, CallErrors.NoMatchingOverload.code);
}
