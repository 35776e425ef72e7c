// Turns a fix into changes to a file's text. Where the text is not what the fix expects, as in code that a macro
// made, there are none.
import type { Edit } from "../../ir/diagnostic.ts";
import { normalize } from "../../ir/names.ts";
import { type Node, NodeKind } from "../../ir/node.ts";
import type { Extent } from "../../queries/syntax/extents.ts";
import { Token } from "../../queries/syntax/lexer/token.ts";
import type { SourceMap } from "../../queries/syntax/source-map.ts";

export interface Replacement extends Extent {
  readonly text: string;
}

const insertion = (at: number, text: string): Replacement => ({ start: at, end: at, text });

function rename(map: SourceMap, at: number, from: string, to: string): Replacement[] {
  const index = map.wordIndex(at);
  const word = map.words.at(map.words.at(index)?.token === Token.Dot ? index + 1 : index);
  if (!word || normalize(map.text.slice(word.start, word.end)) !== normalize(from)) return [];
  return [{ start: word.start, end: word.end, text: to }];
}

function apply(map: SourceMap, at: number, callee: string): Replacement[] {
  const [operand, parent] = map.expressionAt(at) as (Node | undefined)[];
  if (!operand) return [];
  const isOfCommand = parent?.kind === NodeKind.Command && map.startOf(parent) === at;
  if (callee === "discard") return [insertion(map.extentOf(isOfCommand ? parent : operand).start, "discard ")];
  // A command shares its position with one of its parts, so either could be meant.
  if (isOfCommand) return [];
  const { start, end } = map.extentOf(operand);
  const isOperation = operand.kind === NodeKind.Infix || operand.kind === NodeKind.Prefix;
  const isBare = /^\W+$/.test(callee) && !isOperation && !/[-.]/.test(map.text[start]);
  if (isBare || operand.kind === NodeKind.Par) return [insertion(start, callee)];
  return [insertion(start, `${callee}(`), insertion(end, ")")];
}

function declareVar(map: SourceMap, at: number): Replacement[] {
  const path = map.pathTo(at);
  const owner = path.findIndex(({ kind }) =>
    [NodeKind.LetSection, NodeKind.ConstSection, NodeKind.FormalParams].includes(kind),
  );
  if (owner < 1) return [];
  if (path[owner].kind !== NodeKind.FormalParams) {
    const { start, end } = map.words[map.wordIndex(map.startOf(path[owner]))];
    return [{ start, end, text: "var" }];
  }
  const group = path[owner - 1];
  const colon = map.words.findIndex((word) => word.start > at && word.token === Token.Colon);
  const isAlone = group.kids.length === 3 && group.writtenType.kind !== NodeKind.Empty;
  return isAlone && group.last.kind === NodeKind.Empty ? [insertion(map.words[colon + 1].start, "var ")] : [];
}

function exportName(map: SourceMap, at: number): Replacement[] {
  const name = map.expressionAt(at).at(0);
  const isName = name?.kind === NodeKind.Ident || name?.kind === NodeKind.AccQuoted;
  return isName ? [insertion(map.extentOf(name).end, "*")] : [];
}

const IMPORTS = [NodeKind.ImportStmt, NodeKind.FromStmt, NodeKind.ImportExceptStmt];

/** Beside the first import, or above the first code. */
function addImport(map: SourceMap, at: number, module: string): Replacement[] {
  const earlier = map.statements.filter((n) => map.extentOf(n).start <= at);
  const first = earlier.find(({ kind }) => IMPORTS.includes(kind)) ?? earlier.at(0);
  if (!first) return [];
  const { line } = map.placeOf(map.extentOf(first).start);
  return [insertion(map.offsetOf(line, 0), `import ${module}${/\r\n?|\n/.exec(map.text)?.[0] ?? "\n"}`)];
}

function removeStatement(map: SourceMap, statement: Node, isTopLevel: boolean): Replacement[] {
  const { start, end } = map.extentOf(statement);
  const [first, last] = [map.placeOf(start), map.placeOf(end)];
  const hasOwnLines = isTopLevel && first.col === 0 && /^\s*(#|$)/.test(map.lineText(last.line)!.slice(last.col));
  return [hasOwnLines ? { start, end: map.offsetOf(last.line + 1, 0), text: "" } : { start, end, text: "discard" }];
}

function removeImport(map: SourceMap, at: number): Replacement[] {
  const path = map.pathTo(at);
  const top = path.findIndex(({ kind }) => IMPORTS.includes(kind));
  if (top < 1) return [];
  const isList = ({ kind, kids }: Node): boolean =>
    (kind === NodeKind.Bracket || kind === NodeKind.ImportStmt) && kids.length > 1;
  const list = path.findIndex((n, index) => index > 0 && index <= top && isList(n));
  if (list < 0) return removeStatement(map, path[top], top === path.length - 1);
  const { kids } = path[list];
  const index = kids.indexOf(path[list - 1]);
  const own = map.extentOf(kids[index]);
  return index > 0
    ? [{ start: map.extentOf(kids[index - 1]).end, end: own.end, text: "" }]
    : [{ start: own.start, end: map.extentOf(kids[1]).start, text: "" }];
}

/** `at` is the offset of the edit's position. The result is in the order of the text. */
export function replacementsFor(map: SourceMap, at: number, edit: Edit): Replacement[] {
  if (!map.isPlain) return [];
  switch (edit.kind) {
    case "rename":
      return rename(map, at, edit.from, edit.to);
    case "apply":
      return apply(map, at, edit.callee);
    case "declare var":
      return declareVar(map, at);
    case "export":
      return exportName(map, at);
    case "add import":
      return addImport(map, at, edit.module);
    case "remove import":
      return removeImport(map, at);
    case "label":
      return map
        .expressionAt(at)
        .slice(0, 1)
        .map((value) => insertion(map.extentOf(value).start, `${edit.name} = `));
    case "insert":
      return [insertion(at, edit.text)];
  }
}
