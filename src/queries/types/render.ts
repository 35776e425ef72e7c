// Types as text, for messages and for `$T`.
import type { Context } from "../../engine/api.ts";
import { isVoid } from "../../ir/builtin-types.ts";
import { withoutGensym } from "../../ir/names.ts";
import { isCall, isFloatLiteral, isIntLiteral, isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { type Type, type TypeDecl, TypeFlag, TypeKind } from "../../ir/type.ts";
import { floatToString } from "./float-text.ts";
import { enumLayout } from "./structure.ts";

export interface RenderOptions {
  /** With a context, an enum value among the generic arguments is shown by name instead of by ordinal. */
  readonly cx?: Context;
  /** Shows what aliases stand for, instead of their names. */
  readonly expandAliases?: boolean;
  /** Shows the primitive type behind a name: in its place, or after it in braces. No name is qualified. */
  readonly resolves?: "only" | "too";
  /** Adds the `raises` lists of proc types. */
  readonly effects?: boolean;
  /** As a program would write it: no module names, and an implied generic parameter as its constraint. */
  readonly asWritten?: boolean;
}

const KEYWORDS: Partial<Record<TypeKind, string>> = {
  [TypeKind.Error]: "Error Type",
  [TypeKind.Void]: "void",
  [TypeKind.Empty]: "empty",
  [TypeKind.Nil]: "typeof(nil)",
  [TypeKind.Bool]: "bool",
  [TypeKind.Char]: "char",
  [TypeKind.Int]: "int",
  [TypeKind.Int8]: "int8",
  [TypeKind.Int16]: "int16",
  [TypeKind.Int32]: "int32",
  [TypeKind.Int64]: "int64",
  [TypeKind.UInt]: "uint",
  [TypeKind.UInt8]: "uint8",
  [TypeKind.UInt16]: "uint16",
  [TypeKind.UInt32]: "uint32",
  [TypeKind.UInt64]: "uint64",
  [TypeKind.Float32]: "float32",
  [TypeKind.Float]: "float",
  [TypeKind.String]: "string",
  [TypeKind.CString]: "cstring",
  [TypeKind.Pointer]: "pointer",
  [TypeKind.Enum]: "enum",
  [TypeKind.Object]: "object",
  [TypeKind.Distinct]: "distinct",
  [TypeKind.Range]: "range",
  [TypeKind.Array]: "array",
  [TypeKind.Seq]: "seq",
  [TypeKind.Set]: "set",
  [TypeKind.OpenArray]: "openArray",
  [TypeKind.Varargs]: "varargs",
  [TypeKind.UncheckedArray]: "UncheckedArray",
  [TypeKind.Ref]: "ref",
  [TypeKind.Ptr]: "ptr",
  [TypeKind.Var]: "var",
  [TypeKind.Out]: "out",
  [TypeKind.Sink]: "sink",
  [TypeKind.Lent]: "lent",
  [TypeKind.Tuple]: "tuple",
  [TypeKind.Proc]: "proc",
  [TypeKind.TypeDesc]: "typedesc",
  [TypeKind.Static]: "static",
  [TypeKind.Untyped]: "untyped",
  [TypeKind.Typed]: "typed",
  [TypeKind.Anything]: "auto",
  [TypeKind.Ordinal]: "Ordinal",
  [TypeKind.Iterable]: "iterable",
  [TypeKind.Not]: "not",
};

export function typeToString(type: Type, options: RenderOptions = {}): string {
  if (options.asWritten && type.kind === TypeKind.Param && type.decl!.flags & TypeFlag.Implicit)
    return type.kids.length > 0 ? typeToString(type.elem, options) : "auto";
  const name = nameOf(type, options);
  const primitive = options.resolves && name && type.kind < TypeKind.Enum ? KEYWORDS[type.kind] : undefined;
  if (primitive) return options.resolves === "only" ? primitive : `${name!.decl.name}{${primitive}}`;
  if (name) return withArguments(name.decl, name.args, options);
  const list = (types: readonly Type[], separator: string): string =>
    types.map((kid) => typeToString(kid, options)).join(separator);
  const keyword = KEYWORDS[type.kind] ?? "";
  switch (type.kind) {
    case TypeKind.Class:
      return type.traits?.iterator ? "iterator" : (KEYWORDS[Number(type.low) as TypeKind] ?? "any");
    case TypeKind.Range:
      return `range ${boundsOf(type)}(${typeToString(type.elem, options)})`;
    case TypeKind.Array: {
      const [index, elem] = type.kids;
      const shown = index.kind === TypeKind.Range ? boundsOf(index) : typeToString(index, options);
      return `array[${shown}, ${typeToString(elem, options)}]`;
    }
    case TypeKind.Ref:
    case TypeKind.Ptr:
    case TypeKind.Var:
    case TypeKind.Out:
    case TypeKind.Sink:
    case TypeKind.Lent:
    case TypeKind.Not:
      return type.kids.length > 0 ? `${keyword} ${typeToString(type.elem, options)}` : keyword;
    case TypeKind.Tuple:
      if (type.names || type.kids.length === 0) return `tuple[${namedList(type.kids, type.names, options)}]`;
      return `(${list(type.kids, ", ")}${type.kids.length === 1 ? "," : ""})`;
    case TypeKind.Proc:
      return signatureOf(type, options);
    case TypeKind.Or:
      return list(type.kids, " or ");
    case TypeKind.And:
      return list(type.kids, " and ");
    case TypeKind.Static:
    case TypeKind.Dependent:
      if (type.node?.kind === NodeKind.ObjConstr) return expressionText(type.node, options).replace(/^[^(]*/, "");
      if (type.node) return expressionText(type.node, options);
  }
  return type.kids.length > 0 ? `${keyword}[${list(type.kids, ", ")}]` : keyword;
}

/** The declaration by which a type is shown, if it has one. */
function nameOf(type: Type, options: RenderOptions): { decl: TypeDecl; args: readonly Type[] } | undefined {
  const { alias, decl, kind, kids } = type;
  if (alias?.renamed && !(alias.renamed.flags & TypeFlag.Hidden) && !options.expandAliases)
    return { decl: alias.renamed, args: [] };
  // Another name for a plain object, enum or distinct type is that type itself.
  const isNominal = kind === TypeKind.Object || kind === TypeKind.Enum || kind === TypeKind.Distinct;
  const isSynonym = isNominal && kids.length + (alias?.args.length ?? 0) === 0;
  if (alias && !isSynonym && !(alias.decl.flags & TypeFlag.Hidden) && !options.expandAliases) return alias;
  if (decl?.flags !== undefined && decl.flags & TypeFlag.Anonymous) {
    return { decl: { ...decl, name: `${decl.name}:ObjectType` }, args: [] };
  }
  if (decl) return { decl, args: kind === TypeKind.Param ? [] : kids };
  const target = (kind === TypeKind.Ref || kind === TypeKind.Ptr) && kids.length > 0 ? type.elem : undefined;
  return target?.decl && target.decl.flags & TypeFlag.Anonymous ? { decl: target.decl, args: target.kids } : undefined;
}

function withArguments(decl: TypeDecl, args: readonly Type[], options: RenderOptions): string {
  const name = withoutGensym(decl.name);
  return args.length > 0 ? `${name}[${args.map((arg) => argumentText(arg, options)).join(", ")}]` : name;
}

/** A generic argument that is a plain name is shown with its module. */
function argumentText(arg: Type, options: RenderOptions): string {
  const text = typeToString(arg, options);
  const isBare = options.expandAliases || options.asWritten || options.resolves !== undefined;
  if (isBare || arg.kind >= TypeKind.TypeDesc || (arg.kind === TypeKind.Seq && !arg.alias?.renamed)) return text;
  const name = nameOf(arg, options);
  if (name)
    return name.args.length > 0 ? text : `${name.decl.module.replace(/^.*[/\\]|\.\w+$/g, "") || "system"}.${text}`;
  const isBuiltin = arg.kind === TypeKind.Void || (arg.kind >= TypeKind.Bool && arg.kind <= TypeKind.Pointer);
  return isBuiltin ? `system.${text}` : text;
}

function boundsOf(range: Type): string {
  const text = (bound: bigint | number | undefined): string =>
    typeof bound === "number" ? floatToString(bound, range.elem.kind === TypeKind.Float32) : String(bound);
  return `${text(range.low)}..${text(range.high)}`;
}

function namedList(types: readonly Type[], names: readonly string[] | undefined, options: RenderOptions): string {
  const label = (i: number): string => (names?.[i] ? `${withoutGensym(names[i])}: ` : "");
  return types.map((type, i) => label(i) + typeToString(type, options)).join(", ");
}

function signatureOf({ kids: [result, ...params], names, traits }: Type, options: RenderOptions): string {
  const pragmas: string[] = [];
  if (traits && (traits.callConv !== "nimcall" || traits.explicitConv)) pragmas.push(traits.callConv);
  if (options.effects && traits?.raises?.length) {
    pragmas.push(`raises: [${namedList(traits.raises, undefined, options)}]`);
  }
  if (traits?.noSideEffect) pragmas.push("noSideEffect");
  if (traits?.gcSafe) pragmas.push("gcsafe");
  const head = `${traits?.iterator ? "iterator" : "proc"} (${namedList(params, names, options)})`;
  const returns = isVoid(result) ? "" : `: ${typeToString(result, options)}`;
  return head + returns + (pragmas.length > 0 ? `{.${pragmas.join(", ")}.}` : "");
}

function quoted(text: string, quote: string): string {
  let escaped = "";
  for (const char of text) {
    const code = char.charCodeAt(0);
    if (char === quote || char === "\\") escaped += `\\${char}`;
    else if (char === "\n") escaped += "\\n";
    else escaped += code < 32 ? `\\x${code.toString(16).toUpperCase().padStart(2, "0")}` : char;
  }
  return quote + escaped + quote;
}

function ordinalText(n: Node, { cx }: RenderOptions): string {
  if (n.type?.kind === TypeKind.Bool) return n.int ? "true" : "false";
  if (n.kind === NodeKind.CharLit) return quoted(String.fromCharCode(Number(n.int)), "'");
  const values = cx && n.type?.kind === TypeKind.Enum ? enumLayout(cx, n.type).values : [];
  return values.find(({ ordinal }) => ordinal === n.int)?.sym.name ?? String(n.int);
}

/** A constant, a place or a simple expression on one line, as types and messages quote it. */
export function expressionText(n: Node, options: RenderOptions = {}): string {
  if (n.sym) return withoutGensym(n.sym.name);
  if (isIntLiteral(n)) return ordinalText(n, options);
  if (isFloatLiteral(n)) return floatToString(n.float, n.type?.kind === TypeKind.Float32);
  if (isStringLiteral(n)) return quoted(n.text, '"');
  if (typeof n.value === "string") return withoutGensym(n.value);
  const parts = n.kids.map((kid) => expressionText(kid, options));
  const rest = parts.slice(1).join(", ");
  switch (n.kind) {
    case NodeKind.NilLit:
      return "nil";
    case NodeKind.Type:
      return n.type ? typeToString(n.type.kind === TypeKind.TypeDesc ? (n.type.base ?? n.type) : n.type, options) : "";
    case NodeKind.Infix:
      return `${parts[1]} ${parts[0]} ${parts[2]}`;
    case NodeKind.Prefix:
      return /^\w/.test(parts[0]) ? parts.join(" ") : parts.join("");
    case NodeKind.DotExpr:
      return parts.join(".");
    case NodeKind.BracketExpr:
      return `${parts[0]}[${rest}]`;
    case NodeKind.DerefExpr:
      return `${parts[0]}[]`;
    case NodeKind.Addr:
      return `addr ${parts[0]}`;
    case NodeKind.Cast:
      return `cast[${parts[0]}](${rest})`;
    case NodeKind.Range:
      return parts.join("..");
    case NodeKind.ExprColonExpr:
      return parts.join(": ");
    case NodeKind.Bracket:
      return `${n.type?.kind === TypeKind.Seq ? "@" : ""}[${parts.join(", ")}]`;
    case NodeKind.Curly:
      return `{${parts.join(", ")}}`;
    case NodeKind.Par:
    case NodeKind.TupleConstr:
      return `(${parts.join(", ")})`;
    case NodeKind.Lambda:
      return "proc";
    default:
      if (isCall(n) || n.kind === NodeKind.Conv || n.kind === NodeKind.ObjConstr) return `${parts[0]}(${rest})`;
      return parts[parts.length - 1] ?? "";
  }
}
