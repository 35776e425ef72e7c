// The pragmas of declarations, read into one record.
import type { Reader } from "../../../engine/api.ts";
import { skipTypeDesc } from "../../../ir/builtin-types.ts";
import { fail, notImplemented } from "../../../ir/diagnostic.ts";
import { foldStyle, withoutGensym } from "../../../ir/names.ts";
import { emptyNode, isCall, isStringLiteral, Node, NodeKind, symNode } from "../../../ir/node.ts";
import { SymFlag, type SymNotes, type SymParts } from "../../../ir/symbol.ts";
import { type CallConv, type External, type ProcTraits, type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { ALL, settings } from "../../catalog.ts";
import { renderTree } from "../../syntax/render.ts";
import { constantValue } from "../../types/fold.ts";
import type { Checker } from "../checker.ts";
import type { DeclaredName } from "../declare.ts";
import { constantBool, constantInt, constantString } from "../expr/constants.ts";
import { checkValue } from "../expr/expr.ts";
import { userPragmas } from "../facts.ts";
import { isName, isNamed, labelOf, nameOf, plainMeaning, spelling } from "../lookup.ts";
import { checkType, mentionsOpen } from "../types/type-expr.ts";
import { checkCustomPragma } from "./macro-pragmas.ts";
import { OPTION_PRAGMAS, STATEMENT_PRAGMAS } from "./names.ts";

export type Target = "routine" | "expander" | "variable" | "constant" | "type" | "field" | "parameter" | "proc type";
type Mutable<T> = { -readonly [K in keyof T]: T[K] };

export class Pragmas {
  flags = SymFlag.None;
  typeFlags = TypeFlag.None;
  magic: string | undefined = undefined;
  external: Mutable<External> | undefined = undefined;
  notes: Mutable<SymNotes> | undefined = undefined;
  readonly effects: Partial<Mutable<ProcTraits>> = {};
  size: number | undefined = undefined;
  align: number | undefined = undefined;
  final = false;
  borrow = false;
  redefine = false;
  effectsOf: string[] = [];
  /** `{.intdefine.}` and its kin: the symbol that overrides the constant. */
  define: string | undefined = undefined;
  /** The pragma list as the typed tree shows it. */
  node: Node | undefined = undefined;

  /** The user-defined ones among them. */
  get custom(): readonly Node[] {
    return this.node?.kids.filter((entry) => splitPragma(entry).head.sym?.notes?.isPragma) ?? [];
  }

  parts(): Partial<SymParts> {
    return { flags: this.flags, magic: this.magic, external: this.external, notes: this.notes };
  }

  traits(fallback: CallConv): ProcTraits {
    return { callConv: fallback, ...this.effects };
  }
}

interface Reading {
  readonly c: Checker;
  readonly into: Pragmas;
  readonly entry: Node;
  readonly argument: Node | undefined;
  readonly name: string;
  readonly target: Target;
}

interface Rule {
  readonly on: readonly Target[];
  readonly read: (reading: Reading) => void;
}

const ROUTINE: readonly Target[] = ["routine"];
const CALLABLE: readonly Target[] = ["routine", "expander", "proc type"];
const VARIABLE: readonly Target[] = ["variable"];
const TYPE: readonly Target[] = ["type"];
const NAMED: readonly Target[] = ["routine", "expander", "variable", "constant", "type", "field"];
const ANY: readonly Target[] = [...NAMED, "parameter", "proc type"];

const required = ({ argument, entry }: Reading): Node =>
  argument ?? fail(entry.pos, `the pragma '${renderTree(entry)}' needs an argument`);
const text = (r: Reading): string => constantString(r.c, required(r));
const external = ({ into }: Reading): Mutable<External> => (into.external ??= {});
const notes = ({ into }: Reading): Mutable<SymNotes> => (into.notes ??= {});
const flag = (on: readonly Target[], flags: SymFlag): Rule => ({ on, read: ({ into }) => void (into.flags |= flags) });
const typeFlag = (flags: TypeFlag, on = TYPE): Rule => ({ on, read: ({ into }) => void (into.typeFlags |= flags) });
const ignored = (on: readonly Target[]): Rule => ({ on, read: () => undefined });
const trait = (traits: Partial<ProcTraits>, flags = SymFlag.None): Rule => ({
  on: CALLABLE,
  read: ({ c, into, argument }) => {
    if (argument && !constantBool(c, argument)) return;
    Object.assign(into.effects, traits);
    into.flags |= flags;
  },
});
const convention = (callConv: CallConv): Rule => trait({ callConv, explicitConv: true });

function externalName(r: Reading): string {
  const own = withoutGensym(r.name);
  return r.argument
    ? text(r).replace(/\$(.?)/g, (_, what: string) => {
        if (!/[1#$]/.test(what)) fail(r.entry.pos, `invalid extern name: '${text(r)}'; write '$$' for a '$'`);
        return what === "$" ? "$" : own;
      })
    : (r.into.external?.name ?? own);
}

export function effectTypes(c: Checker, list: Node): Type[] {
  const entries = list.kind === NodeKind.Bracket || list.kind === NodeKind.Curly ? list.kids : [list];
  return entries.map((entry) => {
    const type = skipTypeDesc(checkType(c, entry));
    const object = type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr ? type.elem : type;
    return object.kind === TypeKind.Object || object.open
      ? object
      : fail(entry.pos, `invalid type for raises/tags list: ${renderTree(entry)}`);
  });
}

const effectList = (name: "raises" | "tags" | "forbids"): Rule => ({
  on: CALLABLE,
  read: (r) => void (r.into.effects[name] = effectTypes(r.c, required(r))),
});

/** `--dynlibOverride:lua` has `liblua.so(|.5)` linked like any other library. */
function isLinked(cx: Reader, library: string): boolean {
  const { dynliboverride = "", dynliboverrideall } = cx.latest(settings, ALL)!.switches;
  const stem = (name: string): string => foldStyle(name.replace(/^lib/, "").replace(/[().].*/s, ""));
  return dynliboverrideall === "on" || dynliboverride.split(" ").some((name) => name && stem(name) === stem(library));
}

function readDynlib(r: Reading): void {
  if (!r.argument) return void (external(r).dynlib ??= emptyNode(r.entry.pos));
  const library = checkValue(r.c, r.argument);
  const name = constantValue(r.c.cx, library) ?? library;
  external(r).dynlib = isStringLiteral(name) && isLinked(r.c.cx, name.text) ? undefined : name;
}

function readSize(r: Reading, what: "size" | "align"): void {
  if (mentionsOpen(r.c, required(r))) return;
  const value = Number(constantInt(r.c, required(r)));
  if (what === "align" && (value <= 0 || (value & (value - 1)) !== 0)) fail(r.entry.pos, "power of two expected");
  if (what === "size" && ![1, 2, 4, 8].includes(value) && !r.into.external)
    fail(r.entry.pos, "size may only be 1, 2, 4 or 8");
  r.into[what] = value;
  if (what === "align") notes(r).align = value;
}

function readBitSize(r: Reading): void {
  const bits = Number(constantInt(r.c, required(r)));
  notes(r).bitSize = bits > 0 ? bits : fail(r.entry.pos, "bitsize needs to be positive");
}

const unimplemented = (on: readonly Target[]): Rule => ({
  on,
  read: ({ entry }) => notImplemented(entry.pos, `the pragma '${splitPragma(entry).word}'`),
});

const otherTarget = (target: string): Rule => ({
  on: NAMED,
  read: ({ entry }) => fail(entry.pos, `the pragma '${splitPragma(entry).word}' requires the ${target} target`),
});

function readGuard(r: Reading): void {
  const lock = required(r);
  const sym = r.target === "field" ? undefined : (lock.sym ?? plainMeaning(r.c, spelling(lock) ?? ""));
  if (!sym && r.target !== "field" && isName(lock))
    fail(lock.pos, `undeclared identifier: '${nameOf(lock)}'`, "Undeclared");
  notes(r).guard = sym ? symNode(sym, lock.pos) : lock;
}

const defineRule: Rule = { on: ["constant"], read: (r) => void (r.into.define = r.argument ? text(r) : r.name) };
const importRule: Rule = {
  on: NAMED,
  read: (r) => void Object.assign(external(r), { name: externalName(r), imported: true }),
};
const exportRule: Rule = {
  on: NAMED,
  read: (r) => void Object.assign(external(r), { name: externalName(r), exported: true }),
};
const compilerProcRule: Rule = {
  on: NAMED,
  read: (r) => {
    r.into.flags |= SymFlag.CompilerProc;
    external(r).name ??= r.name;
  },
};
const passing = (symFlag: SymFlag, flags: TypeFlag): Rule => ({
  on: ["type", "parameter"],
  read: ({ into }) => {
    into.flags |= symFlag;
    into.typeFlags |= flags;
  },
});

const RULES = new Map<string, Rule>(
  Object.entries({
    magic: { on: NAMED, read: (r) => void (r.into.magic = spelling(required(r)) ?? required(r).text) },
    importc: importRule,
    importcpp: importRule,
    importobjc: importRule,
    importjs: otherTarget("JavaScript"),
    importcompilerproc: { on: NAMED, read: (r) => (importRule.read(r), compilerProcRule.read(r)) },
    exportc: exportRule,
    exportcpp: otherTarget("C++"),
    extern: { on: NAMED, read: (r) => void (external(r).name = externalName(r)) },
    compilerproc: compilerProcRule,
    core: compilerProcRule,
    header: {
      on: NAMED,
      read: (r) =>
        void Object.assign(external(r), {
          header: text(r),
          imported: true,
          name: r.into.external?.name ?? withoutGensym(r.name),
        }),
    },
    nodecl: { on: NAMED, read: (r) => void (external(r).noDecl = true) },
    dynlib: { on: NAMED, read: readDynlib },
    codegendecl: { on: [...NAMED, "parameter"], read: (r) => void (external(r).codegenDecl = text(r)) },
    deprecated: { on: ANY, read: (r) => void (notes(r).deprecated = r.argument ? text(r) : "") },
    error: { on: NAMED, read: (r) => void (notes(r).error = r.argument ? text(r) : "") },
    pragma: { on: ["expander"], read: (r) => void (notes(r).isPragma = true) },
    guard: { on: ["variable", "field"], read: readGuard },
    bitsize: { on: ["field"], read: readBitSize },
    size: { on: TYPE, read: (r) => readSize(r, "size") },
    align: { on: ["type", "variable", "field"], read: (r) => readSize(r, "align") },
    redefine: { on: ["expander"], read: ({ into }) => void (into.redefine = true) },
    partial: unimplemented(TYPE),
    package: unimplemented(TYPE),
    liftlocals: unimplemented(["routine", "variable"]),
    final: { on: TYPE, read: ({ into }) => void (into.final = true) },
    borrow: {
      on: ["routine", "type"],
      read: (r) => void (r.target === "type" ? (r.into.typeFlags |= TypeFlag.BorrowsFields) : (r.into.borrow = true)),
    },
    effectsof: {
      on: CALLABLE,
      read: (r) =>
        void r.into.effectsOf.push(
          ...(required(r).kind === NodeKind.Bracket ? required(r).kids : [required(r)]).map(labelOf),
        ),
    },
    raises: effectList("raises"),
    tags: effectList("tags"),
    forbids: effectList("forbids"),
    intdefine: defineRule,
    strdefine: defineRule,
    booldefine: defineRule,
    define: defineRule,
    nimcall: convention("nimcall"),
    closure: convention("closure"),
    inline: convention("inline"),
    noinline: convention("noinline"),
    cdecl: convention("cdecl"),
    stdcall: convention("stdcall"),
    safecall: convention("safecall"),
    syscall: convention("syscall"),
    fastcall: convention("fastcall"),
    thiscall: convention("thiscall"),
    noconv: convention("noconv"),
    varargs: trait({ cVarargs: true }),
    nosideeffect: trait({ noSideEffect: true }),
    gcsafe: { on: [...CALLABLE, "type"], read: trait({ gcSafe: true }).read },
    thread: trait({ gcSafe: true }),
    noreturn: trait({ noReturn: true }, SymFlag.NoReturn),
    sideeffect: flag(CALLABLE, SymFlag.SideEffect),
    compiletime: flag(["routine", "expander", "variable"], SymFlag.CompileTime),
    discardable: flag(["routine", "expander"], SymFlag.Discardable),
    nodestroy: flag(ROUTINE, SymFlag.NoDestroy),
    asmnostackframe: flag(ROUTINE, SymFlag.Naked),
    enforcenoraises: flag(ROUTINE, SymFlag.NeverRaises),
    quirky: flag(ROUTINE, SymFlag.NeverRaises),
    systemraisesdefect: flag(ROUTINE, SymFlag.RaisesDefect),
    constructor: flag(ROUTINE, SymFlag.Constructor),
    base: flag(ROUTINE, SymFlag.Base),
    dirty: flag(["expander"], SymFlag.Dirty),
    callsite: flag(["expander"], SymFlag.CallSite),
    used: flag(ANY, SymFlag.Used),
    noinit: flag(["routine", "variable", "field", "type"], SymFlag.NoInit),
    global: flag(VARIABLE, SymFlag.Global | SymFlag.Persistent),
    threadvar: flag(VARIABLE, SymFlag.Global | SymFlag.ThreadVar),
    volatile: flag(["variable", "field"], SymFlag.Volatile),
    register: flag(VARIABLE, SymFlag.Register),
    cursor: flag(["variable", "field"], SymFlag.Cursor),
    noalias: flag(["variable", "field", "parameter"], SymFlag.NoAlias),
    requiresinit: { ...passing(SymFlag.RequiresInit, TypeFlag.RequiresInit), on: ["type", "field", "variable"] },
    byref: passing(SymFlag.ByRef, TypeFlag.ByRef),
    bycopy: passing(SymFlag.ByCopy, TypeFlag.ByCopy),
    inheritable: typeFlag(TypeFlag.Inheritable),
    pure: typeFlag(TypeFlag.Pure, ["type", "routine"]),
    packed: typeFlag(TypeFlag.Packed),
    union: typeFlag(TypeFlag.Union),
    acyclic: typeFlag(TypeFlag.Acyclic),
    incompletestruct: typeFlag(TypeFlag.IncompleteStruct),
    completestruct: typeFlag(TypeFlag.CompleteStruct),
    // These concern hygiene, which is settled by now, or other tools and targets.
    ...Object.fromEntries(
      [
        "inject",
        "gensym",
        "procvar",
        "nonreloadable",
        "shallow",
        "explain",
        "locks",
        "nosinks",
        "sendable",
        "unchecked",
        "goto",
        "requires",
        "ensures",
        "cppnonpod",
        "virtual",
        "member",
        "exportnims",
        "delegator",
        "norewrite",
        "ctypesdeclared",
      ].map((name) => [name, ignored(ANY)]),
    ),
  } satisfies Record<string, Rule>),
);

/** Nim has no such pragmas, so a program's own of the same name comes first. */
const EXTENSIONS = new Map<string, Rule>([
  ["positional", typeFlag(TypeFlag.Positional)],
  ["keywordonly", { on: ["parameter"], read: (r) => void (notes(r).keywordOnly = true) }],
]);

export function isBuiltinPragma(name: string): boolean {
  const folded = foldStyle(name);
  return RULES.has(folded) || OPTION_PRAGMAS.has(folded) || STATEMENT_PRAGMAS.has(folded);
}

/** A pragma's name, style-folded, and its argument. */
export function splitPragma(entry: Node): { word: string; head: Node; argument: Node | undefined } {
  const hasArgument = entry.kind === NodeKind.ExprColonExpr || (isCall(entry) && entry.kids.length > 0);
  const head = hasArgument ? entry.kids[0] : entry;
  const named = head.kind === NodeKind.BracketExpr ? head.kids[0] : head;
  return {
    word: foldStyle(withoutGensym(spelling(named) ?? "")),
    head,
    argument: hasArgument ? entry.kids.at(1) : undefined,
  };
}

export function userPragma(c: Checker, word: string): readonly Node[] | undefined {
  for (const module of [c.module, ...c.friends]) {
    const entries = c.cx.latest(userPragmas, `${module} ${word}`);
    if (entries) return entries;
  }
  return undefined;
}

const MAX_PRAGMA_DEPTH = 100;

/** The entries, with each name that `{.pragma.}` defined replaced by what it stands for. */
export function expandUserPragmas(c: Checker, entries: readonly Node[], depth = 0): Node[] {
  return entries.flatMap((entry) => {
    if (depth > MAX_PRAGMA_DEPTH) fail(entry.pos, `recursive dependency: ${renderTree(entry)}`);
    const { word } = splitPragma(entry);
    const defined = word === "" || RULES.has(word) ? undefined : userPragma(c, word);
    if (defined && splitPragma(entry).argument) fail(entry.pos, "user pragma cannot have arguments");
    return defined ? expandUserPragmas(c, defined, depth + 1) : [entry];
  });
}

const NONE = new Pragmas();
const EFFECT_LISTS = ["raises", "tags", "forbids"];

/** Whether pushed pragmas reach this kind of declaration. */
const takesPushed = (c: Checker, target: Target): boolean =>
  target === "routine" ||
  target === "proc type" ||
  target === "expander" ||
  (target !== "field" && target !== "parameter" && c.scope.topLevel);

export function readPragmas(c: Checker, written: readonly Node[], target: Target, declared?: DeclaredName): Pragmas {
  let pushed = takesPushed(c, target) ? c.frame.options.pushed : [];
  // A proc type without pragmas takes only the pushed effects, and one with pragmas takes all but those.
  if (target === "proc type")
    pushed = expandUserPragmas(c, pushed).filter(
      (entry) => EFFECT_LISTS.includes(splitPragma(entry).word) === (written.length === 0),
    );
  if (written.length + pushed.length === 0) return NONE;
  const into = new Pragmas();
  const name = declared?.name ?? "";
  const shown: Node[] = [];
  let hasCustom = false;
  const own = expandUserPragmas(c, written);
  const inherited = expandUserPragmas(c, pushed).filter(
    (entry) => !own.some((other) => splitPragma(other).word === splitPragma(entry).word),
  );
  for (const entry of [...inherited, ...own]) {
    const { word, argument } = splitPragma(entry);
    const rule = RULES.get(word);
    const isPushed = inherited.includes(entry);
    if (rule?.on.includes(target)) {
      rule.read({ c, into, entry, argument, name, target });
      shown.push(entry);
    } else if (OPTION_PRAGMAS.has(word) && (target === "routine" || target === "expander")) shown.push(entry);
    else {
      const custom = checkCustomPragma(c, entry);
      const extension = custom ? undefined : EXTENSIONS.get(word);
      if (extension?.on.includes(target)) {
        extension.read({ c, into, entry, argument, name, target });
        shown.push(entry);
      } else if (!custom && !isPushed) fail(entry.pos, `invalid pragma: ${renderTree(entry)}`, "InvalidPragma");
      if (custom) shown.push(custom);
      hasCustom ||= custom !== undefined;
    }
  }
  if (into.external?.dynlib && !into.external.imported && !into.external.exported) {
    const bare = own.find((entry) => isNamed(entry, "dynlib"));
    if (bare) fail(bare.pos, ".dynlib requires .exportc");
    into.external.dynlib = undefined;
  }
  if (
    into.external?.header &&
    inherited.some((entry) => splitPragma(entry).word === "header") &&
    ![...own, ...inherited].some((entry) => splitPragma(entry).word.startsWith("import"))
  )
    into.external = undefined;
  into.node = shown.length > 0 ? new Node(NodeKind.Pragma, shown[0].pos, shown) : undefined;
  // A macro that hands a variable back must hand back its pragmas too.
  if (hasCustom || (into.node && (target === "variable" || target === "constant")))
    (into.notes ??= {}).pragmas = into.node;
  return into;
}
