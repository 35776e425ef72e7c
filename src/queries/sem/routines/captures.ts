// Which locals of enclosing routines a nested routine uses, and so whether it is a closure.
import type { Definition } from "../../../ir/definition.ts";
import type { Diagnostic } from "../../../ir/diagnostic.ts";
import { isRoutineDef, type Node, NodeKind, rewrite } from "../../../ir/node.ts";
import { isLocal, isRoutineKind, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { isCompileTimeOnly } from "../../../ir/builtin-types.ts";
import { TypeKind } from "../../../ir/type.ts";
import { definitions } from "../../catalog.ts";
import type { Checker, Frame } from "../checker.ts";
import { raise } from "../report.ts";

class Uses {
  readonly declared = new Set<string>();
  readonly locals = new Map<string, Sym>();
  /** The nested routines that are named. */
  readonly routines = new Map<string, Sym>();

  constructor({ sym, result, body }: Definition) {
    for (const param of sym.params ?? []) this.declared.add(param.key);
    if (result) this.declared.add(result.key);
    this.visit(body);
  }

  private declare(name: Node): void {
    if (name.sym) this.declared.add(name.sym.key);
    else for (const kid of name.kids) this.declare(kid);
  }

  private visit(n: Node): void {
    const { sym, kind } = n;
    if (sym) {
      if (isLocal(sym) && !isCompileTimeOnly(sym.type) && !sym.has(SymFlag.CompileTime)) this.locals.set(sym.key, sym);
      else if (sym.owner && isRoutineKind(sym.kind)) this.routines.set(sym.key, sym);
      return;
    }
    if (kind === NodeKind.Lambda) return this.visit(n.name);
    if (
      isRoutineDef(n) ||
      kind === NodeKind.TypeSection ||
      kind === NodeKind.ConstSection ||
      kind === NodeKind.NimNodeLit
    )
      return;
    if (n.type?.kind === TypeKind.TypeDesc || kind === NodeKind.BindStmt || kind === NodeKind.MixinStmt) return;
    if (kind === NodeKind.IdentDefs || kind === NodeKind.VarTuple || kind === NodeKind.ForStmt) {
      for (const name of n.names) this.declare(name);
      if (kind !== NodeKind.ForStmt) return this.visit(n.last);
    } else if (kind === NodeKind.ExceptBranch && n.kids[0].kind === NodeKind.Infix) this.declare(n.kids[0].last);
    const isTypeFirst = kind === NodeKind.Cast || kind === NodeKind.Conv || kind === NodeKind.ObjConstr;
    for (let i = isTypeFirst ? 1 : 0; i < n.kids.length; i++) this.visit(n.kids[i]);
  }

  captures(nested: ReadonlyMap<string, Definition>): Sym[] {
    const all = new Map(this.locals);
    for (const key of this.routines.keys())
      for (const local of nested.get(key)?.captures ?? []) all.set(local.key, local);
    return [...all.values()].filter((local) => !this.declared.has(local.key));
  }
}

function mayCaptureLater(c: Checker, routine: Sym): boolean {
  if (routine.has(SymFlag.Forward)) return true;
  for (let frame: Frame | undefined = c.frame; frame; frame = frame.parent) {
    if (frame.routine?.key === routine.key) return !routine.type.traits!.explicitConv;
  }
  return false;
}

/** The definition with its captures, and as a closure if it has any. `c` is the place where it is declared. */
export function withCaptures(c: Checker, definition: Definition): Definition {
  const { sym } = definition;
  if (c.scope.topLevel || (sym.origin && !c.run.generics.local.has(sym.origin.key)) || sym.kind === SymKind.Macro)
    return definition;
  const uses = new Uses(definition);
  const captures = uses.captures(c.run.nested.definitions);
  const traits = sym.type.traits!;
  const isUnsure = [...uses.routines.values()].some(
    (other) => other.key !== sym.key && !c.run.nested.definitions.has(other.key) && mayCaptureLater(c, other),
  );
  if (isUnsure) c.run.nested.hasUnknownCaptures = true;
  if (traits.explicitConv || (sym.kind === SymKind.Iterator && captures.length === 0))
    return { ...definition, captures };
  if (captures.length === 0 && !isUnsure) return definition;
  const closure = sym.with({ type: sym.type.with({ traits: { ...traits, callConv: "closure" } }) });
  return {
    ...definition,
    sym: closure,
    captures,
    body: uses.routines.has(sym.key) ? renamed(definition.body, closure) : definition.body,
  };
}

/** A routine that names itself did so before it was known to be a closure. */
function renamed(body: Node, closure: Sym): Node {
  return rewrite(body, (n) => {
    if (n.sym?.key !== closure.key) return undefined;
    return n.withType(closure.type).withSym(closure);
  });
}

/** Once routines that name each other are all checked, each captures what the others do. */
export function settleCaptures(c: Checker): void {
  const { run } = c;
  if (!run.nested.hasUnknownCaptures) return;
  const uses = new Map([...run.nested.definitions].map(([key, definition]) => [key, new Uses(definition)]));
  for (let changed = true; changed;) {
    changed = false;
    for (const [key, definition] of run.nested.definitions) {
      const captures = uses.get(key)!.captures(run.nested.definitions);
      if (captures.length === definition.captures.length || definition.sym.kind === SymKind.Macro) continue;
      run.nested.definitions.set(key, { ...definition, captures });
      c.cx.publish(definitions, key, { ...definition, captures });
      changed = true;
    }
  }
}

/** An illegal capture is an error only if the routine is used, which is known once the outermost routine is checked. */
export function rejectIllegalCaptures(c: Checker, definition: Definition, own: readonly Diagnostic[]): void {
  const { illegalCaptures, definitions: nested } = c.run.nested;
  if (own.length > 0) illegalCaptures.set(definition.sym.key, own);
  if (illegalCaptures.size === 0 || c.frame.parent?.routine) return;
  const named = new Set([definition]);
  for (const routine of named) {
    for (const error of illegalCaptures.get(routine.sym.key) ?? []) raise(c, error);
    for (const key of new Uses(routine).routines.keys()) if (nested.has(key)) named.add(nested.get(key)!);
  }
}
