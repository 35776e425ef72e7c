// Nim's objects, tuples and arrays that are classes in C++. `T()` gives each of them the zero of its type.
import { fieldsOf } from "../../../ir/layout.ts";
import { hasStorage } from "../../../ir/lowered/types.ts";
import { NodeKind } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { cppDefaultConstructors, cppMembers } from "../../../queries/catalog.ts";
import { ordinalCount } from "../../../queries/types/structure.ts";
import { initializer, startingValue, zeroInitializer } from "../constants.ts";
import { headerPath } from "../fields.ts";
import { cast, fieldName, format } from "../names.ts";
import type { Output } from "../output.ts";
import { typeInfo } from "../type-info.ts";
import { cType, typeInfoStruct } from "../types.ts";
import { isClass } from "./dialect.ts";
import { memberDeclaration } from "./signatures.ts";

/** An imported constructor that has a default for each parameter makes the values that nothing else initialises. */
export function defaultArguments(out: Output, type: Type): string {
  const { decl } = out.types.plain(type);
  const constructor = decl?.external?.cpp ? out.cx.facts(cppDefaultConstructors, decl.key).at(0) : undefined;
  const argument = ({ value, type: of }: Sym): string =>
    value!.kind === NodeKind.ObjConstr && isClass(out, of)
      ? initializer(out, value!, of)
      : cast(cType(out, of), initializer(out, value!, of));
  return (
    constructor
      ?.params!.filter((parameter) => hasStorage(parameter.type))
      .map(argument)
      .join() ?? ""
  );
}

/** Within a constructor, an object of its own type is made without it. */
export const defaultObject = (out: Output, type: Type): string =>
  `${cType(out, type)}(${type.canon === out.constructed ? "QAt()" : defaultArguments(out, type)})`;

/** What follows a part's name, so that it starts as zero whichever constructor runs. */
function partInitializer(out: Output, type: Type): string {
  if (!isClass(out, type)) return startingValue(out, type, false) ? `=${zeroInitializer(out, type)}` : "{}";
  return (out.types.plain(type).decl?.flags ?? 0) & TypeFlag.NoInit ? "" : `{${defaultArguments(out, type)}}`;
}

function fieldDeclaration(out: Output, field: Sym): string {
  const [type, name] = [cType(out, field.type), fieldName(field, false)];
  const { align, bitSize } = field.notes ?? {};
  if (field.external?.codegenDecl) return `${format(out.given(field.external.codegenDecl), [type, name])};`;
  if (bitSize) return `${type} ${name}:${bitSize};`;
  if (out.types.plain(field.type).kind === TypeKind.UncheckedArray) return `${type} ${name}[0];`;
  const start = field.has(SymFlag.NoInit) ? "" : partInitializer(out, field.type);
  return `${type}${field.has(SymFlag.Volatile) ? " volatile" : ""} ${name}${align ? ` NIM_ALIGN(${align})` : ""}${start};`;
}

/** The header is set by an initializer, so that C++ code which constructs the object sets it too. */
function header(out: Output, type: Type, base: Type | undefined): string {
  const tag = out.types.hasHeader(type) ? `&${typeInfo(out, type)}` : "";
  if (!base) return tag && `${typeInfoStruct(out, false)}*m_type=${tag};`;
  const cleared = isClass(out, base) ? "" : `*(${cType(out, base)}*)this={},`;
  return tag && `char tagged_=(${cleared}this->${headerPath(out, type).slice(1)}=${tag},0);`;
}

function memberDeclarations(out: Output, name: string, type: Type): string {
  const members = [...new Map(out.cx.facts(cppMembers, type.decl!.key).map((sym) => [sym.key, sym])).values()];
  const constructors = members.filter((sym) => sym.has(SymFlag.Constructor) && !sym.external!.noDecl);
  const lacksDefault = constructors.length > 0 && constructors.every(({ params }) => params!.length > 0);
  const declared = members.filter(({ external }) => !external!.noDecl).map((sym) => memberDeclaration(out, sym));
  return (
    declared.join("") +
    (lacksDefault ? `${name}()=default;` : "") +
    (constructors.length > 0 ? `template<class=void>${name}(QAt){}` : "")
  );
}

/** The branches of a variant lie side by side, since a union neither constructs nor destroys its members. */
function objectBody(out: Output, name: string, type: Type): string {
  const { base, members } = out.types.layout(type);
  const fields = [...new Map(fieldsOf(members).map((field) => [field.key, field])).values()];
  const stored = fields.filter((field) => hasStorage(field.type));
  if (type.decl!.flags & TypeFlag.Union)
    return `union{${stored.map((field) => `${cType(out, field.type)} ${fieldName(field, false)};`).join("")}};`;
  const own = stored.map((field) => fieldDeclaration(out, field)).join("");
  return header(out, type, base) + own + memberDeclarations(out, name, type);
}

export function classDeclaration(out: Output, name: string, type: Type): string {
  if (type.kind === TypeKind.Array)
    return `struct ${name}{${cType(out, type.elem.canon)} a[${ordinalCount(out.cx, type)}]{};};\n`;
  if (type.kind === TypeKind.Tuple) {
    const parts = type.kids.map(({ canon }, i) => (hasStorage(canon) ? `${cType(out, canon)} Field${i}` : ""));
    return `struct ${name}{${parts.map((part, i) => part && `${part}${partInitializer(out, type.kids[i])};`).join("")}};\n`;
  }
  const { flags, align, external } = type.decl!;
  const { base } = out.types.layout(type);
  const [parent, body] = [base ? cType(out, base) : "", objectBody(out, name, type)];
  if (external?.codegenDecl) return `${format(out.given(external.codegenDecl), [name, body, parent])}\n`;
  const attributes =
    (flags & TypeFlag.Packed ? "__attribute__((packed)) " : "") + (align ? `NIM_ALIGN(${align}) ` : "");
  return `struct ${attributes}${name}${parent && `:public ${parent}`}{${body}};\n`;
}
