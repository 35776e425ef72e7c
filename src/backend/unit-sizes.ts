// How large a unit may be. A small one is quick to compile after an edit, but each costs a process and repeats its
// declarations, so they are small only where edits are likely and the rest of a rebuild is short.
import { probe, probeRule, type Reader, type Rule } from "../engine/api.ts";
import { inLibrary } from "../ir/settings.ts";
import { ALL, codeOptions, finishedModules, project, settings } from "../queries/catalog.ts";
import { isMainModule } from "../queries/sem/facts.ts";
import { type Member, members } from "./facts.ts";

/** A module is split only if it is larger than `whole`. */
export interface Limits {
  readonly whole: number;
  readonly part: number;
}

const PLAIN = {
  shortMain: { whole: 16_000, part: 16_000 },
  main: { whole: 56_000, part: 56_000 },
  underTest: { whole: 40_000, part: 40_000 },
  other: { whole: 120_000, part: 72_000 },
};
const OPTIMISED = { library: 200_000, ofSmallProgram: 8000, ofLargeProgram: 48_000 };
/** Of the C outside the library. */
const LARGEST_SMALL_PROGRAM = 500_000;

/** By a home. */
export const unitSize = probe<Limits>("unitSize");
const isSmallProgram = probe<boolean>("isSmallProgram");

export const sizeOf = (part: readonly Member[]): number => part.reduce((sum, { size }) => sum + size, 0);

function limitsFor(cx: Reader, home: string): Limits {
  const isOwn = !inLibrary(cx.latest(settings, ALL)!, home);
  if (cx.latest(codeOptions, ALL)!.opt === "none") {
    if (isOwn && cx.latest(project, ALL)!.otherMains) return PLAIN.underTest;
    if (!cx.probe(isMainModule, home)) return PLAIN.other;
    return sizeOf(cx.facts(members, home)) <= PLAIN.main.whole ? PLAIN.shortMain : PLAIN.main;
  }
  const part = OPTIMISED[!isOwn ? "library" : cx.probe(isSmallProgram, ALL) ? "ofSmallProgram" : "ofLargeProgram"];
  return { whole: part, part };
}

export const unitSizeRules: readonly Rule[] = [
  probeRule(unitSize, limitsFor),
  probeRule(isSmallProgram, (cx) => {
    const options = cx.latest(settings, ALL)!;
    let size = 0;
    const fits = (module: string): boolean => (size += sizeOf(cx.facts(members, module))) <= LARGEST_SMALL_PROGRAM;
    return cx.facts(finishedModules, ALL).every((module) => inLibrary(options, module) || fits(module));
  }),
];
