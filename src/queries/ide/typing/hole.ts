// Code at the cursor rarely parses. This mends its line until it does, with a name of our own where the cursor is.
import { parseRest } from "../../syntax/index.ts";
import type { ParsedFile } from "../../../ir/item.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import type { Checker } from "../../sem/checker.ts";
import type { Extent } from "../../syntax/extents.ts";
import { Token, tokenSet } from "../../syntax/lexer/token.ts";
import { CLOSERS, OPENERS } from "../../syntax/lexer/token.ts";
import type { Word } from "../../syntax/source-map.ts";
import { firstAnswer, type Pass } from "../recheck/passes.ts";
import type { Program } from "../program.ts";
import { SourceFile } from "../source-file.ts";

const HOLE = "nimqHole";
const ENDINGS = ["", ":", ": discard", " =", " = discard"];
const DEEPEST_REPAIR = 5;

const CLOSING: Partial<Record<Token, string>> = {
  [Token.ParenOpen]: ")",
  [Token.BraceOpen]: "}",
  [Token.PragmaOpen]: ".}",
};
const BRANCHES = tokenSet(Token.Elif, Token.Else, Token.Of, Token.Except, Token.Finally);

const startsStatement = ({ text }: SourceFile, { token, start }: Word): boolean =>
  (start === 0 || text[start - 1] === "\n") && !BRANCHES[token] && !CLOSERS[token];

/** The words of the top-level statement that end before `offset`. */
export function wordsBefore(file: SourceFile, offset: number): Word[] {
  const { words } = file.map;
  const end = words.findLastIndex((word) => word.end <= offset) + 1;
  if (offset === 0 || file.text[offset - 1] === "\n") return [];
  let first = Math.max(end - 1, 0);
  while (first > 0 && !startsStatement(file, words[first])) first--;
  return words.slice(first, end);
}

/** The brackets that these words leave open, outermost first. */
export function openBrackets(words: readonly Word[]): Word[] {
  const open: Word[] = [];
  for (const word of words) {
    if (OPENERS[word.token]) open.push(word);
    else if (CLOSERS[word.token]) open.pop();
  }
  return open;
}

/** The texts that might follow the hole, with the offset at which the file goes on. */
function* repairs(file: SourceFile, { start, end }: Extent, cursor: number): Generator<[string, number]> {
  yield ["", end];
  const lineEnd = cursor + file.text.slice(cursor).search(/[\r\n]|$/);
  const closers = openBrackets(wordsBefore(file, start)).map(({ token }) => CLOSING[token] ?? "]");
  for (let count = 0; count <= Math.min(closers.length, DEEPEST_REPAIR); count++) {
    for (const ending of ENDINGS) yield [closers.toReversed().slice(0, count).join("") + ending, lineEnd];
  }
}

const holds = (file: SourceFile, offset: number): boolean => file.pathTo(offset).at(0)?.value === HOLE;

/**
 * The file up to the end of this top-level statement, with a hole in place of `extent`. The rest of the cursor's line
 * may be dropped.
 */
function withHole(file: SourceFile, extent: Extent, cursor: number): SourceFile | undefined {
  const { text, path, options } = file;
  const from = wordsBefore(file, extent.start).at(0)?.start ?? extent.start;
  const to = file.map.words.find((word) => word.start > cursor && startsStatement(file, word))?.start ?? text.length;
  for (const [mend, resume] of repairs(file, extent, cursor)) {
    const statement = text.slice(from, extent.start) + HOLE + mend + text.slice(resume, Math.max(resume, to));
    const trial = new SourceFile(path, statement, options);
    if (!holds(trial, extent.start - from)) continue;
    const [mended, { line, col }] = [text.slice(0, from) + statement, file.map.placeOf(from)];
    const parsed = (): ParsedFile | undefined =>
      col === 0 && file.map.isPlain ? parseRest(path, mended, options, file.parsed, { offset: from, line }) : undefined;
    return new SourceFile(path, mended, options, parsed);
  }
  return undefined;
}

export interface Hole {
  readonly pass: Pass;
  /** The scope at the hole. */
  readonly c: Checker;
  /** The hole, and then the nodes around it. */
  readonly path: readonly Node[];
  /** What stands before the dot, if the hole follows one. */
  readonly receiver: Node | undefined;
}

/** The first answer that a pass has for a hole in place of `extent`. */
export function atHole<V>(
  program: Program,
  original: SourceFile,
  extent: Extent,
  cursor: number,
  ask: (hole: Hole) => V | undefined,
  order?: readonly Pass["kind"][],
): V | undefined {
  const file = withHole(original, extent, cursor);
  if (!file) return undefined;
  const path = file.pathTo(extent.start);
  const [hole, parent] = path as (Node | undefined)[];
  const receiver = parent?.kind === NodeKind.DotExpr && parent.last === hole ? parent.receiver : undefined;
  const visit = (pass: Pass): V | undefined => {
    const { recording } = pass;
    if (path.some((n) => recording.isOpenBody(n))) return undefined;
    const reached = path.map((n) => recording.checkerOf(n)).find((c) => c !== undefined);
    const c = reached ?? (pass.kind === "own" ? pass.top : undefined);
    return c && ask({ pass, c: recording.rewound(c, extent.start), path, receiver });
  };
  return firstAnswer(program, file, extent.start, visit, order);
}
