// What stops compile-time code: a Nim exception, which it can catch, or a failed check, which it cannot.
import { withoutGensym } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import type { Struct } from "./structs.ts";

export const CANNOT_EVALUATE = "CannotEvaluate";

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
    readonly message: string,
    readonly code = "Error",
  ) {
    super();
  }
}

export function fault(message: string): never {
  throw new Fault(message);
}

export function cannotEvaluate(message: string): never {
  throw new Fault(message, CANNOT_EVALUATE);
}

export const missingMessage = (sym: Sym): string =>
  sym.external?.imported
    ? `cannot 'importc' variable at compile time; ${sym.name}`
    : `cannot evaluate at compile time: ${withoutGensym(sym.name)}`;

export function nilAccess(): never {
  fault("attempt to access a nil address");
}

/** Notes that `thrown` leaves a routine which stood at `pos`. */
export function leaving(thrown: unknown, pos: Pos): unknown {
  // Generated code meets a TypeError only if a cast has given a pointer a target of another form.
  const known = thrown instanceof TypeError ? new Fault(`invalid access at compile time: ${thrown.message}`) : thrown;
  if (known instanceof Interruption) known.trace.push(pos);
  return known;
}
