// Errors that are found only as code is lowered or printed.
import { catalogue } from "./catalogue.ts";

export const LoweringErrors = catalogue("error", {
  CapturedResult: () => "'result' cannot be captured, as that would violate memory safety",
  DeepCopyOff: () => "for --mm:arc|atomicArc|orc 'deepcopy' support has to be enabled with --deepcopy:on",
  ForbiddenCopy: (hook: string, type: string, source: string, routine: string) =>
    `'${hook}' is not available for type <${type}>; requires a copy because it's not the last read of '${source}'; routine: ${routine}`,
  ForbiddenHook: (hook: string, type: string, routine: string) =>
    `'${hook}' is not available for type <${type}>; routine: ${routine}`,
  ImpossibleMove: (source: string) => `cannot move '${source}', which introduces an implicit copy`,
  InvalidGoto: {
    target: () => "'goto' target must be a literal value",
    range: () => "range notation not available for computed goto",
    noCase: () => "a 'goto' variable needs a 'case' statement to jump to",
  },
  NoCodeToRun: {
    iterator: (name: string) => `iterator '${name}' has no implementation`,
    loop: () => "iterator within for loop context expected",
  },
  NoRunTimeForm: {
    type: (type: string) => `type '${type}' has no run-time representation`,
    field: (type: string, name: string) => `type '${type}' has no field '${name}'`,
    typeTag: () => "no 'of' operator available for pure objects",
  },
  NotInJavaScript: {
    feature: (what: string) => `the JavaScript target has no ${what}`,
    foreign: (name: string, origin: string) => `'${name}' comes from ${origin}, which JavaScript cannot call`,
    textWrite: () => "cstring doesn't support `[]=` operator",
  },
  PatternWantsMore: (name: string, given: number) =>
    `wrong importcpp pattern; '${name}' has more '#' than its ${given} arguments`,
  OnlyAtCompileTime: {
    magic: (name: string) => `'${name}' can only be used in compile-time context`,
    routine: (name: string) => `request to generate code for .compileTime proc: ${name}`,
    variable: (name: string) => `cannot evaluate at run time: ${name}`,
    tree: () => "a NimNode exists only at compile time",
  },
  UndeliverableResult: {
    type: (type: string) => `cannot create a flowVar of type: ${type}`,
    place: () => "invalid context for 'spawn'",
  },
  UnreachableVariable: {
    access: (name: string) => `cannot access '${name}' at run time from here`,
    capture: (name: string, routine: string) => `illegal capture '${name}' of '${routine}'`,
  },
});
