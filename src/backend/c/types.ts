// The C type of each Nim type, and the declarations of structs.
import { isOpenArray, isSigned, isUnsigned } from "../../ir/builtin-types.ts";
import { fail } from "../../ir/diagnostic.ts";
import type { Member } from "../../ir/layout.ts";
import { hasStorage, isClosure, isImported } from "../../ir/lowered/types.ts";
import { LoweringErrors } from "../../ir/messages/lowering.ts";
import { NO_POS } from "../../ir/node.ts";
import { inLibrary } from "../../ir/settings.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { type Type, type TypeDecl, TypeFlag, TypeKind } from "../../ir/type.ts";
import { storedMembers } from "../../ir/variants.ts";
import { runtimeType } from "../../queries/lower/callees.ts";
import { setSize, shapeOf } from "../../queries/lower/conventions.ts";
import { typeToString } from "../../queries/types/render.ts";
import { membersTakeNoRoom, takeNoRoom } from "../../queries/types/size.ts";
import { distinctBase, ordinalBounds, ordinalCount } from "../../queries/types/structure.ts";
import { widthOf } from "../../queries/types/widths.ts";
import { structDescription } from "../debugger/descriptions.ts";
import { displayType } from "../debugger/display-types.ts";
import { classDeclaration } from "./cpp/classes.ts";
import { isClass } from "./cpp/dialect.ts";
import { importedCppType } from "./cpp/types.ts";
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

/** Before other fields it has no name, so that initializers pass over it. */
const withDummy = (fields: string): string => (fields ? `char:8;${fields}` : "char dummy;");

/** Whether the type is written as an alias that C defines, such as `clong`. */
export function hasForeignAlias(type: Type): boolean {
  const { kind } = type;
  const scalar = (kind >= TypeKind.Int && kind <= TypeKind.Float) || kind === TypeKind.Pointer || kind === TypeKind.Ptr;
  return (scalar || kind === TypeKind.CString) && type.alias?.decl.external?.imported === true;
}

export function foreignName(out: Output, decl: TypeDecl): string {
  out.meetsCpp ||= decl.external!.cpp === true;
  out.include(decl.external);
  return out.given(decl.external!.name ?? decl.name);
}

/** With `complete` false, the type may only be pointed at. */
export function cType(out: Output, type: Type, complete = true): string {
  let name = out.known.get(type);
  if (name) return name;
  name = spelling(out, type, complete);
  if (complete) out.known.set(type, name);
  return name;
}

function spelling(out: Output, type: Type, complete: boolean): string {
  if (hasForeignAlias(type)) return foreignName(out, type.alias!.decl);
  const simple = SIMPLE[type.kind];
  if (simple) return simple;
  if (isSigned(type) || isUnsigned(type)) return `N${isSigned(type) ? "I" : "U"}${widthOf(out.cx, type)}`;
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
      const size = setSize(out.types, type);
      return size <= 8 ? `NU${size * 8}` : struct(out, `NSet${size}`, type, complete);
    }
    case TypeKind.Array:
      return struct(
        out,
        entityName("Array", `${ordinalCount(out.cx, type)} ${nameOnly(out, type.elem)}`),
        type,
        complete,
      );
    case TypeKind.Tuple:
      return struct(out, entityName("Tuple", type.kids.map((kid) => nameOnly(out, kid)).join()), type, complete);
    case TypeKind.Object:
      return objectType(out, type, complete);
    default:
      return fail(NO_POS, LoweringErrors.NoRunTimeForm.type(typeToString(type)));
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

const enumType = ({ cx, types }: Output, type: Type): string =>
  `N${ordinalBounds(cx, type)[0] < 0n ? "I" : "U"}${types.size(type)! * 8}`;

function struct(out: Output, name: string, type: Type, complete: boolean): string {
  if (complete) out.need(name, { kind: "struct", type });
  else out.forward(name);
  return name;
}

function structFields(out: Output, type: Type): string {
  if (type.kind === TypeKind.Set) return `NU8 a[${setSize(out.types, type)}];`;
  if (type.kind === TypeKind.Array) return `${displayType(out, type.elem.canon)} a[${ordinalCount(out.cx, type)}];`;
  if (type.kind === TypeKind.Object) return objectFields(out, type);
  const fields = type.kids
    .map((kid, i) => (hasStorage(kid) ? `${displayType(out, kid.canon)} Field${i};` : ""))
    .join("");
  return takeNoRoom(out.cx, type.kids.filter(hasStorage)) ? withDummy(fields) : fields;
}

