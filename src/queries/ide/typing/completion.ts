// The names that could stand at the cursor, nearest first.
import { foldStyle, GENSYM_MARK, normalize, toBytes } from "../../../ir/names.ts";
import { isCall, type Node, NodeKind } from "../../../ir/node.ts";
import { isWithin } from "../../../ir/roots.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { ALL, settings } from "../../catalog.ts";
import { summaryOf } from "../../modules/scope.ts";
import type { Checker, Scope } from "../../sem/checker.ts";
import { isName, meanings, nameOf } from "../../sem/lookup.ts";
import type { Extent } from "../../syntax/extents.ts";
import { KEYWORDS, Token } from "../../syntax/lexer/token.ts";
import { declarationText, kindOf, nameText, spanOf } from "../explain/describe.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";
import { isDeclaredBy } from "../syntax/roles.ts";
import { branchValues } from "./branch-completion.ts";
import { withFieldAsCode } from "./format-field.ts";
import { atHole, type Hole } from "./hole.ts";
import { importCompletions } from "./import-completion.ts";
import { offsetIn, openFile } from "../names/lookup.ts";
import { fieldsOfObject } from "../names/fields.ts";
import { type Members, membersAt, takesAnything } from "./members.ts";
import { declaredNames, distance } from "../names/name-search.ts";
import type { Program } from "../program.ts";
import type { Completion, Completions, Place, Span } from "../results.ts";
import type { SourceFile } from "../source-file.ts";
import { type PragmaPlace, pragmaPlace } from "./pragma-completion.ts";
import { MOST_UNIMPORTED, namesOfLibrary, unimported } from "./unimported.ts";

const MOST_COMPLETIONS = 250;

/** Fewer letters would bring in the whole library. */
const LETTERS_TO_IMPORT = 2;

enum Nearness {
  Wanted,
  Local,
  Own,
  Imported,
  Library,
  Anything,
}

interface Offer {
  readonly name: string;
  readonly nearness: Nearness;
  /** Looked up only on demand, since most offers are never shown. */
  symbols(): readonly Sym[];
}

const offer = (sym: Sym): Offer => ({ name: sym.name, nearness: Nearness.Local, symbols: () => [sym] });

function localNames(c: Checker): string[] {
  const names: string[] = [];
  for (let scope: Scope | undefined = c.scope; scope; scope = scope.parent) names.push(...(scope.names?.keys() ?? []));
  return names.filter((name) => !name.includes(GENSYM_MARK) && !name.includes(":"));
}

class Offers {
  readonly members: Members | undefined;

  constructor(
    private readonly hole: Hole,
    private readonly names: readonly string[],
    private readonly libDir: string,
  ) {
    this.members = hole.receiver && membersAt(hole);
  }

  private nearnessOf(module: string): Nearness {
    if (module === this.hole.c.module) return Nearness.Own;
    return isWithin(module, this.libDir) ? Nearness.Library : Nearness.Imported;
  }

  private afterDot(): Offer[] | undefined {
    const { members } = this;
    if (!members) return undefined;
    const routines = [...localNames(this.hole.c), ...this.names].flatMap((name) => {
      const syms = members.named(name);
      const isVague = (sym: Sym): boolean => sym.params !== undefined && sym.params.length > 0 && takesAnything(sym);
      const nearness = Math.min(...syms.map((sym) => (isVague(sym) ? Nearness.Anything : this.nearnessOf(sym.module))));
      return syms.length > 0 ? [{ name, nearness, symbols: () => syms }] : [];
    });
    return [...members.parts.map(offer), ...routines];
  }

  /** The fields of the object that is being constructed. */
  private labels(): Offer[] {
    const { c, path } = this.hole;
    const isLabel = path[1]?.kind === NodeKind.ExprColonExpr && path[1].label === path[0];
    const call: Node | undefined = path[isLabel ? 2 : 1];
    if (!call || (!isCall(call) && call.kind !== NodeKind.ObjConstr) || !isName(call.callee)) return [];
    const type = meanings(c, nameOf(call.callee)).find(({ kind }) => kind === SymKind.Type)?.type;
    const given = call.kids.flatMap(({ kind, label }) =>
      kind === NodeKind.ExprColonExpr ? [normalize(nameOf(label))] : [],
    );
    return (type ? fieldsOfObject(c, type) : []).filter(({ name }) => !given.includes(normalize(name))).map(offer);
  }

  private inScope(): Offer[] {
    const { c } = this.hole;
    const named = (name: string, nearness: Nearness): Offer => ({ name, nearness, symbols: () => meanings(c, name) });
    const outer = this.names.flatMap((name) => {
      const { plain, single, routines, ownRoutines } = summaryOf(c.cx, c.top, name);
      const module = ownRoutines ? c.module : (plain.at(0) ?? single)?.module;
      if (module === undefined && !routines) return [];
      return [named(name, module === undefined ? Nearness.Library : this.nearnessOf(module))];
    });
    return [...this.labels(), ...localNames(c).map((name) => named(name, Nearness.Local)), ...outer];
  }

  /** Whether the hole is a name that is being declared. */
  get isDeclaration(): boolean {
    const [hole, parent] = this.hole.path as (Node | undefined)[];
    return parent !== undefined && isDeclaredBy(parent, parent.kids.indexOf(hole!));
  }

  all(): Offer[] | undefined {
    if (this.isDeclaration) return [];
    const all = this.hole.receiver ? this.afterDot() : this.inScope();
    const values = all && asFarAsItGoes(() => branchValues(this.hole));
    if (!values) return all;
    const covered = new Set(values.covered.map(({ name }) => normalize(name)));
    const missing = values.missing.map((sym) => ({ ...offer(sym), nearness: Nearness.Wanted }));
    return [...missing, ...all.filter(({ name }) => !covered.has(normalize(name)))];
  }

