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

/** A routine by the key of its definition. A nested one is given its environment's type. */
export interface Requested {
  readonly key: string;
  readonly environment: Type | undefined;
}

export const idOf = ({ key, environment }: Requested): string => (environment ? `${key} ${environment.id}` : key);

/** By `idOf`; `undefined` if the routine has no checked body so far. */
export const routineCode = query<Requested, Code | Diagnostic | undefined>("routineCode");
