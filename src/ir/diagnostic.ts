// Errors, warnings, hints and compile-time output, as data. Every text in them is a byte string.
import type { Message } from "./messages/catalogue.ts";
import { GeneralErrors } from "./messages/general.ts";
import { NO_POS, type Pos } from "./node.ts";

export interface Note {
  readonly pos: Pos;
  readonly message: string;
  /** In a trail: the file that declares the template or macro which was expanded. An instance of a generic has none. */
  readonly expander?: string;
}

/** A change to the source. It names a construct by its position; the construct's extent is found when it is shown. */
export type Edit =
  /** Replaces the name `from`, which stands at `pos` or after a dot there. */
  | { readonly kind: "rename"; readonly pos: Pos; readonly from: string; readonly to: string }
  /** Makes the expression at `pos` the operand of a routine or conversion, or of a prefix such as `$`. */
  | { readonly kind: "apply"; readonly pos: Pos; readonly callee: string }
  /** Turns the `let`, `const` or parameter that is declared at `pos` into a `var`. */
  | { readonly kind: "declare var"; readonly pos: Pos }
  /** Marks the name that is declared at `pos` with `*`. */
  | { readonly kind: "export"; readonly pos: Pos }
  /** Imports a module above the statement that holds `pos`. */
  | { readonly kind: "add import"; readonly pos: Pos; readonly module: string }
  /** Removes the module at `pos` from its `import`. */
  | { readonly kind: "remove import"; readonly pos: Pos }
  /** Makes the argument at `pos` a named one. */
  | { readonly kind: "label"; readonly pos: Pos; readonly name: string }
  /** Writes `text` before the whole expression or command at `pos`. */
  | { readonly kind: "prefix"; readonly pos: Pos; readonly text: string }
  /** Writes `text` after the expression at `pos`, with the parentheses that this needs. An operation starts with a space. */
  | { readonly kind: "suffix"; readonly pos: Pos; readonly text: string }
  /** Replaces the operator at `pos`, and the same one further along its chain. */
  | { readonly kind: "operator"; readonly pos: Pos; readonly to: string }
  /** Exchanges the expressions at two positions. */
  | { readonly kind: "swap"; readonly pos: Pos; readonly other: Pos }
  /** Gives a result type to the routine that is named at `pos`. */
  | { readonly kind: "result type"; readonly pos: Pos; readonly type: string }
  /** Adds branches, one line each, to the `case` at `pos`. */
  | { readonly kind: "add branches"; readonly pos: Pos; readonly branches: readonly string[] }
  /** Replaces the text `from`, which starts at `pos`. */
  | { readonly kind: "replace"; readonly pos: Pos; readonly from: string; readonly to: string };

export interface Fix {
  /** An imperative, such as "declare 'names' with 'var'". */
  readonly title: string;
  /** Absent where only the author can tell what to write. */
  readonly edit?: Edit;
  /** A module that the changed code needs, and that is imported with it. */
  readonly needs?: string;
}

/** Why a routine does not take a call, from the likeliest to be the one meant to the least. */
export const VERDICTS = [
  "needs var",
  "misspelt argument",
  "needs a name",
  "not imported",
  "one conversion away",
  "one argument differs",
  "argument count",
  "unrelated",
] as const;

export interface FailedCandidate {
  readonly signature: string;
  readonly pos: Pos;
  readonly verdict: (typeof VERDICTS)[number];
  readonly reason: string;
  /** The offsets in `signature` of the parameter at fault. */
  readonly marked?: readonly [number, number];
  /** The argument at fault. */
  readonly argument?: Pos;
}

export interface Diagnostic {
  /** `output` is a line that compile-time code printed. */
  readonly severity: "error" | "warning" | "hint" | "output";
  /** A warning's or hint's Nim name, such as `Deprecated`; for an error, its key in src/ir/messages. */
  readonly code: string;
  /** Lines after the first give detail. */
  readonly message: string;
  readonly pos: Pos;
  /** The instantiations and expansions that led here, outermost first. */
  readonly trail?: readonly Note[];
  /** The causes. A note at `NO_POS` has no place. */
  readonly notes?: readonly Note[];
  /** Best first. */
  readonly candidates?: readonly FailedCandidate[];
  /** Alternatives, best first. */
  readonly fixes?: readonly Fix[];
  /** A pragma turned this warning or hint on, whatever the options say. */
  readonly requested?: boolean;
  /** A pragma makes it an error, if it is shown. */
  readonly fatal?: boolean;
  /** A pragma keeps it from counting as an error. */
  readonly spared?: boolean;
}

/** Abandons the construct being compiled. Whoever catches it turns it into a value. */
export class CompileError {
  readonly code: string;

  constructor(diagnostic: Diagnostic);
  /** Most errors under `compiles` or a concept are never read, so one that is costly to word may come as a function. */
  constructor(word: () => Diagnostic, code: string);
  constructor(
    private source: Diagnostic | (() => Diagnostic),
    code?: string,
  ) {
    this.code = typeof source === "function" ? code! : source.code;
  }

  get diagnostic(): Diagnostic {
    if (typeof this.source === "function") this.source = this.source();
    return this.source;
  }
}

export const diagnosticAt = (pos: Pos, { severity, code, text }: Message): Diagnostic => ({
  severity,
  code,
  message: text,
  pos,
});

/** A cause that has no place of its own. */
export const remark = (message: string): Note => ({ pos: NO_POS, message });

export type Advice = Pick<Diagnostic, "notes" | "candidates" | "fixes">;

/** Advice is a courtesy: where working it out fails, the error stands without it. */
export function advised(error: Diagnostic, advise: () => Advice): Diagnostic {
  try {
    return { ...error, ...advise() };
  } catch (thrown) {
    if (thrown instanceof CompileError) return error;
    throw thrown;
  }
}

export function fail(pos: Pos, message: Message<"error">, advise?: () => Advice): never {
  const error = diagnosticAt(pos, message);
  throw advise ? new CompileError(() => advised(error, advise), error.code) : new CompileError(error);
}

export function notImplemented(pos: Pos, what: string): never {
  fail(pos, GeneralErrors.NotImplemented(what));
}
