// Where each node of a parsed tree begins and ends. A node's position is that of one word: usually its own, and sometimes
// the one after it.
import { type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { Token, tokenSet } from "../../syntax/lexer/token.ts";
import type { Extent, SourceMap } from "../../syntax/source-map.ts";

export const OPENERS = tokenSet(
  Token.ParenOpen,
  Token.BracketOpen,
  Token.BraceOpen,
  Token.PragmaOpen,
  Token.BracketColon,
);
export const CLOSERS = tokenSet(Token.ParenClose, Token.BracketClose, Token.BraceClose, Token.PragmaClose);

/** The position of these may be that of a neighbour's word, so only their children tell their extent. */
const WORDLESS = new Set([
  NodeKind.Empty,
  NodeKind.StmtList,
  NodeKind.PragmaExpr,
  NodeKind.FormalParams,
  NodeKind.RecList,
  NodeKind.Command,
  NodeKind.Lambda,
  NodeKind.ProcTy,
  NodeKind.IteratorTy,
]);

/** The position of these is just past the keyword that starts them. */
const KEYWORDS_BEFORE: Partial<Record<NodeKind, Uint8Array>> = {
  [NodeKind.TypeSection]: tokenSet(Token.Type),
  [NodeKind.Lambda]: tokenSet(Token.Proc),
  [NodeKind.ProcTy]: tokenSet(Token.Proc, Token.Func),
  [NodeKind.IteratorTy]: tokenSet(Token.Iterator),
};

const NOWHERE: Extent = { start: Infinity, end: -1 };

export class Extents {
  private readonly known = new Map<Node, Extent>();
  /** How many brackets are open after each word. One that was never closed is forgotten at the left margin. */
  private readonly depths: number[] = [];

  constructor(
    private readonly map: SourceMap,
    private readonly offsetOf: (pos: Pos) => number,
  ) {
    let [depth, isQuoted] = [0, false];
    for (const { token, start } of map.words) {
      if (this.isAtMargin(start) && !CLOSERS[token]) [depth, isQuoted] = [0, false];
      if (token === Token.Backtick) {
        isQuoted = !isQuoted;
        depth += isQuoted ? 1 : -1;
      } else if (!isQuoted) depth += OPENERS[token] - CLOSERS[token];
      this.depths.push(depth);
    }
  }

  private isAtMargin(offset: number): boolean {
    return offset === 0 || this.map.text[offset - 1] === "\n";
  }

  /** A node without any word, such as an empty one, ends before it starts. */
  of(n: Node): Extent {
    let extent = this.known.get(n);
    if (!extent) this.known.set(n, (extent = this.measure(n)));
    return extent;
  }

  private ownWord(n: Node): Extent {
    const { map } = this;
    const index = map.wordIndex(this.offsetOf(n.pos));
    const before = map.words[map.words[index]?.start < this.offsetOf(n.pos) ? index : index - 1];
    if (before && KEYWORDS_BEFORE[n.kind]?.[before.token]) return before;
    const hasWord =
      n.kind === NodeKind.FormalParams ? map.words[index]?.token === Token.ParenOpen : !WORDLESS.has(n.kind);
    return (hasWord && map.words[index]) || NOWHERE;
  }

  private measure(n: Node): Extent {
    const { map, depths } = this;
    let { start, end } = this.ownWord(n);
    for (const kid of n.kids) {
      const part = this.of(kid);
      [start, end] = [Math.min(start, part.start), Math.max(end, part.end)];
    }
    if (end < 0) return NOWHERE;
    if (n.kids.length === 0 && n.value !== undefined) return { start, end };
    const first = map.wordIndex(start);
    const { token } = map.words[first];
    const outside = depths[first] - (token === Token.Backtick ? 1 : OPENERS[token]);
    let last = map.wordIndex(end - 1);
    while (depths[last] > outside && last + 1 < depths.length) {
      const next = map.words[last + 1];
      if (this.isAtMargin(next.start) && !CLOSERS[next.token]) break;
      last++;
    }
    return { start, end: map.words[last].end };
  }
}
