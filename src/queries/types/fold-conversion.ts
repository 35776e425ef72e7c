// Conversions of constants.
import type { Context } from "../../engine/api.ts";
import { isFloat, isInteger, isUnsigned, skipModifiers } from "../../ir/builtin-types.ts";
import { fail } from "../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../ir/messages/expressions.ts";
import { isFloatLiteral, isIntLiteral, isStringLiteral, type Node, NodeKind, type Pos } from "../../ir/node.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { floatNode, intNode, resolved } from "./literals.ts";
import { expressionText, typeToString } from "./render.ts";
import { isOrdinal, ordinalBounds, skipDistinct, underlying } from "./structure.ts";
import { widthOf } from "./widths.ts";

/** `undefined` if the conversion has to run. It is an error if the value lies outside the target's range. */
export function foldConversion(cx: Context, constant: Node, target: Type, pos: Pos): Node | undefined {
  const value = resolved(constant);
  if (target.open) return undefined;
  if (isIntLiteral(value) || isFloatLiteral(value)) return convertNumber(cx, value, target, pos);
  const shape = underlying(cx, target);
  const kids = convertParts(cx, value, shape, pos);
  return kids && value.copy(kids).withType(target).withPos(pos);
}

function convertNumber(cx: Context, value: Node, target: Type, pos: Pos): Node | undefined {
  const bounded = skipDistinct(cx, skipModifiers(target));
  const shape = underlying(cx, bounded);
  const number = value.value as bigint | number;
  const outOfRange = (): never =>
    fail(pos, ExpressionErrors.ConstantNotConvertible(expressionText(value), typeToString(target)));
  if (isFloat(shape)) {
    const x = Number(number);
    if (bounded.kind === TypeKind.Range && !(x >= bounded.low! && x <= bounded.high!)) outOfRange();
    // A widened `float32` is still to be rounded, unless it is folded further.
    return value.kind === NodeKind.Float32Lit ? value.withType(target).withPos(pos) : floatNode(x, target, pos);
  }
  if (!isOrdinal(cx, shape)) return undefined;
  if (bounded.kind === TypeKind.Bool) return intNode(Number(number) === 0 ? 0n : 1n, target, pos);
  if (typeof number === "bigint" && isUnsigned(bounded)) {
    return intNode(BigInt.asUintN(widthOf(cx, bounded), number), target, pos);
  }
  if (Number.isNaN(number)) outOfRange();
  if (typeof number === "number" && !Number.isFinite(number)) return undefined;
  const ordinal = typeof number === "number" ? BigInt(Math.trunc(number)) : number;
  const [low, high] = ordinalBounds(cx, bounded);
  if (ordinal >= low && ordinal <= high) return intNode(ordinal, target, pos);
  const isUnchecked = typeof number === "number" && isInteger(bounded) && widthOf(cx, bounded) === 64 && ordinal > high;
  return isUnchecked ? undefined : outOfRange();
}

/** The children of `value` once it has the representation `shape`. */
function convertParts(cx: Context, value: Node, shape: Type, pos: Pos): readonly Node[] | undefined {
  const source = value.type && underlying(cx, value.type);
  if (source?.canon === shape.canon) return value.kids;
  const convertAll = (parts: readonly Node[], typeAt: (i: number) => Type): Node[] | undefined => {
    const converted = parts.map((part, i): Node | undefined => {
      if (part.kind === NodeKind.ExprColonExpr) return foldConversion(cx, part.labelledValue, typeAt(i), pos);
      if (part.kind !== NodeKind.Range) return foldConversion(cx, part, typeAt(i), pos);
      const ends = convertAll(part.kids, typeAt);
      return ends && part.copy(ends);
    });
    return converted.every((part) => part !== undefined) ? converted : undefined;
  };
  if (isStringLiteral(value)) return shape.kind === TypeKind.CString ? value.kids : undefined;
  switch (value.kind) {
    case NodeKind.NilLit:
      return isNilable(shape) ? value.kids : undefined;
    case NodeKind.Sym:
      return shape.kind === TypeKind.Proc && shape.traits?.callConv === source?.traits?.callConv
        ? value.kids
        : undefined;
    case NodeKind.Bracket:
    case NodeKind.Curly:
      return shape.kind === source?.kind ? convertAll(value.kids, () => shape.elem) : undefined;
    case NodeKind.TupleConstr:
      if (shape.kind !== TypeKind.Tuple || shape.kids.length !== value.kids.length) return undefined;
      return convertAll(value.kids, (i) => shape.kids[i]);
    default:
      return undefined;
  }
}

export function isNilable({ kind }: Type): boolean {
  switch (kind) {
    case TypeKind.Ref:
    case TypeKind.Ptr:
    case TypeKind.Pointer:
    case TypeKind.CString:
    case TypeKind.Proc:
    case TypeKind.Nil:
      return true;
    default:
      return false;
  }
}
