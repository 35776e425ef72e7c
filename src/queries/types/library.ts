// Finds and recognises the well-known declarations of the standard library.
import type { Reader } from "../../engine/api.ts";
import type { LibraryName, SystemName } from "../../ir/library.ts";
import { systemModule } from "../../ir/settings.ts";
import type { Sym } from "../../ir/symbol.ts";
import { ALL, compilerProcs, settings } from "../catalog.ts";

/** `undefined` before its declaration, and for one that `compilerProcs` does not hold. */
export const librarySymbol = (cx: Reader, name: LibraryName): Sym | undefined => cx.latest(compilerProcs, name);

export const isSystemSymbol = (cx: Reader, declared: Pick<Sym, "name" | "module">, name: SystemName): boolean =>
  declared.name === name && declared.module === systemModule(cx.latest(settings, ALL)!);
