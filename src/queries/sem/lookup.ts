// What a name means at the place being checked.
import { fail } from "../../ir/diagnostic.ts";
import type { LibraryName } from "../../ir/library.ts";
import { GeneralErrors } from "../../ir/messages/general.ts";
import { NameErrors } from "../../ir/messages/names.ts";
import { GENSYM_MARK, normalize, toBytes, withoutGensym } from "../../ir/names.ts";
import { isChoice, isIntLiteral, Node, NodeKind, type Pos, symNode } from "../../ir/node.ts";
import { isRoutineKind, isVariable, type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Declared, membersOf, overloadsOf, summaryOf } from "../modules/scope.ts";
import { renderTree } from "../syntax/render.ts";
import { librarySymbol } from "../types/library.ts";
import { typeToString } from "../types/render.ts";
import { type Mention, undeclaredAdvice, unknownMemberAdvice } from "./advice/names.ts";
import type { Checker, Frame, Scope } from "./checker.ts";

export interface LocalHit {
  readonly sym: Sym;
  readonly depth: number;
}

const NO_HITS: readonly LocalHit[] = [];

export const isOverloadable = (sym: Sym): boolean => isRoutineKind(sym.kind) || sym.kind === SymKind.EnumField;
export const isExpander = (sym: Sym): boolean => sym.kind === SymKind.Template || sym.kind === SymKind.Macro;
export const isFresh = (n: Node): boolean => n.sym !== undefined && n.sym.has(SymFlag.Fresh);

/** Whether the node is a name that has yet to be looked up. */
export const isName = (n: Node): boolean => n.kind === NodeKind.Ident || n.kind === NodeKind.AccQuoted || isFresh(n);

/** The identifier that a node spells, if it spells one. */
export function spelling(n: Node): string | undefined {
  switch (n.kind) {
    case NodeKind.Ident:
      return n.text;
    case NodeKind.Sym:
      return isFresh(n) ? `${withoutGensym(n.sym!.name)}${GENSYM_MARK}${n.sym!.key}` : n.sym!.name;
    case NodeKind.OpenSymChoice:
    case NodeKind.ClosedSymChoice:
      return (n.value as string | undefined) ?? (n.kids.length > 0 ? spelling(n.kids[0]) : undefined);
    case NodeKind.OpenSym:
      return spelling(n.operand);
    case NodeKind.AccQuoted:
      return n.kids.length === 1 ? spelling(n.kids[0]) : joinedSpelling(n);
    default:
      return undefined;
  }
}

function joinedSpelling(n: Node): string | undefined {
  let joined = "";
  for (const part of n.kids) {
    const text =
      spelling(part) ?? (isIntLiteral(part) || typeof part.value === "string" ? String(part.value) : undefined);
    if (text === undefined) return undefined;
    joined += withoutGensym(text);
  }
  return joined;
}

export function nameOf(n: Node): string {
  return spelling(n) ?? fail(n.pos, NameErrors.IdentifierExpected(renderTree(n)));
}

/** The normalized name as a field, parameter label or pragma, where hygiene does not apply. */
export const labelOf = (n: Node): string => normalize(withoutGensym(nameOf(n)));

export function isNamed(n: Node, name: string): boolean {
  const text = spelling(n);
  return text !== undefined && (text === name || normalize(text) === name);
}

/** The local symbols called `name`, innermost first. */
export function localsNamed(c: Checker, name: string): readonly LocalHit[] {
  let hits: LocalHit[] | undefined;
  for (let scope: Scope | undefined = c.scope; scope; scope = scope.parent) {
    scope.pending?.get(name)?.();
    const found = scope.names?.get(name);
    if (found) for (const sym of found) (hits ??= []).push({ sym, depth: scope.depth });
  }
  return hits ?? NO_HITS;
}

/** A module's own symbol hides imported ones, and anything hides a module's name or a pure enum's field. */
export function strongest(c: Checker, plain: readonly Declared[], routines: boolean): readonly Declared[] {
  if (plain.length === 1 && !routines) return plain;
  const strong = plain.filter((d) => !d.weak && d.kind !== SymKind.Module);
  const own = strong.filter((d) => d.module === c.top.module && d.kind !== SymKind.EnumField);
  if (own.length > 0) return own;
  if (strong.length > 0 || routines) return strong;
  const modules = plain.filter((d) => d.kind === SymKind.Module);
  return modules.length > 0 ? modules.slice(0, 1) : plain;
}

