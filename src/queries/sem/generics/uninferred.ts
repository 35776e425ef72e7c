// The error for a generic routine that is used without all its arguments.
import { fail } from "../../../ir/diagnostic.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { withoutGensym } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";
import { Sym } from "../../../ir/symbol.ts";
import { instantiationNote, withNote } from "../report.ts";

/** Nothing at `pos` says what the generic routine's parameter `param` stands for. */
export function failUninferred(generic: Sym, param: Sym, pos: Pos): never {
  return withNote(instantiationNote(generic, pos), () =>
    fail(param.pos, GenericErrors.CannotInstantiate(withoutGensym(param.name))),
  );
}
