// The parsed tree as plain data, and the way back from such a node to the tree.
import { fromBytes } from "../../../ir/names.ts";
import { Node, NodeKind } from "../../../ir/node.ts";
import { wholeItem } from "../../syntax/items.ts";
import { offsetIn, placeText } from "../names/lookup.ts";
import { Unanswerable } from "../program.ts";
import type { Place, SyntaxNode } from "../results.ts";
import type { SourceFile } from "../source-file.ts";

function plainNode(file: SourceFile, n: Node, near: number): SyntaxNode {
  const own = file.extentOf(n);
  const extent = own.end < 0 ? { start: near, end: near } : own;
  return {
    kind: NodeKind[n.kind],
    ...file.spanOf(extent),
    text: fromBytes(file.text.slice(extent.start, extent.end)),
    ...(n.value !== undefined && { value: fromBytes(String(n.value)) }),
    children: n.kids.map((kid) => plainNode(file, kid, extent.start)),
  };
}

/** A `StmtList`, which is empty for a file under a source filter. */
export function syntaxTree(file: SourceFile): SyntaxNode {
  const children = file.map.isPlain ? file.parsed.items.map((item) => plainNode(file, wholeItem(item), 0)) : [];
  return {
    kind: "StmtList",
    ...file.spanOf({ start: 0, end: file.text.length }),
    text: fromBytes(file.text),
    children,
  };
}

/** A place, or a node that came from here. */
export type Target = Place & Partial<Pick<SyntaxNode, "kind" | "endLine" | "endColumn">>;

/** The node that a target means, and then the nodes around it. */
export function pathOf(file: SourceFile, target: Target): Node[] {
  const path = file.pathTo(offsetIn(file, target));
  const isMeant = (n: Node): boolean => {
    const { endLine, endColumn } = file.spanOf(file.extentOf(n));
    return NodeKind[n.kind] === target.kind && endLine === target.endLine && endColumn === target.endColumn;
  };
  const index = target.kind === undefined ? 0 : path.findIndex(isMeant);
  if (index < 0) throw new Unanswerable(`the file no longer has this ${target.kind} at ${placeText(target)}`);
  if (path.length === 0) throw new Unanswerable(`no code at ${placeText(target)}`);
  return path.slice(index);
}

export const nodeAt = (file: SourceFile, place: Place): SyntaxNode => plainNode(file, pathOf(file, place)[0], 0);
