// Where the nodes of a parsed file begin and end.
//
// A node spans its children and the text that the parser claimed for it: its keyword, its brackets, a literal's spelling.
// The claims are stored beside the items, not in their nodes. An item is compared by its content, so one whose nodes
// held their ends would be checked again when only a closing bracket had moved.
import { ByteReader, ByteWriter } from "../../engine/values/bytes.ts";
import type { Node, NodeKind } from "../../ir/node.ts";

/** Offsets in the text; `end` is not included. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}

export interface Claim extends Extent {
  readonly node: Node;
}

export const hull = (a: Extent, b: Extent): Extent => ({
  start: Math.min(a.start, b.start),
  end: Math.max(a.end, b.end),
});

/** Each claim is its node's kind, line and column, then its end and length. Lines and ends count from the claim before. */
export function packClaims(claims: readonly Claim[], lines: ReadonlyMap<string, number>): Uint8Array {
  const out = new ByteWriter();
  let [anchor, firstLine, lastLine, lastEnd] = ["", 0, 0, 0];
  for (const { node, start, end } of claims) {
    const { pos } = node;
    if (pos.anchor !== anchor) firstLine = lines.get((anchor = pos.anchor)) ?? 0;
    out.byte(node.kind);
    out.int(firstLine + pos.line - lastLine);
    out.int(pos.col);
    out.int(end - lastEnd);
    out.int(end - start);
    lastLine = firstLine + pos.line;
    lastEnd = end;
  }
  return new Uint8Array(out.take());
}

/** A node is found by its kind and place, so that a copy of it has the same extent. */
export const claimKey = (kind: NodeKind, offset: number): number => offset * 0x100 + kind;

/** By `claimKey`: all that was claimed for a node. */
export function unpackClaims(bytes: Uint8Array, offsetOf: (line: number, col: number) => number): Map<number, Extent> {
  const claimed = new Map<number, Extent>();
  const from = new ByteReader(Buffer.from(bytes));
  let [line, end] = [0, 0];
  while (from.at < bytes.length) {
    const kind = from.byte();
    line += from.int();
    const key = claimKey(kind, offsetOf(line, from.int()));
    end += from.int();
    const extent = { start: end - from.int(), end };
    claimed.set(key, hull(extent, claimed.get(key) ?? extent));
  }
  return claimed;
}
