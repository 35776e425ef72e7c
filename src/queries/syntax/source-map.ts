// A file's text with its words and its tree, and the ways between offsets, lines and nodes.
import { CompileError } from "../../ir/diagnostic.ts";
import type { ParsedFile } from "../../ir/item.ts";
import { type Node, NodeKind, type Pos } from "../../ir/node.ts";
import { claimKey, type Extent, hull, unpackClaims } from "./extents.ts";
import { parseFile } from "./index.ts";
import { wholeItem } from "./items.ts";
import { advance } from "./lexer/lexer.ts";
import { Scanner } from "./lexer/scanner.ts";
import { Token } from "./lexer/token.ts";
import { prepareSource, withoutByteOrderMark } from "./source.ts";

export interface Word extends Extent {
  readonly token: Token;
}

const NOWHERE: Extent = { start: Infinity, end: -1 };

/** These stand at a token of their own, which reads best together with the whole of them. */
const EXPRESSIONS = new Set([
  NodeKind.Call,
  NodeKind.CallStrLit,
  NodeKind.ObjConstr,
  NodeKind.Infix,
  NodeKind.Prefix,
  NodeKind.DotExpr,
  NodeKind.BracketExpr,
  NodeKind.CurlyExpr,
  NodeKind.Par,
  NodeKind.TupleConstr,
  NodeKind.Bracket,
  NodeKind.Curly,
  NodeKind.TableConstr,
  NodeKind.Cast,
  NodeKind.AccQuoted,
]);

/** The index of the last element whose `at` is at most `offset`, or 0. */
function lastUpTo(count: number, at: (index: number) => number, offset: number): number {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (at(middle) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

function isPlainSource(text: string): boolean {
  try {
    return prepareSource(text, "#") === text;
  } catch (error) {
    if (error instanceof CompileError) return false;
    throw error;
  }
}

export class SourceMap {
  readonly text: string;
  /** Whether the parser sees this very text, as opposed to a filter's output or nothing. */
  readonly isPlain: boolean;
  private readonly lineStarts = [0];
  private lexed: Word[] | undefined;
  private syntax: ParsedFile | undefined;
  private trees: Node[] | undefined;
  private claimed: Map<number, Extent> | undefined;
  private readonly extents = new Map<Node, Extent>();

  /** `parse` is called at most once, and only if a tree is needed. */
  constructor(
    bytes: string,
    private readonly parse = (): ParsedFile => parseFile("", bytes),
  ) {
    this.text = withoutByteOrderMark(bytes);
    this.isPlain = isPlainSource(this.text);
    for (const match of this.text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(match.index + match[0].length);
  }

  /** Lines count from 1 and columns from 0. */
  offsetOf(line: number, col: number): number {
    return Math.min((this.lineStarts[line - 1] ?? Infinity) + col, this.text.length);
  }

  placeOf(offset: number): { line: number; col: number } {
    const index = lastUpTo(this.lineStarts.length, (i) => this.lineStarts[i], offset);
    return { line: index + 1, col: offset - this.lineStarts[index] };
  }

  lineText(line: number): string | undefined {
    if (line < 1 || line > this.lineStarts.length) return undefined;
    return this.text.slice(this.lineStarts[line - 1], this.lineStarts[line]).replace(/[\r\n]+$/, "");
  }

  get words(): readonly Word[] {
    if (this.lexed) return this.lexed;
    const scanner = new Scanner(this.text);
    this.lexed = [];
    for (advance(scanner); this.isPlain && scanner.start < this.text.length; advance(scanner)) {
      this.lexed.push({ token: scanner.token, start: scanner.start, end: scanner.offset });
    }
    return this.lexed;
  }

  /** The index of the word that starts at `offset`, or else of the one before it. */
  wordIndex(offset: number): number {
    const { words } = this;
    return lastUpTo(words.length, (i) => words[i].start, offset);
  }

  get parsed(): ParsedFile {
    return (this.syntax ??= this.parse());
  }

  get isParsed(): boolean {
    return this.syntax !== undefined;
  }

  get statements(): readonly Node[] {
    return (this.trees ??= this.isPlain ? this.parsed.items.map(wholeItem) : []);
  }

  offsetOfPos({ anchor, line, col }: Pos): number {
    return this.offsetOf((this.parsed.lines.get(anchor) ?? 0) + line, col);
  }

  startOf(n: Node): number {
    return this.offsetOfPos(n.pos);
  }

  /** The innermost node that stands at `offset`, and then the nodes around it. */
  pathTo(offset: number): Node[] {
    const search = (n: Node): Node[] | undefined => {
      for (const kid of n.kids) {
        const path = search(kid);
        if (!path) continue;
        path.push(n);
        return path;
      }
      return n.kind !== NodeKind.Empty && this.startOf(n) === offset ? [n] : undefined;
    };
    // A statement's own position may lie after its first words, so the next one is searched too.
    const { statements } = this;
    const last = lastUpTo(statements.length, (i) => this.startOf(statements[i]), offset);
    return (
      statements
        .slice(last, last + 2)
        .map(search)
        .find((path) => path !== undefined) ?? []
    );
  }

  /** The expression that a position stands for: an operator's stands for the operation. Those around it follow. */
  expressionAt(offset: number): Node[] {
    const path = this.pathTo(offset);
    const isOwnedByParent = path.length > 1 && EXPRESSIONS.has(path[1].kind) && this.startOf(path[1]) === offset;
    if (isOwnedByParent) return path.slice(1);
    return path.length > 0 && (path[0].kids.length === 0 || EXPRESSIONS.has(path[0].kind)) ? path : [];
  }

  /** The text that the parser claimed for `n` itself. */
  private ownExtent(n: Node): Extent {
    const start = this.startOf(n);
    if (n.kind === NodeKind.Ident) return { start, end: start + n.text.length };
    this.claimed ??= unpackClaims(this.parsed.claims, (line, col) => this.offsetOf(line, col));
    return this.claimed.get(claimKey(n.kind, start)) ?? NOWHERE;
  }

  /** From a node's first word to its last. A node without any word, such as an empty one, ends before it starts. */
  extentOf(n: Node): Extent {
    let extent = this.isPlain ? this.extents.get(n) : NOWHERE;
    if (extent) return extent;
    extent = this.ownExtent(n);
    for (const kid of n.kids) extent = hull(extent, this.extentOf(kid));
    this.extents.set(n, extent);
    return extent;
  }

  /** The expression at `offset`, or else the word there. */
  extentAt(offset: number): Extent {
    const expression = this.expressionAt(offset).at(0);
    if (expression) return this.extentOf(expression);
    const word = this.words.at(this.wordIndex(offset));
    return { start: offset, end: word?.start === offset ? word.end : offset };
  }
}
