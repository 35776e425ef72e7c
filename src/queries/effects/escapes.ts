// A view of a variable must not outlive it: not as a result, and not inside a closure.
import { isPointerTo } from "../../ir/builtin-types.ts";
import { resultsOf } from "../../ir/branching.ts";
import { diagnosticAt } from "../../ir/diagnostic.ts";
import type { Message } from "../../ir/messages/catalogue.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { withoutGensym } from "../../ir/names.ts";
import { type Node, NodeKind } from "../../ir/node.ts";
import { isLocal, isRoutineKind, type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { partValue } from "../types/literals.ts";
import { expressionText, typeToString } from "../types/render.ts";
import { coreOf, declaredBy, forEachRunning, isConversion, isInlineIterator, isView, placeOf } from "./places.ts";
import type { Subject } from "./subject.ts";

/** A `var` or `lent` result must point into the first parameter, a global or the heap. */
export function checkReturnedView(subject: Subject, value: Node): void {
  if (value.kind === NodeKind.HiddenAddr) checkViewed(subject, value);
  const parts = value.kind === NodeKind.TupleConstr ? value.kids.map(partValue) : resultsOf(value);
  for (const part of parts ?? []) checkReturnedView(subject, part);
}

/** A view that a block or a branch gives as its value must not point into a variable that ends with it. */
export function checkScopedView(subject: Subject, construct: Node): void {
  const inner = variablesDeclaredIn(construct);
  const check = (value: Node): void => {
    const parts = resultsOf(value);
    if (parts) return parts.forEach(check);
    // A seq or array that is only converted to an open array is a value, which outlives the block.
    if (isConversion(value) && !isView(value.last.type)) return;
    const { root, indirect } = placeOf(value);
    if (!root || indirect || !inner.has(root.key) || root.has(SymFlag.Persistent | SymFlag.Cursor)) return;
    if (isView(root.type) || isPointerTo(root.type) || root.type.kind === TypeKind.CString) return;
    const name = withoutGensym(root.name);
    subject.error(value.pos, EffectErrors.BorrowOutlivesOrigin(expressionText(value), name));
  };
  check(construct);
}

function variablesDeclaredIn(code: Node): Set<string> {
  const keys = new Set<string>();
  forEachRunning(code, (n) => {
    if (n.kind === NodeKind.IdentDefs || n.kind === NodeKind.VarTuple)
      for (const name of declaredBy(n)) keys.add(name.sym!.key);
  });
  return keys;
}

function checkViewed(subject: Subject, value: Node): void {
  const { root, indirect } = placeOf(value);
  if (!root || indirect || !subject.owns(root)) return;
  const complain = (problem: (variable: string, context: string) => Message<"error">): void =>
    subject.error(value.pos, problem(withoutGensym(root.name), expressionText(value)));
  if (subject.parameterIndex(root) > 0) complain(EffectErrors.ViewOfLaterParameter);
  else if ((root.kind === SymKind.Var || root.kind === SymKind.Let) && !isView(root.type)) {
    complain(EffectErrors.ViewOfLocal);
  }
}

/** A `var` result has no storage of its own to allocate into. */
export function checkViewAllocation(subject: Subject, call: Node): void {
  const { sym } = coreOf(call.firstArg);
  if (sym?.kind === SymKind.Result && isView(sym.type)) {
    subject.error(call.pos, EffectErrors.ResultAddressEscapes());
  }
}

/** A `{.global.}` variable is initialised before any routine has a frame. */
export function checkPersistentValue(subject: Subject, value: Node): void {
  const inner = variablesDeclaredIn(value);
  forEachRunning(value, (n) => {
    const { sym } = n;
    if (!sym || sym.kind === SymKind.ForVar || inner.has(sym.key)) return;
    const isClosure = sym.owner === subject.definition.sym.key && sym.type.traits?.callConv === "closure";
    if (isLocal(sym) || (isClosure && !subject.definition.topLevel && isRoutineKind(sym.kind))) {
      subject.error(value.pos, EffectErrors.LocalAssignedToGlobal());
    }
  });
}

/** `use` names a variable of an enclosing routine. */
export function checkCapture(subject: Subject, use: Node, variable: Sym): void {
  const { sym } = subject.definition;
  const traits = sym.type.traits;
  if (!traits || isInlineIterator(sym)) return;
  const name = withoutGensym(variable.name);
  const reject = (message: Message<"error">): void => void subject.illegalCaptures.push(diagnosticAt(use.pos, message));
  if (variable.kind === SymKind.Result || isView(variable.type)) {
    reject(EffectErrors.UnsafeCapture(name, typeToString(variable.type)));
  } else if (traits.explicitConv && traits.callConv !== "closure") {
    reject(EffectErrors.CaptureWithoutClosure(name, withoutGensym(sym.name), traits.callConv));
  }
}
