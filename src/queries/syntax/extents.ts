// Where the nodes of a parsed file begin and end.
//
// A node spans its children and the text that the parser claimed for it: its keyword, its brackets, a literal's spelling.
// The claims are stored beside the items, not in their nodes. An item is compared by its content, so one whose nodes
// held their ends would be checked again when only a closing bracket had moved.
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

/** Seven bits a byte, lowest first, with the sign in the lowest bit. */
function writeNumber(bytes: number[], value: number): void {
  let rest = (value << 1) ^ (value >> 31);
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
}

/** Each claim is its node's kind, line and column, then its end and length. Lines and ends count from the claim before. */
export function packClaims(claims: readonly Claim[], lines: ReadonlyMap<string, number>): Uint8Array {
  const bytes: number[] = [];
  let [lastLine, lastEnd] = [0, 0];
  for (const { node, start, end } of claims) {
    const line = (lines.get(node.pos.anchor) ?? 0) + node.pos.line;
    bytes.push(node.kind);
    writeNumber(bytes, line - lastLine);
    writeNumber(bytes, node.pos.col);
    writeNumber(bytes, end - lastEnd);
    writeNumber(bytes, end - start);
    lastLine = line;
    lastEnd = end;
  }
  return Uint8Array.from(bytes);
}

/** A node is found by its kind and place, so that a copy of it has the same extent. */
export const claimKey = (kind: NodeKind, offset: number): number => offset * 0x100 + kind;

/** By `claimKey`: all that was claimed for a node. */
export function unpackClaims(bytes: Uint8Array, offsetOf: (line: number, col: number) => number): Map<number, Extent> {
  const claimed = new Map<number, Extent>();
  let [at, line, end] = [0, 0, 0];
  const readNumber = (): number => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value |= (bytes[at] & 0x7f) << shift;
      if (bytes[at++] < 0x80) return (value >>> 1) ^ -(value & 1);
    }
  };
  while (at < bytes.length) {
    const kind = bytes[at++];
    line += readNumber();
    const key = claimKey(kind, offsetOf(line, readNumber()));
    end += readNumber();
    const extent = { start: end - readNumber(), end };
    claimed.set(key, hull(extent, claimed.get(key) ?? extent));
  }
  return claimed;
}
