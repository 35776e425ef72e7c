// What each name in an item means, gathered from all the passes over it.
import { normalize } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { Guesses } from "./guesses.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";
import { type Pass, Passes } from "../recheck/passes.ts";
import type { Program } from "../program.ts";
import { type Occurrence, plainName } from "../recheck/recording.ts";
import type { Name, PlacedItem, SourceFile } from "../source-file.ts";

export interface Meaning {
  readonly name: Name;
  /** Several where instances or expansions differ, or where no check chose among the overloads. The likeliest first. */
  readonly syms: readonly Sym[];
  readonly declares: boolean;
  /** Found by the name alone. */
  readonly isGuess: boolean;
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

/** A later record is the fuller one. A variable is tried as the callee before the routines of its name are. */
function settled(occurrences: readonly Occurrence[]): Meaning {
  const declarations = occurrences.filter(({ declares }) => declares);
  const routines = occurrences.filter(({ sym }) => isRoutineKind(sym.kind));
  const kept = [declarations, routines].find((some) => some.length > 0) ?? occurrences;
  const syms = distinct(kept.map(({ sym }) => sym).reverse());
  return { name: kept[0].name, syms, declares: declarations.length > 0, isGuess: false };
}

class Gathering {
  readonly meanings = new Map<number, Meaning>();
  /** The routines that a sketch chose, which a stand-in may have led astray. */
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
    for (const [offset, found] of occurrences) this.take(offset, settled(found), pass);
    for (const [offset, syms] of guesses?.candidates ?? []) {
      if (!isKnown(offset))
        this.meanings.set(offset, { name: file.names.get(offset)!, syms, declares: false, isGuess: true });
    }
  }
}

/** By the offset of each name. `also` sees every pass too. */
export function meaningsIn(
  program: Program,
  file: SourceFile,
  placed: PlacedItem,
  mostUses = 1,
  also?: (pass: Pass) => void,
): ReadonlyMap<number, Meaning> {
  const gathering = new Gathering();
  const visit = (pass: Pass): void => {
    gathering.add(pass);
    also?.(pass);
  };
  new Passes(program, file, placed, visit).run(mostUses);
  return gathering.meanings;
}
