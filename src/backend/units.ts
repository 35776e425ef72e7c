// Groups each module's fragments into C files, and assembles each file with the declarations that it uses.
import { type Context, probe, probeRule, type Rule, step, stepId, stepRule } from "../engine/api.ts";
import type { Declaration, Fragment, Verbatim } from "../ir/emitted.ts";
import { digest } from "../ir/names.ts";
import { systemModule } from "../ir/settings.ts";
import { ALL, buildDirectives, codeOptions, settings } from "../queries/catalog.ts";
import { projectNameOf } from "../queries/modules/config/paths.ts";
import { targetOf } from "../queries/types/widths.ts";
import { unitStem } from "./c/names.ts";
import { builtinDeclaration } from "./c/output.ts";
import { PRINTER_SHORTHANDS } from "./c/shorthands.ts";
import { withLineDirectives } from "./debugger/source-lines.ts";
import { declarations, fragments, type Member, members } from "./facts.ts";
import { isPinned } from "./homes.ts";
import { copiesFor } from "./inlining.ts";
import { prelude } from "./prelude.ts";
import { closeTurn, openHome } from "./turns.ts";
import { type Limits, sizeOf, unitSize, unitSizeRules } from "./unit-sizes.ts";
import { type Origin, publishUnit } from "./unit-facts.ts";

/** A few small modules keep their own units, which other programs are likely to share. */
const POOL = { largestMember: 12_000, fewestMembers: 16 };
const FAMILY = { fewestMembers: 6, leastSize: 24_000 };
const HASH_BITS = 30;

export const groupUnits = step<undefined>("groupUnits");
/** Given the library's homes. */
export const groupLibrary = step<readonly string[]>("groupLibrary");
/** Makes a module's units at the end of its turn, if they need nothing that comes later. */
export const endTurn = step<undefined>("endTurn");
/** Marks the end of what `system` reaches by itself. That is the same in every program, so its objects are shared. */
export const endOfStartUp = step<undefined>("endOfStartUp");
const assembleUnit = step<{ readonly ids: readonly string[] } & Origin>("assembleUnit");
const localFlags = probe<readonly string[]>("localFlags");

const staysWhole = (cx: Context, module: string): boolean =>
  cx.probe(localFlags, module).length > 0 || cx.probe(isPinned, module);

interface Group {
  readonly stem: string;
  readonly home: string;
  readonly all: readonly Member[];
  readonly flags?: readonly string[];
  readonly module?: string;
  readonly isWhole?: boolean;
}

/** Halves a group by the hashes of its members until each part is small, so no boundary depends on their order. */
function spawnHalves(
  cx: Context,
  { stem, all, flags = [], module, isWhole }: Group,
  limits: Limits,
  isCpp: boolean,
): void {
  const hashes = new Map(all.map(({ id }) => [id, parseInt(digest(id).slice(8), 32)]));
  const split = (part: readonly Member[], bits: string): void => {
    const isLarge = sizeOf(part) > (bits ? limits.part : limits.whole);
    if (!isWhole && isLarge && part.length > 1 && bits.length < HASH_BITS) {
      for (const bit of [0, 1]) {
        const half = part.filter(({ id }) => ((hashes.get(id)! >> bits.length) & 1) === bit);
        split(half, bits + bit);
      }
    } else if (part.length > 0) {
      cx.spawn(assembleUnit, bits ? `${stem}_${bits}` : stem, {
        ids: part.map(({ id }) => id).sort(),
        flags,
        module,
        isCpp,
      });
    }
  };
  split(all, "");
}

/** The instances of a generic change together, so in a group that is split, many members of one name have their own units. */
function spawnFamilies(cx: Context, group: Group, isCpp: boolean): void {
  const limits = cx.probe(unitSize, group.home);
  if (group.isWhole || sizeOf(group.all) <= limits.whole) return spawnHalves(cx, group, limits, isCpp);
  const families = new Map<string, Member[]>();
  for (const member of group.all) {
    const tag = digest(member.id.slice(0, member.id.lastIndexOf("_"))).slice(-4);
    if (!families.get(tag)?.push(member)) families.set(tag, [member]);
  }
  const [ofParts, others] = [{ ...limits, whole: limits.part }, [] as Member[][]];
  for (const [tag, all] of [...families].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (all.length < FAMILY.fewestMembers || sizeOf(all) < FAMILY.leastSize) others.push(all);
    else spawnHalves(cx, { ...group, stem: `${group.stem}_all${tag}`, all }, ofParts, isCpp);
  }
  spawnHalves(cx, { ...group, all: others.flat() }, ofParts, isCpp);
}

function spawnUnits(cx: Context, group: Group): void {
  const { stem, all } = group;
  if (!all.some(({ isCpp }) => isCpp)) return spawnFamilies(cx, group, cx.latest(settings, ALL)!.backend === "cpp");
  spawnFamilies(cx, { ...group, all: all.filter(({ isCpp }) => !isCpp) }, false);
  spawnFamilies(cx, { ...group, stem: `${stem}_cpp`, all: all.filter(({ isCpp }) => isCpp) }, true);
}

function groupModule(cx: Context, module: string): void {
  const all = cx.facts(members, module);
  if (all.length === 0) return;
  const [stem, flags, isWhole] = [unitStem(module), cx.probe(localFlags, module), staysWhole(cx, module)];
  const hasStartUp = module === systemModule(cx.latest(settings, ALL)!) && !isWhole;
  const early = hasStartUp ? cx.facts(members, module, stepId(endOfStartUp, ALL)).length : 0;
  spawnUnits(cx, { stem: `${stem}_start`, home: module, all: all.slice(0, early) });
  spawnUnits(cx, { stem, home: module, all: all.slice(early), flags, module: projectNameOf(module), isWhole });
}

