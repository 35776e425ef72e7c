// The values that `default`, `new` and constructors give.
import type { Context } from "../../engine/api.ts";
import { isFloat, typeDescOf } from "../../ir/builtin-types.ts";
import { type Branch, branchFor, type Member, type Variant } from "../../ir/layout.ts";
import {
  emptyNode,
  isIntLiteral,
  Node,
  NodeFlag,
  NodeKind,
  type Pos,
  relocated,
  symNode,
  typeNode,
} from "../../ir/node.ts";
import { foldStyle } from "../../ir/names.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { defines } from "../catalog.ts";
import { isNilable } from "./fold-conversion.ts";
import { floatNode, intNode, resolved, stringNode } from "./literals.ts";
import { isOrdinal, knownLayout, ordinalCount, underlying } from "./structure.ts";

export const rangesStartAtLow = (cx: Context): boolean =>
  typeof cx.latest(defines, foldStyle("nimPreviewRangeDefault")) === "string";

function objectOf(type: Type, fields: readonly Node[], pos: Pos): Node {
  return new Node(NodeKind.ObjConstr, pos, [typeNode(typeDescOf(type), pos), ...fields], type);
}

function arrayFilledWith(cx: Context, elem: Node, shape: Type, type: Type): Node {
  return new Node(NodeKind.Bracket, elem.pos, new Array<Node>(Number(ordinalCount(cx, shape))).fill(elem), type);
}

/** The constant of a type whose bits are all zero, if the type has values. */
export function zeroValue(cx: Context, type: Type, pos: Pos): Node | undefined {
  const shape = underlying(cx, type);
  if (isFloat(shape)) return floatNode(0, type, pos);
  if (isOrdinal(cx, shape)) return intNode(0n, type, pos);
  if (isNilable(shape)) return new Node(NodeKind.NilLit, pos, undefined, type);
  switch (shape.kind) {
    case TypeKind.String:
      return stringNode("", type, pos);
    case TypeKind.Seq:
      return new Node(NodeKind.Bracket, pos, [], type);
    case TypeKind.Set:
      return new Node(NodeKind.Curly, pos, [], type);
    case TypeKind.Object:
      return objectOf(type, [], pos);
    case TypeKind.Array: {
      const elem = zeroValue(cx, shape.elem, pos);
      return elem && arrayFilledWith(cx, elem, shape, type);
    }
    case TypeKind.Tuple: {
      const parts = shape.kids.map((kid) => zeroValue(cx, kid, pos));
      return parts.every((part) => part !== undefined) ? new Node(NodeKind.TupleConstr, pos, parts, type) : undefined;
    }
    default:
      return undefined;
  }
}

/** An expression for the type's default value, or `undefined` if that is all zeroes. */
export function defaultValue(cx: Context, type: Type, pos: Pos): Node | undefined {
  return type.open ? undefined : defaultWithin(cx, type, pos, 0);
}

/** Values nest deeper only in a type that holds itself, which its declaration reports. */
const MAX_NESTING = 100;

function defaultWithin(cx: Context, type: Type, pos: Pos, depth: number): Node | undefined {
  if (depth > MAX_NESTING) return undefined;
  switch (type.kind) {
    case TypeKind.Range:
      if (Number(type.low) === 0 || !rangesStartAtLow(cx)) return undefined;
      return typeof type.low === "bigint" ? intNode(type.low, type, pos) : floatNode(type.low!, type, pos);
    case TypeKind.Array: {
      const elem = defaultWithin(cx, type.elem, pos, depth + 1);
      return elem && arrayFilledWith(cx, elem, type, type);
    }
    case TypeKind.Tuple: {
      const defaults = type.kids.map((kid, i) => {
        const written = type.node?.kids[i];
        return written?.type ? relocated(written, pos) : defaultWithin(cx, kid, pos, depth + 1);
      });
      if (defaults.every((part) => !part)) return undefined;
      const parts = defaults.map((part, i) => part ?? zeroValue(cx, type.kids[i], pos) ?? emptyNode(pos));
      return new Node(NodeKind.TupleConstr, pos, parts, type);
    }
    case TypeKind.Distinct: {
      const layout = knownLayout(cx, type);
      const value = layout?.kind === "distinct" ? defaultWithin(cx, layout.base, pos, depth + 1) : undefined;
      return value && new Node(NodeKind.Conv, pos, [typeNode(typeDescOf(type), pos), value], type);
    }
    case TypeKind.Object: {
      const fields = defaultFields(cx, type, pos, depth + 1);
      return fields.length > 0 ? asDefault(objectOf(type, fields, pos)) : undefined;
    }
    default:
      return undefined;
  }
}

const asDefault = (value: Node): Node => value.withFlag(NodeFlag.DefaultValue);

/** The fields of an object, inherited ones first, whose defaults are not zero. */
function defaultFields(cx: Context, type: Type, pos: Pos, depth: number): Node[] {
  const layout = knownLayout(cx, type);
  if (layout?.kind !== "object" || depth > MAX_NESTING) return [];
  const fields = layout.base ? defaultFields(cx, layout.base, pos, depth + 1) : [];
  const add = (member: Member): void => {
    const { field } = member;
    const value = field.value ?? defaultWithin(cx, field.type, pos, depth);
    if (value) fields.push(new Node(NodeKind.ExprColonExpr, pos, [symNode(field, pos), asDefault(value)]));
    if (member.kind === "variant") defaultBranch(member, value)?.members.forEach(add);
  };
  layout.members.forEach(add);
  return fields;
}

/** The branch that a variant is in while its discriminator has its default value. */
export function defaultBranch(variant: Variant, value = variant.field.value): Branch | undefined {
  const chosen = value && resolved(value);
  return branchFor(variant, chosen && isIntLiteral(chosen) ? chosen.int : 0n);
}

/** As `canon`, but a tuple keeps its fields' defaults, on which the value of a new element depends. */
export function canonWithDefaults(type: Type): Type {
  const kids = type.kids.map(canonWithDefaults);
  const node = type.kind === TypeKind.Tuple ? type.node : undefined;
  if (!node && kids.every((kid, index) => kid === type.kids[index].canon)) return type.canon;
  return type.canon.with({ kids, node: node ?? type.canon.node });
}
