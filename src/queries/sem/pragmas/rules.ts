// Each pragma of a declaration: where it may stand, and what it records.
import type { Reader } from "../../../engine/api.ts";
import { skipTypeDesc } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { NameErrors } from "../../../ir/messages/names.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { magicNamed } from "../../../ir/magics.ts";
import { foldStyle, withoutGensym } from "../../../ir/names.ts";
import { emptyNode, isStringLiteral, Node, NodeKind, symNode } from "../../../ir/node.ts";
import { SymFlag, type SymNotes } from "../../../ir/symbol.ts";
import { type CallConv, type External, type ProcTraits, type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { ALL, settings } from "../../catalog.ts";
import { isWholeExpression } from "../../lower/javascript/patterns.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { renderTree } from "../../syntax/render.ts";
import { constantValue } from "../../types/fold.ts";
import type { Checker } from "../checker.ts";
import { checkValue } from "../expr/check.ts";
import { constantBool, constantInt, constantString } from "../expr/constants.ts";
import { mentionsOpen } from "../generics/parameters.ts";
import { isName, labelOf, nameOf, plainMeaning, spelling } from "../lookup.ts";
import { type Mutable, type Pragmas, splitPragma, type Target } from "./record.ts";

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
  /** When it is pushed, it counts for more than a declaration's own pragmas. */
  readonly overrides?: boolean;
}

const ROUTINE: readonly Target[] = ["routine"];
const CALLABLE: readonly Target[] = ["routine", "expander", "proc type"];
/** A template or macro promises nothing about its effects, also under a `push`. */
const EFFECTFUL: readonly Target[] = ["routine", "proc type"];
const VARIABLE: readonly Target[] = ["variable"];
const TYPE: readonly Target[] = ["type"];
const NAMED: readonly Target[] = ["routine", "expander", "variable", "constant", "type", "field"];
const ANY: readonly Target[] = [...NAMED, "parameter", "proc type"];

const required = ({ argument, entry }: Reading): Node =>
  argument ?? fail(entry.pos, PragmaErrors.PragmaArgumentMissing(renderTree(entry)));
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
const convention = (callConv: CallConv): Rule => ({ ...trait({ callConv, explicitConv: true }), overrides: true });

