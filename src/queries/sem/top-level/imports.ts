// `import`, `from` and `export`.
import { basename, extname } from "node:path";
import { Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { ModuleErrors } from "../../../ir/messages/modules.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { digest, normalize, toBytes } from "../../../ir/names.ts";
import { emptyNode, fileOfAnchor, type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { TypeFlag, TypeKind } from "../../../ir/type.ts";
import { isInTrial, publishLasting } from "../../modules/lasting-facts.ts";
import {
  admits,
  carriedImplicits,
  convertersIn,
  type Import,
  imports,
  membersOf,
  reexports,
  rewritersIn,
  summaryOf,
} from "../../modules/scope.ts";
import { renderTree } from "../../syntax/render.ts";
import { enumLayout } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { declare, describe, publishDeclared } from "../declare.ts";
import { deprecatedModules, forwardedFrom, startedModules } from "../facts.ts";
import { failNoMember, isNamed, meaningsOf, moduleNamed, nameOf, spelling, unqualified } from "../lookup.ts";
import { watchImport } from "../notes/unused.ts";
import { hint, isRequested, warn } from "../report.ts";
import { findModule, moduleSpec, ungrouped } from "./includes.ts";
import { systemOf } from "./prelude.ts";
import { libraryPrefix } from "../../modules/config/rules.ts";

export const moduleName = (path: string): string => toBytes(basename(path, extname(path)));

/** `all` opens the module's private symbols to `name.symbol`. */
export function declareModule(c: Checker, module: string, name: string, pos: Pos, all = false): void {
  const flags = all ? SymFlag.Used : SymFlag.None;
  declare(
    c,
    new Sym({ key: digest(`${module} as ${name}`), name, kind: SymKind.Module, module, pos, type: Types.void, flags }),
  );
}

/** The import `inner`, limited to the names that the `only` and `except` lists of `outer` admit. */
function narrowed(inner: Import, outer: Import): Import {
  const only = inner.only?.filter((name) => admits(outer, name)) ?? outer.only?.filter((name) => admits(inner, name));
  const whole = inner.all ? { module: inner.module, all: true } : { module: inner.module };
  if (only) return { ...whole, only };
  const except = [...(inner.except ?? []), ...(outer.except ?? [])];
  return except.length > 0 ? { ...whole, except } : whole;
}

const withPassedOn = (c: Checker, entry: Import): Import[] => [
  entry,
  ...c.cx.facts(reexports, entry.module).map((inner) => narrowed(inner, entry)),
];

export function addImport(c: Checker, entry: Import): void {
  for (const part of withPassedOn(c, entry)) publishLasting(c.cx, imports, c.module, part);
  if (entry.only) return;
  // An exported converter or pattern goes on to whoever imports a module that has it, with or without `export`.
  const carried = [...convertersIn(c.cx, entry.module), ...rewritersIn(c.cx, entry.module)]
    .filter((d) => d.exported && d.module !== entry.module && admits(entry, normalize(d.sym.get().name)))
    .map(({ key }) => key);
  if (carried.length > 0) publishLasting(c.cx, carriedImplicits, c.module, carried);
}

/** One module of an import statement: `path`, `path as name`, `path {.all.}`. */
export interface ImportedModule {
  readonly file: string;
  readonly name: string;
  readonly all: boolean;
  readonly pos: Pos;
}

export function importedModule(c: Checker, n: Node): ImportedModule {
  let [path, alias, all] = [n, undefined as Node | undefined, false];
  const unmarked = (part: Node): Node => {
    if (part.kind === NodeKind.Infix && part.last.kind === NodeKind.PragmaExpr)
      return part.copy(part.kids.with(-1, unmarked(part.last)));
    if (part.kind === NodeKind.Prefix) return part.copy(part.kids.with(-1, unmarked(part.last)));
    if (part.kind !== NodeKind.PragmaExpr) return part;
    for (const pragma of part.last.kids)
      if (!isNamed(pragma, "all")) fail(pragma.pos, PragmaErrors.InvalidPragma.unknown(renderTree(pragma)));
    all = true;
    return part.annotated;
  };
  path = unmarked(path);
  if (path.kind === NodeKind.Infix && isNamed(path.callee, "as"))
    [path, alias] = [unmarked(path.firstArg), path.secondArg];
  if (path.kind === NodeKind.ImportAs) [path, alias] = path.kids;
  const file = findModule(c, path);
  if (path.kind === NodeKind.DotExpr) warn(c, n.pos, Warnings.Deprecated.dottedImport());
  if (
    isRequested(c, "warning", "StdPrefix") &&
    file.startsWith(libraryPrefix(c.cx)) &&
    !/^(std|system|packages)\//.test(moduleSpec(path))
  )
    warn(c, n.pos, Warnings.StdPrefix(moduleName(file)));
  if (file === c.module) fail(n.pos, ModuleErrors.SelfImport(moduleName(file)));
  return { file, name: alias ? nameOf(alias) : moduleName(file), all, pos: n.pos };
}

const enumFieldsOf = (c: Checker, sym: Sym): Sym[] =>
  sym.kind === SymKind.Type && sym.type.kind === TypeKind.Enum
    ? enumLayout(c.cx, sym.type).values.map((value) => value.sym)
    : [];

/** An enum's name brings its fields too. After `except`, only a pure enum's name keeps them out. */
function withFields(c: Checker, { file, all }: ImportedModule, n: Node, onlyPure = false): string[] {
  const name = normalize(nameOf(n));
  const types = membersOf(c.cx, file, name, all).filter((d) => d.kind === SymKind.Type);
  const enums = types
    .map((d) => d.sym.get())
    .filter(({ type }) => !onlyPure || (type.decl?.flags ?? 0) & TypeFlag.Pure);
  return [name, ...enums.flatMap((sym) => enumFieldsOf(c, sym)).map((field) => normalize(field.name))];
}

function importedNames(c: Checker, module: ImportedModule, names: readonly Node[]): string[] {
  return names.flatMap((n) => {
    if (n.kind === NodeKind.NilLit) return [];
    if (membersOf(c.cx, module.file, normalize(nameOf(n)), module.all).length === 0)
      failNoMember(c, module.file, n.pos, nameOf(n));
    return withFields(c, module, n);
  });
}

function isImportedAlready(c: Checker, statement: Node, { file, name, pos }: ImportedModule): boolean {
  if (!c.run.usage || statement.kind !== NodeKind.ImportStmt || name === "system") return false;
  const isSame = (sym: Sym): boolean =>
    sym.module === file && fileOfAnchor(sym.pos.anchor) === fileOfAnchor(pos.anchor);
  return summaryOf(c.cx, c.top, normalize(name)).plain.some(
    (d) => d.kind === SymKind.Module && d.module === c.module && isSame(d.sym.get()),
  );
}

/** Makes a module visible, as far as it has been checked. */
export function bindImport(c: Checker, statement: Node, module: ImportedModule): void {
  const names = statement.listedNames;
  const only = statement.kind === NodeKind.FromStmt ? importedNames(c, module, names) : undefined;
  const except =
    statement.kind === NodeKind.ImportExceptStmt ? names.flatMap((n) => withFields(c, module, n, true)) : undefined;
  if (isImportedAlready(c, statement, module)) hint(c, module.pos, Hints.DuplicateModuleImport(module.name));
  else if (c.scope.topLevel && module.file !== systemOf(c.cx)) watchImport(c, module);
  declareModule(c, module.file, module.name, module.pos, module.all);
  addImport(c, { module: module.file, only, except, all: module.all || undefined });
  const message = c.cx.latest(deprecatedModules, module.file);
  if (message !== undefined) warn(c, module.pos, Warnings.Deprecated.symbol(module.name, message));
}

/** Abandons a top-level statement until the module that it imports from inside an expression has been checked. */
export class UncheckedModule {
  constructor(readonly file: string) {}
}

/** A constant expression, such as a `when` condition, imports for the code in which it stands. */
const importerOf = (c: Checker): Checker =>
  c.frame.host && c.scope.parent === c.frame.host.scope ? importerOf(c.frame.host) : c;

export function checkNestedImport(inner: Checker, n: Node): Node {
  const c = importerOf(inner);
  const isTrial = n.kind === NodeKind.ImportStmt && c.run.step !== undefined && isInTrial(c.cx);
  if (!c.scope.topLevel && !isTrial) fail(n.pos, ModuleErrors.NestedImport());
  const module = (path: Node): void => {
    const imported = importedModule(c, path);
    if (!c.cx.latest(startedModules, imported.file)) throw new UncheckedModule(imported.file);
    bindImport(c, n, imported);
  };
  (n.kind === NodeKind.ImportStmt ? n.kids.flatMap(ungrouped) : [n.modulePath]).forEach(module);
  return n;
}

function exportSymbol(c: Checker, sym: Sym, weak = false): void {
  const forwarded = sym.module !== c.module || undefined;
  c.run.usage?.use(sym);
  if (forwarded && !c.cx.facts(forwardedFrom, c.module).includes(sym.module))
    c.cx.publish(forwardedFrom, c.module, sym.module);
  publishDeclared(
    c,
    normalize(sym.name),
    extended(describe(sym, c.module), { exported: true, forwarded, weak: weak || undefined }),
  );
  for (const field of enumFieldsOf(c, sym)) exportSymbol(c, field, (sym.type.decl!.flags & TypeFlag.Pure) !== 0);
}

export function checkExport(c: Checker, n: Node): Node {
  if (!c.scope.topLevel) fail(n.pos, ModuleErrors.NestedExport());
  const hasExceptions = n.kind === NodeKind.ExportExceptStmt;
  for (const written of hasExceptions ? [n.modulePath] : n.kids) {
    const named = written.kind === NodeKind.Infix ? written.last : written;
    const module = moduleNamed(c, named);
    const entry = module ? named : unqualified(c, named);
    if (module) {
      const except = hasExceptions ? n.listedNames.map((name) => normalize(nameOf(name))) : undefined;
      for (const part of withPassedOn(c, { module: module.module, except, all: module.has(SymFlag.Used) || undefined }))
        c.cx.publish(reexports, c.module, part);
      exportSymbol(c, module);
      continue;
    }
    if (hasExceptions) fail(written.pos, ModuleErrors.ExportExceptNeedsModule());
    const found = spelling(entry) === undefined ? [] : meaningsOf(c, entry);
    if (found.length === 0) fail(written.pos, ModuleErrors.CannotExport(renderTree(written)));
    for (const sym of found) exportSymbol(c, sym);
  }
  return emptyNode(n.pos);
}
