// The declarations of the standard library that stages look up, or treat specially, by name.
// Those that generated code calls are in runtime-library.ts.

export const SYSTEM_FILE = "system.nim";

/** By name: the path, inside the library, of the module that declares it. */
const DECLARED_IN = {
  Exception: SYSTEM_FILE,
  Defect: SYSTEM_FILE,
  RootEffect: SYSTEM_FILE,
  IOError: SYSTEM_FILE,
  OSError: SYSTEM_FILE,
  NimNode: SYSTEM_FILE,
  NimNodeObj: SYSTEM_FILE,
  ForLoopStmt: SYSTEM_FILE,
  any: SYSTEM_FILE,
  TFrame: SYSTEM_FILE,
  programResult: SYSTEM_FILE,
  initStackBottomWith: SYSTEM_FILE,
  GC_runOrc: SYSTEM_FILE,
  reportUnhandledError: SYSTEM_FILE,
  getAst: "core/macros.nim",
  NimIdent: "core/macros.nim",
  NimSymObj: "core/macros.nim",
  $: "std/assertions.nim",
  check: "pure/unittest.nim",
  expect: "pure/unittest.nim",
  nimFloatToString: "std/formatfloat.nim",
  nimCreateFlowVar: "pure/concurrency/threadpool.nim",
} as const;

export type LibraryName = keyof typeof DECLARED_IN;
export type SystemName = {
  [Name in LibraryName]: (typeof DECLARED_IN)[Name] extends typeof SYSTEM_FILE ? Name : never;
}[LibraryName];

/** A symbol, or the declaration of a type. */
interface Declaration {
  readonly name: string;
  readonly module: string;
}

/** The end of the path tells, so a stage can ask without reading where the library is. */
export const isLibrarySymbol = (declared: Declaration | undefined, name: Exclude<LibraryName, SystemName>): boolean =>
  declared?.name === name && declared.module.endsWith(`/${DECLARED_IN[name]}`);
