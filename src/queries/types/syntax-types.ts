// Whether a type leads to `NimNode`, which makes a routine that takes it a compile-time one.
import { type Context, topic } from "../../engine/api.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { findPart, inlineParts } from "./parts.ts";
import { knownLayout } from "./structure.ts";

/**
 * By `Type.id`: a finished type that does not. Most of a large program's types reach each other, so without this
 * every routine would load all their layouts, and be checked again when any of them gains a field.
 */
const freeOfSyntax = topic<true>("freeOfSyntax");

const hasLayout = ({ kind, open }: Type): boolean => !open && (kind === TypeKind.Object || kind === TypeKind.Distinct);
const isSyntaxNode = ({ decl }: Type): boolean => ((decl?.flags ?? 0) & TypeFlag.SyntaxNode) !== 0;

/** Whether `NimNode` occurs in the type as it is written, or in any field that it leads to. */
export function usesCompileTimeType(cx: Context, type: Type): boolean {
  const searched: Type[] = [];
  const partsOf = (_: Context, part: Type): readonly Type[] => {
    if (part.kind === TypeKind.TypeDesc || part.kind >= TypeKind.Static) return [];
    if (!hasLayout(part)) return part.kids;
    if (cx.latest(freeOfSyntax, part.id)) return [];
    searched.push(part);
    return [...part.kids, ...inlineParts(cx, part)];
  };
  if (findPart(cx, type, isSyntaxNode, partsOf)) return true;
  if (searched.every((part) => knownLayout(cx, part)))
    for (const { id } of searched) cx.publish(freeOfSyntax, id, true);
  return false;
}