  /** The templates and macros that may stand as a pragma. */
  pragmas({ admits }: PragmaPlace): Offer[] {
    const { c } = this.hole;
    const expanders = this.names.filter((name) => summaryOf(c.cx, c.top, name).expanders);
    return expanders.flatMap((name) => meanings(c, name).filter(admits).slice(0, 1).map(offer));
  }
}

export function isInText({ map }: SourceFile, offset: number): boolean {
  const word = map.words.findLast(({ start }) => start < offset);
  const isText = word?.token === Token.Literal || word?.token === Token.AttachedString || word?.token === Token.Invalid;
  if (word && (isText || word.token === Token.Comment) && offset < word.end + Number(word.token !== Token.Literal))
    return true;
  return /#[^\n]*$/.test(map.text.slice(word?.end ?? 0, offset));
}

function ranked<V extends { name: string }>(all: readonly V[], typed: string, nearness: (item: V) => number): V[] {
  const scored = all.flatMap((item) => {
    const rank = fit(item.name, typed);
    return rank === undefined ? [] : [{ item, rank: (rank > 1 ? 10 : 0) + nearness(item) }];
  });
  return scored.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

/** A name fits if it starts as the typed text does, and holds the rest of it in order. Operators are never typed so. */
export const fit = (name: string, typed: string): number | undefined =>
  /^[\w\x80-\uffff]+$/.test(name) && name[0].toLowerCase().startsWith(typed.slice(0, 1))
    ? distance(name, typed)
    : undefined;

/** The word at the cursor. `typed` is its part before the cursor, style-folded. */
export function wordAt(file: SourceFile, cursor: number): { word: Extent; typed: string; replaces: Span } {
  let start = cursor;
  while (start > 0 && /[\w\x80-\xff]/.test(file.text[start - 1])) start--;
  const word = { start, end: cursor + file.text.slice(cursor).search(/[^\w\x80-\xff]|$/) };
  return { word, typed: foldStyle(file.text.slice(start, cursor)), replaces: file.spanOf({ start, end: cursor }) };
}

const plainWord = (name: string, kind: "keyword" | "pragma"): Completion => ({ name, kind, text: name, overloads: 1 });

export const keywordsLike = (typed: string): Completion[] =>
  typed === ""
    ? []
    : [...KEYWORDS.keys()].filter((name) => name.startsWith(typed)).map((name) => plainWord(name, "keyword"));

function completionOf(program: Program, [sym, ...others]: readonly Sym[]): Completion {
  const span = sym.owner === undefined || sym.kind >= SymKind.Field ? spanOf(program, sym) : undefined;
  return { name: nameText(sym), kind: kindOf(sym), text: declarationText(sym), overloads: others.length + 1, span };
}

interface Found {
  readonly shown: readonly (readonly Sym[])[];
  readonly count: number;
  readonly importable: readonly Completion[];
}

export function completions(program: Program, place: Place): Completions {
  const written = openFile(program, place.file);
  const cursor = offsetIn(written, place);
  const { word, typed, replaces } = wordAt(written, cursor);
  const file = isInText(written, cursor) ? withFieldAsCode(written, word) : written;
  if (/^\d/.test(typed) || !file) return { items: [], isComplete: true, replaces };
  const modules = importCompletions(program, file, word.start);
  if (modules)
    return { items: modules.filter(({ name }) => fit(toBytes(name), typed) !== undefined), isComplete: true, replaces };

  const { libDir } = program.reader.latest(settings, ALL)!;
  const names = declaredNames(program)
    .filter((name) => fit(name, typed) !== undefined)
    .sort();
  const pragma = pragmaPlace(file, word.start);
  const mayImport = !pragma && typed.length >= LETTERS_TO_IMPORT;
  const ofLibrary = mayImport ? namesOfLibrary(program, file.path) : [];
  const list = (hole: Hole): Found | undefined => {
    const source = new Offers(hole, names, libDir);
    const offers = pragma ? source.pragmas(pragma) : source.all();
    if (!offers) return undefined;
    const unique = new Map(offers.toReversed().map((each) => [normalize(each.name), each]));
    const all = ranked(
      offers.filter((each) => unique.get(normalize(each.name)) === each),
      typed,
      (each) => each.nearness,
    );
    const starts = (name: string): boolean => /^\w+$/.test(name) && foldStyle(name).startsWith(typed);
    const importable =
      mayImport && !source.isDeclaration ? unimported(hole, names, ofLibrary, starts, source.members) : [];
    return { shown: all.slice(0, MOST_COMPLETIONS).map((each) => each.symbols()), count: all.length, importable };
  };
  const isAfterDot = /(?<!\.)\.$/.test(file.text.slice(Math.max(0, word.start - 2), word.start));
  const { shown = [], count = 0, importable = [] } = atHole(program, file, word, cursor, list) ?? {};
  const builtIn = pragma?.builtIn
    .filter((name) => fit(name, typed) !== undefined)
    .map((name) => plainWord(name, "pragma"));
  const items = [
    ...shown.filter((syms) => syms.length > 0).map((syms) => completionOf(program, syms)),
    ...(builtIn ?? (isAfterDot ? [] : keywordsLike(typed))),
    ...importable,
  ];
  // A longer word brings in the names that are not imported yet.
  return {
    items,
    isComplete: count <= MOST_COMPLETIONS && (pragma !== undefined || mayImport) && importable.length < MOST_UNIMPORTED,
    replaces,
  };
}
