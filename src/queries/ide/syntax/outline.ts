// The declarations of a file, from its syntax alone.
import { fromBytes } from "../../../ir/names.ts";
import { isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { spelling } from "../../sem/lookup.ts";
import { wholeItem } from "../../syntax/items.ts";
import type { Outline, SymbolKind } from "../results.ts";
import type { SourceFile } from "../source-file.ts";
import { bareName } from "./roles.ts";

const SECTIONS: Partial<Record<NodeKind, SymbolKind>> = {
  [NodeKind.ConstSection]: "const",
  [NodeKind.LetSection]: "let",
  [NodeKind.VarSection]: "var",
};

const routineKind = (n: Node): SymbolKind => NodeKind[n.kind].replace("Def", "").toLowerCase() as SymbolKind;

function entry(file: SourceFile, written: Node, kind: SymbolKind, whole: Node, children: Outline[] = []): Outline[] {
  if (written.kind === NodeKind.VarTuple) return written.kids.flatMap((kid) => entry(file, kid, kind, whole));
  const isExported = (written.kind === NodeKind.PragmaExpr ? written.annotated : written).kind === NodeKind.Postfix;
  const named = bareName(written);
  const name = spelling(named);
  if (name === undefined || name === "_") return children;
  const spans = { span: file.spanOf(file.extentOf(named)), whole: file.spanOf(file.extentOf(whole)) };
  return [{ name: fromBytes(name), kind, isExported, ...spans, children }];
}

const entriesOf = (file: SourceFile, group: Node, kind: SymbolKind): Outline[] =>
  group.names.flatMap((name) => entry(file, name, kind, group));

function membersOf(file: SourceFile, n: Node): Outline[] {
  if (n.kind === NodeKind.IdentDefs) return entriesOf(file, n, "field");
  if (n.kind === NodeKind.ProcTy || n.kind === NodeKind.TypeClassTy) return [];
  if (n.kind !== NodeKind.EnumTy) return n.kids.flatMap((kid) => membersOf(file, kid));
  return n.kids.flatMap((kid) => entry(file, kid.kind === NodeKind.EnumFieldDef ? kid.name : kid, "enumField", kid));
}

/** Variables count only at the top level. */
function declarationsIn(file: SourceFile, n: Node, isTop: boolean): Outline[] {
  if (isRoutineDef(n)) return entry(file, n.name, routineKind(n), n, declarationsIn(file, n.last, false));
  if (n.kind === NodeKind.TypeDef) return entry(file, n.name, "type", n, membersOf(file, n.last));
  const section = SECTIONS[n.kind];
  if (section && isTop) return n.kids.flatMap((group) => entriesOf(file, group, section));
  const isOpen = [NodeKind.WhenStmt, NodeKind.ElifBranch, NodeKind.Else, NodeKind.StmtList].includes(n.kind);
  return n.kids.flatMap((kid) => declarationsIn(file, kid, isTop && isOpen));
}

export const topLevelDeclarations = (file: SourceFile, n: Node): Outline[] => declarationsIn(file, n, true);

export const outlineOf = (file: SourceFile): Outline[] =>
  file.map.isPlain ? file.parsed.items.flatMap((item) => topLevelDeclarations(file, wholeItem(item))) : [];
