// Typed literal nodes, and the equality of constants.
import { skipModifiers, skipRange } from "../../ir/builtin-types.ts";
import { isFloatLiteral, isIntLiteral, isStringLiteral, leaf, type Node, NodeKind, type Pos } from "../../ir/node.ts";
import { SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { Intervals } from "./intervals.ts";

export const INTEGER_KINDS: Partial<Record<TypeKind, NodeKind>> = {
  [TypeKind.Char]: NodeKind.CharLit,
  [TypeKind.Int8]: NodeKind.Int8Lit,
  [TypeKind.Int16]: NodeKind.Int16Lit,
  [TypeKind.Int32]: NodeKind.Int32Lit,
  [TypeKind.Int64]: NodeKind.Int64Lit,
  [TypeKind.UInt]: NodeKind.UIntLit,
  [TypeKind.UInt8]: NodeKind.UInt8Lit,
  [TypeKind.UInt16]: NodeKind.UInt16Lit,
  [TypeKind.UInt32]: NodeKind.UInt32Lit,
  [TypeKind.UInt64]: NodeKind.UInt64Lit,
};

export function intNode(value: bigint, type: Type, pos: Pos): Node {
  return leaf(INTEGER_KINDS[skipRange(skipModifiers(type)).kind] ?? NodeKind.IntLit, pos, value, type);
}

/** As the manual asks, a constant keeps double precision. A `float32` is rounded when it becomes run-time code. */
export function floatNode(value: number, type: Type, pos: Pos): Node {
  if (skipRange(skipModifiers(type)).kind !== TypeKind.Float32) return leaf(NodeKind.FloatLit, pos, value, type);
  return leaf(NodeKind.Float32Lit, pos, value, type);
}

export const stringNode = (text: string, type: Type, pos: Pos): Node => leaf(NodeKind.StrLit, pos, text, type);

/** A constructor's part without its field name. */
export const partValue = (part: Node): Node => (part.kind === NodeKind.ExprColonExpr ? part.labelledValue : part);

/** The value that an object constructor gives a field, if it mentions it. */
export function fieldValue(constructor: Node, key: string): Node | undefined {
  return constructor.kids.find((part, i) => i > 0 && part.label.sym?.key === key)?.labelledValue;
}

/** A literal in place of a constant's or an enum field's name. */
export function resolved(n: Node): Node {
  const isNamed = n.sym?.kind === SymKind.EnumField || n.sym?.kind === SymKind.Const;
  return isNamed && n.sym?.value ? resolved(n.sym.value) : n;
}

export function setMembers(curly: Node): Intervals {
  const members = new Intervals();
  for (const part of curly.kids) {
    const [first, last] = (part.kind === NodeKind.Range ? part.kids : [part, part]).map((bound) => resolved(bound).int);
    if (first <= last) members.add(first, last);
  }
  return members;
}

function isZero(value: Node): boolean {
  const n = resolved(value);
  if (n.value !== undefined) return n.value === 0n || n.value === "" || Object.is(n.value, 0);
  if (n.kind === NodeKind.Curly || n.type?.kind === TypeKind.Seq) return n.kids.length === 0;
  return !n.sym && n.kids.slice(n.kind === NodeKind.ObjConstr ? 1 : 0).every((part) => isZero(partValue(part)));
}

/** Whether `b` agrees with every field that `a` mentions. An omitted field is zero. */
function fieldsAgree(a: Node, b: Node): boolean {
  return a.fieldEntries.every(({ label: name, labelledValue: value }) => {
    const other = fieldValue(b, name.sym!.key);
    return other ? sameConstant(value, other) : isZero(value);
  });
}

/** Whether two constant trees stand for one value. Floats are compared bit for bit. */
export function sameConstant(left: Node, right: Node): boolean {
  const [a, b] = [resolved(left), resolved(right)];
  if (isIntLiteral(a) || isFloatLiteral(a) || isStringLiteral(a))
    return a.value === b.value || Object.is(a.value, b.value);
  if (a.kind !== b.kind) return false;
  switch (a.kind) {
    case NodeKind.Sym:
      return a.sym!.key === b.sym!.key;
    case NodeKind.Type:
      return a.type?.canon === b.type?.canon;
    case NodeKind.Curly: {
      const [mine, theirs] = [setMembers(a), setMembers(b)];
      return mine.size === theirs.size && mine.isWithin(theirs);
    }
    case NodeKind.ObjConstr:
      return fieldsAgree(a, b) && fieldsAgree(b, a);
    default:
      return (
        a.value === b.value &&
        a.kids.length === b.kids.length &&
        a.kids.every((part, i) => sameConstant(partValue(part), partValue(b.kids[i])))
      );
  }
}
