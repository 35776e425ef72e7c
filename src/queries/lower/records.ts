// Object types that lowering invents: closure environments and iterator frames. Such a type spells out its own fields.
import type { ObjectLayout } from "../../ir/layout.ts";
import { NO_POS } from "../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { Type, TypeFlag, TypeKind } from "../../ir/type.ts";

export interface Slot {
  readonly name: string;
  readonly type: Type;
  /** The record does not own the value. */
  readonly cursor?: boolean;
}

const RECORD = "record:";
const CURSOR = "~";

export const isRecord = (type: Type): boolean => type.kind === TypeKind.Object && type.decl!.key.startsWith(RECORD);

export function recordType(name: string, owner: Sym, slots: readonly Slot[]): Type {
  return Type.of({
    kind: TypeKind.Object,
    decl: { key: `${RECORD}${name}:${owner.key}`, name, module: owner.module, flags: TypeFlag.None },
    kids: slots.map((slot) => slot.type),
    names: slots.map((slot) => (slot.cursor ? CURSOR : "") + slot.name),
  }).canon;
}

function fieldAt(record: Type, position: number): Sym {
  const spelling = record.names![position];
  const cursor = spelling.startsWith(CURSOR);
  const name = cursor ? spelling.slice(1) : spelling;
  const { key: owner, module } = record.decl!;
  const flags = cursor ? SymFlag.Cursor : SymFlag.None;
  const type = record.kids[position];
  return new Sym({ key: name, name, kind: SymKind.Field, module, owner, pos: NO_POS, type, flags, position });
}

export function recordField(record: Type, name: string): Sym | undefined {
  const position = record.names!.findIndex((spelling) => spelling === name || spelling === CURSOR + name);
  return position < 0 ? undefined : fieldAt(record, position);
}

export const recordLayout = (record: Type): ObjectLayout => ({
  kind: "object",
  members: record.kids.map((_, position) => ({ kind: "field", field: fieldAt(record, position) })),
});
