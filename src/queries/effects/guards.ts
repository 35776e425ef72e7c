// `{.guard.}`: a variable or field may be used only inside a `{.locks.}` block that names its lock.
import { EffectErrors } from "../../ir/messages/effects.ts";
import { normalize } from "../../ir/names.ts";
import { type Node, NodeKind } from "../../ir/node.ts";
import { SymKind } from "../../ir/symbol.ts";
import { expressionText } from "../types/render.ts";
import { coreOf, pathOf } from "./places.ts";
import type { Subject } from "./subject.ts";

/** Top-level code is exempt, since it initialises what is guarded. */
function requireLock(subject: Subject, access: Node, isHeld: boolean): void {
  if (!isHeld && !subject.definition.topLevel)
    subject.error(access.pos, EffectErrors.UnguardedAccess(expressionText(access)));
}

export function checkGuardedGlobal(subject: Subject, access: Node, guard: Node, locks: readonly Node[]): void {
  const isGuard = ({ sym }: Node): boolean => sym !== undefined && sym.key === guard.sym?.key;
  requireLock(subject, access, locks.map(coreOf).some(isGuard));
}

/** A field's lock is a global, or another field of the same object. */
export function checkGuardedField(subject: Subject, access: Node, locks: readonly Node[]): void {
  const { receiver: object, member: field } = access;
  const guard = field.sym!.notes!.guard!;
  if (guard.sym && guard.sym.kind !== SymKind.Field) return checkGuardedGlobal(subject, access, guard, locks);
  const identity = (n: Node): string => pathOf(n) ?? expressionText(n);
  const isGuard = ({ kind, receiver, member }: Node): boolean =>
    kind === NodeKind.DotExpr &&
    normalize(expressionText(member)) === normalize(expressionText(guard)) &&
    identity(receiver) === identity(object);
  requireLock(subject, access, locks.map(coreOf).some(isGuard));
}