/** The homes that add so little C that starting the compiler would cost more than compiling it, if they are many. */
function pooledAmong(cx: Context, homes: readonly string[]): string[] {
  const { opt, switches } = cx.latest(codeOptions, ALL)!;
  if (opt !== "none" || switches.debuginfo === "on") return [];
  const small = homes.filter((home) => {
    const size = sizeOf(cx.facts(members, home));
    return size > 0 && size <= POOL.largestMember && !staysWhole(cx, home);
  });
  return small.length >= POOL.fewestMembers ? small : [];
}

function underSourceNames(own: readonly Fragment[], declared: readonly Declaration[]): readonly Fragment[] {
  if (!own.some(({ named }) => named)) return own;
  const taken = new Set(declared.flatMap(({ names = [] }) => names));
  return own.map((fragment) => {
    const { named } = fragment;
    if (!named || taken.has(named.name)) return fragment;
    taken.add(named.name);
    return { ...fragment, text: named.text };
  });
}

export function unitSource(
  cx: Context,
  isCpp: boolean,
  own: readonly Fragment[],
  copies: readonly Fragment[] = [],
): string {
  const options = cx.latest(codeOptions, ALL)!;
  const marksLines = options.switches.linedir === "on";
  const all = [...own, ...copies];
  const found = new Map<string, Declaration>();
  const seen = new Set<string>();
  const collect = (id: string): void => {
    // A C++ class may hold a container of itself.
    if (seen.has(id)) return;
    seen.add(id);
    const declaration = builtinDeclaration(id) ?? cx.latest(declarations, id)!;
    declaration.needs.forEach(collect);
    found.set(id, declaration);
  };
  for (const { needs } of all) needs.forEach(collect);

  const text = [prelude(cx.latest(settings, ALL)!, targetOf(cx), options, isCpp) + PRINTER_SHORTHANDS];
  const written = new Set<string>();
  const write = (id: string): void => {
    if (written.has(id)) return;
    written.add(id);
    const declaration = found.get(id)!;
    declaration.needs.forEach(write);
    const hasLinkage = isCpp && !declaration.isType && !declaration.isHeader;
    text.push(hasLinkage ? `extern "C"{${declaration.text}}\n` : declaration.text);
  };
  const writeAll = (wanted: (declaration: Declaration) => boolean | undefined): void => {
    for (const [id, declaration] of found) if (wanted(declaration)) write(id);
  };
  const writeVerbatim = (section: Verbatim["section"]): void => {
    for (const verbatim of own.flatMap((fragment) => fragment.verbatim ?? [])) {
      if (verbatim.section !== section) continue;
      verbatim.needs.forEach(write);
      text.push(`\n${verbatim.text}\n`);
    }
  };
  writeVerbatim("include");
  writeAll((declaration) => declaration.isHeader);
  writeVerbatim("type");
  writeAll((declaration) => declaration.isType);
  writeVerbatim("header");
  writeAll(() => true);
  text.push(...new Set(all.flatMap(({ literals }) => literals)));
  writeVerbatim("variable");
  const declared = [...found.values()];
  const define = (prefix: string, fragment: Fragment): void =>
    void text.push(marksLines ? withLineDirectives(cx, prefix, fragment) : prefix + fragment.text);
  for (const fragment of copies) define("extern Q_INLINE ", fragment);
  for (const fragment of declared.some(({ isHeader }) => isHeader) ? own : underSourceNames(own, declared))
    define(fragment.copy !== "inline" ? "" : isCpp ? "inline __attribute__((used)) " : "Q_INLINE ", fragment);
  return text.join("");
}

export const unitRules: Rule[] = [
  ...unitSizeRules,
  stepRule(endOfStartUp, () => undefined),
  stepRule(endTurn, (cx, module) => {
    // An optimised unit holds copies of routines from other modules.
    if (cx.latest(codeOptions, ALL)!.opt !== "none" || staysWhole(cx, module)) return;
    closeTurn(cx, module);
    groupModule(cx, module);
  }),
  stepRule(groupUnits, (cx, module) => groupModule(cx, openHome(cx, module))),
  stepRule(groupLibrary, (cx, _, homes) => {
    const pooled = pooledAmong(cx, homes);
    spawnUnits(cx, {
      stem: "library",
      home: systemModule(cx.latest(settings, ALL)!),
      all: pooled.flatMap((home) => cx.facts(members, home)),
    });
    for (const home of homes) if (!pooled.includes(home)) cx.spawn(groupUnits, home, undefined);
  }),
  stepRule(assembleUnit, (cx, name, { ids, ...origin }) => {
    const own = ids.map((id) => cx.latest(fragments, id)!.get());
    const isCpp = origin.isCpp === true;
    // In a program of C, what might be copied is C.
    const takesCopies =
      cx.latest(codeOptions, ALL)!.opt !== "none" && (!isCpp || cx.latest(settings, ALL)!.backend === "cpp");
    publishUnit(cx, name, unitSource(cx, isCpp, own, takesCopies ? copiesFor(cx, ids, own) : []), origin);
  }),
  probeRule(localFlags, (cx, module) =>
    cx
      .facts(buildDirectives, ALL)
      .flatMap((directive) => (directive.kind === "localPassC" && directive.module === module ? [directive.text] : [])),
  ),
];
