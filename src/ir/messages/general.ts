// Errors that belong to no one rule of the language.
import { catalogue } from "./catalogue.ts";

export const GeneralErrors = catalogue("error", {
  Consequence: () => "an earlier error left this undefined",
  IllFormed: (tree: string) => `illformed AST: ${tree}`,
  Internal: (problem: string) => `internal error in nimq: ${problem}`,
  Limit: {
    treeDepth: (levels: number) => `the tree is nested more than ${levels} levels deep`,
    fileSize: (mebibytes: number) => `the file is larger than ${mebibytes} MiB`,
    conditionDepth: (levels: number) => `conditions are nested more than ${levels} levels deep`,
  },
  NotImplemented: (what: string) => `not implemented in nimq: ${what}`,
  Stopped: () => "compile-time code ran for too long here, and was stopped; it may never end",
  SystemNeeds: (name: string) => `system module needs: ${name}`,
});
