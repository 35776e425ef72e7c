// The style-folded names of the pragmas that are not a declaration's.
import { Check } from "../../../ir/definition.ts";

const RUN_TIME_CHECKS =
  Check.Bounds | Check.Overflow | Check.Range | Check.Field | Check.Object | Check.Nil | Check.Assertions;

export const CHECK_PRAGMAS: ReadonlyMap<string, Check> = new Map([
  ["checks", RUN_TIME_CHECKS],
  ["boundchecks", Check.Bounds],
  ["overflowchecks", Check.Overflow],
  ["rangechecks", Check.Range],
  ["fieldchecks", Check.Field],
  ["objchecks", Check.Object],
  ["nanchecks", Check.Nan],
  ["infchecks", Check.Inf],
  ["floatchecks", Check.Nan | Check.Inf],
  ["nilchecks", Check.Nil],
  ["assertions", Check.Assertions],
  ["stacktrace", Check.StackTrace],
  ["linetrace", Check.LineTrace],
  ["profiler", Check.Profiler],
  ["sinkinference", Check.SinkInference],
]);

/** Options that change nothing in what nimq generates. */
export const INERT_OPTIONS: readonly string[] = [
  "optimization",
  "linedir",
  "debugger",
  "memtracker",
  "implicitstatic",
  "staticboundchecks",
  "stylechecks",
  "stacktracemsgs",
  "effecttraits",
];

export const OPTION_PRAGMAS: ReadonlySet<string> = new Set([
  "patterns",
  "trmacros",
  ...CHECK_PRAGMAS.keys(),
  ...INERT_OPTIONS,
  "warnings",
  "hints",
  "warning",
  "hint",
  "warningaserror",
  "hintaserror",
  "experimental",
  "callconv",
]);

export const STATEMENT_PRAGMAS: ReadonlySet<string> = new Set([
  "push",
  "pop",
  "fatal",
  "undef",
  "emit",
  "passc",
  "passl",
  "localpassc",
  "link",
  "compile",
  "line",
  "linearscanend",
  "computedgoto",
  "unroll",
  "effects",
  "reorder",
  "noforward",
  "deadcodeelim",
  "doctype",
  "assume",
  "assert",
  "invariant",
  "uncheckedassign",
]);

/** The routine pragmas that may also head a block. */
export const BLOCK_PRAGMAS: ReadonlySet<string> = new Set(["gcsafe", "nosideeffect", "norewrite", "quirky", "explain"]);
