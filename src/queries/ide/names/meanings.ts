// What each name in an item means, gathered from all the passes over it.
import { extended } from "../../../ir/extended.ts";
import { normalize } from "../../../ir/names.ts";
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { isName } from "../../sem/lookup.ts";
import { isStandIn } from "../recheck/stand-ins.ts";
import { bareName, isExample, wordOf } from "../syntax/roles.ts";
import { Guesses } from "./guesses.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";
import { type Effort, type Pass, Passes } from "../recheck/passes.ts";
import type { Program } from "../program.ts";
import { type Occurrence, plainName, type Recording } from "../recheck/recording.ts";
import type { Name, PlacedItem, SourceFile } from "../source-file.ts";

export interface Meaning {
  readonly name: Name;
  /** Several where instances or expansions differ, or where no check chose among the overloads. The likeliest first. */
  readonly syms: readonly Sym[];
  readonly declares: boolean;
  /** Found by the name alone. */
  readonly isGuess: boolean;
  /** A guess that may be wrong altogether. */
  readonly isLoose?: boolean;
  /** In a generic that has no instance: the other overloads, among which its arguments' types will choose. */
  readonly rivals?: readonly Sym[];
}

const isSamePos = (a: Pos, b: Pos): boolean => a.anchor === b.anchor && a.line === b.line && a.col === b.col;

/** An instance counts as its generic, a local as its copies in other instances, and a definition as its declaration. */
export function isSameSymbol(a: Sym, b: Sym): boolean {
  if (a.kind === SymKind.Module || b.kind === SymKind.Module) return a.kind === b.kind && a.module === b.module;
  if ((a.origin ?? a).key === (b.origin ?? b).key) return true;
  return isSamePos(a.pos, b.pos) && normalize(plainName(a)) === normalize(plainName(b));
}

const distinct = (syms: readonly Sym[]): Sym[] =>
  syms.filter((sym, index) => syms.findIndex((other) => isSameSymbol(other, sym)) === index);

/**
 * One meaning from all that the checker reported of a name. Later reports come first, since they have more of the symbol.
 * A routine wins over a variable, which the checker reports when it merely tries it as the callee.
 */
function settled(occurrences: readonly Occurrence[]): Meaning {
  const declarations = occurrences.filter(({ declares }) => declares);
  const routines = occurrences.filter(({ sym }) => isRoutineKind(sym.kind));
  const kept = [declarations, routines].find((some) => some.length > 0) ?? occurrences;
  const syms = distinct(kept.map(({ sym }) => sym).reverse());
  return { name: kept[0].name, syms, declares: declarations.length > 0, isGuess: false };
}

/** By normalized name: the overloads of the calls whose first argument has the type of a stand-in. */
function rivalsIn({ calls }: Recording): Map<string, Sym[]> {
  const open = [...calls.values()].flat().filter(({ site }) => {
    const type = site.args.at(0)?.checked?.type;
    return type !== undefined && isStandIn(skipModifiers(type));
  });
  return new Map(
    open.map(({ overloads }) => [normalize(overloads.name), overloads.fetch(isRoutineKind, "").map(({ sym }) => sym)]),
  );
}

class Gathering {
  readonly meanings = new Map<number, Meaning>();
  /** The callees that a sketch chose. A real instance knows better, since a stand-in may match another overload. */
  private readonly doubtful = new Set<number>();
  private readonly parameters: Sym[] = [];

  private take(offset: number, found: Meaning, { kind }: Pass): void {
    const known = this.meanings.get(offset);
    const syms = found.syms.map(
      (sym) => this.parameters.find((param) => isSamePos(param.pos, sym.pos) && isSameSymbol(param, sym)) ?? sym,
    );
    if (!known || known.isGuess || (kind === "use" && this.doubtful.delete(offset)))
      this.meanings.set(offset, { ...found, syms });
    else if (!known.declares) this.meanings.set(offset, { ...known, syms: distinct([...known.syms, ...syms]) });
    if (!known && kind === "sketch" && isRoutineKind(syms[0].kind)) this.doubtful.add(offset);
  }

  add(pass: Pass): void {
    const { file, occurrences, openRoutines, genericTypes } = pass.recording;
    const isKnown = (offset: number): boolean => this.meanings.get(offset)?.isGuess === false;
    const guesses = pass.kind === "use" ? undefined : asFarAsItGoes(() => new Guesses(pass, isKnown));
    for (const { sym } of openRoutines.values()) this.parameters.push(...sym.params!, ...(sym.generics ?? []));
    for (const sym of genericTypes.values()) this.parameters.push(...sym.generics!);
    const rivals = pass.kind === "sketch" ? rivalsIn(pass.recording) : undefined;
    for (const [offset, found] of occurrences) {
      const meaning = settled(found);
      const isCallee = !meaning.declares && isRoutineKind(meaning.syms[0].kind);
      this.take(offset, extended(meaning, { rivals: isCallee ? rivals?.get(meaning.name.text) : undefined }), pass);
    }
    for (const [offset, { syms, isLoose }] of guesses?.candidates ?? []) {
      const name = file.names.get(offset)!;
      if (!isKnown(offset))
        this.meanings.set(offset, { name, syms: distinct(syms), declares: false, isGuess: true, isLoose });
    }
  }

  /** A template replaces every name in its body that spells a parameter, also after a dot or in a declaration. */
  bindTemplateParameters(file: SourceFile, n: Node, params: ReadonlyMap<string, Meaning | undefined>): void {
    if (isExample(n)) return n.kids.forEach((kid) => this.bindTemplateParameters(file, kid, new Map()));
    if (isName(n) && params.has(wordOf(n))) {
      const [name, param] = [file.names.get(file.offsetOf(n.pos)), params.get(wordOf(n))];
      if (name && param) this.meanings.set(name.start, { ...param, name, declares: false });
      else if (name) this.meanings.delete(name.start);
    }
    const own = n.kind === NodeKind.TemplateDef ? n.formals.paramGroups : [];
    const names = own.flatMap((group) => group.names).map(bareName);
    const declared = names.map((name) => [wordOf(name), this.meanings.get(file.offsetOf(name.pos))] as const);
    const inBody = declared.length > 0 ? new Map([...declared, ...params]) : params;
    for (const kid of n.kids) this.bindTemplateParameters(file, kid, kid === n.last ? inBody : params);
  }
}

/** By the offset of each name. `also` sees every pass too. */
export function meaningsIn(
  program: Program,
  file: SourceFile,
  placed: PlacedItem,
  { also, ...effort }: Effort & { readonly also?: (pass: Pass) => void } = {},
): ReadonlyMap<number, Meaning> {
  const gathering = new Gathering();
  const visit = (pass: Pass): void => {
    gathering.add(pass);
    also?.(pass);
  };
  new Passes(program, file, placed, visit, effort).run();
  gathering.bindTemplateParameters(file, placed.item.node, new Map());
  return gathering.meanings;
}
