// The names that Nim 2.2.6 knows: warnings, hints, features, and the symbols that libraries test for them.

export const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);

export const NIM_VERSION = "2.2.6";

export const WARNINGS = words(`
  AboveMaxSizeSet AmbiguousLink AnyEnumConv BareExcept BrokenLink CannotOpen CannotOpenFile CaseTransition CastSizes
  CommentXIgnored ConfigDeprecated CStringConv CycleCreated Deprecated Destructor DotLikeOps EachIdentIsTuple Effect
  EnumConv FieldXNotSupported FileChanged GcMem GcUnsafe GcUnsafe2 GlobalVarConstructorTemporary HiddenTypeBoundOp HoleEnumConv
  IgnoredSymbolInjection ImplicitDefaultValue ImplicitTemplateRedefinition IndexCheck InheritFromException
  LanguageXNotSupported LockLevel ObservableStores OctalEscape ProveField ProveIndex ProveInit PtrToCstringConv
  RedefinitionOfLabel ResultShadowed ResultUsed SmallLshouldNotBeUsed Spacing StdPrefix StmtListLambda StrictNotNil
  TypelessParam Uninit UnknownMagic UnknownNotes UnknownSubstitutionX UnnamedBreak UnreachableCode UnreachableElse
  UnsafeCode UnsafeDefault UnsafeSetLen UnusedImport UnusedImportdoc UseBase User warnRstStyle WriteToForeignHeap
  XIsNeverRead XmightNotBeenInit
`);

export const HINTS = words(`
  CC CodeBegin CodeEnd CondFalse CondTrue Conf ConvFromXtoItselfNotNeeded ConvToBaseNotNeeded DeclaredLoc Dependency
  DuplicateModuleImport Exec ExpandMacro ExprAlwaysX ExtendedContext GCStats GlobalVar Link MsgOrigin Name Path
  Pattern Performance Processing ProcessingStmt QuitCalled Source StackTrace Success SuccessX UnknownRaises User
  UserRaw XCannotRaiseY XDeclaredButNotUsed
`);

/** The warnings and hints that are off until asked for. */
export const QUIET_NOTES = words(`
  AnyEnumConv BareExcept CodeBegin CodeEnd DeclaredLoc Dependency ExtendedContext GCStats GcUnsafe GlobalVar
  MsgOrigin ObservableStores Path Performance ProcessingStmt ProveField ProveIndex ResultUsed Source StackTrace
  StdPrefix
`);

/** The quiet notes that the checker looks for only when they are on. */
export const CHECKER_NOTES_ON_REQUEST = words("AnyEnumConv BareExcept GlobalVar ProveField ResultUsed StdPrefix");

export const EXPERIMENTAL_FEATURES = words(`
  callOperator caseStmtMacros codeReordering compiletimeFFI destructor dotOperators dynamicBindSym
  flexibleOptionalParams forLoopMacros genericsOpenSym inferGenericTypes notnil openSym overloadableEnums parallel
  sharedFields strictCaseObjects strictDefs strictEffects strictFuncs strictNotNil typeBoundOps unicodeOperators views
  vmopsDanger vtables
`);

export const LEGACY_FEATURES = words(`
  allowSemcheckedAstModification checkUnsignedConversions emitGenerics jsNoLambdaLifting laxEffects noPanicOnExcept
  verboseTypeMismatch
`);

/** Each is defined with the prefix `nimHas`. */
const CAPABILITIES = words(`
  alignOf CallsitePragma CastExtendedVm CastPragmaBlocks Checksums CppDefine CstringCase Cursor CustomLiterals
  DeclaredLocs DeclaredMagic Default DefaultFloatRoundtrip DefineAliases DragonBox Dup EffectsOf EffectTraitsModule
  EnforceNoRaises EnsureMove ExceptionsQuery GenericDefine GenericsOpenSym2 GenericsOpenSym3 HintAll HintAsError
  HotCodeReloading InstantiationOfInMacro Invariant IsNamedTuple Iterable JsBigIntBackend JsNoLambdaLifting
  LentIterators NilChecks NilSeqs NolineTooLong NoReturnError OutParams PreviewDuplicateModuleError Quirky
  RunnableExamples Sendable SignatureHashInMacro SinkInference SpellSuggest StacktraceMsgs StacktracesModule
  StyleChecks SymOwnerInMacro SystemRaisesDefect TemplateRedefinitionPragma TopDownInference Trace Typeof TypeofVoid
  UnifiedTuple Used UserErrors WarnBareExcept WarnCastSizes WarningAsError WarnStdPrefix WarnUnnamedBreak XorSet
`);

/** Each is defined with the prefix `nim`. */
const MILESTONES = words(`
  _compiler AlignPragma AllowNonVarDestructor ArrIdx Ashr babel computedgoto Distros DoesntTrackDefects effects
  ErrorProcCanHaveBody FixedForwardGeneric FixedOwned GenericInOutFlags HashOrdinalFixed hygiene IncrSeqV3
  inheritable KnowsNimvm locks MacrosGetNodeId MacrosSizealignof mixin NewDot NewIntegerOps NewRuntime newshared
  NewShiftOps NewTypedesc NoArrayToCstringConversion node nomagic64 NoNil NoNilSeqs NoNilSeqs2 NotNil
  NoZeroExtendMagic NoZeroTerminator parsebiggestfloatmagic requiresnimframe SymKind ToOpenArrayCString
  typedescfixed UncheckedArrayTyp union UseStrictDefs varargstyped VmEqIdent VmExportFixed
`);

/** Style-folded. */
export const predefinedSymbols = (): string[] =>
  [
    ...MILESTONES.map((name) => `nim${name}`),
    ...[...CAPABILITIES, ...EXPERIMENTAL_FEATURES].map((name) => `nimHas${name}`),
    ...WARNINGS.map((name) => `nimHasWarning${name}`),
    ...HINTS.map((name) => `nimHasHint${name}`),
  ].map((name) => name.toLowerCase().replace("_", ""));
