// Holds a body's effects to what its routine, and the method that it overrides, declare.
import type { Effects } from "../../ir/definition.ts";
import type { Message } from "../../ir/messages/catalogue.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { Hints } from "../../ir/messages/hints.ts";
import { Warnings } from "../../ir/messages/warnings.ts";
import { withoutGensym } from "../../ir/names.ts";
import { isCall, NodeKind } from "../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import type { ProcTraits, Type } from "../../ir/type.ts";
import { ALL, methodBase, methods, settings } from "../catalog.ts";
import { expressionText, typeToString } from "../types/render.ts";
import { effectNotes } from "./causes.ts";
import type { Cause, Ledger } from "./ledger.ts";
import { routineOf } from "./places.ts";
import { effectType, isCoveredBy, isDefect, isForeign, threadAnalysisIsOn } from "./signature.ts";
import type { Subject } from "./subject.ts";

const nameOf = (sym: Sym): string => withoutGensym(sym.name);

function checkLists(subject: Subject, ledger: Ledger, { raises, tags, forbids }: Partial<ProcTraits>): void {
  const isIn = (effect: Type, list: readonly Type[]): boolean => list.some((t) => isCoveredBy(subject.cx, effect, t));
  for (const [type, at] of ledger.raises) {
    if (!raises || isIn(type, raises)) continue;
    const raised = at.kind === NodeKind.RaiseStmt ? (at.operand.type ?? type) : type;
    const message = EffectErrors.UnlistedException(expressionText(at), typeToString(raised));
    if (subject.definition.sym.name === "=destroy") subject.warn(at.pos, Warnings.Effect(message));
    else {
      const callee = isCall(at) ? routineOf(at.callee) : undefined;
      subject.error(at.pos, message, callee ? effectNotes(subject.cx, callee, type) : []);
    }
  }
  for (const [type, at] of ledger.tags) {
    const name = typeToString(type);
    if (tags && !isIn(type, tags)) subject.error(at.pos, EffectErrors.UnlistedEffect(expressionText(at), name));
    if (forbids && isIn(type, forbids)) subject.error(at.pos, EffectErrors.ForbiddenEffect(expressionText(at), name));
  }
}

function gcUnsafety(routine: string, culprit: Sym | undefined): Message<"error"> {
  if (!culprit) return EffectErrors.GcUnsafe.indirectCall(routine);
  const name = nameOf(culprit);
  if (culprit.has(SymFlag.Base)) return EffectErrors.GcUnsafe.baseMethod(name);
  if (culprit.kind === SymKind.Param || culprit.kind === SymKind.ForVar)
    return EffectErrors.GcUnsafe.callThrough(routine, name);
  return culprit.type.traits ? EffectErrors.GcUnsafe.call(routine, name) : EffectErrors.GcUnsafe.global(routine, name);
}

function reportGcUnsafety(subject: Subject, { at, culprit }: Cause): void {
  const { sym } = subject.definition;
  const named = culprit?.name === ":anonymous" ? undefined : culprit;
  const { pos } = !named ? at : named.has(SymFlag.Base) ? named : sym;
  const message = gcUnsafety(nameOf(sym), named);
  const isEnforced = subject.cx.latest(settings, ALL)?.threads !== false && threadAnalysisIsOn(subject.cx);
  if (isEnforced) subject.error(pos, message, effectNotes(subject.cx, sym, "unsafety", { at, culprit }));
  else subject.warn(pos, Warnings.GcUnsafe2(message));
}

function checkOverride(subject: Subject, ledger: Ledger): void {
  const { cx, definition } = subject;
  const baseKey = cx.latest(methodBase, definition.sym.key);
  if (baseKey === undefined || baseKey === definition.sym.key) return;
  const promised = cx.facts(methods, baseKey)[0]?.type.traits;
  if (!promised) return;
  checkLists(subject, ledger, promised);
  if (promised.gcSafe && ledger.gcUnsafety && ledger.sideEffect && threadAnalysisIsOn(cx)) {
    subject.error(definition.sym.pos, EffectErrors.GcUnsafeOverride(nameOf(definition.sym)));
  }
}

/** Reports broken promises, and gives what callers may assume. */
export function settleEffects(subject: Subject, ledger: Ledger): Effects {
  const { sym, topLevel } = subject.definition;
  const written: Partial<ProcTraits> = (topLevel ? undefined : sym.type.traits) ?? {};
  const declared = sym.name === "=destroy" ? { ...written, raises: written.raises ?? [] } : written;
  checkLists(subject, ledger, declared);
  for (const listed of isForeign(sym) ? [] : (written.raises ?? [])) {
    if ([...ledger.raises.keys()].some((type) => isCoveredBy(subject.cx, type, listed))) continue;
    subject.hint(sym.pos, Hints.XCannotRaiseY(nameOf(sym), typeToString(listed)));
  }
  if (declared.gcSafe && ledger.gcUnsafety) reportGcUnsafety(subject, ledger.gcUnsafety);
  if (declared.noSideEffect && ledger.sideEffect) {
    const notes = effectNotes(subject.cx, sym, "side effect", ledger.sideEffect);
    subject.error(sym.pos, EffectErrors.SideEffect(nameOf(sym)), notes);
  }
  if (sym.kind === SymKind.Method) checkOverride(subject, ledger);
  // The order is fixed so that moving a call within a body does not disturb its callers.
  const listOf = (types: Iterable<Type>): Type[] => [...types].map(effectType).sort((a, b) => (a.id < b.id ? -1 : 1));
  return {
    raises: listOf(declared.raises?.filter((type) => !isDefect(subject.cx, type)) ?? ledger.raises.keys()),
    tags: listOf(declared.tags ?? ledger.tags.keys()),
    sideEffects: !declared.noSideEffect && (ledger.sideEffect !== undefined || sym.has(SymFlag.SideEffect)),
    gcUnsafe: !declared.gcSafe && ledger.gcUnsafety !== undefined,
  };
}
