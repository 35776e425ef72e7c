// Explains the choice among a call's overloads: the winner, what its generic parameters became, and why the rest lost.
import type { Overload, OverloadAnswer } from "../../../ir/answers.ts";
import { fromBytes, normalize } from "../../../ir/names.ts";
import { isCall, type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { resolveOverload } from "../../catalog.ts";
import { isEnabled } from "../../sem/checker.ts";
import { nearMiss } from "../../sem/advice/near-misses.ts";
import { Match, matchCandidate } from "../../sem/overload/match.ts";
import { compareMatches } from "../../sem/overload/rank.ts";
import { withTypeBound } from "../../sem/overload/type-bound.ts";
import { declarationText, kindOf, nameText, spanOfName, typeText } from "./describe.ts";
import { calleeName } from "../syntax/roles.ts";
import { openFile, placeText } from "../names/lookup.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";
import { firstAnswer } from "../recheck/passes.ts";
import { type Program, Unanswerable } from "../program.ts";
import type { Recording, SeenCall } from "../recheck/recording.ts";
import type { Binding, Resolution, SymbolInfo } from "../results.ts";
import { storedAnswer } from "../stored.ts";
import { pathOf, type Target } from "../syntax/syntax-nodes.ts";

const overloadOf = (sym: Sym): Overload => ({
  name: nameText(sym),
  kind: sym.kind,
  text: declarationText(sym),
  pos: sym.pos,
});

/** The name that a call spells, if it spells one. */
const spelledCallee = (n: Node): Node | undefined =>
  isCall(n) ? calleeName(n) : n.kind === NodeKind.DotExpr ? n.last : n.kind === NodeKind.Ident ? n : undefined;

/** The innermost call on the path. Several may stand at one place, as a template's and the one that it expands to. */
export function callOn(recording: Recording, path: readonly Node[]): { call: SeenCall; chosen?: Sym } | undefined {
  const { file } = recording;
  for (const n of path) {
    if (n.kind === NodeKind.StmtList) return undefined;
    const callee = spelledCallee(n);
    const name = callee && file.names.get(file.offsetOf(callee.pos));
    const isMeant = ({ overloads }: SeenCall): boolean =>
      name ? normalize(overloads.name) === name.text : /^[[{]|=$/.test(overloads.name);
    const call = recording.calls.get(file.offsetOf(n.pos))?.findLast(isMeant);
    const uses = name && recording.occurrences.get(name.start);
    if (call) return { call, chosen: uses?.findLast(({ sym }) => isRoutineKind(sym.kind))?.sym };
  }
  return undefined;
}

export function bindingsOf({ sym, bindings }: Match): Binding[] {
  return (sym.generics ?? []).flatMap((param) => {
    const bound = bindings.get(param.type.decl!.key);
    const name = nameText(param)
      .replace(/:class$/, "")
      .replace(/^(.*):type$/, "typeof($1)");
    return bound ? [{ name, text: typeText(bound) }] : [];
  });
}

/** In the order in which the language compares two matches. */
const CRITERIA: readonly [string, (m: Match) => number][] = [
  ["exact matches", (m) => m.exact],
  ["generic matches", (m) => m.generic],
  ["subtype matches", (m) => m.subtype],
];

function whyWorse(loser: Match, winner: Match): string {
  if (compareMatches(loser, winner) >= 0) {
    const isIterator = (m: Match): boolean => m.sym.kind === SymKind.Iterator;
    if (isIterator(loser) === isIterator(winner)) return "it matches as well as another, so the call is ambiguous";
    return isIterator(loser) ? "it is an iterator, and this is no loop" : "a loop prefers the iterator";
  }
  const [what, count] = CRITERIA.find(([, score]) => score(loser) !== score(winner)) ?? [];
  if (count) return `it has fewer ${what}: ${count(loser)} against ${count(winner)}`;
  if (loser.intConversions !== winner.intConversions || loser.conversions !== winner.conversions)
    return "its arguments need worse conversions";
  if (loser.distance !== winner.distance) return "its parameters are more distant ancestors of the arguments";
  return loser.nearness < winner.nearness && !loser.sym.generics
    ? "it is declared further from the call"
    : "its parameters are less specific";
}

function bestOf(matches: readonly Match[]): Match | undefined {
  const callable = matches.filter(({ sym }) => sym.kind !== SymKind.Iterator);
  return (callable.length > 0 ? callable : matches).toSorted((a, b) => compareMatches(b, a)).at(0);
}

export const takesCall = (match: Match, { site }: SeenCall): boolean =>
  asFarAsItGoes(() => matchCandidate(match, site.args, site.explicit)) ?? false;

function contestOf(call: SeenCall, chosen: Sym | undefined): OverloadAnswer {
  const { c, overloads, site } = call;
  const visible = overloads.fetch(isRoutineKind, "");
  const isExtended = overloads.isOpen && isEnabled(c, "typeboundops");
  const candidates = isExtended ? withTypeBound(c, overloads.name, site, visible, isRoutineKind) : visible;
  const tried = candidates.map(({ sym, nearness }) => new Match(c, sym, nearness));
  const matches = tried.filter((match) => takesCall(match, call));
  const named = matches.find(({ sym }) => sym.key === chosen?.key);
  const best = named ?? bestOf(matches);
  const isTied = !named && matches.some((other) => other !== best && compareMatches(other, best!) === 0);
  const winner = isTied ? undefined : best;
  const refused = tried.filter((match) => !matches.includes(match));
  const refusal = (m: Match): string =>
    fromBytes(asFarAsItGoes(() => m.refusal && nearMiss(c, m, site).reason) ?? "an argument does not compile");
  return {
    winner: winner && overloadOf(winner.sym),
    bindings: winner ? bindingsOf(winner) : [],
    losers: [
      ...matches
        .filter((m) => m !== winner)
        .map((m) => ({ overload: overloadOf(m.sym), matches: true, reason: whyWorse(m, best!) })),
      ...refused.map((m) => ({ overload: overloadOf(m.sym), matches: false, reason: refusal(m) })),
    ],
  };
}

function contestText({ winner, bindings, losers }: OverloadAnswer): string {
  const lines = [winner ? `winner: ${winner.text}` : "no winner"];
  for (const { name, text } of bindings) lines.push(`  ${name} = ${text}`);
  for (const { overload, reason } of losers) lines.push(`lost: ${overload.text}`, `  ${reason}`);
  return lines.join("\n");
}

export function resolutionAt(program: Program, target: Target): Resolution {
  const file = openFile(program, target.file);
  const path = pathOf(file, target);
  const explain = ({ recording }: { recording: Recording }): OverloadAnswer | undefined => {
    const found = callOn(recording, path);
    return found && contestOf(found.call, found.chosen);
  };
  const contest = storedAnswer(
    program,
    resolveOverload,
    file,
    path,
    (recorded) => firstAnswer(recorded, file, file.extentOf(path[0]).start, explain, ["own", "use", "sketch"]) ?? null,
  );
  if (!contest) throw new Unanswerable(`no call of a routine at ${placeText(target)}`);
  const located = ({ name, kind, text, pos }: Overload): SymbolInfo => ({
    name,
    kind: kindOf({ kind }),
    text,
    span: spanOfName(program, pos),
  });
  return {
    winner: contest.winner && located(contest.winner),
    bindings: contest.bindings,
    losers: contest.losers.map(({ overload, ...verdict }) => ({ ...located(overload), ...verdict })),
    text: contestText(contest),
  };
}
