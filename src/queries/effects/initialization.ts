// Definite assignment: under `strictDefs` for every local, otherwise for `out` parameters and types with no default.
import { isVoid } from "../../ir/builtin-types.ts";
import { allocates } from "../../ir/magics.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { VariableErrors } from "../../ir/messages/variables.ts";
import { Warnings } from "../../ir/messages/warnings.ts";
import { withoutGensym } from "../../ir/names.ts";
import { isCall, type Node, NodeKind } from "../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { requiresInit } from "../types/validity.ts";
import { lacksValue } from "./construction.ts";
import { type Facts, Flow } from "./flow.ts";
import { coreOf, declaredBy } from "./places.ts";
import type { Subject } from "./subject.ts";

/** What the routine must have assigned when it returns. */
export function owedAtExit(subject: Subject): Sym[] {
  const { sym, result } = subject.definition;
  if (sym.magic !== undefined) return [];
  const owed = sym.params?.filter(({ type }) => type.kind === TypeKind.Out) ?? [];
  if (!result || isVoid(result.type) || sym.kind === SymKind.Iterator || sym.kind === SymKind.Macro) return owed;
  if (sym.has(SymFlag.NoInit) || result.has(SymFlag.NoInit)) return owed;
  return subject.enables("strictDefs") || requiresInit(subject.cx, result.type) ? [...owed, result] : owed;
}

/** A fact is the key of a variable that has been assigned. */
class Assignments extends Flow {
  private readonly watched: Set<string>;

  constructor(
    private readonly subject: Subject,
    private readonly owed: readonly Sym[],
  ) {
    super();
    this.watched = new Set(owed.map(({ key }) => key));
  }

  protected step(n: Node): void {
    switch (n.kind) {
      case NodeKind.Sym:
        return this.read(n, n.sym!);
      case NodeKind.IdentDefs:
      case NodeKind.VarTuple:
        return this.declare(n);
      case NodeKind.Asgn:
      case NodeKind.FastAsgn:
        this.visit(n.source);
        return this.write(n.target);
      case NodeKind.Addr:
        return n.operand.sym ? undefined : this.visitKids(n);
    }
    if (!isCall(n)) return this.visitKids(n);
    const { callee } = n;
    const isWritten = (i: number): boolean =>
      callee.type?.kids[i]?.kind === TypeKind.Out || (i === 1 && allocates(callee.sym?.magic));
    n.kids.forEach((kid, i) => (i > 0 && isWritten(i) ? this.write(kid) : this.visit(kid)));
  }

  /** An early `return` owes nothing by itself, but the branch that it ends has not assigned what is owed. */
  protected override afterReturn(): Facts {
    const missing = this.owed.filter(({ key }) => !this.knows(key));
    if (missing.length === 0) return undefined;
    return new Set([...this.watched].filter((key) => !missing.some((sym) => sym.key === key)));
  }

  private declare(definition: Node): void {
    const { subject } = this;
    if (!lacksValue(definition.last)) return this.visit(definition.last);
    for (const { sym } of declaredBy(definition)) {
      if (!sym || sym.has(SymFlag.Global | SymFlag.NoInit) || sym.external?.imported) continue;
      if (subject.enables("strictDefs") || requiresInit(subject.cx, sym.type)) this.watched.add(sym.key);
      this.unlearn(sym.key);
    }
  }

  private write(target: Node): void {
    const place = coreOf(target);
    const { sym } = place;
    if (place.kind === NodeKind.BracketExpr && place.kids.length === 2) {
      // An array or tuple may be filled part by part.
      this.visit(place.index);
      return coreOf(place.receiver).sym?.kind === SymKind.Let ? this.visit(place.receiver) : this.write(place.receiver);
    }
    if (!sym) return this.visit(target);
    if (sym.kind === SymKind.Let && !sym.has(SymFlag.Global) && (!this.watched.has(sym.key) || this.holds(sym.key))) {
      if (sym.type.kind !== TypeKind.Var)
        this.subject.error(target.pos, VariableErrors.Immutable(withoutGensym(sym.name)));
    }
    if (this.watched.has(sym.key)) this.learn(sym.key);
  }

  private read(use: Node, sym: Sym): void {
    if (!this.watched.has(sym.key) || this.knows(sym.key)) return;
    this.learn(sym.key);
    if (sym.kind === SymKind.Let) this.subject.error(use.pos, VariableErrors.LetWithoutValue());
    else if (requiresInit(this.subject.cx, sym.type)) reportUnassigned(this.subject, use, sym);
    else if (this.subject.enables("strictDefs")) {
      this.subject.warn(use.pos, Warnings.Uninit(withoutGensym(sym.name)));
    }
  }
}

function reportUnassigned(subject: Subject, at: Pick<Node, "pos">, sym: Sym): void {
  const { kind } = sym.type;
  const isDemanded =
    sym.kind === SymKind.Result &&
    (kind === TypeKind.Object || kind === TypeKind.Range) &&
    requiresInit(subject.cx, sym.type);
  if (isDemanded) subject.error(at.pos, EffectErrors.ResultNotInitialized());
  else subject.warn(at.pos, Warnings.ProveInit(withoutGensym(sym.name)));
}

export function checkInitialization(subject: Subject, owed: readonly Sym[]): void {
  const { body } = subject.definition;
  const assignments = new Assignments(subject, owed);
  assignments.run(body);
  for (const sym of owed) {
    if (!assignments.knows(sym.key)) reportUnassigned(subject, sym.kind === SymKind.Result ? body : sym, sym);
  }
}
