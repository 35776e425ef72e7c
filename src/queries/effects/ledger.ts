// The effects found in a stretch of code, each with the expression that first causes it.
import type { Node } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";

/** A call or a use of a global. `culprit` is the callee or variable, unless the callee is computed. */
export interface Cause {
  readonly at: Node;
  readonly culprit: Sym | undefined;
}

export class Ledger {
  /** Keyed by canonical object type, in order of discovery. */
  raises = new Map<Type, Node>();
  tags = new Map<Type, Node>();
  sideEffect: Cause | undefined;
  gcUnsafety: Cause | undefined;
}

export function record(effects: Map<Type, Node>, type: Type, at: Node): void {
  if (!effects.has(type)) effects.set(type, at);
}
