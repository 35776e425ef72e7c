// A lowered routine, and the things that can be lowered into one.
import type { CheckOverrides } from "../definition.ts";
import { CompileError, type Diagnostic } from "../diagnostic.ts";
import type { Node } from "../node.ts";
import type { Sym } from "../symbol.ts";
import type { Type } from "../type.ts";
import type { Block, Code } from "./statements.ts";

export interface Local {
  /** Empty for a temporary. Several locals may have one name. */
  readonly name: string;
  readonly type: Type;
  readonly role: "parameter" | "parameter by address" | "environment" | "result" | "variable" | "cursor";
  /** `frame` outlasts a `yield`, and `static` a top-level statement. */
  readonly storage: "stack" | "frame" | "static";
  /** It is zero from the start of its block, so that one cleanup serves every way out. */
  readonly startsZero: boolean;
  /** Its declaration, if that has pragmas for the target's language or a debugger is to know it. */
  readonly sym: Sym | undefined;
}

/** The declaration of variables with static storage that stands apart from the top-level code. */
export interface Initializer {
  readonly kind: "initializer";
  readonly variables: Node;
  readonly module: string;
  readonly checks: CheckOverrides;
  /** It runs after its module's variables have their values, or when first reached; otherwise before them. */
  readonly onDemand: boolean;
}

export type HookOperation = "destroy" | "copy" | "dup" | "sink" | "wasMoved" | "trace" | "visit";

export type RoutineSource =
  /** A routine or top-level statement, by the key of its definition. A nested one is given its environment's type. */
  | { readonly kind: "routine"; readonly key: string; readonly environment?: Type }
  | Initializer
  /** A module's top-level `emit` pragmas. */
  | { readonly kind: "emits"; readonly module: string }
  /** A function that gives the value of an expression. */
  | { readonly kind: "expression"; readonly expression: Node; readonly module: string }
  /** A hook of an object, tuple, array or distinct type: its author's, or those of its parts. */
  | { readonly kind: "hook"; readonly operation: HookOperation; readonly type: Type }
  /** What picks the override of a base method. */
  | { readonly kind: "dispatcher"; readonly base: string };

export interface LoweredRoutine {
  readonly sym: Sym;
  /** The name in stack traces, if it has a frame there. */
  readonly traceName: string | undefined;
  /** The name that `raise` gives as the origin of an exception. */
  readonly name: string;
  /** The parameters come first, in order. */
  readonly locals: readonly Local[];
  readonly body: Block;
  /** Of a closure iterator: the object whose fields are the locals in its `frame`, in order. */
  readonly frame: Type | undefined;
  /** Its `{.global.}` variables. */
  readonly globals: readonly Initializer[];
  /** Of top-level code: what destroys its temporaries once the module has run, and its variables at the program's end. */
  readonly afterModule: Code;
  readonly atExit: Code;
}

export type Lowered = LoweredRoutine | Diagnostic;

export const isDiagnostic = (result: object): result is Diagnostic => "severity" in result;

/** The result of `work`, or the error that it ran into. */
export function orDiagnostic<V>(work: () => V): V | Diagnostic {
  try {
    return work();
  } catch (error) {
    if (error instanceof CompileError) return error.diagnostic;
    throw error;
  }
}
