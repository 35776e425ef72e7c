// What one item or instance declares and uses, from which the hints about unused names are drawn.
import { topic } from "../../../engine/api.ts";
import type { Pos } from "../../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";

/** A name that deserves a note if nothing uses it. */
export interface Watched {
  /** A symbol's key, or an imported module's path. */
  readonly key: string;
  readonly name: string;
  readonly pos: Pos;
}

/** The lists of uses are sorted, so that moving code within a body changes nothing here. */
export interface UsageSummary {
  readonly declared: readonly Watched[];
  readonly imported: readonly Watched[];
  /** The keys of the module's private symbols. */
  readonly symbols: readonly string[];
  /** Digests of the paths of the modules whose symbols are used. */
  readonly modules: readonly string[];
  /** Names in generics and templates, each of which stands for all its overloads. */
  readonly overloaded: readonly string[];
  /** An error has hidden some uses. */
  readonly incomplete: boolean;
}

/** By module. */
export const usageSummaries = topic<UsageSummary>("usageSummaries");

/** All that a part of an item has noted, for the item to settle. */
export interface Uses extends Omit<UsageSummary, "incomplete"> {
  readonly locals: readonly Watched[];
}

export class Usage {
  readonly locals: Watched[] = [];
  readonly declared: Watched[] = [];
  readonly imported: Watched[] = [];
  readonly symbols = new Set<string>();
  readonly modules = new Set<string>();
  readonly overloaded = new Set<string>();

  constructor(
    private readonly module: string,
    private readonly library: string,
  ) {}

  use(sym: Sym): void {
    if (sym.module !== this.module || sym.kind === SymKind.Module) this.modules.add(sym.module);
    else if (sym.has(SymFlag.Exported) || sym.kind === SymKind.Param || sym.kind === SymKind.Field) return;
    if (!sym.has(SymFlag.Exported) && !this.isForeign(sym.pos))
      this.symbols.add(sym.kind === SymKind.EnumField ? sym.owner! : (sym.origin ?? sym).key);
  }

  all(): Uses {
    const { locals, declared, imported, symbols, modules, overloaded } = this;
    return { locals, declared, imported, symbols: [...symbols], modules: [...modules], overloaded: [...overloaded] };
  }

  add(uses: Uses): void {
    for (const list of ["locals", "declared", "imported"] as const) this[list].push(...uses[list]);
    for (const set of ["symbols", "modules", "overloaded"] as const) for (const each of uses[set]) this[set].add(each);
  }

  isForeign({ anchor }: Pos): boolean {
    return anchor.startsWith(this.library);
  }
}
