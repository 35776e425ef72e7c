// Errors that belong to no one rule of the language.
import { catalogue } from "./catalogue.ts";

export const GeneralErrors = catalogue("error", {
  Consequence: () => "an earlier error left this undefined",
  IllFormed: (tree: string) => `illformed AST: ${tree}`,
  Limit: {
    treeDepth: (levels: number) => `the tree is nested more than ${levels} levels deep`,
    fileSize: (mebibytes: number) => `the file is larger than ${mebibytes} MiB`,
  },
  NotImplemented: (what: string) => `not implemented in nimq: ${what}`,
  SystemNeeds: (name: string) => `system module needs: ${name}`,
});
