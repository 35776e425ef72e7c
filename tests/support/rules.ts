// Every rule of the compiler, for tests that run it in their own process.
import { sourceRules } from "../../src/tools/driver/source-rules.ts";
import { checkingRules } from "../../src/tools/driver/checking-rules.ts";
import { codeRules } from "../../src/tools/driver/code-rules.ts";

export const allRules = [...sourceRules, ...checkingRules, ...codeRules];
