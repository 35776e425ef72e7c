// The rules that check a program and place its lines. This is a part of the bundle of its own, which a build with nothing
// to do never loads.
import { lineBaseRules } from "../../backend/line-bases.ts";
import type { Rule } from "../../engine/api.ts";
import { configRules } from "../../queries/modules/config/rules.ts";
import { semRules } from "../../queries/sem/rules.ts";

export const checkingRules: readonly Rule[] = [...configRules, ...semRules, ...lineBaseRules];
