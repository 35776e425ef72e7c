// Asking for the fields of a generic type's instance, so that an error in them is reported where the type is applied.
import { query, QueryCycle } from "../../../engine/api.ts";
import { CompileError, type Diagnostic } from "../../../ir/diagnostic.ts";
import type { Layout } from "../../../ir/layout.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import type { Pos } from "../../../ir/node.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { layouts, typeSources } from "../../catalog.ts";
import { knownLayout } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { withNote } from "../report.ts";

/** By `Type.id`: its layout with the open names resolved in another module. */
export const mixinLayout = query<{ type: Type; home: string }, Layout | Diagnostic>("mixinLayout");

/** Fixes the type's fields as they come out in the module that applies it, if they make sense there. */
function layOutAtHome({ cx, top }: Checker, type: Type): boolean {
  const bare = type.with({ alias: undefined });
  const layout = cx.ask(mixinLayout, bare.id, { type: bare, home: top.module });
  if (!("severity" in layout)) cx.publish(layouts, type.canon.id, layout);
  return !("severity" in layout);
}

/** The first place to apply a type settles the calls in its fields, and those that mean nothing where it is declared. */
function layOutFor(c: Checker, type: Type): void {
  const { decl, canon } = type;
  const isOpen = decl!.flags & TypeFlag.OpenFields && c.cx.latest(typeSources, decl!.key);
  if (isOpen && (c.cx.latest(layouts, canon.id) ?? layOutAtHome(c, type))) return;
  try {
    knownLayout(c.cx, type);
  } catch (thrown) {
    if (!(thrown instanceof CompileError) || !layOutAtHome(c, type)) throw thrown;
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
