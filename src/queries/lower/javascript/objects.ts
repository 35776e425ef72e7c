// An object of JavaScript is made in one piece, with all its properties.
import { fieldsOf } from "../../../ir/layout.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import type { Type } from "../../../ir/type.ts";
import type { FieldSite, TypeFacts } from "../type-facts.ts";

/** `type` is the `object` or a `ref` to it. */
export function objectValue(
  types: TypeFacts,
  type: Type,
  object: Type,
  given: readonly (FieldSite & { readonly value: Value })[],
): Value {
  const ordered = types
    .lineage(object)
    .flatMap((owner) =>
      fieldsOf(types.layout(owner).members).flatMap(({ name }) =>
        given.filter((site) => site.owner === owner && site.member.field.name === name),
      ),
    );
  return {
    kind: "aggregate",
    type,
    parts: ordered.map(({ value }) => value),
    fields: ordered.map(({ owner, member }) => ({ owner, name: member.field.name })),
  };
}
