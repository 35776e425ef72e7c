// What the editor's queries answer: plain data. This file ships as type declarations, so it holds types alone.

/** Lines and columns count from 1, and columns count bytes of UTF-8, as in the compiler's messages. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The end is not included. */
export interface Span extends Place {
  readonly endLine: number;
  readonly endColumn: number;
}

export interface SyntaxNode extends Span {
  /** As in `std/macros`, without `nnk`. `Error` stands for a statement that does not parse. */
  readonly kind: string;
  /** As written. */
  readonly text: string;
  /** An identifier's name, or a literal's value. */
  readonly value?: string;
  readonly children: readonly SyntaxNode[];
}

export type SymbolKind =
  | "module"
  | "type"
  | "genericParam"
  | "const"
  | "let"
  | "var"
  | "forVar"
  | "result"
  | "param"
  | "field"
  | "enumField"
  | "label"
  | "proc"
  | "func"
  | "method"
  | "iterator"
  | "converter"
  | "macro"
  | "template";

export interface SymbolInfo {
  readonly name: string;
  readonly kind: SymbolKind;
  /** Its declaration, without a body. */
  readonly text: string;
  /** The name in its declaration. A tuple's field has none. */
  readonly span?: Span;
}

export interface TypeInfo {
  readonly text: string;
  /** What it is, whatever it is called: `int`, `object`, `ref`, `seq`, `proc`... */
  readonly kind: string;
  /** Its generic arguments, its element, or a routine's result and parameters. */
  readonly arguments: readonly TypeInfo[];
}

export interface Binding {
  readonly name: string;
  /** The type or value that the generic parameter stands for. */
  readonly text: string;
}

export interface Loser extends SymbolInfo {
  /** Whether it takes the arguments, only less well than the winner. */
  readonly matches: boolean;
  readonly reason: string;
}

export interface Resolution {
  /** Absent if no candidate takes the call, or several do equally well. */
  readonly winner?: SymbolInfo;
  readonly bindings: readonly Binding[];
  readonly losers: readonly Loser[];
  readonly text: string;
}

export interface Reference extends Span {
  readonly role: "declaration" | "write" | "read";
}

export interface Completion {
  readonly name: string;
  readonly kind: SymbolKind | "keyword" | "folder" | "pragma" | "option";
  /** The declaration of its first overload. */
  readonly text: string;
  readonly overloads: number;
  /** For a name that is not imported yet: its module as an `import` names it, and the edit that adds that. */
  readonly import?: { readonly module: string; readonly edit?: { readonly span: Span; readonly text: string } };
  readonly span?: Span;
}

export interface Completions {
  /** Best first. */
  readonly items: readonly Completion[];
  /** False if there were too many, so that a longer prefix may find others. */
  readonly isComplete: boolean;
  /** The part of the word before the cursor. */
  readonly replaces: Span;
}

export interface Explanation {
  readonly text: string;
  readonly documentation: string;
  /** The message, possibly empty, if the symbol is deprecated. */
  readonly deprecation?: string;
  readonly bindings: readonly Binding[];
}

export interface Hover {
  readonly span: Span;
  readonly meanings: readonly Explanation[];
  /** What a template or macro makes of the call. */
  readonly expansion?: string;
}

export interface Signature {
  readonly text: string;
  readonly documentation: string;
  /** Offsets in `text`. */
  readonly parameters: readonly (readonly [number, number])[];
  readonly activeParameter: number;
}

export interface SignatureHelp {
  readonly signatures: readonly Signature[];
  readonly active: number;
}

export interface Outline {
  readonly name: string;
  readonly kind: SymbolKind;
  readonly isExported: boolean;
  /** The name, and the whole declaration. */
  readonly span: Span;
  readonly whole: Span;
  readonly children: readonly Outline[];
}

export interface Fold {
  readonly line: number;
  readonly endLine: number;
  readonly kind?: "comment" | "imports";
}

export interface InlayHint extends Place {
  readonly kind: "type" | "parameter";
  readonly text: string;
}

export interface SemanticToken extends Span {
  readonly kind: SymbolKind;
  readonly isDeclaration: boolean;
  readonly isDeprecated: boolean;
  readonly isOfLibrary: boolean;
}

/** A routine, or a module for its top-level code. */
export interface Caller extends Omit<Outline, "children" | "isExported"> {
  readonly text: string;
}

export interface Calls {
  readonly party: Caller;
  readonly sites: readonly Span[];
}

export interface Expansion {
  readonly name: string;
  readonly span: Span;
  /** After one step. */
  readonly text: string;
  /** With the templates and macros in it expanded too, if it compiles. */
  readonly full?: string;
}

export interface ModuleInfo {
  readonly name: string;
  readonly file: string;
  readonly isOfLibrary: boolean;
  /** The files of the modules that its own statements import. */
  readonly imports: readonly string[];
  readonly includes: readonly string[];
}

export interface ModuleSymbol extends SymbolInfo {
  /** The file of its module, which for an included declaration is not that of its span. */
  readonly module: string;
  readonly isExported: boolean;
  /** It is marked `exportc`, so code outside Nim may use it. */
  readonly isExportedToC: boolean;
}

export interface Use {
  /** For an instance, its generic. */
  readonly symbol: SymbolInfo;
  /** It may lie in a template or generic of another module. */
  readonly span: Span;
  /** The innermost named routine around it, or else its module. */
  readonly user: { readonly name: string; readonly kind: SymbolKind; readonly span: Span };
  /** No word there spells it: `items` in a loop, `$` in `echo`, a converter, a hook, or an override of a method. */
  readonly isImplicit: boolean;
}

export interface RoutineEffects {
  /** The exceptions that may leave it, without defects. */
  readonly raises: readonly string[];
  readonly tags: readonly string[];
  readonly hasSideEffects: boolean;
  readonly isGcSafe: boolean;
}

/** A node as docs/typed-tree.md describes it. */
export interface TypedNode {
  readonly kind: string;
  readonly type?: string;
  readonly symbol?: SymbolInfo;
  /** A literal's value. */
  readonly value?: string;
  readonly place?: Place;
  readonly children: readonly TypedNode[];
}

export interface TypedCode {
  /** Absent for a top-level statement. */
  readonly routine?: SymbolInfo;
  readonly body: TypedNode;
}
