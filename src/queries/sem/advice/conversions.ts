// The explicit conversion that turns a value into what its place needs, where one is plainly meant.
import { isFloat, isInteger, isSigned, skipModifiers, skipRange } from "../../../ir/builtin-types.ts";
import type { Fix } from "../../../ir/diagnostic.ts";
import type { Node } from "../../../ir/node.ts";
import { sameType, type Type, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import { distinctBase } from "../../types/structure.ts";
import { widthOf } from "../../types/widths.ts";
import type { Checker } from "../checker.ts";

export interface Conversion {
  readonly callee: string;
  /** Higher for one that loses more, or is less likely to be meant. */
  readonly cost: number;
}

const LONGEST_QUOTE = 40;

const isNumber = (type: Type): boolean => isInteger(type) || isFloat(type);

function numericCost(c: Checker, from: Type, to: Type): number {
  if (isFloat(to)) return to.kind === TypeKind.Float ? 1 : 3;
  if (isFloat(from)) return to.kind === TypeKind.Int ? 4 : 5;
  return widthOf(c.cx, to) >= widthOf(c.cx, from) && isSigned(to) ? 1 : 2;
}

export function conversionBetween(c: Checker, actual: Type, formal: Type): Conversion | undefined {
  const [from, to] = [skipRange(skipModifiers(actual)), skipRange(skipModifiers(formal))];
  if (from.open || to.open || sameType(from, to)) return undefined;
  const byName = (cost: number): Conversion | undefined => {
    const callee = typeToString(to);
    return /^\w+$/.test(callee) ? { callee, cost } : undefined;
  };
  const wraps = (outer: Type, inner: Type): boolean =>
    outer.kind === TypeKind.Distinct && sameType(skipRange(distinctBase(c.cx, outer)), inner);
  const isSimple = (from.kind >= TypeKind.Bool && from.kind <= TypeKind.CString) || from.kind === TypeKind.Enum;
  if (isNumber(from) && isNumber(to)) return byName(numericCost(c, from, to));
  if (wraps(to, from) || wraps(from, to)) return byName(2);
  if (to.kind === TypeKind.String && isSimple) return { callee: "$", cost: 2 };
  if (to.kind === TypeKind.Int && (from.kind === TypeKind.Enum || from.kind === TypeKind.Char)) {
    return { callee: "ord", cost: 2 };
  }
  const isList = from.kind === TypeKind.Array || from.kind === TypeKind.OpenArray;
  return to.kind === TypeKind.Seq && isList && sameType(from.elem, to.elem) ? { callee: "@", cost: 1 } : undefined;
}

/** An expression as a message quotes it: on one line, and short. */
export function quoted(n: Node): string {
  const text = renderTree(n)
    .trim()
    .replace(/\s*\n\s*/g, " ");
  return `'${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 3).replace(/[\x80-\xff]+$/, "")}...` : text}'`;
}

export const conversionFix = (value: Node, { callee }: Conversion): Fix => ({
  title: `convert ${quoted(value)} with '${callee}'`,
  edit: { kind: "apply", pos: value.pos, callee },
});
