// The magics whose rules differ for JavaScript.
import { fail } from "../../../ir/diagnostic.ts";
import type { MagicTable } from "../../../ir/magics.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import type { MagicRule } from "../magics/magic.ts";
import { MAGIC_RULES } from "../magics/table.ts";
import { MISSING_MAGICS } from "./limits.ts";

const refused =
  (what: string): MagicRule =>
  (_, n) =>
    fail(n.pos, LoweringErrors.NotInJavaScript.feature(what));

export const JAVASCRIPT_MAGICS: MagicTable<MagicRule> = {
  ...MAGIC_RULES,
  ...Object.fromEntries(Object.entries(MISSING_MAGICS).map(([magic, what]) => [magic, refused(what)])),
};
