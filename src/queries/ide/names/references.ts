// Where a symbol is declared and used in one program. The text says which items could name it, and only those are
// checked again.
import { itemLines } from "../../catalog.ts";
import { definitionOf, symbolInfo } from "../explain/describe.ts";
import { isInLibrary, isInProgram, type Program } from "../program.ts";
import type { Place, Reference, SymbolInfo } from "../results.ts";
import { requireMeaning } from "./lookup.ts";
import { type Sighting, sightingsIn, type Sought, soughtFor } from "./search.ts";

export function definition(program: Program, place: Place): SymbolInfo[] {
  return requireMeaning(program, place).syms.map((sym) => symbolInfo(program, definitionOf(program, sym)));
}

export const soughtAt = (program: Program, place: Place): Sought =>
  soughtFor(program, requireMeaning(program, place).syms[0]);

/** The program's files outside the library. */
export const ownFiles = (program: Program): string[] =>
  program.inspector.keysOf(itemLines).filter((file) => !isInLibrary(program, file));

/** The library is searched only where the symbol is declared, or where the search began. */
export function sightingsOf(program: Program, sought: Sought, from: string): Sighting[] {
  const others = sought.isConfined ? [] : ownFiles(program);
  const files = new Set([sought.home, ...[...others, from].sort()]);
  return [...files].flatMap((path) => (isInProgram(program, path) ? sightingsIn(program, sought, path) : []));
}

export const referencesAmong = (sightings: readonly Sighting[]): Reference[] =>
  sightings.flatMap(({ reference, verdict }) => (verdict === "meant" || verdict === "mixed" ? [reference] : []));

export const references = (program: Program, place: Place): Reference[] =>
  referencesAmong(sightingsOf(program, soughtAt(program, place), place.file));

export const highlights = (program: Program, place: Place): Reference[] =>
  referencesAmong(sightingsIn(program, soughtAt(program, place), place.file, 1));
