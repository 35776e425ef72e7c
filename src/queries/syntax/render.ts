// A tree as Nim text, as `repr` and `astToStr` give it.
import type { Node } from "../../ir/node.ts";
import { Composer, isStatementList, type Layouts, type RenderOptions } from "./render/composer.ts";
import { DECLARATION_LAYOUTS } from "./render/declarations.ts";
import { EXPRESSION_LAYOUTS } from "./render/expressions.ts";
import { printDocument } from "./render/page.ts";
import { STATEMENT_LAYOUTS } from "./render/statements.ts";

export type { RenderOptions };

const LAYOUTS: Layouts = { ...EXPRESSION_LAYOUTS, ...STATEMENT_LAYOUTS, ...DECLARATION_LAYOUTS };

/** Gives a byte string. The tree may be checked or not. */
export function renderTree(node: Node, options: RenderOptions = {}): string {
  const composer = new Composer(LAYOUTS, options);
  return printDocument(isStatementList(node) ? composer.statements(node) : composer.of(node));
}
