// What macros may ask about the type of a node.
import type { Context } from "../../../engine/api.ts";
import { skipTypeDesc } from "../../../ir/builtin-types.ts";
import { foldStyle, normalize } from "../../../ir/names.ts";
import { type Node, RoutinePart } from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { sameType, type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { definitions, typeSources } from "../../catalog.ts";
import { offsetOfField, sizeAndAlign } from "../../types/size.ts";
import type { Machine } from "../machine.ts";
import { fault } from "../runtime/faults.ts";
import type { Value } from "../runtime/values.ts";
import type { Natives, NativeSite } from "./native.ts";
import type { MaybeNode } from "./nodes.ts";
import { symOf } from "./symbols.ts";
import { isAlias, type Spelling, typeTree, withoutAlias } from "./type-trees.ts";

/** The ordinals of `NimTypeKind` in std/macros. */
const TYPE_KINDS: Record<TypeKind, number> = {
  [TypeKind.Bool]: 1,
  [TypeKind.Char]: 2,
  [TypeKind.Empty]: 3,
  [TypeKind.Nil]: 5,
  [TypeKind.Untyped]: 6,
  [TypeKind.Typed]: 7,
  [TypeKind.TypeDesc]: 8,
  [TypeKind.Generic]: 10,
  [TypeKind.Param]: 12,
  [TypeKind.Distinct]: 13,
  [TypeKind.Enum]: 14,
  [TypeKind.Ordinal]: 15,
  [TypeKind.Array]: 16,
  [TypeKind.Object]: 17,
  [TypeKind.Tuple]: 18,
  [TypeKind.Set]: 19,
  [TypeKind.Range]: 20,
  [TypeKind.Ptr]: 21,
  [TypeKind.Ref]: 22,
  [TypeKind.Var]: 23,
  [TypeKind.Out]: 23,
  [TypeKind.Seq]: 24,
  [TypeKind.Proc]: 25,
  [TypeKind.Pointer]: 26,
  [TypeKind.OpenArray]: 27,
  [TypeKind.String]: 28,
  [TypeKind.CString]: 29,
  [TypeKind.Int]: 31,
  [TypeKind.Int8]: 32,
  [TypeKind.Int16]: 33,
  [TypeKind.Int32]: 34,
  [TypeKind.Int64]: 35,
  [TypeKind.Float]: 36,
  [TypeKind.Float32]: 37,
  [TypeKind.UInt]: 40,
  [TypeKind.UInt8]: 41,
  [TypeKind.UInt16]: 42,
  [TypeKind.UInt32]: 43,
  [TypeKind.UInt64]: 44,
  [TypeKind.Sink]: 46,
  [TypeKind.Lent]: 47,
  [TypeKind.Varargs]: 48,
  [TypeKind.UncheckedArray]: 49,
  [TypeKind.Error]: 50,
  [TypeKind.Class]: 51,
  [TypeKind.Iterable]: 51,
  [TypeKind.Concept]: 52,
  [TypeKind.And]: 56,
  [TypeKind.Or]: 57,
  [TypeKind.Not]: 58,
  [TypeKind.Anything]: 59,
  [TypeKind.Static]: 60,
  [TypeKind.Dependent]: 61,
  [TypeKind.Void]: 63,
};
const [NO_TYPE, ALIAS, GENERIC_INSTANCE] = [0, 4, 11];

const typeOf = (n: MaybeNode): Type | undefined => n?.type ?? (n?.sym?.has(SymFlag.Fresh) ? undefined : n?.sym?.type);
const requiredType = (n: MaybeNode): Type => typeOf(n) ?? fault("node has no type");

function typeKind(type: Type | undefined): number {
  if (!type) return NO_TYPE;
  const { alias, decl, kids, kind } = type;
  const isInstance = decl !== undefined && kind < TypeKind.Range && kids.length > 0;
  if (alias?.args.length || (isInstance && !(decl.flags & TypeFlag.Anonymous))) return GENERIC_INSTANCE;
  return isAlias(type) ? ALIAS : TYPE_KINDS[kind];
}

const SPELLINGS: Readonly<Record<string, Spelling>> = {
  gettype: "outline",
  gettypeinst: "instance",
  gettypeimpl: "implementation",
};

/** A routine's type is spelt with the effects that were written, not with those that were inferred. */
function declaredType(cx: Context, n: MaybeNode): Type {
  const type = requiredType(n);
  const header = type.traits && n!.sym && cx.latest(definitions, n!.sym.key)?.header;
  if (!header) return type;
  const written = header.kids[RoutinePart.Pragmas].kids.map(({ value }) => foldStyle(String(value)));
  const [noSideEffect, gcSafe] = [written.includes("nosideeffect"), written.includes("gcsafe")];
  return type.with({ traits: { ...type.traits, noSideEffect, gcSafe } });
}

function getType({ cx }: Machine, { callee }: NativeSite, n: MaybeNode): Value {
  const name = normalize(callee.name);
  if (name === "typekind") return typeKind(typeOf(n));
  const type = declaredType(cx, n);
  return name === "gettypeinstskipalias"
    ? typeTree(cx, withoutAlias(type), "instance", n!.pos)
    : typeTree(cx, type, SPELLINGS[name], n!.pos);
}

/** What the library gives for a size that only the C compiler knows. */
const UNKNOWN_SIZE = -3;

function measure({ cx }: Machine, { callee }: NativeSite, n: Node): number {
  if (callee.name !== "getOffset") {
    const measured = sizeAndAlign(cx, skipTypeDesc(requiredType(n)));
    return Number(measured?.[callee.name === "getSize" ? "size" : "align"] ?? UNKNOWN_SIZE);
  }
  const field = symOf(n);
  if (field.kind !== SymKind.Field) fault("symbol is not a field (nskField)");
  const owner = field.owner === undefined ? undefined : cx.latest(typeSources, field.owner)?.sym.type;
  return Number(
    (owner && offsetOfField(cx, owner.kind === TypeKind.Object ? owner : owner.elem, field)) ?? UNKNOWN_SIZE,
  );
}

export const TYPE_NATIVES: Natives = {
  NGetType: getType,
  NSizeOf: measure,
  SameNodeType: (_m, _, a: MaybeNode, b: MaybeNode) => {
    const [first, second] = [typeOf(a), typeOf(b)];
    return first && second ? sameType(skipTypeDesc(first), skipTypeDesc(second)) : first === second;
  },
};
