// Warnings. Each code is the name by which options and pragmas turn the warning on or off.
import { catalogue, type Message } from "./catalogue.ts";

export const Warnings = catalogue("warning", {
  AboveMaxSizeSet: (element: string) => `'${element}' is too big for a set; assuming the range 0..65535`,
  AnyEnumConv: (conversion: string) => `enum conversion: ${conversion}`,
  BareExcept: () => "this also catches defects; use `except CatchableError:` instead",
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
    gcSwitch: () => "`gc:option` is deprecated; use `mm:option` instead",
  },
  EachIdentIsTuple: () => "each identifier is a tuple; to unpack it, put the names in parentheses",
  Effect: (tolerated: Message<"error">) => tolerated.text,
  EnumConv: () => "suspicious code: enum to enum conversion",
  GcUnsafe2: (tolerated: Message<"error">) => tolerated.text,
  HiddenTypeBoundOp: (name: string, owner: string, user?: string) =>
    `the generic '${name}' is used${user === undefined ? "" : ` in '${user}'`}, since the one that '${owner}' declares for this type is not imported`,
  HoleEnumConv: (conversion: string) => `conversion to enum with holes is unsafe: ${conversion}`,
  IndexCheck: {
    outOfBounds: (access: string) => `'${access}' goes out of bounds`,
    overlap: (access: string, other: string) => `'${access}' is not disjoint from '${other}' of another task`,
  },
  ImplicitDefaultValue: (names: readonly string[], value: string) =>
    `${names.join(", ")} all have default value '${value}'; give each its own, or separate them with ';'`,
  ImplicitTemplateRedefinition: (template: string) =>
    `template '${template}' is implicitly redefined; mark it {.redefine.}`,
  InheritFromException: () => "inherit from CatchableError, Defect or one of their kinds, not from Exception",
  ProveInit: (variable: string) => `Cannot prove that '${variable}' is initialized.`,
  PtrToCstringConv: (type: string) => `unsafe conversion to 'cstring' from '${type}'`,
  ResultShadowed: () => "this hides the routine's own 'result'",
  ResultUsed: () => "used 'result' variable",
  Spacing: (operator: string) => `Number of spaces around '${operator}' is not consistent`,
  StdPrefix: (module: string) => `${module} needs the 'std' prefix`,
  StrictNotNil: (pointer: string, isCertain: boolean) =>
    `can't deref ${pointer}, it ${isCertain ? "is" : "might be"} nil`,
  Uninit: (variable: string) => `use explicit initialization of '${variable}' for clarity`,
  UnknownNotes: (severity: string, name: string) => `unknown ${severity}: ${name}`,
  UnknownSubstitutionX: (directive: string) => `unknown directive: '${directive}'`,
  UnnamedBreak: () => "this leaves a block, not a loop; name the block, and break by its name",
  UnreachableCode: () => "unreachable code after 'return' or a call that never returns",
  UnreachableElse: () => "unreachable else, all cases are already covered",
  UnsafeDefault: (type: string) => `The '${type}' type doesn't have a valid default value`,
  UnsafeSetLen: (element: string) =>
    `setLen can potentially expand the sequence, but '${element}' has no valid default value`,
  UnusedImport: (module: string) => `imported and not used: '${module}'`,
  UseBase: () => "use {.base.} for base methods; baseless methods are deprecated",
  User: (text: string) => text,
});
