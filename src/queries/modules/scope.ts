// Top-level scopes. A declaration is a fact under its name; a scope sees those that its module's imports let through.
import { type Deferred, probe, probeRule, type Reader, type Rule, type StepId, topic } from "../../engine/api.ts";
import type { Magic } from "../../ir/magics.ts";
import { GENSYM_MARK } from "../../ir/names.ts";
import type { ScopeRef } from "../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../ir/symbol.ts";
import { ALL } from "../catalog.ts";
import { crowdRule, declarationsOf, filedByEach, offeredBy } from "./declarations.ts";

/** Enough about a symbol to decide whether it matters to a lookup, without loading it. */
export interface Declared {
  readonly key: string;
  readonly kind: SymKind;
  /** The module that offers it: its own, or one that exports it by name. */
  readonly module: string;
  readonly exported: boolean;
  /** Offered only to importers: the module itself got it from elsewhere. */
  readonly forwarded?: boolean;
  /** A field of a pure enum, which any other symbol hides. */
  readonly weak?: boolean;
  /** What a routine's first parameter can take; empty for anything. */
  readonly head: string;
  /** A template or macro with a pattern. */
  readonly rewrites?: true;
  /** A routine that does not need the type of its first argument. */
  readonly lazy?: boolean;
  /** The magic of a routine that takes its arguments unchecked. */
  readonly special?: Magic;
  readonly sym: Deferred<Sym>;
}

export interface Import {
  readonly module: string;
  /** Normalized names. */
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  /** `{.all.}`: private symbols too. */
  readonly all?: boolean;
}

/** What a name means, in terms that one more overload does not change. */
export interface NameSummary {
  /** Everything but routines, the scope's own module first. */
  readonly plain: readonly Declared[];
  /** The routine, if there is just one. */
  readonly single?: Declared;
  readonly routines: boolean;
  readonly ownRoutines: boolean;
  readonly expanders: boolean;
  readonly iterators: boolean;
  /** No routine but an iterator needs the type of its first argument. */
  readonly lazy: boolean;
  readonly special?: Declared;
}

/** By module: what it has imported, with all that those modules passed on. */
export const imports = topic<Import>("imports");
/** By module: the modules that it passes on whole. */
export const reexports = topic<Import>("reexports");
/** Every converter, as it is declared or exported. */
export const converters = topic<Declared & { readonly name: string }>("converters");
/** Every template and macro with a pattern, likewise. */
export const rewriters = topic<Declared & { readonly name: string }>("rewriters");

/** By module: the keys of converters and patterns that its imports brought from their own imports. */
export const carriedImplicits = topic<readonly string[]>("carriedImplicits");

/** By module, in the order of their first imports. */
type ImportTable = ReadonlyMap<string, { readonly turn: number; readonly entries: Import[] }>;

const importTable = probe<ImportTable>("importTable");
const nameSummary = probe<NameSummary>("nameSummary");
const overloadSet = probe<readonly Declared[]>("overloadSet");
const ownSymbol = probe<Declared | undefined>("ownSymbol");
const moduleMembers = probe<readonly Declared[]>("moduleMembers");
const converterSet = probe<readonly Declared[]>("converterSet");
const rewriterSet = probe<readonly Declared[]>("rewriterSet");

/** Spellings of keys, never answers. A build's context is the engine's for that build alone, so they go with it. */
const joinedKeys = new WeakMap<Reader, Map<string, Map<string, string>>>();

/** The very same string for the same parts, which spares copying and hashing a module's path at each look-up. */
function joined(cx: Reader, start: string, end: string): string {
  let byStart = joinedKeys.get(cx);
  if (!byStart) joinedKeys.set(cx, (byStart = new Map<string, Map<string, string>>()));
  let byEnd = byStart.get(start);
  if (!byEnd) byStart.set(start, (byEnd = new Map<string, string>()));
  let key = byEnd.get(end);
  if (key === undefined) byEnd.set(end, (key = `${start}\0${end}`));
  return key;
}

const nameKey = (cx: Reader, { module, upTo }: ScopeRef, name: string): string =>
  joined(cx, joined(cx, module, upTo ?? ""), name);

