// The `TypeTrait` magics of system and std/typetraits.
import type { Context } from "../../engine/api.ts";
import { isPointerTo, skipModifiers, skipTypeDesc, typeDescOf, Types } from "../../ir/builtin-types.ts";
import { fail } from "../../ir/diagnostic.ts";
import { MagicErrors } from "../../ir/messages/magics.ts";
import { fieldsOf } from "../../ir/layout.ts";
import { normalize } from "../../ir/names.ts";
import { type Node, type Pos, typeNode } from "../../ir/node.ts";
import { SymFlag } from "../../ir/symbol.ts";
import { type Alias, Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { declaredHooks, typeSources } from "../catalog.ts";
import { constantValue } from "./constant-value.ts";
import { intNode, stringNode } from "./literals.ts";
import { findPart, holdsManagedMemory } from "./parts.ts";
import { typeToString } from "./render.ts";
import { distinctBase, objectLayout, skipDistinct } from "./structure.ts";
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

function arityOf(cx: Context, type: Type): number {
  if (type.kind === TypeKind.Generic) return cx.latest(typeSources, type.decl!.key)!.sym.generics!.length + 1;
  const instance = instanceOf(type);
  if (instance) return instance.args.length + 2;
  if (type.kind === TypeKind.Proc) return type.kids.length - 1;
  return type.decl || type.kind === TypeKind.String ? 1 : type.kids.length;
}

const isCppClass = ({ kind, decl }: Type): boolean => kind === TypeKind.Object && decl!.external?.cpp === true;

function supportsCopyMem(cx: Context, type: Type): boolean {
  const hasHooks = ({ decl, kind }: Type): boolean =>
    kind !== TypeKind.Enum && decl !== undefined && cx.facts(declaredHooks, decl.key).length > 0;
  return !holdsManagedMemory(cx, type) && !findPart(cx, type, (part) => hasHooks(part) || isCppClass(part));
}

/** Whether following owning references from a value of the type can arrive at another of the same type. */
function mayLeadBack(cx: Context, start: Type): boolean {
  const seen = new Set<Type>();
  const visit = (written: Type, followed: boolean, traced: boolean): boolean => {
    const type = skipDistinct(cx, written).canon;
    if (followed && type === start.canon) return true;
    if (type.kind === TypeKind.Proc) return type.traits!.callConv === "closure";
    if (seen.has(type) || (type.decl?.flags ?? 0) & TypeFlag.Acyclic) return false;
    seen.add(type);
    if (type.kind === TypeKind.Ref || (traced && type.kind === TypeKind.Ptr)) return visit(type.elem, true, traced);
    if (type.kind !== TypeKind.Object)
      return type.kind !== TypeKind.Ptr && type.kids.some((kid) => visit(kid, followed, traced));
    if (type.decl!.flags & TypeFlag.Inheritable) return true;
    const traces = traced || cx.facts(declaredHooks, type.decl!.key).some(({ name }) => name === "=trace");
    const fields = fieldsOf(objectLayout(cx, type).members);
    return fields.some((field) => !field.has(SymFlag.Cursor) && visit(field.type, followed, traces));
  };
  return visit(start, false, false);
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
    case "typetostring": {
      const preference = constantValue(cx, args[1])?.text;
      const resolves = preference === "preferResolved" ? "only" : preference === "preferMixed" ? "too" : undefined;
      return stringNode(typeToString(type, { cx, resolves }), Types.string, pos);
    }
    case "iscyclic":
      return truth(mayLeadBack(cx, plain));
    case "arity":
      return intNode(BigInt(arityOf(cx, type)), Types.int, pos);
    case "tuplelen":
      return plain.kind === TypeKind.Tuple ? intNode(BigInt(plain.kids.length), Types.int, pos) : undefined;
    case "isnamedtuple":
      return truth(plain.kind === TypeKind.Tuple && (plain.names?.length ?? 0) > 0);
    case "supportscopymem":
      return truth(supportsCopyMem(cx, plain));
    case "hasdefaultvalue":
      return truth(!requiresInit(cx, type));
    case "generichead":
      return described(genericHead(cx, plain) ?? fail(pos, MagicErrors.GenericTypeExpected(typeToString(type))));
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
