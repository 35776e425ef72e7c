// Code that the build leaves out, set up so that it can be checked: a `when` branch that is off, and a runnable example.
import type { Context } from "../../../engine/api.ts";
import { normalize, toBytes } from "../../../ir/names.ts";
import { type Node, NodeKind, someNode } from "../../../ir/node.ts";
import type { Checker } from "../../sem/checker.ts";
import { addImport, declareModule, moduleName } from "../../sem/top-level/imports.ts";
import { ungrouped } from "../../sem/top-level/includes.ts";
import { wholeItem } from "../../syntax/items.ts";
import { checkItem } from "../../sem/top-level/items.ts";
import { systemOf } from "../../sem/top-level/prelude.ts";
import type { Site } from "../program.ts";
import type { Outline } from "../results.ts";
import type { SourceFile } from "../source-file.ts";
import { topLevelDeclarations } from "../syntax/outline.ts";
import { isExample, isImport, wordOf } from "../syntax/roles.ts";
import { asFarAsItGoes } from "./observe.ts";

function addWords(n: Node, words: Set<string>): void {
  if (n.kind === NodeKind.Ident || n.kind === NodeKind.AccQuoted) words.add(wordOf(n));
  for (const kid of n.kids) addWords(kid, words);
}

const namesIn = ({ name, kind, children }: Outline): string[] => [
  normalize(toBytes(name)),
  ...(kind === "type" ? children.flatMap(namesIn) : []),
];

/** The import of a module that the program lacks ends its statement, so each gets a statement of its own. */
const oneImportEach = (n: Node): Node[] =>
  n.kind === NodeKind.ImportStmt ? n.kids.flatMap(ungrouped).map((path) => n.copy([path])) : [n];

function checkStatements(cx: Context, key: string, module: string, statements: readonly Node[]): void {
  statements
    .flatMap(oneImportEach)
    .forEach((node, index) => asFarAsItGoes(() => checkItem(cx, `${key}>${index}`, { module, node })));
}

/** Checks the imports before an item in its branch, and the declarations there that it names, directly or not. */
export function checkSkippedItems(cx: Context, file: SourceFile, { key, work, skipped }: Site): void {
  const words = new Set<string>();
  addWords(work.node, words);
  const needed = skipped
    .map(({ item }) => wholeItem(item))
    .filter((node) => {
      const declared = topLevelDeclarations(file, node).flatMap(namesIn);
      const isNeeded = declared.some((name) => words.has(name)) || someNode(node, isImport);
      if (isNeeded) addWords(node, words);
      return isNeeded;
    });
  checkStatements(cx, `${key}>skipped`, work.module, needed.reverse());
}

/** The bodies of the `runnableExamples` in a tree. */
export const examplesIn = (n: Node): Node[] => (isExample(n) ? [n.last] : n.kids.flatMap(examplesIn));

/** An example is a module of its own, which imports the one that it documents. `c` is the new module's scope. */
export function checkExample(c: Checker, documented: string, body: Node): void {
  for (const module of new Set([systemOf(c.cx), documented])) {
    declareModule(c, module, moduleName(module), { anchor: `${module}#`, line: 1, col: 0 });
    addImport(c, { module });
  }
  checkStatements(c.cx, `${c.module}#example`, c.module, body.kids);
}
