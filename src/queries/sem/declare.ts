// Adding symbols to scopes.
import { Deferred } from "../../engine/api.ts";
import { fail } from "../../ir/diagnostic.ts";
import { takesWrittenArguments } from "../../ir/magics.ts";
import { ModuleErrors } from "../../ir/messages/modules.ts";
import { NameErrors } from "../../ir/messages/names.ts";
import { digest, GENSYM_MARK, normalize, withoutGensym } from "../../ir/names.ts";
import { type Node, NodeKind, type Pos, symNode } from "../../ir/node.ts";
import { isRoutineKind, Sym, SymFlag, SymKind, type SymParts } from "../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { ALL } from "../catalog.ts";
import { fileDeclaration, noteFiled } from "../modules/declarations.ts";
import { converters, type Declared, ownDeclaration, rewriters, summaryOf } from "../modules/scope.ts";
import { type Checker, nextKey, type Scope } from "./checker.ts";
import { isFresh, isOverloadable, nameOf } from "./lookup.ts";
import { checkDeclaredStyle } from "./notes/style.ts";
import { watchDeclaration } from "./notes/unused.ts";
import { formalHead } from "./overload/heads.ts";
import { expectKids } from "./report.ts";

/** The name in a declaration: `name* {.pragmas.}`. */
export interface DeclaredName {
  readonly name: string;
  readonly pos: Pos;
  readonly exported: boolean;
  readonly pragmas: readonly Node[];
  /** The symbol that stands here already, when checked code is checked again. */
  readonly prior?: Sym;
}

export function declaredName(n: Node): DeclaredName {
  let pragmas: readonly Node[] = [];
  if (n.kind === NodeKind.PragmaExpr) {
    expectKids(n, 2, 2);
    pragmas = n.annotation.kids;
    n = n.annotated;
  }
  const exported = n.kind === NodeKind.Postfix;
  if (exported) {
    expectKids(n, 2, 2);
    if (nameOf(n.callee) !== "*") fail(n.callee.pos, NameErrors.InvalidVisibility(nameOf(n.callee)));
    n = n.firstArg;
  }
  const prior = n.kind === NodeKind.Sym && !isFresh(n) ? n.sym : undefined;
  return { name: nameOf(n), pos: n.pos, exported, pragmas, prior };
}

export const isDiscardName = (name: string): boolean => name === "_" || name.startsWith(`_${GENSYM_MARK}`);

export function keyFor(c: Checker, name: string): string {
  const normal = normalize(name);
  return c.scope.topLevel && !isDiscardName(name) ? digest(`${c.module} ${normal}`) : nextKey(c, normal);
}

export function exportFlag(c: Checker, { exported, prior, pos }: DeclaredName): SymFlag {
  if (exported && !c.scope.topLevel) fail(pos, ModuleErrors.NestedExport());
  return exported || (c.scope.topLevel && prior?.has(SymFlag.Exported)) ? SymFlag.Exported : SymFlag.None;
}

/** A symbol for a declaration. One that is checked again keeps its key, so that its uses still mean it. */
export function newSym(c: Checker, name: DeclaredName, kind: SymKind, type: Type, more?: Partial<SymParts>): Sym {
  const prior = name.prior?.kind === kind || name.prior?.kind === SymKind.Temp ? name.prior : undefined;
  return new Sym({
    key: prior?.key ?? keyFor(c, name.name),
    name: name.name,
    kind,
    module: c.module,
    owner: c.frame.routine?.key,
    pos: name.pos,
    type,
    ...more,
    flags: (more?.flags ?? 0) | exportFlag(c, name),
  });
}

/** A variable that the source does not name. */
export function newTemp(c: Checker, kind: SymKind, type: Type, pos: Pos): Sym {
  const flags = c.frame.global ? SymFlag.Global | (c.scope.topLevel ? 0 : SymFlag.Scoped) : SymFlag.None;
  const owner = c.frame.routine?.key;
  return new Sym({ key: nextKey(c, ":tmp"), name: "tmp", kind, module: c.module, owner, pos, type, flags });
}

/** Whether a routine can be a candidate without the type of its first argument. */
export function isLazy(sym: Sym): boolean {
  const first = sym.type.kids.at(1);
  if (!first) return !sym.type.traits?.cVarargs;
  return (first.kind === TypeKind.Varargs ? first.elem : first).kind === TypeKind.Untyped;
}

export const headOf = ({ type }: Sym): string => (type.kids.length > 1 ? formalHead(type.param(0)) : "");

