// The C type of each Nim type, and the declarations of structs.
import { bitsOf, isCompileTimeOnly, isOpenArray, isSigned, isUnsigned, skipModifiers } from "../../ir/builtin-types.ts";
import { fail } from "../../ir/diagnostic.ts";
import type { Member } from "../../ir/layout.ts";
import { NO_POS } from "../../ir/node.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { type Type, type TypeDecl, TypeFlag, TypeKind } from "../../ir/type.ts";
import { storedMembers } from "../../ir/variants.ts";
import { compilerProcs } from "../../queries/catalog.ts";
import { isClosure, isReference } from "../../queries/lower/lowered.ts";
import { isRecord } from "../../queries/lower/records.ts";
import { typeToString } from "../../queries/types/render.ts";
import { sizeAndAlign } from "../../queries/types/size.ts";
import { distinctBase, ordinalBounds, ordinalCount } from "../../queries/types/structure.ts";
import { displayType } from "../debugger/display-types.ts";
import { inLibrary } from "../homes.ts";
import { entityName, fieldName, format, plainFieldName } from "./names.ts";
import type { Output } from "./output.ts";

const SIMPLE: Partial<Record<TypeKind, string>> = {
  [TypeKind.Void]: "void",
  [TypeKind.Empty]: "NU8",
  [TypeKind.Nil]: "void*",
  [TypeKind.Bool]: "NIM_BOOL",
  [TypeKind.Char]: "NU8",
  [TypeKind.Int]: "NI",
  [TypeKind.UInt]: "NU",
  [TypeKind.Float32]: "NF32",
  [TypeKind.Float]: "NF",
  [TypeKind.String]: "NS",
  [TypeKind.Seq]: "NS",
  [TypeKind.CString]: "char*",
  [TypeKind.Pointer]: "void*",
  [TypeKind.OpenArray]: "NSpan",
  [TypeKind.Varargs]: "NSpan",
  [TypeKind.TypeDesc]: "NU8",
};

/** Objects of `system` that the prelude declares. */
const PREDECLARED = new Set(["NimStringV2", "NimStrPayload"]);

const shapes = new WeakMap<Type, Type>();

/** A type without what C never sees and Nim converts freely: the names in tuples and the effects of routines. */
export function shapeOf(type: Type): Type {
  let shape = shapes.get(type);
  if (!shape) {
    const { kids, names, traits } = type.canon;
    shape = type.canon.with({
      kids: kids.map(shapeOf),
      names: isRecord(type) ? names : undefined,
      traits: traits && { callConv: traits.callConv, iterator: traits.iterator || undefined },
    });
    shapes.set(type, shape);
  }
  return shape;
}

export const isImported = (type: Type): boolean => type.decl?.external?.imported === true;

/** Whether the type is written as an alias that C defines, such as `clong`. */
export function hasForeignAlias(type: Type): boolean {
  const { kind } = type;
  const scalar = (kind >= TypeKind.Int && kind <= TypeKind.Float) || kind === TypeKind.Pointer || kind === TypeKind.Ptr;
  return (scalar || kind === TypeKind.CString) && type.alias?.decl.external?.imported === true;
}

function foreignName(out: Output, decl: TypeDecl): string {
  out.include(decl.external);
  return decl.external!.name ?? decl.name;
}

/** The number of bytes in a set. Sets of up to 8 are integers. */
export function setSize(out: Output, set: Type): number {
  const bits = set.elem.kind === TypeKind.Empty ? 0 : Number(ordinalCount(out.cx, set.elem));
  return bits > 64 ? Math.ceil(bits / 8) : bits > 32 ? 8 : bits > 16 ? 4 : bits > 8 ? 2 : 1;
}

