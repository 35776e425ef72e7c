// The rules that lower and print code. This is a part of the bundle of its own, loaded only if an edit reaches some code.
import { JS_STAGES } from "../../backend/js/facts.ts";
import { backendRules } from "../../backend/rules.ts";
import type { Rule } from "../../engine/api.ts";
import { routineCodeRule } from "../../queries/eval/print/routines.ts";
import { lowerRules } from "../../queries/lower/rules.ts";
import type * as JavaScript from "./javascript-rules.ts";

/** Stand-ins, which load the printer of JavaScript when one of them first runs. */
const javaScriptRules = JS_STAGES.map((of): Rule => ({
  of,
  run: (...given) =>
    (require("./javascript-rules.ts") as typeof JavaScript).javaScriptRules.get(of.name)!.run(...given),
}));

export const codeRules: readonly Rule[] = [routineCodeRule, ...lowerRules, ...backendRules, ...javaScriptRules];

/** The checker's one call into this part. The bundler leads it here. */
export { codeOfExpression } from "../../queries/eval/print/routines.ts";
