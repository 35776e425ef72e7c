// The rules of code generation.
import type { Rule } from "../engine/api.ts";
import { capturesRule } from "../queries/lower/environments.ts";
import { signatureRule } from "./c/callees.ts";
import { entityRules } from "./entities.ts";
import { pinnedRule } from "./homes.ts";
import { lineBaseRules } from "./line-bases.ts";
import { programRules } from "./program.ts";
import { selectionRules } from "./selection.ts";
import { unitRules } from "./units.ts";

export const backendRules: Rule[] = [
  ...programRules,
  ...entityRules,
  ...unitRules,
  ...selectionRules,
  ...lineBaseRules,
  capturesRule,
  signatureRule,
  pinnedRule,
];
