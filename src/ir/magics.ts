// The magics: what a library declaration asks the compiler to supply, by the name in its `magic` pragma.

/** By subject. A stage's table has an entry for each magic, or passes over a whole subject. */
// prettier-ignore
export const MAGICS = {
  /** On the declaration of a built-in type. */
  types: [
    "Int", "Int8", "Int16", "Int32", "Int64", "UInt", "UInt8", "UInt16", "UInt32", "UInt64", "Float", "Float32",
    "Bool", "Char", "String", "Cstring", "Pointer", "Nil", "VoidType", "Expr", "Stmt", "TypeDesc", "Type", "Static",
    "Ordinal", "IterableType", "Range", "Array", "OpenArray", "Varargs", "UncheckedArray", "Seq", "Set",
    "BuiltinType", "Exception", "PNimrodNode",
  ],
  /** On a constant whose value the build gives. */
  constants: [
    "CpuEndian", "HostOS", "HostCPU", "BuildOS", "BuildCPU", "AppType", "IsMainModule", "CompileDate", "CompileTime",
    "Nimvm",
  ],
  /** Routines that take their arguments as written, before any overload is chosen. */
  special: [
    "Defined", "Declared", "DeclaredInScope", "Compiles", "AstToStr", "TypeOf", "Is", "Addr", "ProcCall", "QuoteAst",
    "ExpandToAst", "RunnableExamples", "Spawn", "Parallel",
  ],
  /** Questions about types and about the build. */
  inquiries: [
    "Low", "High", "SizeOf", "AlignOf", "OffsetOf", "TypeTrait", "Of", "InstantiationInfo", "CompileOption",
    "CompileOptionArg", "PrivateAccess", "Plugin", "IsPartOf",
  ],
  arithmetic: [
    "AddI", "SubI", "MulI", "DivI", "ModI", "AbsI", "MinI", "MaxI", "UnaryMinusI", "UnaryMinusI64", "UnaryPlusI",
    "AddU", "SubU", "MulU", "DivU", "ModU", "BitandI", "BitorI", "BitxorI", "BitnotI", "ShlI", "ShrI", "AshrI",
    "AddF64", "SubF64", "MulF64", "DivF64", "UnaryMinusF64", "UnaryPlusF64", "And", "Or", "Xor", "Not",
    "Succ", "Pred", "Inc", "Dec", "Ord", "Chr",
  ],
  comparisons: [
    "EqI", "LeI", "LtI", "LeU", "LtU", "EqF64", "LeF64", "LtF64", "EqB", "LeB", "LtB", "EqCh", "LeCh", "LtCh",
    "EqEnum", "LeEnum", "LtEnum", "EqRef", "LePtr", "LtPtr", "EqProc", "IsNil",
  ],
  strings: [
    "LengthStr", "EqStr", "LeStr", "LtStr", "EqCString", "ConStrStr", "AppendStrCh", "AppendStrStr", "NewString",
    "NewStringOfCap", "SetLengthStr", "StrToStr", "CStrToStr", "CharToStr", "BoolToStr", "EnumToStr",
  ],
  sequences: [
    "LengthSeq", "LengthArray", "LengthOpenArray", "ArrGet", "ArrPut", "Slice", "AppendSeqElem", "NewSeq",
    "NewSeqOfCap", "SetLengthSeq", "SetLengthSeqUninit", "ArrToSeq", "OpenArrayToSeq",
  ],
  sets: ["InSet", "Incl", "Excl", "Card", "EqSet", "LeSet", "LtSet", "PlusSet", "MulSet", "MinusSet", "XorSet"],
  /** Creating, copying, moving and destroying values of any type. */
  memory: [
    "New", "NewFinalize", "Default", "ZeroDefault", "Asgn", "ShallowCopy", "DeepCopy", "Swap", "Move", "EnsureMove",
    "WasMoved", "Dup", "Destroy", "Trace", "Unown", "Isolate", "GCref", "GCunref",
  ],
  loops: ["Fields", "FieldPairs", "OmpParFor", "DotDot", "Finished"],
  /** Services of the running program. */
  runtime: ["Echo", "Exit", "Repr", "ParseBiggestFloat", "GetTypeInfo", "GetTypeInfoV2"],
  /** What only compile-time code can call: std/macros, std/macrocache, and reading the world. */
  compileTime: [
    "NLen", "NChild", "NSetChild", "NAdd", "NAddMultiple", "NDel", "NKind", "NSymKind", "NIntVal", "NFloatVal",
    "NStrVal", "NSymbol", "NIdent", "NSetIntVal", "NSetFloatVal", "NSetStrVal", "NSetSymbol", "NSetIdent",
    "NLineInfo", "NNewNimNode", "NCopyNimNode", "NCopyNimTree", "StrToIdent", "EqIdent", "EqNimrodNode", "NodeId",
    "NGetType", "SameNodeType", "NSizeOf", "NSigHash", "NBindSym", "NGenSym", "NCallSite", "GetImpl",
    "GetImplTransf", "SymOwner", "SymIsInstantiationOf", "NHint", "NWarning", "NError", "ParseExprToAst",
    "ParseStmtToAst", "NccValue", "NccInc", "NcsAdd", "NcsIncl", "NcsLen", "NcsAt", "NctPut", "NctLen", "NctGet",
    "NctHasNext", "NctNext", "Slurp", "StaticExec",
  ],
  /** The logic of `requires` and `ensures`, which is never run. */
  proofs: ["Implies", "Iff", "Exists", "Forall", "Old"],
  /** On symbols that the compiler makes. `Unknown` stands for any name that is not listed here. */
  internal: ["SourceLine", "SourceFile", "SpelledType", "CurrentException", "Unknown"],
} as const;

