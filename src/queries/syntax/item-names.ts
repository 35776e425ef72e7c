// The name that keys a top-level statement: stable under most edits to it, and under all edits elsewhere.
import { digest } from "../../ir/names.ts";
import { isRoutineDef, type Node, NodeKind } from "../../ir/node.ts";

/** How many names and literals of a statement count towards its key. */
const LEADING_WORDS = 3;
const LONGEST_WORD = 24;

export function declaredName(node: Node): string {
  if (node.kind === NodeKind.AccQuoted) return node.kids.map(declaredName).join("");
  if (node.kind === NodeKind.Postfix || node.kind === NodeKind.DotExpr) return declaredName(node.last);
  if (node.kids.length > 0) return declaredName(node.kids[0]);
  return node.kind === NodeKind.Ident ? node.text : "";
}

function word(node: Node): string {
  const text = String(node.value);
  return node.kind === NodeKind.Ident || (text.length <= LONGEST_WORD && /^[\w .-]*$/.test(text)) ? text : digest(text);
}

/** The first names and literals outside any body. */
function leadingWords(statement: Node, count: number): string {
  const words: string[] = [];
  const pending = [statement];
  for (let node = pending.pop(); node && words.length < count; node = pending.pop()) {
    if (node.kind === NodeKind.StmtList) break;
    if (node.value !== undefined) words.push(word(node));
    for (let i = node.kids.length - 1; i >= 0; i--) pending.push(node.kids[i]);
  }
  return words.join(" ");
}

/** The kinds, names and literals of a tree, free of its layout. */
function outline(root: Node): string {
  let text = "";
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    text += node.value === undefined ? String.fromCharCode(node.kind) : String(node.value);
    for (let i = 0; i < node.kids.length; i++) pending.push(node.kids[i]);
  }
  return text;
}

/** A forward declaration has its own name, so that adding one leaves the definition's alone. */
function routineName(routine: Node): string {
  const signature = outline(routine.generics) + outline(routine.formals);
  const mark = routine.routineBody.kind === NodeKind.Empty ? ";" : "";
  return `${declaredName(routine.name)}(${digest(signature).slice(0, 8)})${mark}`;
}

const SECTIONS = new Map([
  [NodeKind.TypeSection, "type"],
  [NodeKind.ConstSection, "const"],
  [NodeKind.LetSection, "let"],
  [NodeKind.VarSection, "var"],
  [NodeKind.UsingStmt, "using"],
]);

/** Never empty. Twins get the same name. */
export function itemName(statement: Node): string {
  if (isRoutineDef(statement)) return routineName(statement);
  const section = SECTIONS.get(statement.kind);
  const first = statement.kids.find((kid) => kid.kind !== NodeKind.CommentStmt);
  if (section !== undefined) return `${section} ${first ? declaredName(first) : ""}`;
  const isImport = statement.kind === NodeKind.ImportStmt || statement.kind === NodeKind.FromStmt;
  const words = leadingWords(isImport && first ? first : statement, LEADING_WORDS);
  return `${NodeKind[statement.kind].replace("Stmt", "").toLowerCase()} ${words}`.trimEnd();
}
