// The JavaScript that stands for one routine or expression.
import { query } from "../../../engine/api.ts";
import type { Diagnostic } from "../../../ir/diagnostic.ts";
import type { Pos } from "../../../ir/node.ts";
import type { Type } from "../../../ir/type.ts";

export interface Code {
  /** A function body that returns the routine. It holds no text of the user's: names and strings are in `data`. */
  readonly source: string;
  readonly data: readonly unknown[];
  /** The places where it can fail or call. */
  readonly positions: readonly Pos[];
  readonly parameterTypes: readonly Type[];
}

/** By routine key; `undefined` if the routine has no checked body so far. */
export const routineCode = query<undefined, Code | Diagnostic | undefined>("routineCode");
