// The rules that lower and print code. This is a part of the bundle of its own, loaded only if an edit reaches some code.
import { backendRules } from "../../backend/rules.ts";
import type { Rule } from "../../engine/api.ts";
import { routineCodeRule } from "../../queries/eval/print/routines.ts";
import { lowerRules } from "../../queries/lower/rules.ts";

export const codeRules: readonly Rule[] = [routineCodeRule, ...lowerRules, ...backendRules];

/** The checker's one call into this part. The bundler leads it here. */
export { codeOfExpression } from "../../queries/eval/print/routines.ts";
