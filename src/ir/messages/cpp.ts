// Errors in the pragmas for C++.
import { catalogue } from "./catalogue.ts";

export const CppErrors = catalogue("error", {
  InvalidMember: {
    generic: (pragma: string) => `${pragma} unsupported for generic routine`,
    withoutParameter: (pragma: string) => `${pragma} must have at least one parameter`,
    withoutObject: (pragma: string) => `${pragma} must be either ptr to object or object type`,
    withoutResult: () => "constructor must return an object",
    ofImported: (pragma: string) => `${pragma} in an imported type needs importcpp pragma`,
    elsewhere: (pragma: string) => `${pragma} procs must be defined at the top level of the module of their type`,
  },
  PatternTooLong: (part: string) => `the routine has no parameter for the ${part} in its importcpp pattern`,
});
