// Where a type may be used, and what it demands of its variables.
import { type Context, topic } from "../../engine/api.ts";
import { isFloat, isNimNode, isOpenArray, skipModifiers } from "../../ir/builtin-types.ts";
import type { Member } from "../../ir/layout.ts";
import { NodeKind } from "../../ir/node.ts";
import { SymFlag } from "../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { ALL, typeSources } from "../catalog.ts";
import { defaultBranch, rangesStartAtLow } from "./default-value.ts";
import { findPart, inlineParts, MAX_TYPE_DEPTH } from "./parts.ts";
import { sizeAndAlign } from "./size.ts";
import { isOrdinal, knownLayout, parentOf, underlying } from "./structure.ts";

export type TypeUse = "var" | "let" | "const" | "param" | "result" | "field";

/** What directly holds the type in question. */
type Holder = "nothing" | "tuple" | "object" | "container" | "openArray" | "view";

interface Placement {
  readonly use: TypeUse;
  readonly holder: Holder;
  /** Reached through a pointer or seq. */
  readonly onHeap: boolean;
}

const isView = ({ kind }: Type): boolean => kind === TypeKind.Var || kind === TypeKind.Out || kind === TypeKind.Lent;

/** Whether a type may stand at a place, whatever its parts are. */
function mayStand(cx: Context, type: Type, { use, holder, onHeap }: Placement, views: boolean): boolean {
  const inSignature = use === "param" || use === "result";
  switch (type.kind) {
    case TypeKind.Var:
      if (holder === "openArray" || (holder === "view" && !onHeap)) return false;
      return views || (isOpenArray(type.elem) ? use === "param" : inSignature);
    case TypeKind.Lent:
      if (holder === "openArray" || holder === "view" || (use === "param" && holder === "nothing")) return false;
      return views || (use === "result" && holder !== "object");
    case TypeKind.Out:
    case TypeKind.Sink:
      return use === "param" && holder !== "view" && holder !== "openArray" && !isView(type.elem);
    case TypeKind.OpenArray:
      return views || (use === "param" && holder !== "openArray");
    case TypeKind.Varargs:
      return use === "param" && holder !== "openArray";
    case TypeKind.UncheckedArray:
      return onHeap || use === "param" || use === "field";
    case TypeKind.Void:
      return holder === "object" || holder === "tuple" || (holder === "nothing" && (inSignature || use === "field"));
    case TypeKind.Nil:
      return use === "const" || use === "param" || use === "field";
    case TypeKind.Empty:
      return use !== "var" && use !== "let";
    case TypeKind.Ref:
      return use !== "const" || isNimNode(type);
    case TypeKind.Object:
      return use !== "const" || type.open || !parentOf(cx, type);
    case TypeKind.Proc:
      return !type.traits?.iterator || type.traits.callConv === "closure";
    case TypeKind.TypeDesc:
      return inSignature && holder !== "container";
    case TypeKind.Static:
      return type.node !== undefined || inSignature;
    case TypeKind.Param:
    case TypeKind.Dependent:
      return inSignature || use === "field";
    default:
      return type.kind < TypeKind.Untyped || inSignature;
  }
}

/** Under `ALL`: the program declares an object with a field that only a parameter may have. */
export const restrictedFields = topic<true>("restrictedFields");

/** The part of `type` that may not be used so, if there is one. */
export function invalidTypeIn(cx: Context, type: Type, use: TypeUse, views: boolean): Type | undefined {
  if (type.kind >= TypeKind.Bool && type.kind <= TypeKind.Enum) return undefined;
  const seen = new Set<Type>();
  const first = (types: readonly Type[], place: Placement): Type | undefined => {
    for (const part of types) {
      const invalid = visit(part, place);
      if (invalid) return invalid;
    }
    return undefined;
  };
  const visit = (part: Type, place: Placement): Type | undefined => {
    if (!mayStand(cx, part, place, views)) return part;
    switch (part.kind) {
      case TypeKind.Var:
      case TypeKind.Out:
      case TypeKind.Lent:
        return first(part.kids, { ...place, holder: "view" });
      case TypeKind.Sink:
        return first(part.kids, place);
      case TypeKind.OpenArray:
      case TypeKind.Varargs:
        return first(part.kids, { ...place, holder: "openArray" });
      case TypeKind.Ptr:
      case TypeKind.Ref:
      case TypeKind.Seq:
        return first(part.kids, { ...place, holder: "container", onHeap: true });
      case TypeKind.Array:
      case TypeKind.Set:
      case TypeKind.UncheckedArray:
        return first(part.kids.slice(-1), { ...place, holder: "container" });
      case TypeKind.Tuple:
        return first(part.kids, { ...place, holder: "tuple" });
      case TypeKind.Proc:
        return (
          first(part.params, { use: "param", holder: "nothing", onHeap: false }) ??
          first([part.result], { use: "result", holder: "nothing", onHeap: false })
        );
      case TypeKind.Object:
      case TypeKind.Distinct:
        if (seen.has(part) || seen.size > MAX_TYPE_DEPTH) return undefined;
        // Looking behind pointers makes a variable depend on every type that its own can reach, so it needs a reason.
        if (place.onHeap && place.use !== "const" && !cx.latest(restrictedFields, ALL)) return undefined;
        seen.add(part);
        return first(inlineParts(cx, part), part.kind === TypeKind.Object ? { ...place, holder: "object" } : place);
      default:
        return undefined;
    }
  };
  return visit(type, { use, holder: "nothing", onHeap: false });
}