export function structDeclaration(out: Output, name: string, type: Type): string {
  out.forward(name);
  if (isClass(out, type)) return classDeclaration(out, name, type);
  const pattern = type.kind === TypeKind.Object && type.decl!.external?.codegenDecl;
  if (pattern) {
    const { base } = out.types.layout(type);
    return `${format(out.given(pattern), [name, structFields(out, type), base ? cType(out, base) : ""])}\n`;
  }
  return `struct ${type.decl?.align ? `NIM_ALIGN(${type.decl.align}) ` : ""}${name}{${structFields(out, type)}};${structDescription(out, name, type)}\n`;
}

const structNames = new WeakMap<Type, string>();

function structName(object: Type): string {
  let name = structNames.get(object);
  if (!name) structNames.set(object, (name = entityName(object.decl!.name, shapeOf(object).id)));
  return name;
}

function objectType(out: Output, type: Type, complete: boolean): string {
  const decl = type.decl!;
  if (type.alias?.decl.external?.cpp) return importedCppType(out, type.alias.decl, type.alias.args, complete);
  if (isImported(type))
    return decl.external!.cpp ? importedCppType(out, decl, type.kids, complete) : foreignName(out, decl);
  if (PREDECLARED.has(decl.name) && inLibrary(out.settings, decl.module)) return decl.name;
  const exported = type.kids.length === 0 && decl.external?.exported;
  return struct(out, exported ? out.given(decl.external.name ?? decl.name) : structName(type), type.canon, complete);
}

function objectFields(out: Output, type: Type): string {
  const { flags } = type.decl!;
  // On the struct, this would also undo the `align` of the fields inside its unions.
  const packed = flags & TypeFlag.Packed ? " __attribute__((packed))" : "";
  const { base, members } = out.types.layout(type);
  const head = base
    ? `${cType(out, base)} Sup${packed};`
    : out.types.hasHeader(type)
      ? `${typeInfoStruct(out, false)}*m_type${packed};`
      : "";
  const own = head + memberDeclarations(out, members, packed);
  const body = !own || (!head && membersTakeNoRoom(out.cx, members)) ? withDummy(own) : own;
  return flags & TypeFlag.Union ? `union{${body}};` : body;
}

function memberDeclarations(out: Output, members: readonly Member[], packed: string): string {
  return storedMembers(members)
    .map((member) => {
      if (member.kind === "field") return fieldDeclaration(out, member.field, packed);
      const branches = member.branches.map((branch) => memberDeclarations(out, branch.members, packed));
      const structs = branches.map((fields) => fields && `struct{${fields}};`).join("");
      return fieldDeclaration(out, member.field, packed) + (structs && `union{${structs}};`);
    })
    .join("");
}

function fieldDeclaration(out: Output, field: Sym, packed: string): string {
  if (!hasStorage(field.type)) return "";
  const { align, bitSize } = field.notes ?? {};
  const [type, name] = [displayType(out, field.type), fieldName(field, false)];
  if (field.external?.codegenDecl) return `${format(field.external.codegenDecl, [type, name])}${packed};`;
  const suffix = bitSize ? `:${bitSize}` : out.types.plain(field.type).kind === TypeKind.UncheckedArray ? "[0]" : "";
  const declaration = (as: string): string =>
    `${type}${field.has(SymFlag.Volatile) ? " volatile" : ""} ${as}${suffix}${packed}${align ? ` NIM_ALIGN(${align})` : ""};`;
  const plain = suffix ? undefined : plainFieldName(field);
  if (!plain) return declaration(name);
  return `union{${declaration(name)}\n#ifndef ${plain}\n${declaration(plain)}\n#endif\n};`;
}

export const typeInfoStruct = (out: Output, complete = true): string =>
  cType(out, runtimeType(out.types, out.collected ? "TNimType" : "TNimTypeV2"), complete);

/** Whether C represents the type as a struct. */
export function isAggregate(out: Output, type: Type): boolean {
  if (type.kind === TypeKind.Var || type.kind === TypeKind.Out || type.kind === TypeKind.Lent)
    return isOpenArray(type.elem);
  const plain = out.types.plain(type);
  switch (plain.kind) {
    case TypeKind.Set:
      return setSize(out.types, plain) > 8;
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
