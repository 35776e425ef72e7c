// Warnings. Each code is the name by which options and pragmas turn the warning on or off.
import { catalogue, type Message } from "./catalogue.ts";

export const Warnings = catalogue("warning", {
  AboveMaxSizeSet: (element: string) => `'${element}' is too big for a set; assuming the range 0..65535`,
  AnyEnumConv: (conversion: string) => `enum conversion: ${conversion}`,
  BrokenLink: (target: string) => `broken link '${target}'`,
  CannotOpenFile: {
    index: (path: string) => `cannot open '${path}'; --index:only writes it`,
    included: (name: string, isCyclic: boolean) =>
      `'${name}' is left out: ${isCyclic ? "it includes itself" : "it cannot be opened"}`,
  },
  CStringConv: (location: string) => `implicit conversion to 'cstring' from a non-const location: ${location}`,
  Deprecated: {
    pragmaStatement: () => "this form of 'deprecated' does nothing; mark each declaration",
    symbol: (name: string, reason: string) => `${reason && `${reason}; `}${name} is deprecated`,
    assignmentHook: () => "the `=` hook is deprecated; call it `=copy`",
    genericMethod: () => "generic methods are deprecated",
    dottedImport: () => "using '.' instead of '/' in import paths is deprecated",
  },
  Effect: (tolerated: Message<"error">) => tolerated.text,
  GcUnsafe2: (tolerated: Message<"error">) => tolerated.text,
  HiddenTypeBoundOp: (name: string, owner: string, user?: string) =>
    `the generic '${name}' is used${user === undefined ? "" : ` in '${user}'`}, since the one that '${owner}' declares for this type is not imported`,
  HoleEnumConv: (conversion: string) => `conversion to enum with holes is unsafe: ${conversion}`,
  ImplicitTemplateRedefinition: (template: string) =>
    `template '${template}' is implicitly redefined; mark it {.redefine.}`,
  ProveInit: (variable: string) => `Cannot prove that '${variable}' is initialized.`,
  PtrToCstringConv: (type: string) => `unsafe conversion to 'cstring' from '${type}'`,
  ResultUsed: () => "used 'result' variable",
  StdPrefix: (module: string) => `${module} needs the 'std' prefix`,
  StrictNotNil: (pointer: string, isCertain: boolean) =>
    `can't deref ${pointer}, it ${isCertain ? "is" : "might be"} nil`,
  Uninit: (variable: string) => `use explicit initialization of '${variable}' for clarity`,
  UnknownSubstitutionX: (directive: string) => `unknown directive: '${directive}'`,
  UnnamedBreak: () => "this leaves a block, not a loop; name the block, and break by its name",
  UnsafeDefault: (type: string) => `The '${type}' type doesn't have a valid default value`,
  UnsafeSetLen: (element: string) =>
    `setLen can potentially expand the sequence, but '${element}' has no valid default value`,
  UseBase: () => "use {.base.} for base methods; baseless methods are deprecated",
  User: (text: string) => text,
});
