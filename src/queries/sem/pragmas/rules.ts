// What each pragma of a declaration records.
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
import { ALL, cppModules, settings } from "../../catalog.ts";
import { isWholeExpression } from "../../lower/javascript/patterns.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { renderTree } from "../../syntax/render.ts";
import { constantValue } from "../../types/fold.ts";
import type { Checker } from "../checker.ts";
import { checkValue } from "../expr/check.ts";
import { constantBool, constantInt, constantString } from "../expr/constants.ts";
import { mentionsOpen } from "../generics/parameters.ts";
import { isName, labelOf, nameOf, plainMeaning, spelling } from "../lookup.ts";
import { isRoutineTarget, type Target } from "./placement.ts";
import { type Mutable, type Pragmas, splitPragma } from "./record.ts";

export interface Reading {
  readonly c: Checker;
  readonly into: Pragmas;
  readonly entry: Node;
  readonly argument: Node | undefined;
  readonly name: string;
  readonly target: Target;
  /** The value of an argument that is a text, which macros see in its place. */
  evaluated?: string;
}

interface Rule {
  readonly read: (reading: Reading) => void;
  /** When it is pushed, it counts for more than a declaration's own pragmas. */
  readonly overrides?: boolean;
}

const required = ({ argument, entry }: Reading): Node =>
  argument ?? fail(entry.pos, PragmaErrors.PragmaArgumentMissing(renderTree(entry)));