/** With `complete` false, the type may only be pointed at. */
export function cType(out: Output, type: Type, complete = true): string {
  if (hasForeignAlias(type)) return foreignName(out, type.alias!.decl);
  const simple = SIMPLE[type.kind];
  if (simple) return simple;
  if (isSigned(type) || isUnsigned(type)) return `N${isSigned(type) ? "I" : "U"}${bitsOf(type)}`;
  switch (type.kind) {
    case TypeKind.Enum:
      return isImported(type) ? foreignName(out, type.decl!) : enumType(out, type);
    case TypeKind.Distinct:
      if (isImported(type) && !isAggregate(out, type)) return foreignName(out, type.decl!);
      return cType(out, distinctBase(out.cx, type), complete);
    case TypeKind.Range:
    case TypeKind.Sink:
    case TypeKind.Static:
    case TypeKind.UncheckedArray:
      return cType(out, type.elem, complete);
    case TypeKind.Var:
    case TypeKind.Out:
    case TypeKind.Lent:
      return isOpenArray(type.elem) ? "NSpan" : `${cType(out, type.elem, false)}*`;
    case TypeKind.Ref:
    case TypeKind.Ptr:
      return pointsAtItself(out, type) ? "void*" : `${cType(out, type.elem, false)}*`;
    case TypeKind.Proc:
      return isClosure(type) ? "NClosure" : "void*";
    case TypeKind.Set: {
      const size = setSize(out, type);
      return size <= 8 ? `NU${size * 8}` : struct(out, `NSet${size}`, complete, () => `NU8 a[${size}];`);
    }
    case TypeKind.Array: {
      const count = ordinalCount(out.cx, type);
      const name = entityName("Array", `${count} ${nameOnly(out, type.elem)}`);
      return struct(out, name, complete, () => `${displayType(out, type.elem.canon)} a[${count}];`);
    }
    case TypeKind.Tuple: {
      const name = entityName("Tuple", type.kids.map((kid) => nameOnly(out, kid)).join());
      const field = (kid: Type, i: number): string =>
        hasStorage(kid) ? `${displayType(out, kid.canon)} Field${i};` : "";
      return struct(out, name, complete, () => type.kids.map(field).join("") || "char dummy;");
    }
    case TypeKind.Object:
      return objectType(out, type, complete);
    default:
      return fail(NO_POS, `type '${typeToString(type)}' has no run-time representation`);
  }
}

/** `type Link = distinct ptr Link` has no finite name in C. */
function pointsAtItself(out: Output, pointer: Type): boolean {
  const seen = new Set<Type>();
  for (
    let type = pointer;
    type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr;
    type = out.types.plain(type.elem)
  ) {
    if (seen.has(type)) return true;
    seen.add(type);
  }
  return false;
}

const nameOnly = (out: Output, type: Type): string => out.apart(() => displayType(out, type.canon, false))[0];

export const hasStorage = (type: Type): boolean => type.kind !== TypeKind.Void && !isCompileTimeOnly(type);

function enumType(out: Output, type: Type): string {
  let name = out.memo.get(type.id);
  if (!name) {
    name = `N${ordinalBounds(out.cx, type)[0] < 0n ? "I" : "U"}${sizeAndAlign(out.cx, type)!.size * 8}`;
    out.memo.set(type.id, name);
  }
  return name;
}

function struct(out: Output, name: string, complete: boolean, fields: () => string, attributes = ""): string {
  if (!complete) out.forward(name);
  else {
    out.declare(name, () => {
      out.forward(name);
      return { text: `struct ${attributes}${name}{${fields()}};\n`, isType: true };
    });
  }
  return name;
}

const structNames = new WeakMap<Type, string>();

function structName(object: Type): string {
  let name = structNames.get(object);
  if (!name) structNames.set(object, (name = entityName(object.decl!.name, shapeOf(object).id)));
  return name;
}

function objectType(out: Output, type: Type, complete: boolean): string {
  const decl = type.decl!;
  if (isImported(type)) return foreignName(out, decl);
  if (PREDECLARED.has(decl.name) && inLibrary(out.settings, decl.module)) return decl.name;
  const exported = type.kids.length === 0 && decl.external?.exported;
  const name = exported ? (decl.external.name ?? decl.name) : structName(type);
  const packed = decl.flags & TypeFlag.Packed ? "__attribute__((packed)) " : "";
  const fields = (): string => {
    const { base, members } = out.types.layout(type);
    const head = base
      ? `${cType(out, base)} Sup;`
      : out.types.hasHeader(type)
        ? `${typeInfoStruct(out, false)}*m_type;`
        : "";
    const body = head + memberDeclarations(out, members, packed) || "char dummy;";
    return decl.flags & TypeFlag.Union ? `union ${packed}{${body}};` : body;
  };
  return struct(out, name, complete, fields, packed + (decl.align ? `NIM_ALIGN(${decl.align}) ` : ""));
}

function memberDeclarations(out: Output, members: readonly Member[], packed: string): string {
  return storedMembers(members)
    .map((member) => {
      if (member.kind === "field") return fieldDeclaration(out, member.field, packed);
      const branches = member.branches.map((branch) => memberDeclarations(out, branch.members, packed));
      const structs = branches.map((fields) => fields && `struct ${packed}{${fields}};`).join("");
      return fieldDeclaration(out, member.field, packed) + (structs && `union{${structs}};`);
    })
    .join("");
}