export function describe(sym: Sym, module: string): Declared {
  const isRoutine = isRoutineKind(sym.kind);
  return {
    key: sym.key,
    kind: sym.kind,
    module,
    exported: sym.has(SymFlag.Exported),
    head: isRoutine ? headOf(sym) : "",
    lazy: isRoutine && isLazy(sym) ? true : undefined,
    rewrites: sym.notes?.pattern && true,
    special: isRoutine && takesWrittenArguments(sym.magic) ? sym.magic : undefined,
    sym: Deferred.of(sym),
  };
}

export function publishDeclared(c: Checker, name: string, declared: Declared, converts = true): void {
  fileDeclaration(c.cx, name, declared);
  if (converts && declared.kind === SymKind.Converter) c.cx.publish(converters, ALL, { ...declared, name });
  if (declared.rewrites) c.cx.publish(rewriters, ALL, { ...declared, name });
}

export function failRedefinition(sym: Sym, earlier?: () => Sym | undefined): never {
  fail(sym.pos, NameErrors.Redefinition(withoutGensym(sym.name)), () => {
    const pos = earlier?.()?.pos;
    return { notes: pos ? [{ pos, message: "it is first declared here" }] : [] };
  });
}

function addTopLevel(c: Checker, name: string, sym: Sym, again: boolean, converts: boolean): void {
  if (!again && sym.kind !== SymKind.Module) {
    const rival = ownDeclaration(c.cx, c.module, name);
    const clashes = rival
      ? !isOverloadable(sym) || rival.kind !== SymKind.EnumField || rival.key === sym.key
      : !isOverloadable(sym) && summaryOf(c.cx, c.top, name).ownRoutines;
    if (clashes) failRedefinition(sym, () => rival?.sym.get());
  }
  publishDeclared(c, name, describe(sym, c.module), converts);
}

const isPureField = ({ kind, type }: Sym): boolean =>
  kind === SymKind.EnumField && ((type.decl?.flags ?? 0) & TypeFlag.Pure) !== 0;

function addLocal(scope: Scope, name: string, sym: Sym, again: boolean): void {
  const names = (scope.names ??= new Map<string, Sym[]>());
  const givesWay = (other: Sym): boolean => other.key === sym.key || (isPureField(other) && !isPureField(sym));
  const rivals = names.get(name)?.filter((other) => !givesWay(other)) ?? [];
  if (rivals.length > 0 && !(isOverloadable(sym) && rivals.every(isOverloadable))) {
    if (!again) failRedefinition(sym, () => rivals[0]);
    rivals.length = 0;
  }
  names.set(name, [...rivals, sym]);
}

/**
 * Makes a symbol visible. With `again`, it replaces an earlier record of itself. Without `converts`, a converter can
 * only be called by name so far.
 */
export function declare(c: Checker, sym: Sym, again = false, converts = true): void {
  c.run.observer?.declared(c, sym);
  if (!again) checkDeclaredStyle(c, sym);
  if (again && !sym.notes?.redefinitions) c.run.rebound.set(sym.key, sym);
  if (isDiscardName(sym.name)) return;
  if (!again) watchDeclaration(c, sym);
  const name = normalize(sym.name);
  if (!c.scope.parent) return addTopLevel(c, name, sym, again, converts);
  if (name.includes(GENSYM_MARK)) c.run.rebound.set(name, sym);
  // A term-rewriting template or macro applies to the end of the module, even if it is declared in a local scope.
  if (sym.notes?.pattern) {
    noteFiled(c.cx, describe(sym, c.module));
    c.cx.publish(rewriters, ALL, { ...describe(sym, c.module), name });
  }
  addLocal(c.scope, name, sym, again);
}

/** Declares a field of a pure enum, which any other symbol hides. */
export function declareWeakly(c: Checker, sym: Sym): void {
  const name = normalize(sym.name);
  if (c.scope.topLevel) fileDeclaration(c.cx, name, { ...describe(sym, c.module), weak: true });
  else if (c.scope.names?.get(name)?.every(isOverloadable) ?? true) addLocal(c.scope, name, sym, false);
}

/** Moves what a call's arguments declared into the scope around the call. */
export function mergeShadow(c: Checker, shadow: Scope): void {
  if (!shadow.names) return;
  for (const syms of shadow.names.values()) for (const sym of syms) declare(c, sym, true);
}

/** A declaration's name as the typed tree shows it. */
export const nameNode = (sym: Sym): Node => symNode(sym, sym.pos);
