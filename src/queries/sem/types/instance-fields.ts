// Asking for the fields of a generic type's instance, so that an error in them is reported where the type is applied.
import { query, QueryCycle } from "../../../engine/api.ts";
import { CompileError, type Diagnostic } from "../../../ir/diagnostic.ts";
import type { Layout } from "../../../ir/layout.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import type { Pos } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { layouts } from "../../catalog.ts";
import { knownLayout } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { withNote } from "../report.ts";

/** By `Type.id`: its layout with the open names resolved in another module. */
export const mixinLayout = query<{ type: Type; home: string }, Layout | Diagnostic>("mixinLayout");

/** Fields that make no sense in the generic's own scope may use, through `mixin`, what the module that applies it sees. */
function layOutFor({ cx, top }: Checker, type: Type): void {
  try {
    knownLayout(cx, type);
  } catch (thrown) {
    if (!(thrown instanceof CompileError)) throw thrown;
    const bare = type.with({ alias: undefined });
    const layout = cx.ask(mixinLayout, bare.id, { type: bare, home: top.module });
    if ("severity" in layout) throw thrown;
    cx.publish(layouts, type.canon.id, layout);
  }
}

/** Reports now any error in the fields of a generic type's instance. */
export function checkInstanceFields(c: Checker, type: Type, pos: Pos): void {
  const target = type.kind >= TypeKind.Ref && type.kind <= TypeKind.Lent ? type.elem : type;
  const isInstance = (target.kind === TypeKind.Object || target.kind === TypeKind.Distinct) && target.kids.length > 0;
  if (!isInstance || target.open) return;
  try {
    withNote({ pos, message: `template/generic instantiation of \`${target.decl!.name}\` from here` }, () =>
      layOutFor(c, target),
    );
  } catch (thrown) {
    // The final parent came from a generic argument, so the error belongs where the type is applied.
    if (thrown instanceof CompileError && thrown.code === TypeErrors.FinalParent.code)
      throw new CompileError({ ...thrown.diagnostic, pos, trail: undefined });
    if (!(thrown instanceof QueryCycle)) throw thrown;
  }
}
