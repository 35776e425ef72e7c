// What lowering does for each magic. A call of one without a rule is a call of the routine's own body.
import { each, type MagicTable, passOver } from "../../../ir/magics.ts";
import { ARITHMETIC } from "./arithmetic.ts";
import type { MagicRule } from "./magic.ts";
import { MEMORY } from "./memory.ts";
import { SEQUENCES } from "./sequences.ts";
import { SETS } from "./sets.ts";
import { STRINGS } from "./strings.ts";
import { TASKS } from "./tasks.ts";

export const MAGIC_RULES: MagicTable<MagicRule> = {
  ...passOver("types", "constants", "special", "inquiries", "compileTime", "proofs"),
  ...each(
    ["ArrGet", "ArrPut", "SetLengthSeqUninit", "OpenArrayToSeq", "Isolate", "Exit", "ParseBiggestFloat"],
    undefined,
  ),
  ...each(["Fields", "FieldPairs", "OmpParFor", "SpelledType", "Unknown"], undefined),
  ...ARITHMETIC,
  ...SEQUENCES,
  ...STRINGS,
  ...SETS,
  ...MEMORY,
  ...TASKS,
};
