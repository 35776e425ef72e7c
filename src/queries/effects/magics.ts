// What is checked at a call of each magic, besides what its signature says.
import { each, type MagicTable, passOver } from "../../ir/magics.ts";
import type { Node } from "../../ir/node.ts";
import { warnAboutDefault, warnAboutGrowth } from "./construction.ts";
import { checkViewAllocation } from "./escapes.ts";
import { checkIsolation } from "./isolation.ts";
import { checkParallelSection } from "./parallel.ts";
import type { Subject } from "./subject.ts";

export const MAGIC_CHECKS: MagicTable<(subject: Subject, call: Node) => void> = {
  ...passOver("types", "constants", "special", "inquiries", "arithmetic", "comparisons", "strings", "sequences"),
  ...passOver("sets", "memory", "loops", "runtime", "compileTime", "proofs", "internal"),
  ...each(["New", "NewFinalize", "NewSeq"], checkViewAllocation),
  Default: warnAboutDefault,
  SetLengthSeq: warnAboutGrowth,
  Isolate: checkIsolation,
  Parallel: checkParallelSection,
};
