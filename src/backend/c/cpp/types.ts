// Types as C++ code expects Nim to spell them, and the names of the types that are imported from C++.
import { isOpenArray, skipTypeDesc } from "../../../ir/builtin-types.ts";
import { hasStorage, isClosure, isImported, isReference } from "../../../ir/lowered/types.ts";
import { isIntLiteral } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind, type TypeDecl } from "../../../ir/type.ts";
import { addressing } from "../../../queries/lower/conventions.ts";
import { conventionOf, parameterList } from "../callees.ts";
import { initializer } from "../constants.ts";
import { cast, entityName } from "../names.ts";
import type { Output } from "../output.ts";
import { cType, hasForeignAlias, foreignName } from "../types.ts";

/** Gives a type a name that is one word, as a macro's argument and a constructor's call need. */
function typedef(out: Output, stem: string, spell: (name: string) => string): string {
  const name = entityName(stem, out.apart(() => spell(""))[0]);
  out.declare(name, () => ({ text: `typedef ${spell(name)};\n` }));
  return name;
}

/** To C++, an array that is passed or pointed at is its first element. */
export function decayed({ types }: Output, type: Type): Type | undefined {
  const plain = types.plain(type);
  return plain.kind === TypeKind.Array || plain.kind === TypeKind.UncheckedArray ? plain.elem : undefined;
}

export const cppPointer = (out: Output, target: Type, complete = false): string =>
  `${cppType(out, decayed(out, target) ?? target, complete)}*`;

/** Whether C++ code sees a parameter that has an address as a reference, and not as a pointer. */
export const isCppReference = (out: Output, type: Type, parameter: Sym | undefined): boolean =>
  (type.kind === TypeKind.Var || type.kind === TypeKind.Out || parameter?.has(SymFlag.ByRef) === true) &&
  !isOpenArray(out.types.plain(type)) &&
  !decayed(out, type);

/** With `undefined` for those that exist only at compile time. */
export function cppParameterTypes(out: Output, signature: Type, parameters?: readonly Sym[]): (string | undefined)[] {
  const byAddress = addressing(out.types, signature, parameters);
  return signature.params.map((type, index) => {
    if (!hasStorage(type)) return undefined;
    if (isReference(type) || !byAddress[index]) return cppType(out, type, !isReference(type));
    return isCppReference(out, type, parameters?.[index]) ? `${cppType(out, type, false)}&` : cppPointer(out, type);
  });
}

function functionPointer(out: Output, signature: Type): string {
  return typedef(out, "Proc", (name) => {
    const parameters = signature.params.some((type) => isOpenArray(out.types.plain(type)))
      ? "(...)"
      : parameterList(cppParameterTypes(out, signature), signature);
    return `${cppType(out, signature.result)}(${conventionOf(out, signature)}*${name})${parameters}`;
  });
}

/** Differs from `cType` where templates and overloads could tell: in characters, references, arrays and routines. */
export function cppType(out: Output, type: Type, complete = true): string {
  if (isReference(type) && !isOpenArray(type.elem)) {
    const isPointer = type.kind === TypeKind.Lent || decayed(out, type.elem);
    return isPointer ? cppPointer(out, type.elem, complete) : `${cppType(out, type.elem, complete)}&`;
  }
  if (hasForeignAlias(type) || isImported(type)) return cType(out, type, complete);
  const plain = out.types.plain(type);
  if (hasForeignAlias(plain)) return cType(out, type);
  const alias = plain.alias?.decl;
  switch (plain.kind) {
    case TypeKind.Char:
      return alias?.external?.imported ? foreignName(out, alias) : "char";
    case TypeKind.Ptr:
    case TypeKind.Ref:
      return cType(out, plain) === "void*" ? "void*" : cppPointer(out, plain.elem);
    case TypeKind.Proc:
      if (alias?.external?.imported) return foreignName(out, alias);
      return isClosure(plain) ? cType(out, plain) : functionPointer(out, plain);
    default:
      return cType(out, type, complete);
  }
}

/** What a `*` in a pattern leads to: a generic's first argument, or an element. */
const inside = (type: Type): Type =>
  type.alias?.args.at(0) ??
  (type.decl ? type.kids.at(0) : type.kind === TypeKind.Array ? type.elem : type.kids.at(-1)) ??
  type;

/** `'2` and `'*0` in a pattern, with the stars and the digit as groups. */
export const TYPE_SLOT = /'(\**)(\d)/g;

export function slotType(types: readonly Type[], stars: string, digit: string): Type | undefined {
  const named = types.at(Number(digit));
  return named && skipTypeDesc([...stars].reduce(inside, named));
}

function templateArgument(out: Output, type: Type, complete: boolean): string {
  const value = type.kind === TypeKind.Static ? type.node : undefined;
  if (!value) return cppType(out, skipTypeDesc(type), complete);
  if (!isIntLiteral(value)) return initializer(out, value, value.type!);
  return isImported(value.type!) ? cast(cType(out, value.type!), `${value.int}`) : `${value.int}`;
}

/** The name of a type that `importcpp` declares. Without a pattern, its generic arguments follow the name. */
export function importedCppType(out: Output, decl: TypeDecl, kids: readonly Type[], complete: boolean): string {
  const pattern = foreignName(out, decl);
  if (kids.length === 0 && /^[\w:]+$/.test(pattern)) return pattern;
  const argument = (kid: Type): string => templateArgument(out, kid, false);
  // A type may hold a container of itself, so the name must not wait for its arguments' fields.
  if (complete) for (const kid of kids) templateArgument(out, kid, true);
  return typedef(out, decl.name, (name) => {
    foreignName(out, decl);
    const filled = pattern.replace(TYPE_SLOT, (slot, stars: string, digit: string) => {
      const named = slotType(kids, stars, digit);
      return named ? argument(named) : slot;
    });
    return `${filled}${filled === pattern && kids.length > 0 ? `<${kids.map(argument).join()}>` : ""} ${name}`;
  });
}
