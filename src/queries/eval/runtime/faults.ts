// What stops compile-time code: a Nim exception, which it can catch, or a failed check, which it cannot.
import type { Note } from "../../../ir/diagnostic.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import type { Pos } from "../../../ir/node.ts";
import type { Struct } from "./structs.ts";

export abstract class Interruption {
  /** Where each routine that it has left stood, innermost first. */
  readonly trace: Pos[] = [];
}

export class Raised extends Interruption {
  constructor(readonly exception: Struct) {
    super();
  }
}

export class Fault extends Interruption {
  constructor(
    readonly message: Message<"error">,
    readonly notes?: readonly Note[],
  ) {
    super();
  }
}

export function fault(message: Message<"error">): never {
  throw new Fault(message);
}

export function nilAccess(): never {
  fault(EvaluationErrors.NilAccess());
}

/** Notes that `thrown` leaves a routine which stood at `pos`. */
export function leaving(thrown: unknown, pos: Pos): unknown {
  // Generated code meets a TypeError only if a pointer leads to no value, or to one of another form.
  const known = thrown instanceof TypeError ? new Fault(EvaluationErrors.InvalidAccess()) : thrown;
  if (known instanceof Interruption) known.trace.push(pos);
  return known;
}
