// Errors in declaring and assigning variables and constants.
import { catalogue } from "./catalogue.ts";

export const VariableErrors = catalogue("error", {
  ConstantWithoutValue: () => "a constant needs a value",
  DistinctWithoutDefault: (type: string) => `The ${type} distinct type doesn't have a default value.`,
  Immutable: (place: string) => `'${place}' cannot be assigned to`,
  InvalidConstantType: (type: string) => `invalid type for const: ${type}`,
  InvalidType: (invalid: string, context: string | undefined, use: string) =>
    `invalid type: '${invalid}'${context === undefined ? "" : ` in this context: '${context}'`} for ${use}`,
  LetWithoutValue: () => "'let' symbol requires an initialization",
  NoDefaultValue: (type: string, required: readonly string[]) =>
    `The ${type} type doesn't have a default value.${required.length > 0 ? ` The following fields must be initialized: ${required.join(", ")}.` : ""}`,
  ThreadVarInitialized: () => "a thread var cannot be initialized explicitly; this would only run for the main thread",
  TypeInVariable: (type: string, keyword: "let" | "var") => `invalid type: '${type}' for ${keyword}`,
  UnpackCount: (parts: number, variables: number) =>
    `wrong number of variables: the tuple has ${parts} parts, not ${variables}`,
  UnpackOfNonTuple: (type: string) => `'tuple' expected, but got '${type}'`,
  UsingWithoutType: () => "'using' section must have a type",
  UsingWithValue: () => "'using' sections cannot contain assignments",
  VariableWithoutType: () => "a variable needs a type or a value",
  VoidVariable: () => "invalid type: 'void' for a variable",
});
