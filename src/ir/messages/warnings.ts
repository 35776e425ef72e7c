// Warnings. Each code is the name by which options and pragmas turn the warning on or off.
import { catalogue } from "./catalogue.ts";

export const Warnings = catalogue("warning", {
  AboveMaxSizeSet: (element: string) => `'${element}' is too big for a set; assuming the range 0..65535`,
  Deprecated: {
    pragmaStatement: () => "this form of 'deprecated' does nothing; mark each declaration",
    symbol: (name: string, reason: string) => `${reason && `${reason}; `}${name} is deprecated`,
    assignmentHook: () => "the `=` hook is deprecated; call it `=copy`",
    genericMethod: () => "generic methods are deprecated",
    dottedImport: () => "using '.' instead of '/' in import paths is deprecated",
  },
  HiddenTypeBoundOp: (name: string, owner: string, user?: string) =>
    `the generic '${name}' is used${user === undefined ? "" : ` in '${user}'`}, since the one that '${owner}' declares for this type is not imported`,
  ImplicitTemplateRedefinition: (template: string) =>
    `template '${template}' is implicitly redefined; mark it {.redefine.}`,
  ResultUsed: () => "used 'result' variable",
  StdPrefix: (module: string) => `${module} needs the 'std' prefix`,
  UnnamedBreak: () => "this leaves a block, not a loop; name the block, and break by its name",
  UseBase: () => "use {.base.} for base methods; baseless methods are deprecated",
  User: (text: string) => text,
});
