// Each place where a file spells a name, with what the syntax alone says that it could mean there.
import { normalize } from "../../../ir/names.ts";
import { isCall, isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { isName, spelling } from "../../sem/lookup.ts";
import { wholeItem } from "../../syntax/items.ts";
import { isKeyword } from "../../syntax/lexer/token.ts";
import type { Name, SourceFile } from "../source-file.ts";

/**
 * `member` follows a dot, `field` labels a constructor's value, and `argument` a call's. `piece` is one of several words
 * in backticks. `text` is no symbol at all: a module's path, a tuple's label, the operand of `defined`.
 */
export type Role = "plain" | "declaration" | "member" | "field" | "argument" | "pragma" | "piece" | "text";

export interface Spelling {
  readonly name: Name;
  readonly role: Role;
  /** The innermost routine, type or call around it. */
  readonly owner?: Node;
  /** The innermost branch of a `when` around it, inside `owner`. */
  readonly branch?: Node;
}

const IMPORTS = [NodeKind.ImportStmt, NodeKind.FromStmt, NodeKind.ImportExceptStmt, NodeKind.IncludeStmt];
export const isImport = (n: Node): boolean => IMPORTS.includes(n.kind);

/** The paths of an `import`, `from` or `include`. */
export const modulePaths = (n: Node): readonly Node[] =>
  n.kind === NodeKind.ImportStmt || n.kind === NodeKind.IncludeStmt ? n.kids : n.kids.slice(0, 1);

/** Normalized, and empty for a node that is no name. */
export const wordOf = (n: Node): string => normalize(spelling(n) ?? "");

export const isExample = (n: Node): boolean =>
  isCall(n) && n.last.kind === NodeKind.StmtList && wordOf(n.callee) === "runnableexamples";

/** The child of a call that names its callee. */
export function calleeName(call: Node): Node {
  let callee = call.callee;
  while (callee.kind === NodeKind.BracketExpr || callee.kind === NodeKind.DotExpr)
    callee = callee.kids[callee.kind === NodeKind.DotExpr ? 1 : 0];
  return callee;
}

/** A declared name without its `*` and its pragmas. */
export function bareName(written: Node): Node {
  const marked = written.kind === NodeKind.PragmaExpr ? written.annotated : written;
  return marked.kind === NodeKind.Postfix ? marked.last : marked;
}

/** Whether the child at `index` is the name, or holds the names, that its parent declares. */
export function isDeclaredBy(parent: Node, index: number): boolean {
  switch (parent.kind) {
    case NodeKind.IdentDefs:
    case NodeKind.ConstDef:
    case NodeKind.ForStmt:
    case NodeKind.VarTuple:
      return index < parent.kids.length - 2;
    case NodeKind.TypeDef:
    case NodeKind.EnumFieldDef:
    case NodeKind.BlockStmt:
      return index === 0;
    case NodeKind.EnumTy:
      return parent.kids[index].kind !== NodeKind.EnumFieldDef;
    default:
      return index === 0 && isRoutineDef(parent);
  }
}

function labelRole(list: Node, label: Node): Role {
  if (list.kind === NodeKind.Pragma) return "pragma";
  if (list.kind === NodeKind.Bracket || list.kind === NodeKind.TableConstr) return "plain";
  if (label.kind === NodeKind.ExprEqExpr) return "argument";
  return list.kind === NodeKind.TupleConstr || list.kind === NodeKind.Par ? "text" : "field";
}

/** `role` is that of `n`, and `outer` is the node around it. */
function roleOfChild(outer: Node, n: Node, role: Role, index: number): Role {
  if (role === "text") return role;
  if (isDeclaredBy(n, index)) return outer.kind === NodeKind.TupleTy ? "text" : "declaration";
  if (isImport(n)) return index < modulePaths(n).length ? "text" : "plain";
  if (isCall(n) && index > 0 && wordOf(n.callee) === "defined") return "text";
  switch (n.kind) {
    case NodeKind.Postfix:
      return role;
    case NodeKind.PragmaExpr:
      return index === 0 ? role : "plain";
    case NodeKind.VarTuple:
      return index < n.kids.length - 1 && role === "declaration" ? role : "plain";
    case NodeKind.Pragma:
      return "pragma";
    case NodeKind.DotExpr:
      return index === 1 ? "member" : "plain";
    case NodeKind.ExprColonExpr:
    case NodeKind.ExprEqExpr:
      if (index === 0) return labelRole(outer, n);
      return role === "pragma" && ["define", "undef"].includes(wordOf(n.label)) ? "text" : "plain";
    default:
      return role === "pragma" && index === 0 ? role : "plain";
  }
}

/** `isWanted` picks among normalized names. The result is in the order of the text. */
export function spellingsIn(file: SourceFile, isWanted: (name: string) => boolean): Spelling[] {
  const found = new Map<Name, Spelling>();
  const note = (n: Node, place: Omit<Spelling, "name">): void => {
    const name = file.names.get(file.offsetOf(n.pos));
    if (name && isWanted(name.text)) found.set(name, { ...place, name });
  };
  const walk = (outer: Node, n: Node, place: Omit<Spelling, "name">): void => {
    if (isName(n)) {
      if (isWanted(wordOf(n))) note(n, place);
      if (n.kids.length > 1) for (const piece of n.kids) note(piece, { ...place, role: "piece" });
      return;
    }
    for (const code of file.embedded.get(n)?.code ?? []) walk(n, code, { ...place, role: "plain" });
    const isOwner = isRoutineDef(n) || n.kind === NodeKind.Lambda || n.kind === NodeKind.TypeDef;
    const isWhen = n.kind === NodeKind.WhenStmt || n.kind === NodeKind.RecWhen;
    n.kids.forEach((kid, index) => {
      const role = roleOfChild(outer, n, place.role, index);
      if (role === "argument") walk(n, kid, { role, owner: outer });
      else if (isOwner && index > 0) walk(n, kid, { role, owner: n });
      else walk(n, kid, { ...place, role, branch: isWhen ? kid : place.branch });
    });
  };
  for (const node of file.map.isPlain ? file.parsed.items.map(wholeItem) : []) walk(node, node, { role: "plain" });
  // A statement that does not parse has names, but no nodes.
  for (const name of file.names.values()) {
    if (isWanted(name.text) && !isKeyword(name.token) && !found.has(name)) found.set(name, { name, role: "plain" });
  }
  return [...found.values()].sort((a, b) => a.name.start - b.name.start);
}
