// Why a name means nothing here: it is misspelt, private, declared too late, or in a module that is not imported.
import { basename, dirname, relative } from "node:path";
import { isPointerTo, skipModifiers } from "../../../ir/builtin-types.ts";
import type { Advice, Fix } from "../../../ir/diagnostic.ts";
import { fieldsOf } from "../../../ir/layout.ts";
import { normalize, toBytes } from "../../../ir/names.ts";
import { fileOfAnchor, NO_POS, type Pos } from "../../../ir/node.ts";
import { isWithin } from "../../../ir/roots.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL, searchPaths, settings } from "../../catalog.ts";
import { declarationsOf } from "../../modules/declarations.ts";
import { type Declared, imports, membersOf } from "../../modules/scope.ts";
import { actualPathOf } from "../../types/paths.ts";
import { knownLayout } from "../../types/structure.ts";
import type { Checker, Scope } from "../checker.ts";
import { isDeclared } from "../lookup.ts";
import { respellings } from "./spelling.ts";
import { COMMON_MODULES, isDeclaredBelow, offersOf, wordsLike } from "./vocabulary.ts";

/** A longer word is no slip of the finger, and comparing it would only cost time. */
const LONGEST_NAME = 100;

export const isInLibrary = (c: Checker, module: string): boolean =>
  isWithin(module, c.cx.latest(settings, ALL)!.libDir);

/** How the module that is being checked would name another in an `import`. */
export function importPath(c: Checker, module: string): string {
  if (isInLibrary(c, module)) return `std/${basename(module, ".nim")}`;
  const holds = (dir: string): boolean => isWithin(actualPathOf(c.cx, module), actualPathOf(c.cx, dir));
  const root = c.cx.latest(searchPaths, ALL)!.find(holds);
  const from = holds(dirname(c.top.module)) ? dirname(c.top.module) : (root ?? dirname(c.top.module));
  const path = toBytes(relative(actualPathOf(c.cx, from), actualPathOf(c.cx, module)).replace(/\.nim$/, ""));
  return /^[\w./]+$/.test(path) ? path : JSON.stringify(path);
}

/** The import is missing from the module whose scope is searched, which in an instance is not the generic's. */
export function importFix(c: Checker, module: string, pos: Pos): Fix {
  if (fileOfAnchor(pos.anchor) === c.top.module)
    return { title: `import ${module}`, edit: { kind: "add import", pos, module } };
  return { title: `import ${module} in ${toBytes(basename(c.top.module))}` };
}

export const privateAdvice = (c: Checker, sym: Sym): Advice => ({
  notes: [{ pos: sym.pos, message: `'${sym.name}' is private to its module` }],
  fixes: isInLibrary(c, sym.module)
    ? []
    : [{ title: `export '${sym.name}' with '*'`, edit: { kind: "export", pos: sym.pos } }],
});

/** What other modules of the program offer under this name. The library's inner modules are not for importing. */
export function offeredElsewhere(c: Checker, name: string): Declared[] {
  const isInner = (module: string): boolean => isInLibrary(c, module) && /\/(private\/|system\b)/.test(module);
  return declarationsOf(c.cx, normalize(name)).filter(
    (d) => d.module !== c.top.module && d.kind !== SymKind.Module && !isInner(d.module),
  );
}

/** The library modules to import for `name`: those whose routine takes a `subject`, if any does. */
export function libraryFixes(c: Checker, name: string, pos: Pos, subject?: Type, onlyFitting = false): Fix[] {
  const type = subject && skipModifiers(subject);
  const isList = type?.kind === TypeKind.Seq || type?.kind === TypeKind.Array;
  const heads = type ? [(type.decl?.name ?? TypeKind[type.kind]).toLowerCase(), isList && "openarray"] : [];
  const imported = c.cx.facts(imports, c.top.module).filter(({ only, except }) => !only && !except);
  const offers = offersOf(c.cx, name).filter(({ module }) => !imported.some((i) => importPath(c, i.module) === module));
  const fitting = offers.filter(({ takes }) => heads.includes(takes.toLowerCase()));
  const [best] = fitting.length > 0 || onlyFitting ? fitting : offers;
  return best ? [importFix(c, best.module, pos)] : [];
}

