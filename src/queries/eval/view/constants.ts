// Literals and the values of constants as macros see them.
import type { Context } from "../../../engine/api.ts";
import { tupleOf, Types } from "../../../ir/builtin-types.ts";
import { toBytes } from "../../../ir/names.ts";
import {
  fileOfAnchor,
  identNode,
  isFloatLiteral,
  isLiteral,
  Node,
  NodeFlag,
  NodeKind,
  type Pos,
  relocated,
  rewrite,
  symNode,
} from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { intNode, stringNode } from "../../types/literals.ts";
import { actualPathOf } from "../../types/paths.ts";
import { lineOf } from "../../types/source-line.ts";
import { skipDistinct } from "../../types/structure.ts";
import { editableCopy } from "../natives/tree-copies.ts";

/** A number has no suffix if it took its type from its place. */
export function asWrittenLiteral(cx: Context, n: Node): Node {
  if (n.kind === NodeKind.IntLit && n.type?.kind === TypeKind.Distinct)
    return n.withKind(intNode(n.int, skipDistinct(cx, n.type), n.pos).kind);
  return n.flags & NodeFlag.Unsuffixed ? n.withKind(isFloatLiteral(n) ? NodeKind.FloatLit : NodeKind.IntLit) : n;
}

/** The value of a tuple with named fields names them. */
export function withFieldNames(value: Node): Node {
  return rewrite(value, (n) => {
    const { type } = n;
    if (n.kind !== NodeKind.TupleConstr || type?.kind !== TypeKind.Tuple || !type.names) return undefined;
    const named = (part: Node, position: number): Node => {
      if (part.kind === NodeKind.ExprColonExpr) return withFieldNames(part);
      const [name, own, { pos }] = [type.names![position], type.kids[position], part];
      const field = new Sym({
        key: `member ${name} ${own.id}`,
        name,
        kind: SymKind.Field,
        module: "",
        pos,
        type: own,
        position,
      });
      return new Node(NodeKind.ExprColonExpr, pos, [symNode(field, pos), withFieldNames(part)]);
    };
    return n.copy(n.kids.map(named));
  });
}

const PLAIN_PARTS = new Set([NodeKind.Curly, NodeKind.Range, NodeKind.TupleConstr, NodeKind.ExprColonExpr]);
const isPlainValue = (n: Node): boolean =>
  isLiteral(n) || n.sym?.kind === SymKind.Field || (PLAIN_PARTS.has(n.kind) && n.kids.every(isPlainValue));

/** A constant set or tuple stands in the place of its name. */
export function inlinedConstant({ sym, flags, pos }: Node): Node | undefined {
  const isOnlyBound = (flags & (NodeFlag.Yielding | NodeFlag.MayYield)) !== 0;
  const value = sym?.kind === SymKind.Const && !isOnlyBound ? sym.value : undefined;
  return value && value.kids.length > 0 && isPlainValue(value)
    ? editableCopy(withFieldNames(relocated(value, pos)))
    : undefined;
}

/** The `line` pragma that puts code at `pos`. */
export function linePragma(cx: Context, pos: Pos): Node {
  const line = pos.anchor.endsWith("#") ? pos.line : lineOf(cx, pos);
  const parts = {
    filename: stringNode(toBytes(actualPathOf(cx, fileOfAnchor(pos.anchor))), Types.string, pos),
    line: intNode(BigInt(line), Types.int, pos),
    column: intNode(BigInt(pos.col), Types.int, pos),
  };
  const type = tupleOf([Types.string, Types.int, Types.int], Object.keys(parts));
  const place = withFieldNames(new Node(NodeKind.TupleConstr, pos, Object.values(parts), type));
  return editableCopy(new Node(NodeKind.ExprColonExpr, pos, [identNode("line", pos), place]));
}