/** What a generated name means outside its scope. A variable is not found from a routine that cannot reach it. */
function generatedMeaning(c: Checker, name: string): Sym | undefined {
  const sym = c.run.rebound.get(name);
  if (!sym?.owner || !isVariable(sym) || sym.has(SymFlag.Global)) return sym;
  for (let frame: Frame | undefined = c.frame; frame; frame = frame.parent)
    if (frame.routine?.key === sym.owner) return sym;
  return undefined;
}

/** Everything that `spelt` may mean as a value: one symbol, or overloads, or the sides of an ambiguity. */
export function meanings(c: Checker, spelt: string): Sym[] {
  const name = normalize(spelt);
  const locals = localsNamed(c, name);
  if (locals.length > 0 && !isOverloadable(locals[0].sym)) return [locals[0].sym];
  const found = locals.map((hit) => hit.sym).filter(isOverloadable);
  const summary = summaryOf(c.cx, c.top, name);
  const plain = strongest(c, summary.plain, summary.routines);
  const isHidden = found.length > 0 || summary.ownRoutines;
  if (!isHidden && plain.length > 0 && plain[0].kind !== SymKind.EnumField) {
    if (plain[0].module === c.top.module || !summary.routines) return plain.map((d) => d.sym.get());
  }
  for (const d of plain) if (!isHidden || d.kind === SymKind.EnumField) found.push(d.sym.get());
  if (summary.single) found.push(summary.single.sym.get());
  else if (summary.routines) for (const d of overloadsOf(c.cx, c.top, name)) found.push(d.sym.get());
  const generated = found.length === 0 ? generatedMeaning(c, name) : undefined;
  return generated ? [generated] : found;
}

/** The innermost meaning that is not a routine, without reading any overloads. */
export function plainMeaning(c: Checker, spelt: string, wanted?: (kind: SymKind) => boolean): Sym | undefined {
  const name = normalize(spelt);
  const accepts = wanted ?? ((kind: SymKind): boolean => !isRoutineKind(kind));
  const local = localsNamed(c, name).find((hit) => accepts(hit.sym.kind));
  if (local) return local.sym;
  const plain = summaryOf(c.cx, c.top, name).plain.filter((d) => accepts(d.kind));
  return strongest(c, plain, false).at(0)?.sym.get() ?? generatedMeaning(c, name);
}

export function isDeclared(c: Checker, spelt: string): boolean {
  const name = normalize(spelt);
  if (localsNamed(c, name).length > 0) return true;
  const summary = summaryOf(c.cx, c.top, name);
  return summary.routines || summary.plain.length > 0;
}

export function failUndeclared(c: Checker, pos: Pos, spelt: string, mention?: Mention): never {
  const name = withoutGensym(spelt);
  fail(pos, NameErrors.Undeclared.identifier(name), () => undeclaredAdvice(c, name, pos, mention));
}

export function failNoMember(c: Checker, module: string, pos: Pos, spelt: string): never {
  const name = withoutGensym(spelt);
  fail(pos, NameErrors.Undeclared.identifier(name), () => unknownMemberAdvice(c, module, name, pos));
}

/** The module that `n` names, if it names one. */
export function moduleNamed(c: Checker, n: Node): Sym | undefined {
  if (n.kind === NodeKind.Sym) return n.sym!.kind === SymKind.Module ? n.sym : undefined;
  if (n.kind !== NodeKind.Ident && n.kind !== NodeKind.AccQuoted) return undefined;
  const text = spelling(n);
  if (text === undefined) return undefined;
  const name = normalize(text);
  const local = localsNamed(c, name).find(({ sym }) => isModuleOrHidesOne(sym.kind))?.sym;
  if (local) return local.kind === SymKind.Module ? local : undefined;
  // The module's own declarations hide another module's name, but imported ones do not.
  const { plain } = summaryOf(c.cx, c.top, name);
  const isHidden = plain.some(
    (d) => d.module === c.top.module && d.kind !== SymKind.Module && isModuleOrHidesOne(d.kind),
  );
  const modules = isHidden ? [] : plain.filter((d) => d.kind === SymKind.Module).map((d) => d.sym.get());
  // If an imported module has the same name as this one, the name means the imported module.
  return modules.find(({ module }) => module !== c.top.module) ?? modules.at(0);
}

