// The rules of code generation, but for those of line-bases.ts.
import type { Rule } from "../engine/api.ts";
import { emitRule } from "./c/entities.ts";
import { pinnedRule } from "./homes.ts";
import { programRules } from "./program.ts";
import { reachabilityRules } from "./reachability.ts";
import { selectionRules } from "./selection.ts";
import { startRules } from "./start-order.ts";
import { unitRules } from "./units.ts";

export const backendRules: Rule[] = [
  ...programRules,
  ...startRules,
  ...reachabilityRules,
  emitRule,
  ...unitRules,
  ...selectionRules,
  pinnedRule,
];
