// The types of the query API. This file ships as the package's declarations, so it holds types alone.
import type { Either } from "fp-ts/lib/Either.js";
import type {
  Completions,
  ModuleInfo,
  ModuleSymbol,
  Place,
  Reference,
  Resolution,
  RoutineEffects,
  Span,
  SymbolInfo,
  SyntaxNode,
  TypedCode,
  TypeInfo,
  Use,
} from "./queries/ide/results.ts";

export type {
  Binding,
  Completion,
  Completions,
  Loser,
  ModuleInfo,
  ModuleSymbol,
  Place,
  Reference,
  Resolution,
  RoutineEffects,
  Span,
  SymbolInfo,
  SymbolKind,
  SyntaxNode,
  TypedCode,
  TypedNode,
  TypeInfo,
  Use,
} from "./queries/ide/results.ts";

export interface WorkspaceOptions {
  /**
   * The main module, or those of several programs, such as an application and its tests. Relative paths, here and in
   * every query, start at the current folder.
   */
  readonly main: string | readonly string[];
  /** As `--nimcache`. By default it is the cache of `nimq c`. */
  readonly cache?: string;
  /** Options of `nimq c`, such as `-d:release`. */
  readonly flags?: readonly string[];
}

export interface Note {
  readonly message: string;
  readonly place?: Place;
}

/** The text that is to stand in place of a span. */
export interface TextEdit {
  readonly span: Span;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
}

export interface Diagnostic {
  readonly severity: "error" | "warning" | "hint";
  readonly code: string;
  readonly message: string;
  /** The place that `nimq check` prints, and the construct there. */
  readonly place?: Place;
  readonly span?: Span;
  /** The instantiations and expansions that led there, outermost first. */
  readonly trail: readonly Note[];
  /** The causes, and the overloads that came closest. */
  readonly notes: readonly Note[];
  readonly fixes: readonly Fix[];
  /** As `nimq check` prints it, without the quoted source. */
  readonly text: string;
}

export interface Failure {
  /**
   * `query`: the question has no answer. `config`: the options, a config file or the main file are at fault. `program`:
   * it has errors. `toolchain`: the C compiler or linker failed. `closed`: so is the workspace. `internal`: nimq failed.
   */
  readonly kind: "query" | "config" | "program" | "toolchain" | "cancelled" | "closed" | "internal";
  readonly text: string;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Build {
  readonly executable: string;
  /** Warnings and hints. */
  readonly diagnostics: readonly Diagnostic[];
  /** The C files that were compiled. */
  readonly compiled: readonly string[];
  readonly linked: boolean;
}

export interface Stats {
  /** By the name of a step or query: how often it has run in this workspace, and how many results the cache holds. */
  readonly queries: Readonly<Record<string, { readonly ran: number; readonly stored: number }>>;
  /** The declarations that were checked when any last had to be. */
  readonly rechecked: readonly string[];
  readonly heapBytes: number;
  readonly text: string;
}

export type Answer<V> = Promise<Either<Failure, V>>;

/** Each query sees the files as they are when it runs, under the overlays that were set before it was asked. */
export interface Workspace {
  /** Stands in for a file's text, in this workspace only. The file need not exist. */
  setOverlay(file: string, text: string): void;
  clearOverlay(file: string): void;
  parse(file: string): Answer<SyntaxNode>;
  /** The innermost node there. */
  nodeAt(file: string, line: number, column: number): Answer<SyntaxNode>;
  typeOf(node: SyntaxNode | Place): Answer<TypeInfo>;
  /** Of the call, or of the innermost one around the node. */
  resolveOverload(call: SyntaxNode | Place): Answer<Resolution>;
  /** More than one where the instances of a generic differ, or where the code does not compile. */
  definition(name: Place): Answer<readonly SymbolInfo[]>;
  definition(file: string, line: number, column: number): Answer<readonly SymbolInfo[]>;
  /** In the whole package, also in its programs that the main module does not import. */
  references(name: Place): Answer<readonly Reference[]>;
  references(file: string, line: number, column: number): Answer<readonly Reference[]>;
  /** The edits that rename the symbol in the whole package, in the order of the text. No file is changed. */
  rename(name: Place, newName: string): Answer<readonly TextEdit[]>;
  completions(cursor: Place): Answer<Completions>;
  completions(file: string, line: number, column: number): Answer<Completions>;
  /** Of every program, in the order in which their code runs. */
  modules(): Answer<readonly ModuleInfo[]>;
  /** The top-level symbols of a file, or without one of every module outside the standard library. */
  symbols(file?: string): Answer<readonly ModuleSymbol[]>;
  /** The uses of symbols other than locals, implicit ones too, in a file's module or in all outside the standard library. */
  uses(file?: string): Answer<readonly Use[]>;
  /** The uses of the routine that is named there, in every program. */
  callers(name: Place): Answer<readonly Use[]>;
  /** The routines that it uses. */
  callees(name: Place): Answer<readonly Use[]>;
  effects(name: Place): Answer<RoutineEffects>;
  /** Of the innermost routine around a place, or else of the top-level statement. A generic has one for each instance. */
  typedTree(place: Place): Answer<readonly TypedCode[]>;
  diagnostics(): Answer<readonly Diagnostic[]>;
  /** Without `--out` or `--outdir`, the executable goes into the cache. By default it builds the first program. */
  build(main?: string): Answer<Build>;
  /** Of the first program. */
  stats(): Answer<Stats>;
  close(): Promise<void>;
}

export type OpenWorkspace = (options: WorkspaceOptions) => Promise<Workspace>;
