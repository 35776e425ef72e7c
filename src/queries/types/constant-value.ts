// The value of a checked expression, where finding it takes no evaluation.
import type { Context } from "../../engine/api.ts";
import { isOpenArray, isUnion, Types } from "../../ir/builtin-types.ts";
import { branchFor, type Member } from "../../ir/layout.ts";
import { isIntLiteral, isLiteral, isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { type Sym, SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { zeroValue } from "./default-value.ts";
import { foldConversion } from "./fold-conversion.ts";
import { fieldValue, intNode, partValue } from "./literals.ts";
import { isPlacedText, isRelativeConstant, placeLiteral } from "./source-line.ts";
import { objectLayout, ordinalBounds, underlying } from "./structure.ts";

/** A conversion to an open array gives its operand's value, which keeps its own type. */
export function constantValue(cx: Context, n: Node): Node | undefined {
  if (isLiteral(n)) return n;
  switch (n.kind) {
    case NodeKind.Sym:
      return symbolValue(cx, n, n.sym!);
    case NodeKind.Call:
      return isPlacedText(n) ? undefined : placeLiteral(cx, n);
    case NodeKind.Bracket:
    case NodeKind.Curly:
    case NodeKind.Range:
    case NodeKind.TupleConstr:
      return withConstantParts(cx, n, 0);
    case NodeKind.ExprColonExpr:
      return withConstantParts(cx, n, 1);
    case NodeKind.ObjConstr:
      return n.type?.kind === TypeKind.Object && !isUnion(n.type) ? withConstantParts(cx, n, 1) : undefined;
    case NodeKind.Conv:
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv: {
      const value = constantValue(cx, n.last);
      if (!value || !n.type) return undefined;
      return isOpenArray(n.type) ? value : foldConversion(cx, value, n.type, n.pos);
    }
    case NodeKind.Par:
    case NodeKind.StmtListExpr:
      if (n.kids.length === 0 || !n.kids.every((kid) => kid === n.last || doesNothing(kid))) return undefined;
      return constantValue(cx, n.last);
    case NodeKind.DotExpr: {
      const whole = n.member.sym && constantValue(cx, n.receiver);
      return placed(whole && fieldOf(cx, whole, n.member.sym!), n);
    }
    case NodeKind.BracketExpr: {
      const whole = n.kids.length === 2 ? constantValue(cx, n.receiver) : undefined;
      const index = whole && constantValue(cx, n.index);
      return index && isIntLiteral(index) ? placed(elementOf(cx, whole, index.int), n) : undefined;
    }
    default:
      return undefined;
  }
}

const doesNothing = (n: Node): boolean => n.kind === NodeKind.Empty || n.kind === NodeKind.CommentStmt;

/** `value` with the position and type of the expression that it replaces. */
function placed(value: Node | undefined, use: Node): Node | undefined {
  if (!value) return undefined;
  return value.withType(use.type && use.type.kind !== TypeKind.Static ? use.type : value.type).withPos(use.pos);
}

function symbolValue(cx: Context, n: Node, sym: Sym): Node | undefined {
  if (sym.kind === SymKind.Const && sym.value && isRelativeConstant(sym.value))
    return placed(constantValue(cx, sym.value), n);
  if (sym.kind === SymKind.Const || sym.kind === SymKind.EnumField) return placed(sym.value, n);
  return sym.kind >= SymKind.Proc && sym.kind <= SymKind.Converter ? n : undefined;
}

function withConstantParts(cx: Context, n: Node, from: number): Node | undefined {
  let kids: Node[] | undefined;
  for (let i = from; i < n.kids.length; i++) {
    const value = constantValue(cx, n.kids[i]);
    if (!value) return undefined;
    if (value !== n.kids[i]) (kids ??= [...n.kids])[i] = value;
  }
  return kids ? n.copy(kids) : n;
}

function elementOf(cx: Context, whole: Node, index: bigint): Node | undefined {
  if (isStringLiteral(whole)) {
    const isInside = index >= 0n && index < whole.text.length;
    return isInside ? intNode(BigInt(whole.text.charCodeAt(Number(index))), Types.char, whole.pos) : undefined;
  }
  if (whole.kind !== NodeKind.Bracket && whole.kind !== NodeKind.TupleConstr) return undefined;
  const shape = underlying(cx, whole.type!);
  const part = whole.kids[Number(shape.kind === TypeKind.Array ? index - ordinalBounds(cx, shape)[0] : index)];
  return part && partValue(part);
}

function fieldOf(cx: Context, whole: Node, field: Sym): Node | undefined {
  if (whole.kind === NodeKind.TupleConstr) return elementOf(cx, whole, BigInt(field.position));
  if (whole.kind !== NodeKind.ObjConstr) return undefined;
  const isActive = (member: Member): boolean => {
    if (member.field.key === field.key) return true;
    if (member.kind === "field") return false;
    return branchFor(member, fieldValue(whole, member.field.key)?.int ?? 0n)?.members.some(isActive) ?? false;
  };
  if (!objectLayout(cx, underlying(cx, whole.type!)).members.some(isActive)) return undefined;
  return fieldValue(whole, field.key) ?? zeroValue(cx, field.type, whole.pos);
}
