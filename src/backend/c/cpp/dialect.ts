// Where C++ is stricter than C: it converts no pointer and no enum by itself. In C, each of these changes nothing.
import { isOpenArray } from "../../../ir/builtin-types.ts";
import { isClosure, isImported, isReference } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { Trait } from "../../../queries/lower/type-facts.ts";
import { cast } from "../names.ts";
import type { Output } from "../output.ts";
import { cType } from "../types.ts";

/** Whether only its constructors make a value of this type: it is imported from C++, has members, or holds such a part. */
export const isClass = (out: Output, type: Type): boolean => out.cpp && out.types.has(type, Trait.Class);

/** A variable of a type that is imported as `auto` or as a reference, or of a view of one, is declared by its first value. */
export const isDeduced = (type: Type): boolean =>
  isReference(type)
    ? isDeduced(type.elem)
    : type.decl?.external?.cpp === true && /^(const )?auto\b|&$/.test(type.decl.external.name!);

const isForeignEnum = (plain: Type): boolean => plain.kind === TypeKind.Enum && isImported(plain);

export function needsCast(out: Output, type: Type): boolean {
  if (isReference(type)) return !isOpenArray(type.elem) && !isDeduced(type);
  const plain = out.types.plain(type);
  switch (plain.kind) {
    case TypeKind.Nil:
    case TypeKind.CString:
    case TypeKind.Pointer:
    case TypeKind.Ptr:
    case TypeKind.Ref:
      return true;
    case TypeKind.Proc:
      return !isClosure(plain);
    case TypeKind.String:
    case TypeKind.Seq:
      return out.collected;
    default:
      return isForeignEnum(plain);
  }
}

/** A cast between a class and its ancestor moves the pointer, but only where the compiler has seen both. */
export function completeTarget(out: Output, pointer: Type): void {
  const { kind, elem } = isReference(pointer) ? pointer : out.types.plain(pointer);
  if (kind >= TypeKind.Ref && kind <= TypeKind.Lent && isClass(out, elem)) cType(out, elem);
}

/** `text` as a value that a place of this type accepts. */
export function converted(out: Output, type: Type, text: string): string {
  if (!out.cpp || !needsCast(out, type)) return text;
  completeTarget(out, type);
  return cast(cType(out, type), text);
}

export const convertedTo = (out: Output, c: string, text: string): string => (out.cpp ? cast(c, text) : text);

/** Whether C or C++ has declared the place, and so may have given it another type than ours. */
export const isForeignPlace = (value: Value): boolean =>
  value.kind === "global" ? value.sym.external?.imported === true : value.kind === "field" && isImported(value.owner);

/** The value in the type that printed code computes with: an imported enum may be one that does no arithmetic. */
export function asOperand(out: Output, value: Value, text: string): string {
  if (!isReference(value.type) && isForeignEnum(out.types.plain(value.type))) return cast("NI64", text);
  return isForeignPlace(value) ? converted(out, value.type, text) : text;
}

/** A macro that calls `name`, with each argument cast to the type at its place in `casts`, if there is one. */
export function casting(out: Output, name: string, casts: readonly (string | undefined)[]): string {
  if (casts.every((type) => type === undefined)) return name;
  const parameters = casts.map((_, i) => `a${i}_`);
  const call = `${name}(${casts.map((type, i) => (type ? `(${type})(${parameters[i]})` : parameters[i])).join()})`;
  return out.literal(call, (own) => `#define ${own}(${parameters.join()}) ${call}`);
}