function externalName(r: Reading): string {
  const own = withoutGensym(r.name);
  return r.argument
    ? text(r).replace(/\$(.?)/g, (_, what: string) => {
        if (!/[1#$]/.test(what)) fail(r.entry.pos, PragmaErrors.InvalidExternName(text(r)));
        return what === "$" ? "$" : own;
      })
    : (r.into.external?.name ?? own);
}

export function effectTypes(c: Checker, list: Node): Type[] {
  const entries = list.kind === NodeKind.Bracket || list.kind === NodeKind.Curly ? list.kids : [list];
  return entries.map((entry) => {
    const type = skipTypeDesc(c.run.recursion.checkType(c, entry));
    const object = type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr ? type.elem : type;
    return object.kind === TypeKind.Object || object.open
      ? object
      : fail(entry.pos, PragmaErrors.InvalidEffectType(renderTree(entry)));
  });
}

const effectList = (name: "raises" | "tags" | "forbids"): Rule => ({
  on: EFFECTFUL,
  read: (r) => void (r.into.effects[name] = effectTypes(r.c, required(r))),
});

/** `--dynlibOverride:lua` has `liblua.so(|.5)` linked like any other library. */
function isLinked(cx: Reader, library: string): boolean {
  const [dynliboverride = "", dynliboverrideall] = ["dynliboverride", "dynliboverrideall"].map((name) =>
    switchValue(cx, name),
  );
  const stem = (name: string): string => foldStyle(name.replace(/^lib/, "").replace(/[().].*/s, ""));
  return dynliboverrideall === "on" || dynliboverride.split(" ").some((name) => name && stem(name) === stem(library));
}

function readDynlib(r: Reading): void {
  if (!r.argument) return void (external(r).dynlib ??= emptyNode(r.entry.pos));
  const library = checkValue(r.c, r.argument);
  const name = constantValue(r.c.cx, library) ?? library;
  external(r).dynlib = isStringLiteral(name) && isLinked(r.c.cx, name.text) ? undefined : name;
}

function readMagic(r: Reading): void {
  const name = required(r);
  r.into.magic = magicNamed(
    isStringLiteral(name) ? name.text : (spelling(name) ?? fail(name.pos, ExpressionErrors.StringLiteralExpected())),
  );
}

function readSize(r: Reading, what: "size" | "align"): void {
  if (mentionsOpen(r.c, required(r))) return;
  const value = Number(constantInt(r.c, required(r)));
  if (what === "align" && (value <= 0 || (value & (value - 1)) !== 0))
    fail(r.entry.pos, PragmaErrors.InvalidAlignment());
  if (what === "size" && ![1, 2, 4, 8].includes(value) && !r.into.external)
    fail(r.entry.pos, PragmaErrors.InvalidSize());
  r.into[what] = value;
  if (what === "align") notes(r).align = value;
}

function readBitSize(r: Reading): void {
  const bits = Number(constantInt(r.c, required(r)));
  notes(r).bitSize = bits > 0 ? bits : fail(r.entry.pos, PragmaErrors.InvalidBitSize());
}

const otherTarget = (target: string): Rule => ({
  on: NAMED,
  read: ({ entry }) => fail(entry.pos, PragmaErrors.PragmaNeedsTarget(splitPragma(entry).word, target)),
});

function readGuard(r: Reading): void {
  const lock = required(r);
  const sym = r.target === "field" ? undefined : (lock.sym ?? plainMeaning(r.c, spelling(lock) ?? ""));
  if (!sym && r.target !== "field" && isName(lock)) fail(lock.pos, NameErrors.Undeclared.identifier(nameOf(lock)));
  notes(r).guard = sym ? symNode(sym, lock.pos) : lock;
}

const defineRule: Rule = { on: ["constant"], read: (r) => void (r.into.define = r.argument ? text(r) : r.name) };
const importRule: Rule = {
  on: NAMED,
  read: (r) => void Object.assign(external(r), { name: externalName(r), imported: true }),
};
const patternRule: Rule = { on: NAMED, read: (r) => (importRule.read(r), void (external(r).isPattern = true)) };
const isForJavaScript = ({ c }: Reading): boolean => c.cx.latest(settings, ALL)!.backend === "js";

function readImportJs(r: Reading): void {
  if (!isForJavaScript(r)) return otherTarget("JavaScript").read(r);
  patternRule.read(r);
  if (r.target === "routine" && !isWholeExpression(external(r).name!))
    fail(r.entry.pos, PragmaErrors.PatternExpected());
}

function readUnion(r: Reading): void {
  if (isForJavaScript(r)) fail(r.entry.pos, PragmaErrors.UnionInJavaScript());
  r.into.typeFlags |= TypeFlag.Union;
}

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

export const RULES = new Map<string, Rule>(
  Object.entries({
    magic: { on: NAMED, read: readMagic },
    importc: importRule,
    importcpp: patternRule,
    importobjc: importRule,
    importjs: { on: NAMED, read: readImportJs },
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
    goto: { on: VARIABLE, read: (r) => void (notes(r).isGoto = true) },
    guard: { on: ["variable", "field"], read: readGuard },
    bitsize: { on: ["field"], read: readBitSize },
    size: { on: TYPE, read: (r) => readSize(r, "size") },
    align: { on: ["type", "variable", "field"], read: (r) => readSize(r, "align") },
    redefine: { on: ["expander"], read: ({ into }) => void (into.redefine = true) },
    partial: typeFlag(TypeFlag.Partial),
    package: typeFlag(TypeFlag.Package | TypeFlag.ByRef),
    // On a variable it asks for what already holds: a closure iterator's local survives a `yield`.
    liftlocals: {
      on: ["routine", "variable"],
      read: (r) => void (r.target === "routine" && (notes(r).liftsInto = r.argument)),
    },
    final: { on: TYPE, read: ({ into }) => void (into.final = true) },
    borrow: {
      on: ["routine", "type"],
      read: (r) => void (r.target === "type" ? (r.into.typeFlags |= TypeFlag.BorrowsFields) : (r.into.borrow = true)),
    },
    effectsof: {
      on: EFFECTFUL,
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
    gcsafe: { on: [...EFFECTFUL, "type"], read: trait({ gcSafe: true }).read },
    thread: {
      on: EFFECTFUL,
      read: ({ into: { effects } }) => {
        effects.gcSafe = true;
        if ((effects.callConv ?? "closure") === "closure") effects.callConv = "nimcall";
      },
    },
    noreturn: trait({ noReturn: true }, SymFlag.NoReturn),
    sideeffect: flag(EFFECTFUL, SymFlag.SideEffect),
    compiletime: flag(["routine", "expander", "variable"], SymFlag.CompileTime),
    discardable: flag(["routine", "expander"], SymFlag.Discardable),
    nodestroy: flag(ROUTINE, SymFlag.NoDestroy),
    asmnostackframe: flag(ROUTINE, SymFlag.Naked),
    enforcenoraises: flag(ROUTINE, SymFlag.NeverRaises),
    quirky: { ...trait({}, SymFlag.NeverRaises), on: ROUTINE },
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
    explain: typeFlag(TypeFlag.Explained, ANY),
    inheritable: typeFlag(TypeFlag.Inheritable),
    pure: typeFlag(TypeFlag.Pure, ["type", "routine"]),
    packed: typeFlag(TypeFlag.Packed),
    union: { on: TYPE, read: readUnion },
    acyclic: typeFlag(TypeFlag.Acyclic),
    incompletestruct: typeFlag(TypeFlag.IncompleteStruct),
    completestruct: typeFlag(TypeFlag.CompleteStruct),
    sendable: typeFlag(TypeFlag.Sendable),
    // These concern hygiene, which is settled by now, or other tools and targets.
    ...Object.fromEntries(
      [
        "inject",
        "gensym",
        "procvar",
        "nonreloadable",
        "shallow",

        "locks",
        "nosinks",
        "unchecked",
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
export const EXTENSIONS = new Map<string, Rule>([
  ["positional", typeFlag(TypeFlag.Positional)],
  ["keywordonly", { on: ["parameter"], read: (r) => void (notes(r).keywordOnly = true) }],
]);