export type MagicSubject = keyof typeof MAGICS;
export type MagicOf<Subject extends MagicSubject> = (typeof MAGICS)[Subject][number];
export type Magic = MagicOf<MagicSubject>;

/** What one stage does for every magic; `undefined` where it does nothing of its own. */
export type MagicTable<Rule> = Readonly<Record<Magic, Rule | undefined>>;

/** Entries of a table that share one rule. */
export const each = <M extends Magic, Rule>(magics: readonly M[], rule: Rule): Record<M, Rule> =>
  Object.fromEntries(magics.map((magic) => [magic, rule])) as Record<M, Rule>;

/** The entries for subjects in which a stage has nothing to do. */
export const passOver = <Subject extends MagicSubject>(...subjects: Subject[]): Record<MagicOf<Subject>, undefined> =>
  each(
    subjects.flatMap((subject): readonly MagicOf<Subject>[] => MAGICS[subject]),
    undefined,
  );

type Property<M extends Magic> = (magic: Magic | undefined) => magic is M;

function sharedBy<M extends Magic>(magics: readonly M[]): Property<M> {
  const members: ReadonlySet<Magic | undefined> = new Set(magics);
  return (magic): magic is M => members.has(magic);
}

const NAMES: ReadonlySet<string> = new Set(Object.values(MAGICS).flat());

export const magicNamed = (name: string): Magic => (NAMES.has(name) ? (name as Magic) : "Unknown");

export const declaresType = sharedBy(MAGICS.types);
export const declaresConstant = sharedBy(MAGICS.constants);
export const takesWrittenArguments = sharedBy(MAGICS.special);

/** It looks at its arguments without running them. */
// prettier-ignore
export const quotesArguments = sharedBy([
  "RunnableExamples", "NBindSym", "ExpandToAst", "QuoteAst", "SizeOf", "AlignOf", "OffsetOf", "TypeOf",
]);

/** Its argument is a name that need not be declared. */
export const asksAboutName = sharedBy(["Defined", "Declared", "DeclaredInScope"]);

/** Its second operand runs only if the first leaves the answer open. */
export const shortCircuits = sharedBy(["And", "Or"]);

/** It gives its first argument a new value without reading the old one. */
export const allocates = sharedBy(["New", "NewFinalize", "NewSeq"]);

export const comparesAddresses = sharedBy(["IsNil", "EqRef", "EqProc", "EqCString"]);

/** Where it is true, an ordinal is known to have one of some values. */
export const testsOrdinal = sharedBy(["InSet", "EqEnum", "EqB", "EqCh", "EqI"]);

/** Macros see its `var` arguments without `HiddenAddr`. */
// prettier-ignore
export const hidesAddress = sharedBy([
  "New", "NewFinalize", "Inc", "Dec", "Incl", "Excl", "SetLengthStr", "SetLengthSeq", "AppendStrCh", "AppendStrStr",
  "Swap", "AppendSeqElem", "NewSeq", "ShallowCopy", "DeepCopy", "Move", "WasMoved",
]);
