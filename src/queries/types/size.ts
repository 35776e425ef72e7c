// Sizes, alignments and field offsets on the target: those of the C types that the back end declares.
import type { Context } from "../../engine/api.ts";
import { isInteger, isOpenArray } from "../../ir/builtin-types.ts";
import { fail } from "../../ir/diagnostic.ts";
import { TypeErrors } from "../../ir/messages/types.ts";
import type { Member } from "../../ir/layout.ts";
import { NO_POS } from "../../ir/node.ts";
import { isCollected } from "../../ir/settings.ts";
import type { Sym } from "../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { storedMembers } from "../../ir/variants.ts";
import { ALL, settings } from "../catalog.ts";
import { distinctBase, objectLayout, ordinalBounds, ordinalCount, underlying } from "./structure.ts";
import { targetOf, widthOf } from "./widths.ts";

export interface Extent {
  readonly size: number;
  readonly align: number;
}

/** An extent, with the offsets of the fields in it by key. */
interface Block extends Extent {
  readonly offsets?: ReadonlyMap<string, number>;
}

const NOTHING: Extent = { size: 0, align: 1 };
const BYTE: Extent = { size: 1, align: 1 };
const roundUp = (offset: number, align: number): number => Math.ceil(offset / align) * align;

const scalar = (cx: Context, size: number): Extent => ({ size, align: Math.min(size, targetOf(cx).largestAlign) });

function words(cx: Context, count: number): Extent {
  const { size, align } = scalar(cx, targetOf(cx).wordBits / 8);
  return { size: size * count, align };
}

/** `undefined` where only the C compiler knows. */
export function sizeAndAlign(cx: Context, type: Type): Extent | undefined {
  const block = measure(cx, type, []);
  return block && { size: block.size, align: block.align };
}

export function offsetOfField(cx: Context, objectType: Type, field: Sym): number | undefined {
  const type = underlying(cx, objectType);
  return measure(cx, type, [])?.offsets?.get(type.kind === TypeKind.Tuple ? String(field.position) : field.key);
}

/** `inside` lists the nominal types being measured, none of which may hold itself. */
function measure(cx: Context, type: Type, inside: readonly Type[]): Block | undefined {
  const written = type.alias?.decl.size ?? type.decl?.size;
  if (written !== undefined) return { size: written, align: type.decl?.align ?? scalar(cx, written & -written).align };
  if (isInteger(type)) return scalar(cx, widthOf(cx, type) / 8);
  switch (type.kind) {
    case TypeKind.Void:
      return NOTHING;
    case TypeKind.Bool:
    case TypeKind.Char:
      return BYTE;
    case TypeKind.Float32:
      return scalar(cx, 4);
    case TypeKind.Float:
      return scalar(cx, 8);
    case TypeKind.Nil:
    case TypeKind.CString:
    case TypeKind.Pointer:
    case TypeKind.Ref:
    case TypeKind.Ptr:
      return words(cx, 1);
    case TypeKind.Var:
    case TypeKind.Out:
    case TypeKind.Lent:
      return isOpenArray(type.elem) ? words(cx, 2) : words(cx, 1);
    case TypeKind.String:
    case TypeKind.Seq:
      return isCollected(cx.latest(settings, ALL)?.mm ?? "orc") ? words(cx, 1) : words(cx, 2);
    case TypeKind.OpenArray:
    case TypeKind.Varargs:
      return words(cx, 2);
    case TypeKind.Proc:
      return type.traits?.callConv === "closure" ? words(cx, 2) : words(cx, 1);
    case TypeKind.Enum:
      return scalar(cx, enumSize(...ordinalBounds(cx, type)));
    case TypeKind.Set:
      return setExtent(cx, Number(ordinalCount(cx, type.elem)));
    case TypeKind.Array:
    case TypeKind.UncheckedArray: {
      const elem = measure(cx, type.elem, inside);
      const count = type.kind === TypeKind.Array ? Number(ordinalCount(cx, type)) : 0;
      return elem && { size: elem.size * count, align: elem.align };
    }
    case TypeKind.Range:
    case TypeKind.Sink:
    case TypeKind.Static:
    case TypeKind.TypeDesc:
      return type.kids.length > 0 ? measure(cx, type.elem, inside) : undefined;
    case TypeKind.Tuple: {
      const parts = type.kids.map((kid, i) => named(String(i), measure(cx, kid, inside)));
      return combine([...(takeNoRoom(cx, type.kids) ? [BYTE] : []), ...parts], "struct");
    }
    case TypeKind.Distinct:
    case TypeKind.Object:
      if (inside.includes(type.canon)) fail(NO_POS, TypeErrors.IllegalRecursion(type.decl!.name));
      if (type.kind === TypeKind.Object) return measureObject(cx, type, [...inside, type.canon]);
      return measure(cx, distinctBase(cx, type), [...inside, type.canon]);
    default:
      return undefined;
  }
}

