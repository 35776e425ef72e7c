// The fields that code can name in an object.
import { isPointerTo } from "../../../ir/builtin-types.ts";
import { fieldsOf } from "../../../ir/layout.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../../sem/checker.ts";
import { isFieldVisible } from "../../sem/expr/object-fields.ts";
import { objectLayout, parentOf } from "../../types/structure.ts";

/** The visible fields of an object, or of the one behind a pointer, its ancestors' last. */
export function fieldsOfObject(c: Checker, written: Type): Sym[] {
  const type = isPointerTo(written) ? written.elem : written;
  const fields: Sym[] = [];
  for (let level: Type | undefined = type; level?.kind === TypeKind.Object; level = parentOf(c.cx, level))
    fields.push(...fieldsOf(objectLayout(c.cx, level).members));
  return fields.filter((field) => isFieldVisible(c, field));
}
