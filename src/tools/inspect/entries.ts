// What a view shows: each entry both as Nim-like text and as data.
import { fromBytes, withoutGensym } from "../../ir/names.ts";
import { fileOfAnchor, type Node, NodeKind, type Pos } from "../../ir/node.ts";
import { TypeKind } from "../../ir/type.ts";
import { typeToString } from "../../queries/types/render.ts";
import type { LineOf } from "../cli/report.ts";

export interface Entry {
  /** A byte string. */
  readonly text: string;
  readonly data: () => object;
}

export function placeData(pos: Pos, lineOf: LineOf): object {
  const file = fileOfAnchor(pos.anchor);
  return file === "" ? {} : { file, line: lineOf(pos), column: pos.col + 1 };
}

function valueData({ value }: Node): string | number | undefined {
  if (typeof value === "string") return fromBytes(value);
  return value !== undefined &&
    Number.isFinite(Number(value)) &&
    (typeof value === "number" || Number.isSafeInteger(Number(value)))
    ? Number(value)
    : value?.toString();
}

/** `file` is left out where it is the enclosing node's. */
export function treeData(n: Node, lineOf: LineOf, outerFile?: string): object {
  if (n.kind === NodeKind.Empty) return { kind: "Empty" };
  const file = fileOfAnchor(n.pos.anchor);
  return {
    kind: NodeKind[n.kind],
    ...placeData(n.pos, lineOf),
    ...(file === outerFile && { file: undefined }),
    value: valueData(n),
    symbol: n.sym && fromBytes(withoutGensym(n.sym.name)),
    type: n.type && n.type.kind !== TypeKind.Void ? fromBytes(typeToString(n.type)) : undefined,
    kids: n.kids.length > 0 ? n.kids.map((kid) => treeData(kid, lineOf, file)) : undefined,
  };
}