export const summaryOf = (cx: Reader, scope: ScopeRef, name: string): NameSummary =>
  cx.probe(nameSummary, nameKey(cx, scope, name));

/** The routines called `name` whose first parameter fits one of the space-separated `heads`, or all of them. */
export const overloadsOf = (cx: Reader, scope: ScopeRef, name: string, heads = ""): readonly Declared[] =>
  cx.probe(overloadSet, joined(cx, nameKey(cx, scope, name), heads));

/** The module's own routine with this key and head, or without them its first symbol that is not a module or routine. */
export const ownDeclaration = (cx: Reader, module: string, name: string, key = "", head = ""): Declared | undefined =>
  cx.probe(ownSymbol, `${module}\0${name}\0${key}\0${head}`);

/** What `module.name` means. */
export const membersOf = (cx: Reader, module: string, name: string, all: boolean): readonly Declared[] =>
  cx.probe(moduleMembers, `${module}\0${name}\0${all ? "all" : ""}`);

export const convertersIn = (cx: Reader, module: string): readonly Declared[] => cx.probe(converterSet, module);
export const rewritersIn = (cx: Reader, module: string): readonly Declared[] => cx.probe(rewriterSet, module);

export function admits(entry: Import, name: string): boolean {
  return entry.only ? entry.only.includes(name) : !entry.except?.includes(name);
}

function tabulate(imported: readonly Import[]): ImportTable {
  const table = new Map<string, { turn: number; entries: Import[] }>();
  for (const entry of imported) {
    const known = table.get(entry.module)?.entries;
    if (!known) table.set(entry.module, { turn: table.size, entries: [entry] });
    else if (entry.all || !known.some((other) => !other.only && !other.except)) known.push(entry);
  }
  return table;
}

const letsThrough = (entries: readonly Import[], d: Declared, name: string): boolean =>
  entries.some((entry) => (d.exported || (entry.all && d.kind !== SymKind.Module)) && admits(entry, name));

/** In the order of the imports, whatever the order in which the program has met their modules. */
function importedAmong(all: readonly Declared[], table: ImportTable, name: string, own: string): Declared[] {
  const found: Declared[] = [];
  let [last, lastTurn, isInOrder] = ["", 0, true];
  let imported: ReturnType<ImportTable["get"]>;
  for (const d of all) {
    if (d.module !== last) imported = (last = d.module) === own ? undefined : table.get(last);
    if (!imported || !letsThrough(imported.entries, d, name)) continue;
    found.push(d);
    isInOrder &&= imported.turn >= lastTurn;
    lastTurn = imported.turn;
  }
  return isInOrder ? found : found.sort((a, b) => table.get(a.module)!.turn - table.get(b.module)!.turn);
}

/** One entry per symbol, where it first appeared, as it last appeared: a definition replaces its forward declaration. */
function distinct(found: Declared[]): Declared[] {
  if (found.length < 2) return found;
  const byKey = new Map<string, Declared>();
  for (const d of found) if (!d.forwarded || !byKey.has(d.key)) byKey.set(d.key, d);
  return byKey.size === found.length ? found : [...byKey.values()];
}

const asStep = (step: string): StepId | undefined => (step || undefined) as StepId | undefined;
const tableOf = (cx: Reader, module: string, step = ""): ImportTable => cx.probe(importTable, joined(cx, module, step));

function visible(cx: Reader, module: string, step: string, name: string, heads?: readonly string[]): Declared[] {
  const all = declarationsOf(cx, name, heads, asStep(step));
  // A generated name is unique, and whoever holds it may use it.
  if (name.includes(GENSYM_MARK)) return distinct([...all]);
  const table = tableOf(cx, module, step);
  if (all.length === 0) return [];
  const own = offeredBy(module, all).filter((d) => !d.forwarded);
  return distinct(own.concat(importedAmong(all, table, name, module)));
}

