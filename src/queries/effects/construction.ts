// Values that have no default must be given one where they are made.
import { isPointerTo } from "../../ir/builtin-types.ts";
import { branchFor, type Member } from "../../ir/layout.ts";
import { ConstructorErrors } from "../../ir/messages/constructors.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { VariableErrors } from "../../ir/messages/variables.ts";
import { Warnings } from "../../ir/messages/warnings.ts";
import { withoutGensym } from "../../ir/names.ts";
import { isIntLiteral, type Node, NodeFlag, NodeKind } from "../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { fieldValue, resolved } from "../types/literals.ts";
import { typeToString } from "../types/render.ts";
import { knownLayout } from "../types/structure.ts";
import { fieldRequiresInit, requiresInit } from "../types/validity.ts";
import { coreOf } from "./places.ts";
import type { Subject } from "./subject.ts";

/** The fields that must have a value and get none from `constructor`, in the branches that it may select. */
function missingFields({ cx }: Subject, type: Type, constructor: Node | undefined): string[] {
  const missing: string[] = [];
  const needsAll = (type.decl!.flags & TypeFlag.RequiresInit) !== 0;
  const given = (field: Sym): Node | undefined => (constructor && fieldValue(constructor, field.key)) ?? field.value;
  const visit = (member: Member): void => {
    const value = given(member.field);
    const isOwed = needsAll ? !(constructor && value) : !value && fieldRequiresInit(cx, member);
    if (isOwed) missing.push(member.field.name);
    if (member.kind === "field") return;
    const selector = value && resolved(value);
    if (!selector || isIntLiteral(selector)) return branchFor(member, selector?.int ?? 0n)?.members.forEach(visit);
    // A value that is known only at run time may select any branch, unless a given field says which.
    const chosen = member.branches.find(({ members }) => members.some(({ field }) => given(field)));
    for (const { members } of chosen ? [chosen] : needsAll ? [] : member.branches) members.forEach(visit);
  };
  for (let layout = knownLayout(cx, type); layout?.kind === "object";) {
    layout.members.forEach(visit);
    layout = layout.base && knownLayout(cx, layout.base);
  }
  return missing;
}

export function checkConstructor(subject: Subject, constructor: Node): void {
  const { type, pos, flags } = constructor;
  const object = type && isPointerTo(type) ? type.elem : type;
  if (object?.kind !== TypeKind.Object || flags & NodeFlag.DefaultValue) return;
  const missing = missingFields(subject, object, constructor);
  if (missing.length === 0) return;
  subject.error(pos, ConstructorErrors.RequiredFieldsMissing(typeToString(type!), missing));
}

function reportNoDefault(subject: Subject, { pos }: Node, type: Type): void {
  const missing = type.kind === TypeKind.Object ? missingFields(subject, type, undefined) : [];
  if (missing.length > 0 || type.kind === TypeKind.Distinct) {
    subject.error(pos, VariableErrors.NoDefaultValue(typeToString(type), missing));
  }
}

export const lacksValue = (value: Node): boolean => value.kind === NodeKind.Empty;

/** Checks a declaration without a value, and says whether its variables must be assigned before they are read. */
export function checkDeclaration(subject: Subject, names: readonly Node[], value: Node): boolean {
  if (!lacksValue(value)) return false;
  let needsAssignment = false;
  for (const name of names) {
    const sym = name.sym!;
    if (sym.external?.imported || sym.magic !== undefined) continue;
    if (sym.kind === SymKind.Let && (sym.has(SymFlag.Global) || !subject.enables("strictDefs"))) {
      subject.error(name.pos, VariableErrors.LetWithoutValue());
    } else if (requiresInit(subject.cx, sym.type)) {
      if (sym.type.decl) reportNoDefault(subject, name, sym.type);
      else if (sym.has(SymFlag.Global)) subject.warn(name.pos, Warnings.ProveInit(withoutGensym(sym.name)));
      else needsAssignment = true;
    }
  }
  return needsAssignment;
}

/** A routine initialises only the fields of the type that it knows, so an `out` argument may not be of a subtype. */
export function checkOutArgument(subject: Subject, arg: Node, formal: Type): void {
  const actual = coreOf(arg).type;
  if (actual?.kind !== TypeKind.Object || actual.canon === formal.canon) return;
  subject.error(arg.pos, EffectErrors.OutArgumentMismatch(typeToString(actual), typeToString(formal)));
}

export function warnAboutDefault(subject: Subject, { pos, type }: Node): void {
  if (!type || !requiresInit(subject.cx, type)) return;
  subject.warn(pos, Warnings.UnsafeDefault(typeToString(type)));
}

/** `setLen` makes elements that nobody initialises. */
export function warnAboutGrowth(subject: Subject, call: Node): void {
  const elem = call.firstArg.operand?.type?.elem;
  if (!elem || !requiresInit(subject.cx, elem)) return;
  subject.warn(call.pos, Warnings.UnsafeSetLen(typeToString(elem)));
}
