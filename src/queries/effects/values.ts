// Values and conversions that type-check but are unsafe.
import { EffectErrors } from "../../ir/messages/effects.ts";
import { Warnings } from "../../ir/messages/warnings.ts";
import { isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { expressionText, typeToString } from "../types/render.ts";
import { hasHoles } from "../types/structure.ts";
import { coreOf, routineOf } from "./places.ts";
import type { Subject } from "./subject.ts";

/** A built-in has no address. */
export function checkFirstClass(subject: Subject, value: Node): void {
  const routine = routineOf(coreOf(value));
  if (routine?.magic === undefined) return;
  subject.error(value.pos, EffectErrors.MagicAsValue(routine.name));
}

export function warnAboutConversion(subject: Subject, conversion: Node): void {
  const { type, pos, last: operand } = conversion;
  if (!type || !operand.type || type.canon === operand.type.canon) return;
  if (type.kind === TypeKind.Enum && operand.type.kind !== TypeKind.Range && hasHoles(subject.cx, type)) {
    subject.warn(pos, Warnings.HoleEnumConv(expressionText(conversion)));
  } else if (type.kind === TypeKind.Enum && conversion.kind === NodeKind.Conv)
    subject.warn(pos, Warnings.AnyEnumConv(expressionText(conversion)));
  if (type.kind !== TypeKind.CString) return;
  if (operand.type.kind === TypeKind.Ptr) {
    subject.warn(pos, Warnings.PtrToCstringConv(typeToString(operand.type)));
  } else if (operand.type.kind === TypeKind.String && conversion.kind !== NodeKind.Conv) {
    const kind = coreOf(operand).sym?.kind;
    if (isStringLiteral(operand) || kind === SymKind.Const || kind === SymKind.Param) return;
    const location = expressionText(operand);
    subject.warn(pos, Warnings.CStringConv(location));
  }
}
