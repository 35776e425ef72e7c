// Checked code, as the evaluator and the back end receive it.
import type { Node } from "./node.ts";
import type { Sym } from "./symbol.ts";
import type { Type } from "./type.ts";

/** The switches that `{.push.}` can change for a stretch of code. */
export enum Check {
  None = 0,
  Bounds = 1 << 0,
  Overflow = 1 << 1,
  Range = 1 << 2,
  Field = 1 << 3,
  Object = 1 << 4,
  Nan = 1 << 5,
  Inf = 1 << 6,
  Nil = 1 << 7,
  Assertions = 1 << 8,
  StackTrace = 1 << 9,
  LineTrace = 1 << 10,
  Profiler = 1 << 11,
  SinkInference = 1 << 12,
}

export const TRACING = Check.StackTrace | Check.LineTrace;

/**
 * The checks that pragmas have switched on, and above them those that they have switched off. The others follow the
 * command line, which only lowering consults: checked code serves a debug build and a release build alike.
 */
export interface CheckOverrides {
  /** It is a number, but not one that may be taken for a `Check`. */
  readonly _brand: "CheckOverrides";
}

const OFF_SHIFT = 15;
const EVERY_CHECK = (1 << OFF_SHIFT) - 1;
const bothWays = (checks: Check): number => checks | (checks << OFF_SHIFT);

export const overridesAsNumber = (overrides: CheckOverrides): number => overrides as unknown as number;
export const overridesOfNumber = (bits: number): CheckOverrides => bits as unknown as CheckOverrides;

export const NO_OVERRIDES = overridesOfNumber(0);
export const switched = (checks: Check, isOn: boolean): CheckOverrides =>
  overridesOfNumber(isOn ? checks : checks << OFF_SHIFT);
export const ALL_OFF = switched(EVERY_CHECK, false);

/** `own`, with what `other` says of `checks` in place of what it says of them itself. */
export const overriding = (own: CheckOverrides, checks: Check, other: CheckOverrides): CheckOverrides =>
  overridesOfNumber((overridesAsNumber(own) & ~bothWays(checks)) | (overridesAsNumber(other) & bothWays(checks)));

export function checksUnder(overrides: CheckOverrides, given: Check): Check {
  const bits = overridesAsNumber(overrides);
  return (given | bits) & ~(bits >> OFF_SHIFT) & EVERY_CHECK;
}

/** A routine, an instance of one, or one top-level statement wrapped as a routine without parameters. */
export interface Definition {
  /** Its `params` are the symbols that the body uses. Trust it over the copy at a call. */
  readonly sym: Sym;
  readonly result?: Sym;
  /** A statement: a final expression has become an assignment to `result`. */
  readonly body: Node;
  /** The definition as `getImpl` shows it, with an empty node in place of the body. */
  readonly header: Node;
  /** The locals of enclosing routines that it uses, itself or through the nested routines that it names. */
  readonly captures: readonly Sym[];
  readonly checks: CheckOverrides;
  readonly topLevel?: boolean;
}

/** What calling a routine may do. */
export interface Effects {
  /** Object types. Defects are left out. */
  readonly raises: readonly Type[];
  readonly tags: readonly Type[];
  readonly sideEffects: boolean;
  readonly gcUnsafe: boolean;
}

export type HookName = "=destroy" | "=copy" | "=sink" | "=dup" | "=trace" | "=wasMoved" | "=deepCopy";

/** A pragma that speaks to the C compiler or linker. Only a `link` path may be relative, to the working folder. */
export type BuildDirective =
  | { readonly kind: "passC" | "passL" | "link"; readonly text: string }
  | { readonly kind: "localPassC"; readonly text: string; readonly module: string }
  | { readonly kind: "compile"; readonly file: string; readonly flags: string; readonly objectName?: string };

/** One C file. */
export interface Unit {
  /** Usable as a file name. */
  readonly name: string;
  /** A hash of the text. */
  readonly hash: string;
  /** Flags for this file alone. */
  readonly flags: readonly string[];
  /** The name of the module whose code it holds, for variables such as `NAME.always`. */
  readonly module?: string;
  readonly isCpp?: boolean;
}
