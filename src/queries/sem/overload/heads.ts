// A type's head is a word for its outermost form, such as `seq` or `number`. Comparing the heads of a call's first
// argument and of a first parameter spares matching most overloads, and keeps a call from depending on overloads that
// could never take its argument.
import { isFloat, isInteger, skipModifiers, skipRange } from "../../../ir/builtin-types.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { convertersIn } from "../../modules/scope.ts";
import { parentOf } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";

const HEAD_BY_KIND: Partial<Record<TypeKind, string>> = {
  [TypeKind.Bool]: "bool",
  [TypeKind.Char]: "char",
  [TypeKind.String]: "string",
  [TypeKind.CString]: "cstring",
  [TypeKind.Seq]: "seq",
  [TypeKind.Set]: "set",
  [TypeKind.Array]: "array",
  [TypeKind.Tuple]: "tuple",
  [TypeKind.Proc]: "proc",
  [TypeKind.TypeDesc]: "type",
};

/** What a parameter of this type can take, or "" if that is not simple to say. */
export function formalHead(formal: Type): string {
  const type = skipRange(skipModifiers(formal));
  if (isInteger(type) || isFloat(type)) return "number";
  switch (type.kind) {
    case TypeKind.Object:
    case TypeKind.Enum:
    case TypeKind.Distinct:
      return type.decl!.key;
    case TypeKind.Ref:
    case TypeKind.Ptr:
      return type.elem.kind === TypeKind.Object ? type.elem.decl!.key : "";
    case TypeKind.Param:
    case TypeKind.Static:
      return type.kids.length > 0 ? formalHead(type.elem) : "";
    default:
      return HEAD_BY_KIND[type.kind] ?? "";
  }
}

function ownHeads(c: Checker, actual: Type): string {
  const type = skipRange(skipModifiers(actual));
  const target = type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr ? type.elem : type;
  if (target.kind === TypeKind.Object) {
    let heads = target.decl!.key;
    for (let base = parentOf(c.cx, target); base; base = parentOf(c.cx, base)) heads += ` ${base.decl?.key ?? ""}`;
    return heads;
  }
  if (type.kind === TypeKind.String) return "string cstring";
  if (type.kind === TypeKind.Array) return "array seq cstring";
  if (type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr) return "cstring";
  if (type.kind === TypeKind.OpenArray || type.kind === TypeKind.Varargs || type.kind === TypeKind.Pointer)
    return "none";
  return type.open && type.kind !== TypeKind.TypeDesc ? "" : formalHead(type);
}

/** The heads of all parameters that an argument of this type might fit, or "" if it might fit any. */
export function argumentHeads(c: Checker, actual: Type | undefined): string {
  let heads = actual && !c.inferring ? ownHeads(c, actual) : "";
  if (heads === "") return "";
  for (const converter of convertersIn(c.cx, c.top.module)) {
    if (converter.head !== "" && !heads.split(" ").includes(converter.head)) continue;
    const result = ownHeads(c, converter.sym.get().type.result);
    if (result === "") return "";
    heads += ` ${result}`;
  }
  return heads;
}

/** Whether some visible converter might take an argument of this type. */
export function mayBeConverted(c: Checker, actual: Type): boolean {
  const converters = convertersIn(c.cx, c.top.module);
  const heads = converters.length > 0 ? ownHeads(c, actual) : "";
  return converters.some(({ head }) => head === "" || heads === "" || heads.includes(head));
}
