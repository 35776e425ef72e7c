// Turns a fix into changes to a file's text. Where the text is not what the fix expects, as in code that a macro
// made, there are none.
import type { Edit } from "../../ir/diagnostic.ts";
import { normalize } from "../../ir/names.ts";
import { isRoutineDef, type Node, NodeKind } from "../../ir/node.ts";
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
  // Code that a macro parses out of a string stands at the string.
  if ((word?.token === Token.AttachedString || word?.token === Token.Literal) && /^\w+$/.test(from)) {
    const uses = [...map.text.slice(word.start, word.end).matchAll(new RegExp(`(?<=\\{[^{}]*)\\b${from}\\b`, "g"))];
    return uses.map(({ index }) => ({ start: word.start + index, end: word.start + index + from.length, text: to }));
  }
  if (!word || normalize(map.text.slice(word.start, word.end)) !== normalize(from)) return [];
  return [{ start: word.start, end: word.end, text: to }];
}

const isOperation = ({ kind }: Node): boolean => kind === NodeKind.Infix || kind === NodeKind.Prefix;

/** A command shares its position with one of its parts, so either could be meant, and there is no answer. */
function operandAt(map: SourceMap, at: number): Node[] {
  const path = map.expressionAt(at);
  return path[1]?.kind === NodeKind.Command && map.startOf(path[1]) === at ? [] : path;
}

function apply(map: SourceMap, at: number, callee: string): Replacement[] {
  const operand = operandAt(map, at).at(0);
  if (!operand) return [];
  const { start, end } = map.extentOf(operand);
  const isBare = /^\W+$/.test(callee) && !isOperation(operand) && !/[-.]/.test(map.text[start]);
  if (isBare || operand.kind === NodeKind.Par) return [insertion(start, callee)];
  return [insertion(start, `${callee}(`), insertion(end, ")")];
}

function prefix(map: SourceMap, at: number, text: string): Replacement[] {
  const [operand, parent] = map.expressionAt(at) as (Node | undefined)[];
  const whole = parent?.kind === NodeKind.Command && map.startOf(parent) === at ? parent : operand;
  return whole ? [insertion(map.extentOf(whole).start, text)] : [];
}

function suffix(map: SourceMap, at: number, text: string): Replacement[] {
  const [operand, parent] = operandAt(map, at) as (Node | undefined)[];
  if (!operand) return [];
  const { start, end } = map.extentOf(operand);
  const inner = isOperation(operand) && map.text[start] !== "@" ? ["(", ")"] : ["", ""];
  const outer = text.includes(" ") && parent?.kind === NodeKind.Prefix ? ["(", ")"] : ["", ""];
  const parts = [insertion(start, outer[0] + inner[0]), insertion(end, inner[1] + text + outer[1])];
  return parts.filter((part) => part.text !== "");
}

function replaceOperator(map: SourceMap, at: number, to: string): Replacement[] {
  const [name, ...around] = map.pathTo(at);
  const length = around.findIndex((n) => n.kind !== NodeKind.Infix || n.callee.text !== name.text);
  return around.slice(0, length < 0 ? undefined : length).map(({ callee }) => {
    const { start, end } = map.extentOf(callee);
    const space = (offset: number): string => (/\w/.test(to) && !/\s/.test(map.text[offset]) ? " " : "");
    return { start, end, text: space(start - 1) + to + space(end) };
  });
}

function swap(map: SourceMap, offsets: readonly number[]): Replacement[] {
  const extents = offsets.flatMap((at) => operandAt(map, at).slice(0, 1)).map((n) => map.extentOf(n));
  const texts = extents.map(({ start, end }) => map.text.slice(start, end)).reverse();
  return extents.length === 2 ? extents.map((extent, index) => ({ ...extent, text: texts[index] })) : [];
}

function addResultType(map: SourceMap, at: number, type: string): Replacement[] {
  const routine = map.pathTo(at).find(isRoutineDef);
  const ends = routine ? [routine.name, routine.formals].map((part) => map.extentOf(part).end) : [];
  return routine ? [insertion(Math.max(...ends), `: ${type}`)] : [];
}

const lineBreakOf = (map: SourceMap): string => /\r\n?|\n/.exec(map.text)?.[0] ?? "\n";

function addBranches(map: SourceMap, at: number, branches: readonly string[]): Replacement[] {
  const selection = map.pathTo(at).find(({ kind }) => kind === NodeKind.CaseStmt || kind === NodeKind.RecCase);
  if (!selection) return [];
  const { col } = map.placeOf(selection.kids.length > 1 ? map.startOf(selection.last) : at);
  const { line, col: end } = map.placeOf(map.extentOf(selection).end);
  const rest = map.lineText(line)!.slice(end);
  const lines = branches.map((branch) => lineBreakOf(map) + " ".repeat(col) + branch);
  return [insertion(map.offsetOf(line, end + (/^\s*#/.test(rest) ? rest.length : 0)), lines.join(""))];
}

/** The part that differs between the text `from`, which starts at `at`, and `to`. */
export function narrowed(at: number, from: string, to: string): Replacement {
  const shorter = Math.min(from.length, to.length);
  let [head, tail] = [0, 0];
  while (head < shorter && from[head] === to[head]) head++;
  while (head + tail < shorter && from.at(-1 - tail) === to.at(-1 - tail)) tail++;
  // Neither end may lie inside a character or a line break.
  const isInside = (offset: number): boolean =>
    /^[\x80-\xbf]/.test(from[offset] ?? "") || from.slice(offset - 1, offset + 1) === "\r\n";
  while (head > 0 && isInside(head)) head--;
  while (tail > 0 && isInside(from.length - tail)) tail--;
  return { start: at + head, end: at + from.length - tail, text: to.slice(head, to.length - tail) };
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
export function addImport(map: SourceMap, at: number, module: string): Replacement[] {
  const first = map.statements.find((n) => IMPORTS.includes(n.kind) && map.extentOf(n).start <= at);
  const start = first ? map.extentOf(first).start : map.words.find(({ token }) => token !== Token.Comment)?.start;
  const { line } = map.placeOf(Math.min(start ?? at, at));
  return [insertion(map.offsetOf(line, 0), `import ${module}${lineBreakOf(map)}`)];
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
    case "prefix":
      return prefix(map, at, edit.text);
    case "suffix":
      return suffix(map, at, edit.text);
    case "operator":
      return replaceOperator(map, at, edit.to);
    case "swap":
      return swap(map, [at, map.offsetOf(map.placeOf(at).line + edit.other.line - edit.pos.line, edit.other.col)]);
    case "result type":
      return addResultType(map, at, edit.type);
    case "add branches":
      return addBranches(map, at, edit.branches);
    case "replace":
      return map.text.startsWith(edit.from, at) ? [narrowed(at, edit.from, edit.to)] : [];
  }
}
