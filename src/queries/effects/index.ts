// Effect inference, and the checks that need a whole checked body. Only the first pass runs on every one.
import type { Context } from "../../engine/api.ts";
import type { Definition, Effects } from "../../ir/definition.ts";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import { TypeKind } from "../../ir/type.ts";
import { checkBorrows } from "./borrows.ts";
import { checkCaseObjects } from "./case-objects.ts";
import { settleEffects } from "./contracts.ts";
import { checkDereferences } from "./dereferences.ts";
import { Inference } from "./infer.ts";
import { checkInitialization, owedAtExit } from "./initialization.ts";
import { publishManagedTypes } from "./managed-types.ts";
import { checkNilness } from "./nilness.ts";
import { isForeign } from "./signature.ts";
import { Subject } from "./subject.ts";

export { effectsFit, routineValueType } from "./signature.ts";

/** The routines nested in `definition` must have published their effects. */
export function analyze(
  cx: Context,
  definition: Definition,
  options: { readonly experimental: readonly string[] },
): { effects: Effects; diagnostics: Diagnostic[]; illegalCaptures: Diagnostic[] } {
  const subject = new Subject(cx, definition, options.experimental);
  const inference = new Inference(subject);
  // An imported routine's body, if it has one, serves only the evaluator and the documentation.
  if (!isForeign(definition.sym)) {
    for (const param of definition.sym.params ?? [])
      if (param.type.kind === TypeKind.Sink) inference.manages(param.type.elem, param);
    inference.visit(definition.body);
    const owed = owedAtExit(subject);
    if (owed.length > 0 || inference.needsInitCheck || subject.enables("strictDefs"))
      checkInitialization(subject, owed);
    if (subject.enables("strictNotNil") && !definition.topLevel) checkDereferences(subject);
    else if (inference.needsNilCheck) checkNilness(subject);
    if (subject.enables("strictCaseObjects")) checkCaseObjects(subject);
    if (subject.enables("views")) checkBorrows(subject);
  }
  publishManagedTypes(subject, inference.managed);
  const { diagnostics, illegalCaptures } = subject;
  return {
    effects: settleEffects(subject, inference.ledger),
    diagnostics,
    illegalCaptures,
  };
}