const isModuleOrHidesOne = (kind: SymKind): boolean => !isRoutineKind(kind) && kind !== SymKind.EnumField;

/** What `module.name` means. A module symbol's `module` is the module that it names. */
export function moduleMembers(c: Checker, module: Sym, spelt: string): Sym[] {
  const all = module.module === c.top.module || module.module === c.module || module.has(SymFlag.Used);
  const name = normalize(withoutGensym(spelt));
  if (module.module === c.top.module) localsNamed(c, name);
  const found = membersOf(c.cx, module.module, name, all).filter((d) => !d.weak);
  const strong = found.filter((d) => d.kind !== SymKind.Module);
  const own = strong.filter(
    (d) => d.module === module.module && !isRoutineKind(d.kind) && d.kind !== SymKind.EnumField,
  );
  return (own.length > 0 ? own : strong.length > 0 ? strong : found).map((d) => d.sym.get());
}

export function choiceNode(syms: readonly Sym[], pos: Pos, kind = NodeKind.ClosedSymChoice): Node {
  const options = syms.map((sym) => symNode(sym, pos));
  return new Node(kind, pos, options).withValue(syms[0].name);
}

function rejectTwinModules(c: Checker, n: Node): void {
  const modules = summaryOf(c.cx, c.top, normalize(nameOf(n))).plain.filter((d) => d.kind === SymKind.Module);
  const paths = modules.filter((d) => d.module === c.top.module).map((d) => d.sym.get().module);
  const imported = paths.filter((path) => path !== c.top.module);
  if (imported.length < 2) return;
  fail(n.pos, NameErrors.Ambiguous.module(nameOf(n), imported.map(toBytes)));
}

/** `module.name` as the symbol or symbols that it means; any other node as it is. */
export function unqualified(c: Checker, n: Node): Node {
  if (n.kind !== NodeKind.DotExpr || n.kids.length !== 2) return n;
  const module = moduleNamed(c, unqualified(c, n.receiver));
  const name = module && spelling(n.member);
  if (!name) return n;
  const found = moduleMembers(c, module, name);
  if (found.length === 0 && isName(n.receiver) && plainMeaning(c, nameOf(n.receiver))?.kind !== SymKind.Module)
    return n;
  if (found.length === 0) failNoMember(c, module.module, n.member.pos, name);
  c.run.usage?.use(module);
  if (isName(n.receiver)) rejectTwinModules(c, n.receiver);
  return found.length === 1 ? symNode(found[0], n.pos) : choiceNode(found, n.pos);
}

/** The symbols that a choice holds or stands for, without those that its being open would add. */
export function boundChoices(c: Checker, choice: Node): Sym[] {
  const found = choice.kids.filter((kid) => kid.sym).map((kid) => kid.sym!);
  if (choice.scope) {
    for (const d of overloadsOf(c.cx, choice.scope, normalize(choice.text))) found.push(d.sym.get());
  }
  return found;
}

/** Everything that a name, symbol or choice may mean. */
export function meaningsOf(c: Checker, n: Node): Sym[] {
  if (isName(n)) return meanings(c, nameOf(n));
  if (n.kind === NodeKind.Sym) return [n.sym!];
  if (!isChoice(n)) return [];
  const found = boundChoices(c, n);
  if (n.kind === NodeKind.ClosedSymChoice) return found;
  const here = meanings(c, nameOf(n));
  if (found.length === 0) return here;
  return [...found, ...here.filter((sym) => isOverloadable(sym) && !found.some((other) => other.key === sym.key))];
}

/** A type or routine of `system` that the language itself relies on. */
export function systemSymbol(c: Checker, name: LibraryName, pos: Pos): Sym {
  return librarySymbol(c.cx, name) ?? fail(pos, GeneralErrors.SystemNeeds(name));
}

export function failAmbiguous(syms: readonly Sym[], pos: Pos): never {
  const name = withoutGensym(syms[0].name);
  const moduleName = (sym: Sym): string => sym.module.slice(sym.module.lastIndexOf("/") + 1).replace(/\.\w+$/, "");
  const signature = (sym: Sym): string => (isRoutineKind(sym.kind) ? `: ${typeToString(sym.type)}` : "");
  const options = syms.slice(0, 8).map((sym) => `${moduleName(sym)}.${name}${signature(sym)}`);
  fail(pos, NameErrors.Ambiguous.symbol(name, options));
}
