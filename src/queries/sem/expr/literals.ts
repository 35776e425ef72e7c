// The types of literals.
import { isFloat, isInteger, skipModifiers, skipRange, Types } from "../../../ir/builtin-types.ts";
import { isFloatLiteral, isStringLiteral, leaf, type Node, NodeFlag, NodeKind, type Pos } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { floatNode, foldConversion, intNode } from "../../types/fold.ts";
import { ordinalBounds } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";

const TYPE_BY_KIND: Partial<Record<NodeKind, Type>> = {
  [NodeKind.CharLit]: Types.char,
  [NodeKind.IntLit]: Types.int,
  [NodeKind.Int8Lit]: Types.int8,
  [NodeKind.Int16Lit]: Types.int16,
  [NodeKind.Int32Lit]: Types.int32,
  [NodeKind.Int64Lit]: Types.int64,
  [NodeKind.UIntLit]: Types.uint,
  [NodeKind.UInt8Lit]: Types.uint8,
  [NodeKind.UInt16Lit]: Types.uint16,
  [NodeKind.UInt32Lit]: Types.uint32,
  [NodeKind.UInt64Lit]: Types.uint64,
  [NodeKind.FloatLit]: Types.float64,
  [NodeKind.Float32Lit]: Types.float32,
  [NodeKind.Float64Lit]: Types.float64,
  [NodeKind.Float128Lit]: Types.float,
  [NodeKind.NilLit]: Types.nil,
};

export const boolNode = (value: boolean, pos: Pos): Node => intNode(value ? 1n : 0n, Types.bool, pos);
export const stringNode = (text: string, pos: Pos): Node => leaf(NodeKind.StrLit, pos, text, Types.string);

/** A literal whose type was asked for, so that it no longer adapts to its context. */
export function fixed(n: Node): Node {
  if (n.kind !== NodeKind.IntLit && n.kind !== NodeKind.FloatLit) return n;
  return n.withFlag(NodeFlag.FixedType);
}

function adapt(c: Checker, n: Node, expected: Type): Node | undefined {
  const base = skipRange(expected);
  if (n.kind === NodeKind.IntLit && isFloat(base)) return foldConversion(c.cx, n.withType(Types.int), expected, n.pos);
  if (n.kind === NodeKind.FloatLit && base.kind === TypeKind.Float32) return floatNode(n.float, base, n.pos);
  const isNarrowed =
    n.kind === NodeKind.CharLit
      ? base.kind === TypeKind.Char && base !== expected
      : n.kind === NodeKind.IntLit && isInteger(base) && expected.kind !== TypeKind.Int;
  if (!isNarrowed) return undefined;
  if (expected.kind === TypeKind.Range) return foldConversion(c.cx, withOwnType(c, n), expected, n.pos);
  const [low, high] = ordinalBounds(c.cx, expected);
  return low <= n.int && n.int <= high ? intNode(n.int, expected, n.pos) : undefined;
}

/** A literal that the target's `int` or `uint` does not hold has 64 bits. */
function withOwnType(c: Checker, n: Node): Node {
  if (n.kind !== NodeKind.IntLit && n.kind !== NodeKind.UIntLit) return n.withType(TYPE_BY_KIND[n.kind]);
  const [word, wide] = n.kind === NodeKind.IntLit ? [Types.int, Types.int64] : [Types.uint, Types.uint64];
  const [low, high] = ordinalBounds(c.cx, word);
  return low <= n.int && n.int <= high ? n.withType(word) : intNode(n.int, wide, n.pos);
}

export function checkLiteral(c: Checker, n: Node, expected?: Type): Node {
  // A macro may hand back a literal with the type that it came with, such as an enum's.
  if (n.type?.kind === TypeKind.Float32 && isFloatLiteral(n)) return n.withKind(NodeKind.Float32Lit);
  if (n.type && n.type.kind !== TypeKind.Void) return n;
  const wanted = expected && !expected.open ? skipModifiers(expected) : undefined;
  if (isStringLiteral(n)) return n.withType(wanted?.kind === TypeKind.CString ? wanted : Types.string);
  const adapted = wanted && adapt(c, n, wanted);
  if (!adapted) return withOwnType(c, n);
  return adapted.kind === n.kind ? adapted : adapted.withFlag(NodeFlag.Unsuffixed);
}
