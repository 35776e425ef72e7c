// The parser makes every node of its tree, and may change any of them until it hands the tree out.
import { type DraftTree, draftNode, leaf, NodeKind, type Pos } from "../../../ir/node.ts";

export const draftTree = (kind: NodeKind, pos: Pos, kids?: DraftTree[]): DraftTree =>
  draftNode(kind, pos, kids) as DraftTree;

export const draftLeaf = (kind: NodeKind, pos: Pos, value: bigint | number | string): DraftTree =>
  leaf(kind, pos, value) as DraftTree;

export const emptyDraft = (pos: Pos): DraftTree => draftTree(NodeKind.Empty, pos);
