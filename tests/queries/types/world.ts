// A context that holds facts in memory, with helpers that declare types in it.
import { Types } from "../../../src/ir/builtin-types.ts";
import { NO_POS } from "../../../src/ir/node.ts";
import { Sym, SymKind } from "../../../src/ir/symbol.ts";
import { describeTarget } from "../../../src/ir/target.ts";
import { Type, TypeKind } from "../../../src/ir/type.ts";
import { ALL, layouts, target } from "../../../src/queries/catalog.ts";
import { intNode } from "../../../src/queries/types/fold.ts";

export const int = (value, type = Types.int) => intNode(BigInt(value), type, NO_POS);
export const symbol = (name, kind, type, parts = {}) =>
  new Sym({ key: name, name, kind, module: "/app/m.nim", pos: NO_POS, type, ...parts });
export const field = (name, type, parts = {}) => ({ kind: "field", field: symbol(name, SymKind.Field, type, parts) });
export const nominal = (kind, name, parts = {}, kids = []) =>
  Type.of({ kind, kids, decl: { key: name, name, module: "/app/m.nim", flags: 0, ...parts } });

/** A variant on a bool: the members for `false`, then those for `true`. */
export const variant = (discriminator, ...branches) => ({
  kind: "variant",
  field: discriminator.field,
  branches: branches.map((members, i) => ({ ranges: [[BigInt(i), BigInt(i)]], members })),
});

export function world(cpu = "amd64", os = "linux") {
  const lists = new Map();
  const facts = (topic, key) => lists.get(`${topic.name}:${key}`) ?? [];
  const cx = {
    facts,
    latest: (topic, key) => facts(topic, key).at(-1),
    publish: (topic, key, fact) => lists.set(`${topic.name}:${key}`, [...facts(topic, key), fact]),
  };
  cx.publish(target, ALL, describeTarget(cpu, os));
  const declare = (type, layout) => {
    cx.publish(layouts, type.decl.key, layout);
    return type;
  };
  const object = (name, members = [], { base, ...decl } = {}) =>
    declare(nominal(TypeKind.Object, name, decl), { kind: "object", base, members });
  const distinct = (name, base) => declare(nominal(TypeKind.Distinct, name), { kind: "distinct", base });
  const enumeration = (name, ordinals) => {
    const type = nominal(TypeKind.Enum, name);
    const values = Object.entries(ordinals).map(([text, ordinal]) => ({
      sym: symbol(text, SymKind.EnumField, type, { value: int(ordinal, type) }),
      ordinal: BigInt(ordinal),
      text,
    }));
    return declare(type, { kind: "enum", values });
  };
  return { cx, object, distinct, enumeration };
}
