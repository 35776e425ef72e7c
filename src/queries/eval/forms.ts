// Which of the forms in runtime/values.ts holds each Nim type.
import type { Context } from "../../engine/api.ts";
import { isFloat, isInteger, isNimNode, isOpenArray } from "../../ir/builtin-types.ts";
import { fieldsOf, type Member, type ObjectLayout } from "../../ir/layout.ts";
import { isLibrarySymbol } from "../../ir/library.ts";
import { isReference } from "../../ir/lowered/types.ts";
import type { Sym } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isRecord, recordLayout } from "../lower/records.ts";
import { objectLayout, ordinalBounds, underlying } from "../types/structure.ts";
import type { Shape } from "./runtime/structs.ts";

export enum Form {
  Bool,
  /** Integers, chars and enums. */
  Int,
  Float,
  /** Any other scalar: a pointer, a routine, a syntax node or a type. Its zero is `null`. */
  Handle,
  View,
  // The aggregates.
  Text,
  Seq,
  Array,
  Set,
  Struct,
}

/** `NimNode`, and the deprecated `NimIdent` and `NimSym`, which are held as nodes too. */
export function isSyntax(type: Type): boolean {
  const decl = type.kind === TypeKind.Ref ? type.elem.decl : type.decl;
  return isNimNode(type) || isLibrarySymbol(decl, "NimIdent") || isLibrarySymbol(decl, "NimSymObj");
}

export function formOf(cx: Context, type: Type): Form {
  if (isReference(type)) return Form.Handle;
  const base = underlying(cx, type);
  if (isInteger(base)) return Form.Int;
  if (isFloat(base)) return Form.Float;
  if (isOpenArray(base)) return Form.View;
  switch (base.kind) {
    case TypeKind.Bool:
      return Form.Bool;
    case TypeKind.Char:
    case TypeKind.Enum:
      return Form.Int;
    case TypeKind.String:
      return Form.Text;
    case TypeKind.Seq:
      return Form.Seq;
    case TypeKind.Array:
    case TypeKind.UncheckedArray:
      return Form.Array;
    case TypeKind.Set:
      return Form.Set;
    case TypeKind.Object:
    case TypeKind.Tuple:
      return isSyntax(base) ? Form.Handle : Form.Struct;
    default:
      return Form.Handle;
  }
}

export const isAggregate = (cx: Context, type: Type): boolean => formOf(cx, type) >= Form.Text;
/** Whether a pointer to this type is the value itself. */
export const isOwnAddress = (cx: Context, type: Type): boolean => formOf(cx, type) >= Form.View;

export interface StructInfo {
  readonly shape: Shape;
  /** Every field's type: inherited ones first, all branches of a variant side by side. */
  readonly types: readonly Type[];
  /** For an object, the field that each of `types` belongs to, and how they nest. */
  readonly fields: readonly Sym[];
  readonly members: readonly Member[];
}

export function structInfo(cx: Context, of: Type): StructInfo {
  const type = underlying(cx, of);
  const members: Member[] = [];
  const lineage: string[] = [];
  for (let part: Type | undefined = type; part?.kind === TypeKind.Object;) {
    const layout: ObjectLayout = isRecord(part) ? recordLayout(part) : objectLayout(cx, part);
    members.unshift(...layout.members);
    lineage.push(part.canon.id);
    part = layout.base;
  }
  const fields = fieldsOf(members);
  const types = type.kind === TypeKind.Tuple ? type.kids : fields.map((field) => field.type);
  const marks = types.map((field) => (isAggregate(cx, field) ? "1" : "0")).join("");
  return { shape: `${marks}|${lineage.join()}`, types, fields, members };
}

export function fieldIndex({ fields }: StructInfo, field: Pick<Sym, "name" | "owner">): number {
  const exact = fields.findIndex(({ name, owner }) => name === field.name && owner === field.owner);
  return exact >= 0 ? exact : fields.findIndex(({ name }) => name === field.name);
}

/** What to take from an ordinal to get its member number in a set of this type. */
export function setOffset(cx: Context, set: Type): number {
  const [low, high] = ordinalBounds(cx, underlying(cx, set).elem);
  return (low < 0n || high > 0xffffn) && high - low <= 0xffffn ? Number(low) : 0;
}
