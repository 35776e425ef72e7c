// Where an item gets further anchors, so that a line added to one of its parts, or to a comment, moves no position in the others.
import { type DraftTree, isCall, isRoutineDef, type Node, NodeFlag, NodeKind, someNode } from "../../ir/node.ts";
import { documentationLength } from "./doc-comments.ts";
import { declaredName, itemName } from "./item-names.ts";

/** In less code than this, checking all of it again costs no more than keeping its parts apart. */
const FEWEST_LINES = 30;
const FEWEST_BODIES = 3;

export interface Start {
  readonly name: string;
  readonly line: number;
  /** Its anchor does not name the item, whose own name changes with its first entry. */
  readonly standsAlone?: boolean;
}

/** Some nodes are placed at their operator or after their keyword, so an earlier line may be a descendant's. */
export function firstLine(statement: Node): number {
  let line = statement.pos.line;
  for (let node = statement; node.kids.length > 0; line = Math.min(line, node.pos.line)) {
    node = node.kids[node.kind === NodeKind.Infix ? 1 : 0];
  }
  return line;
}

function lastLine(statement: Node): number {
  let line = statement.pos.line;
  for (let node = statement; node.kids.length > 0; line = Math.max(line, node.pos.line)) node = node.last;
  return line;
}

const isLong = ({ kids }: Node): boolean =>
  kids.length > 1 && lastLine(kids[kids.length - 1]) - firstLine(kids[0]) >= FEWEST_LINES;

const isList = ({ kind }: Node): boolean => kind === NodeKind.StmtList;

const hasBody = (n: Node): boolean => n.kids.some((kid) => isList(kid) || (kid.kids.length > 0 && isList(kid.last)));

/** The lists that run once when the statement does, or that a macro may make declarations of. */
function listsOf(statement: DraftTree): DraftTree[] {
  switch (statement.kind) {
    case NodeKind.IfStmt:
    case NodeKind.WhenStmt:
      return statement.kids.map((branch) => branch.last).filter(isList);
    case NodeKind.BlockStmt:
    case NodeKind.TryStmt:
      return statement.kids.filter(isList);
    default:
      return isCall(statement) ? statement.kids.filter(isList) : [];
  }
}

function addStarts(statement: DraftTree, prefix: string, starts: Start[]): void {
  for (const list of listsOf(statement)) {
    const isCut = isLong(list) && list.kids.filter(hasBody).length >= FEWEST_BODIES;
    for (const [index, kid] of list.kids.entries()) {
      const isPart = isCut && hasBody(kid);
      const isStart = isPart || (isCut && index > 0 && hasBody(list.kids[index - 1]));
      const name = isStart ? `${prefix}${itemName(kid)}/` : prefix;
      if (isPart) kid.flags |= NodeFlag.Part;
      if (isStart) starts.push({ name, line: firstLine(kid) });
      addStarts(kid, name, starts);
    }
  }
}

const SECTIONS = new Set([NodeKind.TypeSection, NodeKind.ConstSection, NodeKind.LetSection, NodeKind.VarSection]);

/** The users of a type hold the place of each field. */
function addMembers(n: Node, prefix: string, starts: Start[]): void {
  const isEnum = n.kind === NodeKind.EnumTy;
  for (const kid of n.kids) {
    const isMember = isEnum
      ? kid.kind !== NodeKind.Empty
      : kid.kind === NodeKind.IdentDefs || HOLDS_FIELDS.has(kid.kind);
    if (isMember) starts.push({ name: prefix + declaredName(kid), line: firstLine(kid), standsAlone: true });
    if (!isEnum && kid.kind !== NodeKind.IdentDefs) addMembers(kid, prefix, starts);
  }
}

const HOLDS_FIELDS = new Set([
  NodeKind.RecCase,
  NodeKind.RecWhen,
  NodeKind.OfBranch,
  NodeKind.ElifBranch,
  NodeKind.Else,
]);

/** The trees that such a routine makes have its positions, and every expansion holds them. */
const makesTrees = (routine: Node): boolean =>
  routine.kind === NodeKind.MacroDef || someNode(routine.formals, ({ value }) => value === "NimNode");

function routineStarts(routine: Node): Start[] {
  const body = routine.routineBody;
  const documented = documentationLength(body);
  const code = isList(body) ? body.kids.slice(documented) : [];
  if (makesTrees(routine)) return code.map((statement) => ({ name: itemName(statement), line: firstLine(statement) }));
  return documented > 0 && code.length > 0 ? [{ name: "body", line: firstLine(code[0]) }] : [];
}

/** In the order of the text. The statements of a long block that have bodies of their own are marked as parts. */
export function innerStarts(statement: DraftTree): Start[] {
  if (isRoutineDef(statement)) return routineStarts(statement);
  const starts: Start[] = [];
  if (!SECTIONS.has(statement.kind)) addStarts(statement, "", starts);
  else
    for (const entry of statement.kids.filter(({ kind }) => kind !== NodeKind.CommentStmt)) {
      const name = declaredName(entry);
      const isCode =
        statement.kind !== NodeKind.TypeSection && (entry.kind !== NodeKind.ConstDef || someNode(entry, isList));
      starts.push({ name, line: firstLine(entry), standsAlone: !isCode });
      if (entry.kind === NodeKind.TypeDef) addMembers(entry, `${name}.`, starts);
    }
  return starts;
}