function isScalar(cx: Context, type: Type): boolean {
  return isOrdinal(cx, type) || isFloat(type);
}

/** Whether a `ref` to this type points at a type header. */
function hasTypeHeader(cx: Context, target: Type): boolean {
  let root = underlying(cx, target);
  if (root.kind !== TypeKind.Object || !(root.decl!.flags & TypeFlag.Inheritable)) return false;
  for (let parent = parentOf(cx, root); parent; parent = parentOf(cx, root)) root = parent;
  return !(root.decl!.flags & TypeFlag.Pure);
}

export function castAllowed(cx: Context, target: Type, source: Type): boolean {
  if (target.kind === TypeKind.Class || source.kind === TypeKind.TypeDesc) return false;
  if (target.open || source.open) return true;
  const to = isView(target) ? target : underlying(cx, target);
  const from = underlying(cx, source);
  if (isOpenArray(to) || to.kind === TypeKind.Void) return false;
  // An open array casts as the address of its first element.
  if (isOpenArray(from)) return true;
  if (to.kind === TypeKind.Ref && from.kind === TypeKind.Ref) {
    return hasTypeHeader(cx, to.elem) === hasTypeHeader(cx, from.elem);
  }
  if (isScalar(cx, to)) return from.kind !== TypeKind.String && from.kind !== TypeKind.Seq;
  if (to.traits?.callConv === "closure") return from.traits?.callConv === "closure";
  const [wanted, given] = [sizeAndAlign(cx, to), sizeAndAlign(cx, from)];
  if (!wanted || !given) return true;
  if (from.kind === TypeKind.Nil) return wanted.size === given.size;
  return wanted.size >= given.size || isScalar(cx, from);
}

export const isNotNil = (type: Type): boolean => ((skipModifiers(type).alias?.decl.flags ?? 0) & TypeFlag.NotNil) !== 0;

/** Whether a constructor must give this field a value. */
export function fieldRequiresInit(cx: Context, member: Member, depth = 0): boolean {
  const { field } = member;
  if (member.kind === "field" && member.conditional) return false;
  return !field.value && (field.has(SymFlag.RequiresInit) || requiresInit(cx, field.type, depth + 1));
}

/** Nim holds `range[1..9]` to its bounds from the start, but not the short form `1..9`. */
function isDeclaredAsRange(cx: Context, { alias }: Type): boolean {
  return alias !== undefined && cx.latest(typeSources, alias.decl.key)?.body.kind === NodeKind.BracketExpr;
}

/** Whether the type has no valid default value. Arrays and tuples always have one. */
export function requiresInit(cx: Context, type: Type, depth = 0): boolean {
  if (depth > MAX_TYPE_DEPTH) return false;
  if (isNotNil(type) || (type.decl?.flags ?? 0) & TypeFlag.RequiresInit) return true;
  switch (type.kind) {
    case TypeKind.Var:
    case TypeKind.Lent:
      return depth === 0;
    case TypeKind.Range:
      return (type.low! > 0 || type.high! < 0) && isDeclaredAsRange(cx, type) && !rangesStartAtLow(cx);
    case TypeKind.Distinct:
      return inlineParts(cx, type).some((part) => part.decl && requiresInit(cx, part, depth + 1));
    case TypeKind.Object: {
      const layout = type.open ? undefined : knownLayout(cx, type);
      if (layout?.kind !== "object") return false;
      const isRequired = (member: Member): boolean =>
        fieldRequiresInit(cx, member, depth) ||
        (member.kind === "variant" && (defaultBranch(member)?.members.some(isRequired) ?? false));
      return layout.members.some(isRequired) || (layout.base !== undefined && requiresInit(cx, layout.base, depth + 1));
    }
    default:
      return false;
  }
}

/** Whether a value of the type would have to hold another of the same type inline. */
export function hasIllegalRecursion(cx: Context, type: Type): boolean {
  const finite = new Set<Type>();
  const path = new Set<Type>();
  const holdsItself = ({ canon }: Type): boolean => {
    if (finite.has(canon)) return false;
    if (path.has(canon) || path.size > MAX_TYPE_DEPTH) return true;
    path.add(canon);
    if (inlineParts(cx, canon).some(holdsItself)) return true;
    path.delete(canon);
    finite.add(canon);
    return false;
  };
  return holdsItself(skipModifiers(type));
}

/** Only an object may refer to itself. This finds a distinct type that does so through structural types alone. */
export function isMadeOfItself(cx: Context, type: Type): boolean {
  const partsOf = (_: Context, part: Type): readonly Type[] =>
    part.kind === TypeKind.Distinct ? inlineParts(cx, part) : part.decl ? [] : part.kids;
  const isItself = (part: Type): boolean => part.canon === type.canon;
  return type.kind === TypeKind.Distinct && partsOf(cx, type).some((base) => findPart(cx, base, isItself, partsOf));
}
