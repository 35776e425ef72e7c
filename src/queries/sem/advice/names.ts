// Why a name means nothing here: it is misspelt, private, declared too late, or in a module that is not imported.
import { basename, dirname, relative } from "node:path";
import { isFloat, isInteger, isPointerTo, skipModifiers, skipRange } from "../../../ir/builtin-types.ts";
import { type Advice, type Fix, remark } from "../../../ir/diagnostic.ts";
import { fieldsOf } from "../../../ir/layout.ts";
import { normalize, toBytes, withoutGensym } from "../../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../../ir/node.ts";
import { isWithin } from "../../../ir/roots.ts";
import { isVariable, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL, searchPaths, settings } from "../../catalog.ts";
import { declarationsOf } from "../../modules/declarations.ts";
import { type Declared, imports, membersOf } from "../../modules/scope.ts";
import { actualPathOf } from "../../types/paths.ts";
import { typeToString } from "../../types/render.ts";
import { knownLayout } from "../../types/structure.ts";
import type { Checker, Scope } from "../checker.ts";
import { meanings } from "../lookup.ts";
import { counterpartsOf, foreignNameRemark, isForeignNil } from "./foreign-names.ts";
import { respellings, slips } from "./spelling.ts";
import { COMMON_MODULES, isDeclaredBelow, type LibraryOffer, offersOf, wordsLike } from "./vocabulary.ts";
import { optionalType } from "./wrappers.ts";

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

/** How the code uses a name. Where that is not known, as in the body of a generic, there is none. */
export type Mention =
  | { readonly as: "type" | "place" }
  | { readonly as: "value"; readonly expected: Type | undefined }
  | {
      readonly as: "call";
      /** The type of the first argument. */
      readonly subject: Type | undefined;
      readonly count: number;
      /** The names after a dot that are no routines. */
      readonly members?: readonly string[];
      /** Whether something of this name that is visible takes the arguments. */
      accepts(name: string): boolean;
    };

/** How the type of a parameter that takes such a value may begin, in lower case. Its own name is first. */
function headsOf(subject: Type): string[] {
  const type = skipRange(skipModifiers(subject));
  const declared = (isPointerTo(type) ? type.elem : type).decl;
  const names = [declared?.name ?? TypeKind[type.kind], type.alias?.decl.name].flatMap((name) => name ?? []);
  if (isInteger(type)) names.push("SomeInteger", "SomeNumber", "Natural", "Positive", "BiggestInt", "int64");
  if (isFloat(type)) names.push("SomeFloat", "SomeNumber", "float32", "float64", "BiggestFloat");
  if ([TypeKind.Seq, TypeKind.Array, TypeKind.String].includes(type.kind)) names.push("openArray");
  if (type.kind === TypeKind.String) names.push("static");
  return names.map((name) => name.toLowerCase());
}

export const fitsLibraryOffer = (subject: Type, { takes }: LibraryOffer): boolean =>
  headsOf(subject).includes(takes.toLowerCase());

/** The common library module, not imported yet, whose `name` suits its use. */
export function libraryModuleFor(c: Checker, name: string, mention: Mention | undefined): string | undefined {
  const imported = c.cx.facts(imports, c.top.module).filter(({ only, except }) => !only && !except);
  const offers = offersOf(c.cx, name).filter(({ module }) => !imported.some((i) => importPath(c, i.module) === module));
  const isCapital = /^[A-Z]/.test(name);
  if (mention?.as === "place" || (mention?.as === "type" && !isCapital)) return undefined;
  // A short word that is not called is likelier to be a variable of the program than a routine of the library.
  if (mention?.as === "value" && !/[A-Z]/.test(name)) return undefined;
  if (mention?.as !== "call" || !mention.subject || isCapital) return offers.at(0)?.module;
  const heads = headsOf(mention.subject);
  const takesAny = (takes: string): boolean =>
    /^([A-Z]|untyped|typed|auto)$/.test(takes) || (takes === "" && !mention.members);
  const fitting = offers.filter((offer) => fitsLibraryOffer(mention.subject!, offer));
  const exact = fitting.find(({ takes }) => takes.toLowerCase() === heads[0]);
  return (exact ?? fitting.at(0) ?? offers.find(({ takes }) => takesAny(takes)))?.module;
}