function fieldDeclaration(out: Output, field: Sym, packed: string): string {
  if (!hasStorage(field.type)) return "";
  const { align, bitSize } = field.notes ?? {};
  const [type, name] = [displayType(out, field.type), fieldName(field, false)];
  if (field.external?.codegenDecl) return `${format(field.external.codegenDecl, [type, name])};`;
  const suffix = bitSize ? `:${bitSize}` : out.types.plain(field.type).kind === TypeKind.UncheckedArray ? "[0]" : "";
  const declaration = (as: string): string =>
    `${type}${field.has(SymFlag.Volatile) ? " volatile" : ""} ${as}${suffix}${align ? ` NIM_ALIGN(${align})` : ""};`;
  const plain = suffix ? undefined : plainFieldName(field);
  if (!plain) return declaration(name);
  return `union ${packed}{${declaration(name)}\n#ifndef ${plain}\n${declaration(plain)}\n#endif\n};`;
}

/** A type that `system` declares for the compiler. */
export function runtimeType(out: Output, name: string): Type {
  return (out.cx.latest(compilerProcs, name) ?? fail(NO_POS, `system module needs: ${name}`)).type;
}

export const typeInfoStruct = (out: Output, complete = true): string =>
  cType(out, runtimeType(out, out.collected ? "TNimType" : "TNimTypeV2"), complete);

/** Whether C represents the type as a struct. */
export function isAggregate(out: Output, type: Type): boolean {
  if (type.kind === TypeKind.Var || type.kind === TypeKind.Out || type.kind === TypeKind.Lent)
    return isOpenArray(type.elem);
  const plain = out.types.plain(type);
  switch (plain.kind) {
    case TypeKind.Set:
      return setSize(out, plain) > 8;
    case TypeKind.Proc:
      return isClosure(plain);
    case TypeKind.String:
    case TypeKind.Seq:
      return !out.collected;
    case TypeKind.Object:
    case TypeKind.Tuple:
    case TypeKind.Array:
    case TypeKind.OpenArray:
    case TypeKind.Varargs:
      return true;
    default:
      return false;
  }
}

const LARGEST_BY_VALUE = 24;

/** Whether parameter `index` of a routine is passed by address though it is not a `var`. */
export function passesByAddress(out: Output, signature: Type, index: number, parameter?: Sym): boolean {
  const declared = signature.kids[index + 1];
  if (!hasStorage(declared) || (declared.kind !== TypeKind.Sink && skipModifiers(declared) !== declared)) return false;
  const type = out.types.plain(declared);
  if (isOpenArray(type) || parameter?.has(SymFlag.ByCopy)) return false;
  // A result that is lent may point into the first parameter.
  if (parameter?.has(SymFlag.ByRef) || (index === 0 && signature.kids[0].kind === TypeKind.Lent)) return true;
  if (type.kind === TypeKind.Array || type.kind === TypeKind.UncheckedArray) return true;
  if (type.kind === TypeKind.Set) return setSize(out, type) > 8;
  if (type.kind !== TypeKind.Object && type.kind !== TypeKind.Tuple) return false;
  const flags = type.decl?.flags ?? TypeFlag.None;
  if (flags & (TypeFlag.ByRef | TypeFlag.ByCopy)) return (flags & TypeFlag.ByRef) !== 0;
  if (out.types.hasHeader(type) || flags & TypeFlag.Inheritable) return true;
  const size = sizeAndAlign(out.cx, type)?.size;
  return size === undefined ? !isImported(type) : size > LARGEST_BY_VALUE;
}

const OWN_CONVENTIONS = ["nimcall", "closure", "inline", "noinline"];

/** Whether the caller provides the storage of `result`, which then has one address from its first write on. */
export function returnsByAddress(out: Output, signature: Type): boolean {
  const { kids, traits } = signature;
  if (!hasStorage(kids[0]) || isReference(kids[0]) || traits!.iterator || !OWN_CONVENTIONS.includes(traits!.callConv))
    return false;
  const type = out.types.plain(kids[0]);
  if (type.kind !== TypeKind.Object && type.kind !== TypeKind.Tuple && type.kind !== TypeKind.Array) return false;
  return !isImported(type) && (sizeAndAlign(out.cx, type)?.size ?? Infinity) > LARGEST_BY_VALUE;
}
