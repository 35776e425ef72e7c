// Matching typed text against names, and the search through all of a program's top-level symbols.
import { foldStyle, GENSYM_MARK, toBytes } from "../../../ir/names.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { declarations, declarationsOf } from "../../modules/declarations.ts";
import { symbolInfo } from "../explain/describe.ts";
import { isInLibrary, type Program } from "../program.ts";
import type { SymbolInfo } from "../results.ts";

const MOST_SYMBOLS = 200;

/** Lower is better; `undefined` unless the letters of `typed`, which is style-folded, occur in the name in order. */
export function distance(name: string, typed: string): number | undefined {
  const folded = foldStyle(name);
  if (folded.startsWith(typed)) return folded === typed ? 0 : 1;
  let at = 0;
  for (const letter of typed) if ((at = folded.indexOf(letter, at) + 1) === 0) return undefined;
  return folded.includes(typed) ? 2 : 3;
}

/** Every normalized name that some module declares. */
export const declaredNames = ({ inspector }: Program): string[] =>
  inspector.keysOf(declarations).filter((name) => !name.includes(GENSYM_MARK));

/** The closest matches first, and among equals the program's own before the library's. */
export function searchSymbols(program: Program, query: string): SymbolInfo[] {
  const typed = foldStyle(toBytes(query));
  const found = declaredNames(program).flatMap((name) => {
    const rank = distance(name, typed);
    if (rank === undefined) return [];
    const own = declarationsOf(program.reader, name).filter((d) => !d.forwarded && d.kind !== SymKind.Module);
    const latest = new Map(own.map((declared) => [declared.key, declared]));
    return [...latest.values()].map((d) => ({ d, name, rank: rank + (isInLibrary(program, d.module) ? 2.5 : 0) }));
  });
  return found
    .sort((a, b) => a.rank - b.rank || (a.name < b.name ? -1 : Number(a.name > b.name)))
    .slice(0, MOST_SYMBOLS)
    .map(({ d }) => symbolInfo(program, d.sym.get()));
}