function localNames(c: Checker): string[] {
  const names: string[] = [];
  for (let scope: Scope | undefined = c.scope; scope; scope = scope.parent) {
    for (const [sym] of scope.names?.values() ?? []) if (sym) names.push(sym.name);
  }
  return names;
}

/** Whether a declared name could stand where the mentioned one does. */
function suits(c: Checker, name: string, mention: Mention | undefined): boolean {
  if (mention?.as === "call") return mention.accepts(name);
  const found = meanings(c, name);
  if (mention?.as === "type") return found.some(({ kind }) => kind === SymKind.Type || kind === SymKind.GenericParam);
  return mention?.as === "place" ? found.some(isVariable) : found.length > 0;
}

const renaming = (pos: Pos, from: string, to: string, needs?: string): Fix => ({
  title: `write '${to}' in place of '${from}'${needs ? `, and import ${needs}` : ""}`,
  edit: { kind: "rename", pos, from, to },
  needs,
});

function foreignAdvice(c: Checker, name: string, pos: Pos, mention: Mention | undefined): Advice | undefined {
  const normal = normalize(name);
  for (const { name: own, as, count } of counterpartsOf(normal)) {
    // Generic arguments are written like a subscript, so a type may be met as a value.
    if (mention && (mention.as === "call") !== (as === "call")) continue;
    if (mention?.as === "call" && (mention.count !== (count ?? mention.count) || (own === "$" && mention.members)))
      continue;
    if (suits(c, own, mention)) return { fixes: [renaming(pos, name, own)] };
    const needs = libraryModuleFor(c, own, mention);
    if (needs) return { fixes: [renaming(pos, name, own, needs)] };
  }
  const cause = foreignNameRemark(normal);
  const expected = mention?.as === "value" && isForeignNil(normal) ? mention.expected : undefined;
  const optional = expected && optionalType(expected);
  const absent = optional ? `none(${typeToString(optional)})` : expected && isPointerTo(expected) ? "nil" : undefined;
  return cause === undefined
    ? undefined
    : { notes: [remark(cause)], fixes: absent ? [renaming(pos, name, absent)] : [] };
}

/** The first explanation that holds. A fix is offered only if what it names suits the way in which the name is used. */
export function undeclaredAdvice(c: Checker, name: string, pos: Pos, mention?: Mention): Advice {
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
    return {
      notes: [remark(`'${name}' is declared further down, and a name is known only from its declaration on`)],
      fixes: [{ title: `move '${name}' up, or give it a forward declaration` }],
    };
  }
  const members = mention?.as === "call" ? mention.members : undefined;
  const suitable = (names: readonly string[]): string[] =>
    names.filter((other) => slips(name, withoutGensym(other)) !== undefined && suits(c, other, mention));
  const nearby = respellings(name, pos, members ?? suitable(localNames(c)));
  if (nearby.length > 0) return { fixes: nearby };
  const foreign = foreignAdvice(c, name, pos, mention);
  if (foreign) return foreign;
  const library = libraryModuleFor(c, name, mention);
  if (library) return { fixes: [importFix(c, library, pos)] };
  const isDistinctive = /[A-Z]/.test(name) && !members && mention?.as !== "place";
  const loaded = isDistinctive ? elsewhere.find(({ exported }) => exported) : undefined;
  if (loaded) return { fixes: [importFix(c, importPath(c, loaded.module), pos)] };
  return { fixes: respellings(name, pos, suitable(wordsLike(c.cx, c.top.module, name))) };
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

/** `known` are the language's own pragmas that may stand there. */
export function unknownPragmaAdvice(c: Checker, name: string, pos: Pos, known: readonly string[]): Advice {
  const library = libraryModuleFor(c, name, undefined);
  return { fixes: library ? [importFix(c, library, pos)] : respellings(name, pos, known) };
}

export function unknownModuleAdvice(spec: string, pos: Pos): Advice {
  return /^(std\/)?\w+$/.test(spec) ? { fixes: respellings(basename(spec), pos, COMMON_MODULES) } : {};
}
