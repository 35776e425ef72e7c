// What is settled where a generic type is declared, before any of its instances.
import { topic } from "../../../engine/api.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { Node, someNode } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { ALL, settings } from "../../catalog.ts";
import type { Checker } from "../checker.ts";
import { isStaticParam } from "../generics/parameters.ts";

/** By `TypeDecl.key` of a generic type: the experimental features that are on where it is declared. */
export const typeFeatures = topic<readonly string[]>("typeFeatures");

/** A `static` parameter is no field's type, whatever it stands for. `fields` has its outside names bound. */
export function requireFieldTypes(fields: Node): void {
  if (fields.kind === NodeKind.RecList) return fields.kids.forEach(requireFieldTypes);
  if (fields.kind !== NodeKind.IdentDefs) return;
  let written = fields.writtenType;
  while (written.kids.length > 0 && holdsType(written)) written = written.last;
  const { sym } = written;
  if (sym?.kind === SymKind.GenericParam && isStaticParam(sym.type))
    fail(written.pos, TypeErrors.TypeExpected(sym.name));
}

const holdsType = ({ kind, receiver }: Node): boolean =>
  kind === NodeKind.RefTy ||
  kind === NodeKind.PtrTy ||
  (kind === NodeKind.BracketExpr && (receiver.sym?.magic === "Seq" || receiver.sym?.magic === "Array"));

/** Whether a generic object's body calls a routine by name. The library's rely on no overloads but its own. */
export const hasOpenFields = (c: Checker, body: Node): boolean =>
  c.scope.topLevel &&
  someNode(body, ({ kind }) => kind === NodeKind.Call || kind === NodeKind.Command) &&
  !inLibrary(c.cx.latest(settings, ALL)!, c.module);
