// The modules that a file names in `import`, `from` and `include`, under any options.
import { basename } from "node:path";
import { fromBytes } from "../../../ir/names.ts";
import { isStringLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { spelling } from "../../sem/lookup.ts";
import { ungrouped } from "../../sem/top-level/includes.ts";
import { wholeItem } from "../../syntax/items.ts";
import type { SourceFile } from "../source-file.ts";
import { isImport, modulePaths, wordOf } from "./roles.ts";

export interface Link {
  /** The module's name, without its folder. */
  readonly name: string;
  /** `all` is an import that sees private symbols too. */
  readonly kind: "import" | "all" | "include";
  /** The branch of a `when` that holds it. */
  readonly branch: Node | undefined;
}

function linkTo(path: Node, kind: Link["kind"], branch: Node | undefined): Link {
  if (path.kind === NodeKind.PragmaExpr) return linkTo(path.annotated, kind === "import" ? "all" : kind, branch);
  if (path.kind === NodeKind.Infix && wordOf(path.callee) === "as") return linkTo(path.firstArg, kind, branch);
  const written = isStringLiteral(path) ? path.text : spelling(path);
  if (written === undefined && path.kids.length > 0) return linkTo(path.last, kind, branch);
  return { name: basename(fromBytes(written ?? ""), ".nim"), kind, branch };
}

function linksIn(n: Node, branch: Node | undefined): Link[] {
  if (!isImport(n)) return n.kids.flatMap((kid) => linksIn(kid, n.kind === NodeKind.WhenStmt ? kid : branch));
  const kind = n.kind === NodeKind.IncludeStmt ? "include" : "import";
  return modulePaths(n)
    .flatMap(ungrouped)
    .map((path) => linkTo(path, kind, branch));
}

export const linksOf = (file: SourceFile): Link[] =>
  file.parsed.items.flatMap((item) => linksIn(wholeItem(item), undefined));
