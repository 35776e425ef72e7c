// The rules that print JavaScript. This is a part of the bundle of its own, which a build for C never loads.
import { programRules } from "../../backend/js/program.ts";
import { unitRules } from "../../backend/js/units.ts";
import type { Rule } from "../../engine/api.ts";

export const javaScriptRules: ReadonlyMap<string, Rule> = new Map(
  [...programRules, ...unitRules].map((rule) => [rule.of.name, rule]),
);

export { sourceMapOf } from "./source-map.ts";