const text = (r: Reading): string => (r.evaluated ??= constantString(r.c, required(r)));
const external = ({ into }: Reading): Mutable<External> => (into.external ??= {});
const notes = ({ into }: Reading): Mutable<SymNotes> => (into.notes ??= {});
const flag = (flags: SymFlag): Rule => ({ read: ({ into }) => void (into.flags |= flags) });
const typeFlag = (flags: TypeFlag): Rule => ({ read: ({ into }) => void (into.typeFlags |= flags) });
const IGNORED: Rule = { read: () => undefined };
const trait = (traits: Partial<ProcTraits>, flags = SymFlag.None): Rule => ({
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
  if (![TypeKind.String, TypeKind.Pointer, TypeKind.Proc].includes(library.type!.kind))
    fail(r.entry.pos, ExpressionErrors.StringLiteralExpected());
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

/** Only the form without a value, which is not that of a `push`, also spares the callers their test. */
function readQuirky(r: Reading): void {
  if (!r.argument) r.into.flags |= SymFlag.NeverRaises;
  if (!r.argument || constantBool(r.c, r.argument)) notes(r).isQuirky = true;
}

const otherTarget = (target: string): Rule => ({
  read: ({ entry }) => fail(entry.pos, PragmaErrors.PragmaNeedsTarget(splitPragma(entry).word, target)),
});

function readGuard(r: Reading): void {
  const lock = required(r);
  const sym = r.target === "field" ? undefined : (lock.sym ?? plainMeaning(r.c, spelling(lock) ?? ""));
  if (!sym && r.target !== "field" && isName(lock)) fail(lock.pos, NameErrors.Undeclared.identifier(nameOf(lock)));
  notes(r).guard = sym ? symNode(sym, lock.pos) : lock;
}

const defineRule: Rule = { read: (r) => void (r.into.define = r.argument ? text(r) : r.name) };
const importRule: Rule = { read: (r) => void Object.assign(external(r), { name: externalName(r), imported: true }) };
const patternRule: Rule = { read: (r) => (importRule.read(r), void (external(r).isPattern = true)) };
const isForJavaScript = ({ c }: Reading): boolean => c.cx.latest(settings, ALL)!.backend === "js";

function readImportJs(r: Reading): void {
  if (!isForJavaScript(r)) return otherTarget("JavaScript").read(r);
  patternRule.read(r);
  if (isRoutineTarget(r.target) && !isWholeExpression(external(r).name!))
    fail(r.entry.pos, PragmaErrors.PatternExpected());
}

function readUnion(r: Reading): void {
  if (isForJavaScript(r)) fail(r.entry.pos, PragmaErrors.UnionInJavaScript());
  r.into.typeFlags |= TypeFlag.Union;
}

const exportRule: Rule = { read: (r) => void Object.assign(external(r), { name: externalName(r), exported: true }) };
const compilerProcRule: Rule = {
  read: (r) => {
    r.into.flags |= SymFlag.CompilerProc;
    external(r).name ??= r.name;
  },
};
const passing = (symFlag: SymFlag, flags: TypeFlag): Rule => ({
  read: ({ into }) => {
    into.flags |= symFlag;
    into.typeFlags |= flags;
  },
});

function readImportCpp(r: Reading): void {
  const { cx, module } = r.c;
  patternRule.read(r);
  if (!isForJavaScript(r)) external(r).cpp = true;
  if (cx.latest(settings, ALL)!.backend === "c") cx.publish(cppModules, module, true);
}

function readExportCpp(r: Reading): void {
  if (r.c.cx.latest(settings, ALL)!.backend !== "cpp")
    fail(r.entry.pos, PragmaErrors.PragmaNeedsTarget("exportcpp", "C++"));
  exportRule.read(r);
  if (r.target !== "type" && r.target !== "variable") external(r).cpp = true;
}

function readConstructor(r: Reading): void {
  r.into.flags |= SymFlag.Constructor;
  external(r).member = r.argument ? text(r) : "";
}

/** A member has the convention of C++'s own, so it is no value of an ordinary proc type. */
const memberRule = (specifier: string): Rule => ({
  read: (r) => {
    external(r).member = specifier + (r.argument ? externalName(r) : withoutGensym(r.name));
    Object.assign(r.into.effects, { callConv: "thiscall", explicitConv: true });
  },
});

export const RULES = new Map<string, Rule>(
  Object.entries({
    magic: { read: readMagic },
    importc: importRule,
    importcpp: { read: readImportCpp },
    importobjc: importRule,
    importjs: { read: readImportJs },
    importcompilerproc: { read: (r) => (importRule.read(r), compilerProcRule.read(r)) },
    exportc: exportRule,
    exportcpp: { read: readExportCpp },
    virtual: memberRule("virtual "),
    member: memberRule(""),
    extern: { read: (r) => void (external(r).name = externalName(r)) },
    compilerproc: compilerProcRule,
    core: compilerProcRule,
    header: {
      read: (r) =>
        void Object.assign(external(r), {
          header: text(r),
          imported: true,
          name: r.into.external?.name ?? withoutGensym(r.name),
        }),
    },
    nodecl: { read: (r) => void (external(r).noDecl = true) },
    dynlib: { read: readDynlib },
    codegendecl: { read: (r) => void (external(r).codegenDecl = text(r)) },
    deprecated: { read: (r) => void (notes(r).deprecated = r.argument ? text(r) : "") },
    error: { read: (r) => void (notes(r).error = r.argument ? text(r) : "") },
    pragma: { read: (r) => void (notes(r).isPragma = true) },
    goto: { read: (r) => void (notes(r).isGoto = true) },
    guard: { read: readGuard },
    bitsize: { read: readBitSize },
    size: { read: (r) => readSize(r, "size") },
    align: { read: (r) => readSize(r, "align") },
    redefine: { read: ({ into }) => void (into.redefine = true) },
    partial: typeFlag(TypeFlag.Partial),
    package: typeFlag(TypeFlag.Package | TypeFlag.ByRef),
    // On a variable it asks for what already holds: a closure iterator's local survives a `yield`.
    liftlocals: { read: (r) => void (isRoutineTarget(r.target) && (notes(r).liftsInto = r.argument)) },
    final: { read: ({ into }) => void (into.final = true) },
    borrow: {
      read: (r) => void (r.target === "type" ? (r.into.typeFlags |= TypeFlag.BorrowsFields) : (r.into.borrow = true)),
    },
    effectsof: {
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
    gcsafe: trait({ gcSafe: true }),
    thread: {
      read: ({ into: { effects } }) => {
        effects.gcSafe = true;
        if ((effects.callConv ?? "closure") === "closure") effects.callConv = "nimcall";
      },
    },
    noreturn: trait({ noReturn: true }, SymFlag.NoReturn),
    sideeffect: flag(SymFlag.SideEffect),
    compiletime: flag(SymFlag.CompileTime),
    discardable: flag(SymFlag.Discardable),
    nodestroy: flag(SymFlag.NoDestroy),
    asmnostackframe: flag(SymFlag.Naked),
    enforcenoraises: flag(SymFlag.NeverRaises),
    quirky: { read: readQuirky },
    systemraisesdefect: flag(SymFlag.RaisesDefect),
    constructor: { read: readConstructor },
    base: flag(SymFlag.Base),
    dirty: flag(SymFlag.Dirty),
    callsite: flag(SymFlag.CallSite),
    used: flag(SymFlag.Used),
    noinit: passing(SymFlag.NoInit, TypeFlag.NoInit),
    global: flag(SymFlag.Global | SymFlag.Persistent),
    threadvar: flag(SymFlag.Global | SymFlag.ThreadVar),
    volatile: flag(SymFlag.Volatile),
    register: flag(SymFlag.Register),
    cursor: flag(SymFlag.Cursor),
    noalias: flag(SymFlag.NoAlias),
    requiresinit: passing(SymFlag.RequiresInit, TypeFlag.RequiresInit),
    byref: passing(SymFlag.ByRef, TypeFlag.ByRef),
    bycopy: passing(SymFlag.ByCopy, TypeFlag.ByCopy),
    explain: typeFlag(TypeFlag.Explained),
    inheritable: typeFlag(TypeFlag.Inheritable),
    pure: typeFlag(TypeFlag.Pure),
    packed: typeFlag(TypeFlag.Packed),
    union: { read: readUnion },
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
        "exportnims",
        "delegator",
        "norewrite",
      ].map((name) => [name, IGNORED]),
    ),
  } satisfies Record<string, Rule>),
);

/** Nim has no such pragmas, so a program's own of the same name comes first. */
export const EXTENSIONS = new Map<string, Rule>([
  ["positional", typeFlag(TypeFlag.Positional)],
  ["keywordonly", { read: (r) => void (notes(r).keywordOnly = true) }],
]);
