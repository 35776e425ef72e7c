// Errors in declaring and looking up names.
import { catalogue } from "./catalogue.ts";

export const NameErrors = catalogue("error", {
  Ambiguous: {
    symbol: (name: string, options: readonly string[]) =>
      `ambiguous identifier: '${name}' -- use one of the following:${options.map((option) => `\n  ${option}`).join("")}`,
    module: (name: string, paths: readonly string[]) =>
      `ambiguous identifier: '${name}' -- import one of these under another name:${paths.map((path) => `\n  ${path}`).join("")}`,
  },
  FieldWithoutObject: (field: string) => `'${field}' is a field, and needs an object`,
  IdentifierExpected: (found: string) => `identifier expected, but found '${found}'`,
  InvalidVisibility: (marker: string) => `invalid visibility: '${marker}'`,
  MisplacedNimvm: () => "'nimvm' can only be the whole condition of a 'when' without 'elif'",
  PrivateField: {
    construction: (field: string) => `the field '${field}' is not accessible.`,
    access: (field: string, type: string) => `undeclared field: '${field}' for type ${type}`,
  },
  Redefinition: (name: string) => `redefinition of '${name}'`,
  Undeclared: {
    routine: (name: string) => `attempting to call undeclared routine: '${name}'`,
    identifier: (name: string) => `undeclared identifier: '${name}'`,
  },
  UndeclaredField: (field: string, type?: string) =>
    `undeclared field: '${field}'${type === undefined ? "" : ` for type ${type}`}`,
  UnderscoreUsed: () => "the special identifier '_' is ignored in declarations and cannot be used",
});
