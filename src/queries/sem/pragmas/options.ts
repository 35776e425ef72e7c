// Pragmas that switch checks, messages and features on and off.
import { overriding, switched, TRACING } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { foldStyle } from "../../../ir/names.ts";
import { type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { HINTS, WARNINGS } from "../../modules/config/vocabulary.ts";
import type { Checker, FrameOptions } from "../checker.ts";
import { constantBool, constantString } from "../expr/constants.ts";
import { isName, nameOf, plainMeaning, spelling } from "../lookup.ts";
import { CHECK_PRAGMAS, OPTION_PRAGMAS } from "./names.ts";
import { isBuiltinPragma } from "./pragmas.ts";
import { splitPragma } from "./record.ts";

const FEATURES = new Set(
  `dotoperators calloperator parallel destructor notnil dynamicbindsym forloopmacros casestmtmacros codereordering
  compiletimeffi vmopsdanger strictfuncs views strictnotnil overloadableenums stricteffects unicodeoperators
  flexibleoptionalparams strictdefs strictcaseobjects infergenerictypes opensym genericsopensym vtables implicitderef
  typeboundops sharedfields`.split(/\s+/),
);

const toggled = (list: readonly string[], name: string, present: boolean): string[] =>
  present ? [...list, name] : list.filter((other) => other !== name);

function noteNamed(word: string, n: Node): string {
  const severity = word.startsWith("hint") ? "hint" : "warning";
  const name = foldStyle(nameOf(n));
  if (!(severity === "hint" ? HINTS : WARNINGS).some((known) => foldStyle(known) === name))
    fail(n.pos, PragmaErrors.InvalidPragma.unknownNote(severity, nameOf(n)));
  return `${severity}:${name}`;
}

/** The options after this pragma, or `undefined` if it is not about options. */
export function applyOption(c: Checker, options: FrameOptions, entry: Node): FrameOptions | undefined {
  const { word, head, argument } = splitPragma(entry);
  const isAboutOne = head.kind === NodeKind.BracketExpr;
  if (!OPTION_PRAGMAS.has(word) || ((word === "warning" || word === "hint") && !isAboutOne)) return undefined;
  const isOn = (): boolean => {
    // A routine called `on` does not hide the constant.
    const constant =
      argument && isName(argument) && plainMeaning(c, nameOf(argument), (kind) => kind === SymKind.Const);
    return constantBool(
      c,
      constant ? symNode(constant, argument.pos) : (argument ?? fail(entry.pos, PragmaErrors.OnOrOffExpected())),
    );
  };
  const checks = CHECK_PRAGMAS.get(word);
  if (checks !== undefined) {
    const setting = switched(checks, isOn());
    const own = { ...options, checks: overriding(options.checks, checks, setting) };
    const { nestedChecks } = options;
    return nestedChecks === undefined ? own : { ...own, nestedChecks: overriding(nestedChecks, checks, setting) };
  }
  const message = isAboutOne ? noteNamed(word, head.last) : word.slice(0, -1);
  switch (word) {
    case "warning":
    case "hint":
    case "warnings":
    case "hints": {
      const on = isOn();
      return {
        ...options,
        silenced: toggled(options.silenced, message, !on),
        requested: toggled(options.requested, message, on),
      };
    }
    case "warningaserror":
    case "hintaserror": {
      const on = isOn();
      return {
        ...options,
        fatal: toggled(options.fatal, message, on),
        spared: toggled(options.spared ?? [], message, !on),
      };
    }
    case "experimental": {
      const feature = argument ? foldStyle(constantString(c, argument)) : "dotoperators";
      if (!FEATURES.has(feature)) fail(entry.pos, PragmaErrors.UnknownFeature());
      return { ...options, experimental: [...options.experimental, feature] };
    }
    case "stylechecks":
      return { ...options, silenced: toggled(options.silenced, "hint:name", !isOn()) };
    case "patterns":
    case "trmacros":
      return { ...options, rewrites: isOn() };
    case "optimization":
      return /^(none|speed|size)$/.test(foldStyle((argument && spelling(argument)) ?? ""))
        ? options
        : fail(entry.pos, PragmaErrors.OptimizationExpected());
    case "callconv":
      if (!argument || !isBuiltinPragma(spelling(argument) ?? ""))
        fail(entry.pos, PragmaErrors.CallingConventionExpected());
      return { ...options, pushed: [...options.pushed, entry] };
    default:
      return options;
  }
}

/** The options inside a routine, whose own pragmas may change them. */
export function optionsInRoutine(c: Checker, routine: Node): FrameOptions {
  const { nestedChecks, checks } = c.frame.options;
  const outside: FrameOptions =
    nestedChecks === undefined
      ? c.frame.options
      : { ...c.frame.options, nestedChecks: undefined, checks: overriding(checks, TRACING, nestedChecks) };
  const own = routine.pragmas.kids.reduce((options, entry) => applyOption(c, options, entry) ?? options, outside);
  const switchesTracing = overriding(outside.checks, TRACING, own.checks) !== outside.checks;
  return switchesTracing ? { ...own, nestedChecks: outside.checks } : own;
}