function localNames(c: Checker): string[] {
  const names: string[] = [];
  for (let scope: Scope | undefined = c.scope; scope; scope = scope.parent) {
    for (const [sym] of scope.names?.values() ?? []) if (sym) names.push(sym.name);
  }
  return names;
}

/** `subject` is the type of the first argument, if the name is called; `members` are further names that would do. */
export function undeclaredAdvice(c: Checker, name: string, pos: Pos, subject?: Type, members?: string[]): Advice {
  if (name === "" || name.length > LONGEST_NAME) return {};
  const elsewhere = offeredElsewhere(c, name);
  const isImported = ({ module }: Declared): boolean =>
    c.cx.facts(imports, c.top.module).some((i) => i.module === module);
  const own = elsewhere.filter(({ module }) => !isInLibrary(c, module));
  const hidden = own.find((d) => !d.exported && isImported(d));
  if (hidden) return privateAdvice(c, hidden.sym.get());
  const offered = own.find(({ exported }) => exported);
  if (offered) return { fixes: [importFix(c, importPath(c, offered.module), pos)] };
  if (isDeclaredBelow(c.cx, name, pos)) {
    const message = `'${name}' is declared further down, and a name is known only from its declaration on`;
    return {
      notes: [{ pos: NO_POS, message }],
      fixes: [{ title: `move '${name}' up, or give it a forward declaration` }],
    };
  }
  const nearby = respellings(name, pos, members ?? localNames(c));
  const library = libraryFixes(c, name, pos, subject);
  if (nearby.length + library.length > 0) return { fixes: [...nearby, ...library] };
  const loaded = elsewhere.find(({ exported }) => exported);
  if (loaded) return { fixes: [importFix(c, importPath(c, loaded.module), pos)] };
  return {
    fixes: respellings(
      name,
      pos,
      wordsLike(c.cx, c.top.module, name).filter((word) => isDeclared(c, word)),
    ),
  };
}

/** For `module.name` and `from module import name`. */
export function unknownMemberAdvice(c: Checker, module: string, name: string, pos: Pos): Advice {
  const hidden = membersOf(c.cx, module, normalize(name), true).at(0);
  if (hidden) return privateAdvice(c, hidden.sym.get());
  const isMember = (word: string): boolean => membersOf(c.cx, module, normalize(word), false).length > 0;
  return {
    fixes: name.length > LONGEST_NAME ? [] : respellings(name, pos, wordsLike(c.cx, module, name).filter(isMember)),
  };
}

/** The names that may follow a dot after a value of this type, or after an enum type. */
export function memberNames(c: Checker, written: Type): string[] {
  let type = skipModifiers(written);
  while ((isPointerTo(type) || type.kind === TypeKind.TypeDesc) && type.kids.length > 0) type = type.elem;
  if (type.kind === TypeKind.Tuple) return [...(type.names ?? [])];
  const layout = type.kind === TypeKind.Object || type.kind === TypeKind.Enum ? knownLayout(c.cx, type) : undefined;
  if (layout?.kind === "enum") return layout.values.map(({ sym }) => sym.name);
  if (layout?.kind !== "object") return [];
  return [...fieldsOf(layout.members).map(({ name }) => name), ...(layout.base ? memberNames(c, layout.base) : [])];
}

/** For `value.name`, which may be a field or a call. */
export const memberAdvice = (c: Checker, type: Type | undefined, name: string, pos: Pos): Advice =>
  undeclaredAdvice(c, name, pos, type, type ? memberNames(c, type) : []);

export function unknownModuleAdvice(spec: string, pos: Pos): Advice {
  return /^(std\/)?\w+$/.test(spec) ? { fixes: respellings(basename(spec), pos, COMMON_MODULES) } : {};
}
