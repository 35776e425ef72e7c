// The routines that a callee may mean.
import { takesWrittenArguments } from "../../../ir/magics.ts";
import { normalize } from "../../../ir/names.ts";
import { isChoice, type Node, NodeKind, type ScopeRef } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Declared, type NameSummary, overloadsOf, summaryOf } from "../../modules/scope.ts";
import type { Checker } from "../checker.ts";
import { isLazy } from "../declare.ts";
import { isExpander, isName, localsNamed, nameOf } from "../lookup.ts";

export interface Candidate {
  readonly sym: Sym;
  readonly nearness: number;
}

/** How near to the call a candidate is declared; the nearer wins a tie. A local routine adds the depth of its scope. */
export enum Nearness {
  Imported,
  /** Imported where a generic or template was written. */
  Bound,
  /** Declared in the module of the generic whose instance makes the call. */
  BoundInOwnModule,
  SameModule,
}

interface Fetched {
  readonly accepts: unknown;
  /** With `module`, which only a bound name has, it decides the candidates' nearness. */
  readonly home: string;
  readonly module: string | undefined;
  readonly candidates: readonly Candidate[];
}

/** What a list of overloads last gave. The engine hands out one list for as long as it holds, and most calls ask alike. */
const fetched = new WeakMap<readonly Declared[], Fetched>();

/** A callee's overloads. Those at top level are fetched only once the first argument can narrow them. */
export class Overloads {
  readonly name: string;
  /** The name is neither qualified nor bound, so the place of the call adds its own overloads. */
  readonly isOpen: boolean;
  private readonly listed: Candidate[] = [];
  private readonly scopes: { readonly scope: ScopeRef; readonly summary: NameSummary }[] = [];

  /** `also` is a further scope whose overloads count: the one where a subscript was written. */
  constructor(
    private readonly c: Checker,
    callee: Node,
    also?: ScopeRef,
  ) {
    this.name = nameOf(callee);
    const name = normalize(this.name);
    const isOpen = (this.isOpen = isName(callee) || callee.kind === NodeKind.OpenSymChoice);
    if (isOpen) {
      for (const { sym, depth } of localsNamed(c, name)) this.list(sym, Nearness.SameModule + depth);
      const generated = c.run.rebound.get(name);
      if (generated) this.list(generated, Nearness.SameModule);
    }
    for (const { sym } of isChoice(callee) ? callee.kids : isOpen ? [] : [callee]) {
      if (sym)
        this.list(c.run.rebound.get(sym.key) ?? sym, sym.owner ? Nearness.SameModule + 1 : this.nearnessOf(sym, true));
    }
    const bound = callee.scope ?? also;
    // In the module where an open name was written, the current scope already holds the overloads that it saw there.
    if (bound && !(isOpen && bound.module === c.top.module && !c.top.upTo)) this.include(bound, name);
    if (isOpen) this.include(c.top, name);
  }

  /** What was visible where the name was written is nearer than what the place of use imports. */
  private nearnessOf(sym: Sym, isBound: boolean): number {
    if (sym.module === this.c.top.module) return Nearness.SameModule;
    if (!isBound) return Nearness.Imported;
    return sym.module === this.c.module ? Nearness.BoundInOwnModule : Nearness.Bound;
  }

  private list(sym: Sym, nearness: number): void {
    if (isRoutineKind(sym.kind) && !this.listed.some((other) => other.sym.key === sym.key)) {
      this.listed.push({ sym, nearness });
    }
  }

  private include(scope: ScopeRef, name: string): void {
    const summary = summaryOf(this.c.cx, scope, name);
    if (summary.routines) this.scopes.push({ scope, summary });
  }

  get isEmpty(): boolean {
    return this.listed.length === 0 && this.scopes.length === 0;
  }

  get hasExpanders(): boolean {
    return this.scopes.some(({ summary }) => summary.expanders) || this.listed.some(({ sym }) => isExpander(sym));
  }

  get hasIterators(): boolean {
    return (
      this.scopes.some(({ summary }) => summary.iterators) ||
      this.listed.some(({ sym }) => sym.kind === SymKind.Iterator)
    );
  }

  /** Whether the first argument may stay unchecked. */
  get isLazy(): boolean {
    return (
      this.scopes.every(({ summary }) => summary.lazy) &&
      this.listed.every(({ sym }) => isLazy(sym) || sym.kind === SymKind.Iterator)
    );
  }

  /** The magic that takes this call's arguments as written, unless a nearer routine has its name. */
  get special(): Sym | undefined {
    if (this.listed.length > 0) {
      const { sym, nearness } = this.listed[0];
      return takesWrittenArguments(sym.magic)
        ? sym
        : nearness >= Nearness.SameModule
          ? undefined
          : this.listed.find((other) => takesWrittenArguments(other.sym.magic))?.sym;
    }
    for (const { scope, summary } of this.scopes) {
      if (summary.special && (!summary.ownRoutines || summary.special.module === scope.module))
        return summary.special.sym.get();
    }
    return undefined;
  }

  /** The candidates of the accepted kinds that might take a first argument with these `heads`. */
  fetch(accepts: (kind: SymKind) => boolean, heads: string): readonly Candidate[] {
    const { c, scopes } = this;
    if (this.listed.length > 0 || scopes.length !== 1 || scopes[0].summary.single) return this.gather(accepts, heads);
    const overloads = overloadsOf(c.cx, scopes[0].scope, normalize(this.name), heads);
    const [home, module] = [c.top.module, scopes[0].scope === c.top ? undefined : c.module];
    const known = fetched.get(overloads);
    if (known?.accepts === accepts && known.home === home && known.module === module) return known.candidates;
    const candidates = this.gather(accepts, heads);
    fetched.set(overloads, { accepts, home, module, candidates });
    return candidates;
  }

  private gather(accepts: (kind: SymKind) => boolean, heads: string): Candidate[] {
    const found = this.listed.filter(({ sym }) => accepts(sym.kind));
    const name = normalize(this.name);
    for (const { scope, summary } of this.scopes) {
      const known = found.length > 0 ? new Set(found.map(({ sym }) => sym.key)) : undefined;
      for (const declared of summary.single ? [summary.single] : overloadsOf(this.c.cx, scope, name, heads)) {
        if (!accepts(declared.kind) || known?.has(declared.key)) continue;
        const sym = declared.sym.get();
        found.push({ sym, nearness: this.nearnessOf(sym, scope !== this.c.top) });
      }
    }
    // The built-in subscripts are tried before any overload.
    return name[0] === "[" ? found.filter(({ sym }) => sym.magic !== "ArrGet" && sym.magic !== "ArrPut") : found;
  }
}
