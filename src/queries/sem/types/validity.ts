// Types that still wait for their context, and types that a declaration may not have.
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { VariableErrors } from "../../../ir/messages/variables.ts";
import { Node } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL } from "../../catalog.ts";
import { typeToString } from "../../types/render.ts";
import { invalidTypeIn, restrictedFields } from "../../types/validity.ts";
import { type Checker, isEnabled } from "../checker.ts";

/** Whether the type is that of `[]`, `@[]` or `{}`, or has one as a part. */
export function hasEmptyElement(type: Type): boolean {
  if (type.kind === TypeKind.Empty) return true;
  return type.decl === undefined && type.kids.some(hasEmptyElement);
}

/** Whether the type is still waiting for its context, like that of `nil`, `@[]` or `(1, nil)`. */
export const isUnsettled = (type: Type): boolean =>
  type.kind === TypeKind.Nil ||
  type.kind === TypeKind.Empty ||
  (!type.decl && type.kind !== TypeKind.Proc && type.kind !== TypeKind.TypeDesc && type.kids.some(isUnsettled));

export function requireValidType(c: Checker, type: Type, use: Parameters<typeof invalidTypeIn>[2], at: Node): void {
  if (c.inferring || type.kind === TypeKind.Error) return;
  const invalid =
    isUnsettled(type) && use !== "const" && use !== "param" && type.kind !== TypeKind.Nil
      ? type
      : invalidTypeIn(c.cx, type, use, isEnabled(c, "views"));
  if (!invalid) return;
  if (
    isUnsettled(invalid) &&
    invalid.kind !== TypeKind.Nil &&
    invalid.kids.length > 0 &&
    invalid.elem.kind === TypeKind.Empty
  ) {
    fail(at.pos, ExpressionErrors.UninferredElementType(typeToString(type)));
  }
  const context = invalid === type ? undefined : typeToString(type);
  fail(at.pos, VariableErrors.InvalidType(typeToString(invalid), context, use));
}

/** A field may have a type that only a parameter can have. The error comes where its object is used otherwise. */
export function requireFieldType(c: Checker, type: Type, at: Node): void {
  const refuses = (use: "field" | "param" | "result"): boolean =>
    !!invalidTypeIn(c.cx, type, use, isEnabled(c, "views"));
  if (!type.open && type.kind !== TypeKind.TypeDesc && refuses("field") && !(refuses("param") && refuses("result")))
    c.cx.publish(restrictedFields, ALL, true);
  else requireValidType(c, type, "field", at);
}
