// A line number that stays relative to its item until something needs its value.
//
// `assert` and logging templates put their line into most routines. As a literal, it would make an inserted line
// re-check and recompile them all. So it is a call of a magic, which constant folding, the evaluator and macros turn
// into the literal, and which C reads from the item's base.
import type { Reader } from "../../engine/api.ts";
import { Types } from "../../ir/builtin-types.ts";
import { isLibrarySymbol } from "../../ir/library.ts";
import { isCall, Node, NodeKind, type Pos, symNode } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import { Type } from "../../ir/type.ts";
import { itemLine } from "../catalog.ts";
import { intNode } from "./literals.ts";

export const SOURCE_LINE = "SourceLine";

/** The line of `observed`, as an expression at `at`. `magic` is the routine that asks, whose effects it shares. */
export function sourceLine(magic: Sym, observed: Pos, at: Pos): Node {
  const sym = magic.with({
    key: `${SOURCE_LINE} ${observed.anchor} ${observed.line}`,
    magic: SOURCE_LINE,
    pos: observed,
    params: [],
    type: Type.of({ kind: magic.type.kind, kids: [Types.int], names: [], traits: magic.type.traits }),
  });
  return new Node(NodeKind.Call, at, [symNode(sym, at)], Types.int);
}

/** The position whose line `n` stands for, if it is such an expression. */
export const observedBy = (n: Node | undefined): Pos | undefined =>
  n?.kind === NodeKind.Call && n.callee?.sym?.magic === SOURCE_LINE ? n.callee.sym.pos : undefined;

export const lineOf = (cx: Reader, { anchor, line }: Pos): number => cx.probe(itemLine, anchor) + line;

export function lineLiteral(cx: Reader, n: Node): Node | undefined {
  const pos = observedBy(n);
  return pos && intNode(BigInt(lineOf(cx, pos)), Types.int, n.pos);
}

const unwrapped = (n: Node): Node => (n.kind === NodeKind.StmtListExpr && n.kids.length === 1 ? unwrapped(n.last) : n);

/** What `instantiationInfo` gives, if `n` is just that. */
export function relativeInfo(n: Node): Node | undefined {
  const info = unwrapped(n);
  const isInfo = info.kind === NodeKind.TupleConstr && info.kids.length === 3 && observedBy(info.kids[1]);
  return isInfo && info.kids[0].kids.length + info.kids[2].kids.length === 0 && !info.kids[0].sym && !info.kids[2].sym
    ? info
    : undefined;
}

/** Whether `n` is such an info or std/assertions' text of it, either of which is the same whenever it is computed. */
export function isRelativeConstant(n: Node): boolean {
  if (!isCall(n)) return relativeInfo(n) !== undefined;
  return isLibrarySymbol(n.callee.sym, "$") && relativeInfo(n.last) !== undefined;
}
