// What the script in gdb-script.ts must know of a struct beyond its C fields: a variant's branches, a table's slots.
import type { Member } from "../../ir/layout.ts";
import { hasStorage } from "../../ir/lowered/types.ts";
import { inLibrary } from "../../ir/settings.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { fieldName, quote } from "../c/names.ts";
import type { Output } from "../c/output.ts";

/** The variable `NAME_about`, which holds JSON. Its texts are bytes. */
export const describing = (name: string, description: unknown): string =>
  `__attribute__((used)) static const char ${name}_about[]=${quote(JSON.stringify(description))};`;

/** By name: the fields of a slot that say whether it is in use, that are shown, and that lead to the next in order. */
const HASHED: Readonly<Record<string, readonly [number, readonly number[], number?]>> = {
  Table: [0, [1, 2]],
  OrderedTable: [0, [2, 3], 1],
  CountTable: [1, [0, 1]],
  HashSet: [0, [1]],
  OrderedSet: [0, [2], 1],
};

const describeMembers = (members: readonly Member[]): unknown[] =>
  members
    .filter(({ field }) => hasStorage(field.type))
    .map((member) => [
      member.field.name,
      fieldName(member.field, false),
      ...(member.kind === "field" ? [] : member.branches).map((branch) => [
        branch.ranges?.map((range) => range.map(Number)) ?? null,
        describeMembers(branch.members),
      ]),
    ]);

function describe(out: Output, object: Type): object | undefined {
  const { name, module } = object.decl!;
  const isStandard = inLibrary(out.settings, module) && /\/(options|tables|sets)\.nim$/.test(module);
  if (isStandard && name === "Option") return { option: true };
  if (isStandard && Object.hasOwn(HASHED, name)) {
    const [used, shown, link] = HASHED[name];
    const field = (index: number): string => `Field${index}`;
    return { kind: name, used: field(used), shown: shown.map(field), link: link === undefined ? null : field(link) };
  }
  const { base, members } = out.types.layout(object);
  if (members.every(({ kind }) => kind === "field")) return undefined;
  return { members: [...(base ? [["Sup", "Sup"]] : []), ...describeMembers(members)] };
}

/** C to follow the declaration of the struct `name`. */
export function structDescription(out: Output, name: string, type: Type): string {
  const description = out.debugging && type.kind === TypeKind.Object ? describe(out, type) : undefined;
  return description ? describing(name, description) : "";
}
