// The rules that check a program. This is a part of the bundle of its own, loaded only if an edit reaches some item.
import type { Rule } from "../../engine/api.ts";
import { configRules } from "../../queries/modules/config/rules.ts";
import { semRules } from "../../queries/sem/rules.ts";

export const checkingRules: readonly Rule[] = [...configRules, ...semRules];