function enumSize(low: bigint, high: bigint): number {
  if (low < 0n) return low < -(1n << 31n) || high >= 1n << 31n ? 8 : 4;
  return high < 1n << 8n ? 1 : high < 1n << 16n ? 2 : high < 1n << 32n ? 4 : 8;
}

function setExtent(cx: Context, bits: number): Extent {
  if (bits > 64) return { size: Math.ceil(bits / 8), align: 1 };
  return scalar(cx, bits > 32 ? 8 : bits > 16 ? 4 : bits > 8 ? 2 : 1);
}

function named(key: string, extent: Extent | undefined): Block | undefined {
  return extent && { size: extent.size, align: extent.align, offsets: new Map([[key, 0]]) };
}

/** A struct of nothing but such fields starts with a dummy byte, so that no object or tuple is empty. */
export function takeNoRoom(cx: Context, fields: readonly Type[]): boolean {
  return fields.every((field) => {
    const type = underlying(cx, field);
    if (type.kind === TypeKind.Array) return ordinalCount(cx, type) === 0n || takeNoRoom(cx, [type.elem]);
    return type.kind === TypeKind.Void || type.kind === TypeKind.UncheckedArray;
  });
}

export const membersTakeNoRoom = (cx: Context, members: readonly Member[]): boolean =>
  storedMembers(members).every((member) => member.kind === "field" && takeNoRoom(cx, [member.field.type]));

/** Lays parts out as C does: one after another, or all at offset 0. */
function combine(parts: readonly (Block | undefined)[], as: "struct" | "union"): Block | undefined {
  const offsets = new Map<string, number>();
  let size = 0;
  let align = 1;
  for (const part of parts) {
    if (!part) return undefined;
    const start = as === "union" ? 0 : roundUp(size, part.align);
    for (const [key, offset] of part.offsets ?? []) offsets.set(key, start + offset);
    size = Math.max(size, start + part.size);
    align = Math.max(align, part.align);
  }
  return { size: roundUp(size, align), align, offsets };
}

function measureObject(cx: Context, type: Type, inside: readonly Type[]): Block | undefined {
  const { flags, external, align } = type.decl!;
  if (flags & TypeFlag.IncompleteStruct || (external?.imported && !(flags & TypeFlag.CompleteStruct))) return undefined;
  const measureField = (field: Sym): Block | undefined => {
    const extent = field.notes?.bitSize ? undefined : measure(cx, field.type, inside);
    if (!extent) return undefined;
    const natural = flags & TypeFlag.Packed ? 1 : extent.align;
    return named(field.key, { size: extent.size, align: Math.max(natural, field.notes?.align ?? 1) });
  };
  const partsOf = (members: readonly Member[]): (Block | undefined)[] =>
    storedMembers(members).flatMap((member) => {
      if (member.kind === "field") return [measureField(member.field)];
      const branches = member.branches.map((branch) => combine(partsOf(branch.members), "struct"));
      return [measureField(member.field), combine(branches, "union")];
    });
  const { base, members } = objectLayout(cx, type);
  const hasTypePointer = (flags & (TypeFlag.Inheritable | TypeFlag.Pure)) === TypeFlag.Inheritable;
  const own = partsOf(members);
  const dummy = membersTakeNoRoom(cx, members) ? BYTE : NOTHING;
  const head = base ? measure(cx, base, inside) : hasTypePointer ? words(cx, 1) : dummy;
  const packedHead = head && flags & TypeFlag.Packed ? { ...head, align: 1 } : head;
  const parts = [{ size: 0, align: align ?? 1 }, packedHead, ...own];
  return combine(parts, flags & TypeFlag.Union ? "union" : "struct");
}
