// Errors, warnings, hints and compile-time output, as data.
import type { Pos } from "./node.ts";

export interface Note {
  readonly pos: Pos;
  readonly message: string;
}

export interface Diagnostic {
  /** `output` is a line that compile-time code printed. */
  readonly severity: "error" | "warning" | "hint" | "output";
  /** A warning's or hint's Nim name, such as `Deprecated`; for an error, its kind. */
  readonly code: string;
  /** A byte string. Lines after the first give detail. */
  readonly message: string;
  readonly pos: Pos;
  /** The instantiations and expansions that led here, outermost first. */
  readonly trail?: readonly Note[];
}

/** Abandons the construct being compiled. Whoever catches it turns it into a value. */
export class CompileError {
  constructor(readonly diagnostic: Diagnostic) {}
}

export const errorAt = (pos: Pos, message: string, code = "Error"): Diagnostic => ({
  severity: "error",
  code,
  message,
  pos,
});

export function fail(pos: Pos, message: string, code?: string): never {
  throw new CompileError(errorAt(pos, message, code));
}

export function notImplemented(pos: Pos, what: string): never {
  fail(pos, `not implemented in nimq: ${what}`, "NotImplemented");
}
