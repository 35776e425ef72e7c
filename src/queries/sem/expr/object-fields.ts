// Finding an object's field by its name, and whether the code at hand may see it.
import { type EnumLayout, fieldsOf, type ObjectLayout } from "../../../ir/layout.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { Node, NodeKind, symNode } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { enumLayout, knownLayout } from "../../types/structure.ts";
import type { Checker, Scope } from "../checker.ts";
import { openedTypes } from "../facts.ts";
import { readThrough } from "./places.ts";

const fieldTables = new WeakMap<ObjectLayout, Map<string, Sym>>();

function fieldTable(layout: ObjectLayout): Map<string, Sym> {
  let table = fieldTables.get(layout);
  if (!table) fieldTables.set(layout, (table = new Map(fieldsOf(layout.members).map((f) => [normalize(f.name), f]))));
  return table;
}

const enumTables = new WeakMap<EnumLayout, Map<string, Sym>>();

/** `name` is normalized. */
export function findEnumField(c: Checker, type: Type, name: string): Sym | undefined {
  const layout = enumLayout(c.cx, type);
  const entry = ({ sym }: EnumLayout["values"][number]): [string, Sym] => [normalize(withoutGensym(sym.name)), sym];
  if (!enumTables.has(layout)) enumTables.set(layout, new Map(layout.values.map(entry).reverse()));
  return enumTables.get(layout)!.get(name);
}

/** The field of an object type or its ancestors, visible or not. `name` is normalized. */
export function findField(c: Checker, object: Type, name: string): Sym | undefined {
  for (let type: Type | undefined = object; type?.kind === TypeKind.Object && !type.open;) {
    const layout = knownLayout(c.cx, type) as ObjectLayout | undefined;
    const field = layout && fieldTable(layout).get(name);
    if (field) return field;
    type = layout?.base;
  }
  return undefined;
}

export function isFieldVisible(c: Checker, field: Sym): boolean {
  if (field.has(SymFlag.Exported) || field.module === c.module || c.friends.includes(field.module)) return true;
  for (let scope: Scope | undefined = c.scope; scope; scope = scope.parent)
    if (scope.opened?.includes(field.owner!)) return true;
  return c.cx.facts(openedTypes, c.module).includes(field.owner!);
}

export function fieldNode(object: Node, field: Sym, at: Node): Node {
  return readThrough(new Node(NodeKind.DotExpr, at.pos, [object, symNode(field, at.last?.pos ?? at.pos)], field.type));
}
