// Every rule of the compiler. This is a part of the bundle of its own, which a build with nothing to do never loads.
import { backendRules } from "../../backend/rules.ts";
import type { Rule } from "../../engine/api.ts";
import { evalRules } from "../../queries/eval/index.ts";
import { lowerRules } from "../../queries/lower/rules.ts";
import { configRules } from "../../queries/modules/config/rules.ts";
import { semRules } from "../../queries/sem/rules.ts";

export const allRules: readonly Rule[] = [...configRules, ...semRules, ...evalRules, ...lowerRules, ...backendRules];
