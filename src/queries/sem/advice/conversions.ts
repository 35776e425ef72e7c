// The small change that turns a value into what its place needs, where one is plainly meant.
import { isFloat, isInteger, isSigned, skipModifiers, skipRange } from "../../../ir/builtin-types.ts";
import { type Advice, type Edit, type Fix, remark } from "../../../ir/diagnostic.ts";
import { isStringLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { sameType, type Type, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import { distinctBase } from "../../types/structure.ts";
import { widthOf } from "../../types/widths.ts";
import type { Checker } from "../checker.ts";
import { isDeclared } from "../lookup.ts";

export interface Conversion extends Advice {
  /** Higher for one that loses more, or is less likely to be meant. */
  readonly cost: number;
  /** It turns a value into text, or text into a value. Nearly anything compiles that way, whether meant or not. */
  readonly isTextual?: boolean;
}

const LONGEST_QUOTE = 40;

const isNumber = (type: Type): boolean => isInteger(type) || isFloat(type);

/** An expression as a message quotes it: on one line, and short. */
export function quoted(n: Node): string {
  const text = renderTree(n)
    .trim()
    .replace(/\s*\n\s*/g, " ");
  return `'${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 3).replace(/[\x80-\xff]+$/, "")}...` : text}'`;
}

const because = (cause: string, title: string, edit: Edit, cost = 0): Conversion => ({
  cost,
  notes: [remark(cause)],
  fixes: [{ title, edit }],
});

export const applying = (value: Node, callee: string): Fix => ({
  title: `convert ${quoted(value)} with '${callee}'`,
  edit: { kind: "apply", pos: value.pos, callee },
});

function numericCost(c: Checker, from: Type, to: Type): number {
  if (isFloat(to)) return to.kind === TypeKind.Float ? 1 : 3;
  if (isFloat(from)) return to.kind === TypeKind.Int ? 4 : 5;
  return widthOf(c.cx, to) >= widthOf(c.cx, from) && isSigned(to) ? 1 : 2;
}

function ofLiteral(value: Node, to: Type): Conversion | undefined {
  const { pos } = value;
  if (value.kind === NodeKind.StrLit && to.kind === TypeKind.Char && /^[ !#-&(-[\]-~]$/.test(value.text)) {
    const edit = { kind: "replace", pos, from: `"${value.text}"`, to: `'${value.text}'` } as const;
    return because("a character stands in single quotes, and a string in double ones", `write ${edit.to}`, edit);
  }
  if (value.kind !== NodeKind.NilLit || (to.kind !== TypeKind.String && to.kind !== TypeKind.Seq)) return undefined;
  const [what, empty] = to.kind === TypeKind.String ? ["string", '""'] : ["seq", "@[]"];
  const edit = { kind: "replace", pos, from: "nil", to: empty } as const;
  return because(`a ${what} is never nil, but it can be empty`, `write ${empty}`, edit, 3);
}

function ofQuotient(value: Node, to: Type): Conversion | undefined {
  const isQuotient = value.callee?.sym?.name === "/" && value.args.every(({ type }) => type && isInteger(type));
  if (!isQuotient || !sameType(value.firstArg.type!, to)) return undefined;
  const edit = { kind: "replace", pos: value.pos, from: " / ", to: " div " } as const;
  const spaced = { ...edit, pos: { ...value.pos, col: value.pos.col - 1 } };
  return because("'/' always gives a float", "divide with 'div'", spaced);
}

function parsing(c: Checker, value: Node, to: Type): Conversion | undefined {
  const callee = to.kind === TypeKind.Int ? "parseInt" : to.kind === TypeKind.Float ? "parseFloat" : undefined;
  if (!callee || isStringLiteral(value)) return undefined;
  const needs = isDeclared(c, callee) ? undefined : "std/strutils";
  return { cost: 3, isTextual: true, fixes: [{ ...applying(value, callee), needs }] };
}

/** `value` is checked. `written` is the same as the source has it. */
export function conversionOf(c: Checker, value: Node, formal: Type, written = value): Conversion | undefined {
  const [from, to] = [skipRange(skipModifiers(value.type!)), skipRange(skipModifiers(formal))];
  if (from.open || to.open || sameType(from, to)) return undefined;
  const by = (callee: string, cost: number): Conversion => ({ cost, fixes: [applying(written, callee)] });
  const byName = (cost: number): Conversion | undefined => {
    const callee = typeToString(to);
    return /^\w+$/.test(callee) ? by(callee, cost) : undefined;
  };
  const wraps = (outer: Type, inner: Type): boolean =>
    outer.kind === TypeKind.Distinct && sameType(skipRange(distinctBase(c.cx, outer)), inner);
  const isSimple = (from.kind >= TypeKind.Bool && from.kind <= TypeKind.CString) || from.kind === TypeKind.Enum;
  const rewriting = ofLiteral(written, to) ?? ofQuotient(value, to);
  if (rewriting) return rewriting;
  if (isNumber(from) && isNumber(to)) return byName(numericCost(c, from, to));
  if (wraps(to, from) || wraps(from, to)) return byName(2);
  if (to.kind === TypeKind.String && isSimple) return { ...by("$", 2), isTextual: true };
  if (from.kind === TypeKind.String) return parsing(c, written, to);
  if (to.kind === TypeKind.Int && (from.kind === TypeKind.Enum || from.kind === TypeKind.Char)) return by("ord", 2);
  const isList = from.kind === TypeKind.Array || from.kind === TypeKind.OpenArray;
  return to.kind === TypeKind.Seq && isList && sameType(from.elem, to.elem) ? by("@", 1) : undefined;
}

/** What other languages test for when such a value stands for a condition. */
function impliedTest(type: Type): string | undefined {
  if (isNumber(type)) return " != 0";
  if (type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr) return " != nil";
  if (type.decl?.name === "Option") return ".isSome";
  return [TypeKind.String, TypeKind.Seq, TypeKind.OpenArray].includes(type.kind) ? ".len > 0" : undefined;
}

export function conditionAdvice(value: Node): Advice | undefined {
  const text = value.kids.length > 0 || value.sym ? impliedTest(skipRange(skipModifiers(value.type!))) : undefined;
  if (text === undefined) return undefined;
  const { notes, fixes } = because("only a 'bool' is true or false", `test it with '${text.trim()}'`, {
    kind: "suffix",
    pos: value.pos,
    text,
  });
  return { notes, fixes };
}
