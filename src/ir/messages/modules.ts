// Errors in imports, exports and includes.
import { catalogue } from "./catalogue.ts";

export const ModuleErrors = catalogue("error", {
  CannotExport: (expression: string) => `cannot export: ${expression}`,
  CannotOpen: (file: string) => `cannot open file: ${file}`,
  ExportExceptNeedsModule: () => "the export/except syntax expects a module name",
  InvalidModuleName: (expression: string) => `invalid module name: '${expression}'`,
  NestedExport: () => "'export' is only allowed at top level",
  NestedImport: () => "'import' is only allowed at top level",
  RecursiveInclude: (file: string) => `recursive dependency: '${file}'`,
  SelfImport: (module: string) => `module '${module}' cannot import itself`,
});
