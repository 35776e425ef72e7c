// The `TypeTrait` magics of system and std/typetraits.
import type { Context } from "../../engine/api.ts";
import { isPointerTo, skipModifiers, skipTypeDesc, typeDescOf, Types } from "../../ir/builtin-types.ts";
import { fail } from "../../ir/diagnostic.ts";
import { normalize } from "../../ir/names.ts";
import { type Node, type Pos, typeNode } from "../../ir/node.ts";
import { type Alias, Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { declaredHooks, typeSources } from "../catalog.ts";
import { constantValue } from "./constant-value.ts";
import { intNode, stringNode } from "./literals.ts";
import { findPart, holdsManagedMemory } from "./parts.ts";
import { typeToString } from "./render.ts";
import { distinctBase, skipDistinct } from "./structure.ts";
import { requiresInit } from "./validity.ts";

/** The generic type and arguments that a type was made from, if any. */
function instanceOf(type: Type): Alias | undefined {
  if (type.alias?.args.length) return type.alias;
  const nominal = isPointerTo(type) && (type.elem.decl?.flags ?? 0) & TypeFlag.Anonymous ? type.elem : type;
  return nominal.decl && nominal.kids.length > 0 ? { decl: nominal.decl, args: nominal.kids } : undefined;
}

function genericHead(cx: Context, type: Type): Type | undefined {
  const decl = instanceOf(type)?.decl;
  if (!decl) return undefined;
  const declared = cx.latest(typeSources, decl.key)?.sym.type;
  return declared?.kind === TypeKind.Generic ? declared : Type.of({ kind: TypeKind.Generic, decl });
}

function arityOf(type: Type): number {
  const instance = instanceOf(type);
  if (instance) return instance.args.length + 2;
  if (type.kind === TypeKind.Proc) return type.kids.length - 1;
  return type.decl || type.kind === TypeKind.String ? 1 : type.kids.length;
}

function supportsCopyMem(cx: Context, type: Type): boolean {
  const hasHooks = ({ decl, kind }: Type): boolean =>
    kind !== TypeKind.Enum && decl !== undefined && cx.facts(declaredHooks, decl.key).length > 0;
  return !holdsManagedMemory(cx, type) && !findPart(cx, type, hasHooks);
}

/** `undefined` for an unknown trait, and while the type is still generic. */
export function typeTrait(cx: Context, name: string, args: readonly Node[], pos: Pos): Node | undefined {
  const type = skipTypeDesc(args[0].type ?? Types.void);
  const plain = skipModifiers(type);
  const truth = (holds: boolean): Node => intNode(holds ? 1n : 0n, Types.bool, pos);
  const described = (result: Type): Node => typeNode(typeDescOf(result), pos);
  if (type.kind === TypeKind.Dependent) return undefined;
  switch (normalize(name)) {
    case "$":
    case "name":
      return stringNode(typeToString(type, { cx }), Types.string, pos);
    case "arity":
      return intNode(BigInt(arityOf(type)), Types.int, pos);
    case "tuplelen":
      return plain.kind === TypeKind.Tuple ? intNode(BigInt(plain.kids.length), Types.int, pos) : undefined;
    case "isnamedtuple":
      return truth(plain.kind === TypeKind.Tuple && (plain.names?.length ?? 0) > 0);
    case "supportscopymem":
      return truth(supportsCopyMem(cx, plain));
    case "hasdefaultvalue":
      return truth(!requiresInit(cx, type));
    case "generichead":
      return described(genericHead(cx, plain) ?? fail(pos, `expected generic type, got: ${typeToString(type)}`));
    case "stripgenericparams":
      return described(genericHead(cx, plain) ?? type);
    case "rangebase":
      return described(plain.kind === TypeKind.Range ? plain.elem : plain);
    case "distinctbase": {
      if (plain.kind !== TypeKind.Distinct) return described(plain);
      const isRecursive = args.length < 2 || constantValue(cx, args[1])?.int !== 0n;
      return described(isRecursive ? skipDistinct(cx, plain) : distinctBase(cx, plain));
    }
    default:
      return undefined;
  }
}