function summarize(cx: Reader, key: string): NameSummary {
  const [module, step, name] = key.split("\0");
  const found = visible(cx, module, step, name, []);
  const routines = found.filter((d) => isRoutineKind(d.kind));
  const callable = routines.filter((d) => d.kind !== SymKind.Iterator);
  return {
    plain: found.filter((d) => !isRoutineKind(d.kind)),
    single: routines.length === 1 ? routines[0] : undefined,
    routines: routines.length > 0,
    ownRoutines: routines.length > 0 && routines[0].module === module,
    expanders: routines.some((d) => d.kind === SymKind.Template || d.kind === SymKind.Macro),
    iterators: callable.length < routines.length,
    lazy: callable.length > 0 && callable.every((d) => d.lazy),
    special: routines.find((d) => d.special),
  };
}

function filterOverloads(cx: Reader, key: string): Declared[] {
  const [module, step, name, heads] = key.split("\0");
  const wanted = heads.split(" ");
  return visible(cx, module, step, name, heads === "" ? undefined : wanted).filter(
    (d) => isRoutineKind(d.kind) && (heads === "" || d.head === "" || wanted.includes(d.head)),
  );
}

function findOwn(cx: Reader, key: string): Declared | undefined {
  const [module, name, wanted, head] = key.split("\0");
  const isWanted = (d: Declared): boolean =>
    wanted ? d.key === wanted : !isRoutineKind(d.kind) && d.kind !== SymKind.Module && !d.weak;
  return offeredBy(module, declarationsOf(cx, name, head ? [head] : [])).findLast((d) => !d.forwarded && isWanted(d));
}

function findMembers(cx: Reader, key: string): Declared[] {
  const [module, name, all] = key.split("\0");
  const passedOn = tabulate(cx.facts(reexports, module));
  const found = declarationsOf(cx, name);
  const own = found.filter((d) => d.module === module && (d.exported || all !== ""));
  return distinct([...own, ...importedAmong(found, passedOn, name, "")]);
}

/** The routines that apply without being named. */
function findImplicit(cx: Reader, module: string, among: typeof converters): Declared[] {
  const all = cx.facts(among, ALL);
  const table = tableOf(cx, module);
  const carried = new Set(cx.facts(carriedImplicits, module).flat());
  const isImported = (d: (typeof all)[number]): boolean => letsThrough(table.get(d.module)?.entries ?? [], d, d.name);
  return distinct(all.filter((d) => d.module === module || carried.has(d.key) || isImported(d)));
}

const filedInScope = (cx: Reader, module: string, step = ""): (readonly Declared[])[] | undefined =>
  filedByEach(cx, [module, ...tableOf(cx, module, step).keys()], asStep(step));

function readScope(cx: Reader, key: string): void {
  const [module, step, name] = key.split("\0");
  if (name.includes(GENSYM_MARK) || !filedInScope(cx, module, step)) visible(cx, module, step, name);
}

function readOwn(cx: Reader, key: string): void {
  if (!filedByEach(cx, [key.split("\0")[0]])) findOwn(cx, key);
}

function readMembers(cx: Reader, key: string): void {
  const [module] = key.split("\0");
  if (!filedByEach(cx, [module, ...cx.facts(reexports, module).map((entry) => entry.module)])) findMembers(cx, key);
}

function implicitRule(of: typeof converterSet, among: typeof converters, isOne: (d: Declared) => boolean): Rule {
  const find = (cx: Reader, module: string): Declared[] => findImplicit(cx, module, among);
  return probeRule(of, find, (cx, module) => {
    const hasNone = filedInScope(cx, module)?.every((filed) => !filed.some(isOne));
    if (!hasNone || cx.facts(carriedImplicits, module).length > 0) find(cx, module);
  });
}

export const scopeRules: readonly Rule[] = [
  probeRule(importTable, (cx, key) => {
    const [module, step] = key.split("\0");
    return tabulate(cx.facts(imports, module, asStep(step)));
  }),
  crowdRule,
  probeRule(nameSummary, summarize, readScope),
  probeRule(overloadSet, filterOverloads, readScope),
  probeRule(ownSymbol, findOwn, readOwn),
  probeRule(moduleMembers, findMembers, readMembers),
  implicitRule(converterSet, converters, ({ kind }) => kind === SymKind.Converter),
  implicitRule(rewriterSet, rewriters, ({ rewrites }) => rewrites === true),
];
