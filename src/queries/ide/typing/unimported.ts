// Names that the module could have by one more import: from the program's other modules, and the library's common ones.
import { question } from "../../../engine/api.ts";
import { fromBytes, normalize, toBytes } from "../../../ir/names.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { ALL, itemLines } from "../../catalog.ts";
import { fitsLibraryOffer, importPath, isInLibrary, offeredElsewhere } from "../../sem/advice/names.ts";
import { allLibraryOffers, type LibraryOffer } from "../../sem/advice/vocabulary.ts";
import type { Program } from "../program.ts";
import { recordedAnswer } from "../stored.ts";
import { isDeclared } from "../../sem/lookup.ts";
import { imports } from "../../modules/scope.ts";
import { declarationText, kindOf, nameText } from "../explain/describe.ts";
import type { Completion } from "../results.ts";
import type { Hole } from "./hole.ts";
import type { Members } from "./members.ts";

export const MOST_UNIMPORTED = 40;

type LibraryNames = readonly (readonly [name: string, offers: readonly LibraryOffer[]])[];

const libraryNames = question<null, LibraryNames>("libraryNames");

/** A build without errors does not read the library for these, so they are kept as an answer. */
export function namesOfLibrary(program: Program, file: string): LibraryNames {
  const step = program.inspector.writersOf(itemLines, file).at(0);
  if (step === undefined) return [];
  return recordedAnswer(program, libraryNames, ALL, null, ({ inspector }) =>
    inspector.at(step, "after", (cx) => [...allLibraryOffers(cx)]),
  );
}

/** `names` are the program's that start as the typed text does. `members` are there after a dot. */
export function unimported(
  { c }: Hole,
  names: readonly string[],
  ofLibrary: LibraryNames,
  starts: (name: string) => boolean,
  members: Members | undefined,
): Completion[] {
  if (members && !members.subject) return [];
  const whole = c.cx.facts(imports, c.top.module).flatMap(({ module, only }) => (only ? [] : [module]));
  const isMissing = (name: string): boolean =>
    members ? members.named(normalize(name)).length === 0 : !isDeclared(c, name);
  const takes = (sym: Sym): boolean => !members || members.takesFirst(sym);
  const own = names.filter(starts).flatMap((name) => {
    const offered = offeredElsewhere(c, name).filter(
      (d) => d.exported && !isInLibrary(c, d.module) && !whole.includes(d.module),
    );
    const found = offered.find((d) => d.kind !== SymKind.Module && takes(d.sym.get()));
    if (!found || !isMissing(name)) return [];
    const sym = found.sym.get();
    const module = fromBytes(importPath(c, found.module));
    return [{ name: nameText(sym), kind: kindOf(sym), text: declarationText(sym), overloads: 1, import: { module } }];
  });
  const imported = whole.filter((module) => isInLibrary(c, module)).map((module) => importPath(c, module));
  const library = ofLibrary.flatMap(([name, offers]) => {
    if (!starts(name)) return [];
    const fitting = offers.filter((offer) => !members || fitsLibraryOffer(members.subject!, offer));
    const distinct = new Map(
      fitting.filter(({ module }) => !imported.includes(module)).map((offer) => [offer.module, offer]),
    );
    if (distinct.size === 0 || !isMissing(toBytes(name))) return [];
    return [...distinct.values()].map(({ name: spelt, kind, module }) => ({
      name: spelt,
      kind,
      text: `${kind} ${spelt}`,
      overloads: 1,
      import: { module },
    }));
  });
  return [...own, ...library.sort((a, b) => a.name.length - b.name.length)].slice(0, MOST_UNIMPORTED);
}
