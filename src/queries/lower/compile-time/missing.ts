// The error for a symbol that exists only at run time.
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { withoutGensym } from "../../../ir/names.ts";
import type { Sym } from "../../../ir/symbol.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";

export const missingMessage = (sym: Sym): Message<"error"> =>
  sym.external?.imported
    ? EvaluationErrors.CannotEvaluate.imported(sym.name)
    : EvaluationErrors.CannotEvaluate.symbol(withoutGensym(sym.name));
