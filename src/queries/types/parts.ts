// Searches through the types that a value is made of.
import type { Context } from "../../engine/api.ts";
import { fieldsOf } from "../../ir/layout.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { knownLayout } from "./structure.ts";

const NONE: readonly Type[] = [];

/** The types stored directly inside a value of this type. An unfinished type has none yet. */
export function inlineParts(cx: Context, type: Type): readonly Type[] {
  switch (type.kind) {
    case TypeKind.Tuple:
      return type.kids;
    case TypeKind.Array:
    case TypeKind.Sink:
      return [type.elem];
    case TypeKind.Object:
    case TypeKind.Distinct: {
      const layout = type.open ? undefined : knownLayout(cx, type);
      if (!layout || layout.kind === "enum") return NONE;
      const fields = layout.kind === "object" ? fieldsOf(layout.members).map((field) => field.type) : [];
      return layout.base ? [layout.base, ...fields] : fields;
    }
    default:
      return NONE;
  }
}

/** A generic type can hold ever larger instances of itself, so a search stops at this depth. */
export const MAX_TYPE_DEPTH = 100;

/** The first type for which `test` holds, among `root` and whatever `partsOf` leads to. */
export function findPart(
  cx: Context,
  root: Type,
  test: (type: Type) => boolean,
  partsOf: (cx: Context, type: Type) => readonly Type[] = inlineParts,
): Type | undefined {
  if (root.kind < TypeKind.Object) return test(root) ? root : undefined;
  const seen = new Set<Type>();
  const visit = (type: Type, depth: number): Type | undefined => {
    if (seen.has(type) || depth > MAX_TYPE_DEPTH) return undefined;
    seen.add(type);
    if (test(type)) return type;
    for (const part of partsOf(cx, type)) {
      const found = visit(part, depth + 1);
      if (found) return found;
    }
    return undefined;
  };
  return visit(root, 0);
}

function isManaged({ kind, traits }: Type): boolean {
  return kind === TypeKind.String || kind === TypeKind.Seq || kind === TypeKind.Ref || traits?.callConv === "closure";
}

/** Whether a value holds a string, seq, `ref` or closure. */
export const holdsManagedMemory = (cx: Context, type: Type): boolean => findPart(cx, type, isManaged) !== undefined;
