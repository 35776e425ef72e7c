// Types: immutable and interned, so equal types are the same object. A nominal type holds only its declaration's
// identity and its arguments; its fields are a separate fact (layout.ts), which keeps every type a finite tree.
import { Shareable } from "../engine/values/shareable.ts";
import { extended } from "./extended.ts";
import { InternTable } from "./intern-table.ts";
import { digest } from "./names.ts";
import { type Node, treeKey } from "./node.ts";

export enum TypeKind {
  Error,
  Void,
  /** The element type of `[]`, `@[]` and `{}` until the context supplies one. */
  Empty,
  Nil,
  Bool,
  Char,
  Int,
  Int8,
  Int16,
  Int32,
  Int64,
  UInt,
  UInt8,
  UInt16,
  UInt32,
  UInt64,
  Float32,
  /** `float` and `float64`. */
  Float,
  String,
  CString,
  Pointer,
  /** Nominal: `decl`, and `kids` are the generic arguments. */
  Enum,
  Object,
  Distinct,
  /** `elem` is the base; `low` and `high` are bigints, or numbers for a float range. */
  Range,
  /** `kids` are the index type (a range, enum, char, bool or small integer) and the element. */
  Array,
  /** From here to `Lent`, `elem` is the element or target. */
  Seq,
  Set,
  OpenArray,
  /** `node` names the conversion applied to each argument, if any. */
  Varargs,
  UncheckedArray,
  Ref,
  Ptr,
  Var,
  Out,
  Sink,
  Lent,
  /** `names` is absent when the fields are unnamed. `node` lists their default values, if any has one. */
  Tuple,
  /** `kids` are the result (`void` for none) and the parameters; `names` name the parameters. */
  Proc,
  /** The type of a type, `base`; without one, of any type. */
  TypeDesc,
  /** `static T`: `base` is `T`, if given. With `node`, one compile-time value, as a generic argument. */
  Static,

  // The kinds below appear only in signatures of generics, templates and macros, and never in run-time code.
  Untyped,
  Typed,
  /** `auto`, and a class that matches anything. */
  Anything,
  /** A generic parameter: `decl` identifies it, and it may have a `constraint`. */
  Param,
  /** A generic type without its arguments, such as `Table`: `decl`. */
  Generic,
  /** Every type of one kind, such as `object` or `seq`: `low` is the `TypeKind`. */
  Class,
  /** `Ordinal`, or `Ordinal[T]`. */
  Ordinal,
  Iterable,
  Or,
  And,
  Not,
  /** `decl`, and `kids` are the generic arguments. */
  Concept,
  /** A type that can be computed only once generic parameters are bound: `node`. */
  Dependent,
}

/** How C knows a symbol or type. */
export interface External {
  /** The C name, with `$1` already replaced. */
  readonly name?: string;
  readonly imported?: boolean;
  readonly exported?: boolean;
  /** As written: `<stdio.h>`, `"foo.h"`, `foo.h`, or text that starts with `#`. */
  readonly header?: string;
  readonly noDecl?: boolean;
  /** The library to load it from: a constant string, or an expression. An empty node on an exported symbol. */
  readonly dynlib?: Node;
  readonly codegenDecl?: string;
  /** From `importcpp` or `importjs`: `name` is a pattern, or that of a method of the first argument. */
  readonly isPattern?: boolean;
  /** Imported from C++, so `name` may be a pattern; or exported to it, under a mangled name. */
  readonly cpp?: boolean;
  /** The pattern of a routine that is a member or constructor of a C++ class. */
  readonly member?: string;
}

export enum TypeFlag {
  None = 0,
  /** Marked so, or declared with `of` and not `final`. */
  Inheritable = 1 << 0,
  Pure = 1 << 1,
  Packed = 1 << 2,
  Union = 1 << 3,
  Acyclic = 1 << 4,
  ByCopy = 1 << 5,
  ByRef = 1 << 6,
  IncompleteStruct = 1 << 7,
  CompleteStruct = 1 << 8,
  RequiresInit = 1 << 9,
  /** The unnamed object in `Name = ref object`; `name` is then the name of the `ref`. */
  Anonymous = 1 << 10,
  /** A distinct type with `{.borrow: `.`.}`. */
  BorrowsFields = 1 << 11,
  /** `NimNode`'s object, which exists only at compile time. */
  SyntaxNode = 1 << 12,
  /** On a generic parameter: it stands for a value. */
  StaticParam = 1 << 13,
  /** On a generic parameter: the signature implied it. */
  Implicit = 1 << 14,
  /** On a generic parameter: it is a concept's, and the concept's body infers it. */
  Inferable = 1 << 22,
  /** On an alias: `T not nil`. */
  NotNil = 1 << 15,
  /** An object that may be constructed without the names of its fields. */
  Positional = 1 << 24,
  /** Declared under `sharedFields`. */
  SharesFields = 1 << 25,
  /** Of an alias whose name hygiene hides, and which so is no use to a reader. */
  Hidden = 1 << 26,
  /** `{.partial.}`: a declaration such as `let x.f = 1` adds a field to it. */
  Partial = 1 << 27,
  /** `{.package.}`: it completes the object that other modules declare as `package.Name`. */
  Package = 1 << 28,
  /** A generic object whose fields depend on calls, which also see the overloads where it is first applied. */
  OpenFields = 1 << 29,
  /** `{.explain.}`: the concept says why a type does not match it. */
  Explained = 1 << 30,
  /** `{.sendable.}`: the references in it do not keep a value from being isolated. */
  Sendable = 1 << 16,
  /** `{.noinit.}`: a C++ class leaves it to its constructors to initialise a field of this type. */
  NoInit = 1 << 17,
}

export interface TypeDecl {
  readonly key: string;
  readonly name: string;
  readonly module: string;
  readonly flags: TypeFlag;
  readonly external?: External;
  readonly size?: number;
  readonly align?: number;
}

/** The name under which a type was written: `cint`, `Natural`, `Slice[int]`. It never changes what the type means. */
export interface Alias {
  readonly decl: TypeDecl;
  readonly args: readonly Type[];
  /** A further name, which is shown in its place: `Grid` in `Grid = Matrix[int]`. */
  readonly renamed?: TypeDecl;
}

export type CallConv =
  | "nimcall"
  | "closure"
  | "inline"
  | "noinline"
  | "cdecl"
  | "stdcall"
  | "safecall"
  | "syscall"
  | "fastcall"
  | "thiscall"
  | "noconv";

export interface ProcTraits {
  readonly callConv: CallConv;
  /** The convention was written, not defaulted. */
  readonly explicitConv?: boolean;
  readonly iterator?: boolean;
  /** C's `...`. */
  readonly cVarargs?: boolean;
  readonly noSideEffect?: boolean;
  readonly gcSafe?: boolean;
  readonly noReturn?: boolean;
  /** Object types. Absent means "anything". */
  readonly raises?: readonly Type[];
  readonly tags?: readonly Type[];
  readonly forbids?: readonly Type[];
  /** The list was inferred, so it does not bind other values of this type. */
  readonly inferredRaises?: boolean;
  readonly inferredTags?: boolean;
  /** Default values in a written proc type; a routine's own are on its parameters. */
  readonly defaults?: readonly (Node | undefined)[];
  /** The user-defined pragmas of a written proc type. */
  readonly marks?: Node;
  /** The index of the parameter marked `keywordOnly`. */
  readonly keywordOnlyFrom?: number;
}

export interface TypeParts {
  readonly kind: TypeKind;
  readonly kids?: readonly Type[];
  readonly decl?: TypeDecl;
  readonly alias?: Alias;
  readonly names?: readonly string[];
  readonly low?: bigint | number;
  readonly high?: bigint | number;
  readonly traits?: ProcTraits;
  readonly node?: Node;
}

const NO_TYPES: readonly Type[] = [];
const interned = new InternTable<Type>();

/** For a process that stays: lets go of the types that nothing else holds. */
export const releaseTypes = (): void => interned.release();

export class Type extends Shareable implements TypeParts {
  readonly kind: TypeKind;
  readonly kids: readonly Type[];
  readonly decl: TypeDecl | undefined;
  readonly alias: Alias | undefined;
  readonly names: readonly string[] | undefined;
  readonly low: bigint | number | undefined;
  readonly high: bigint | number | undefined;
  readonly traits: ProcTraits | undefined;
  readonly node: Node | undefined;
  /** A hash of the whole content, aliases included. */
  readonly id: string;
  /** Whether a generic parameter or type class occurs in it. */
  readonly open: boolean;
  private canonical: Type | undefined;

  private constructor(parts: TypeParts, id: string) {
    super();
    this.kind = parts.kind;
    this.kids = parts.kids ?? NO_TYPES;
    this.decl = parts.decl;
    this.alias = parts.alias;
    this.names = parts.names;
    this.low = parts.low;
    this.high = parts.high;
    this.traits = parts.traits;
    this.node = parts.node;
    this.id = id;
    this.open = isOpen(this);
    this.canonical = undefined;
  }

  static of(parts: TypeParts): Type {
    const description = describe(parts);
    let type = interned.get(description);
    if (!type) interned.set(description, (type = new Type(parts, digest(description))));
    return type;
  }

  /** The last child: the element of a container, or the target of a pointer. */
  get elem(): Type {
    return this.kids[this.kids.length - 1];
  }

  /** Of a proc type; `void` for none. */
  get result(): Type {
    return this.kids[0];
  }

  get params(): Type[] {
    return this.kids.slice(1);
  }

  get paramCount(): number {
    return this.kids.length - 1;
  }

  param(position: number): Type {
    return this.kids[position + 1];
  }

  /** Of an array. */
  get indexType(): Type {
    return this.kids[0];
  }

  /** Of a generic parameter. */
  get constraint(): Type | undefined {
    return this.kids.at(0);
  }

  /** The `T` of `typedesc[T]`, `static T` or `ref T`, which a class leaves out. */
  get base(): Type | undefined {
    return this.kids.at(0);
  }

  /** The same type without aliases or parameter names, at any depth. Two types are the same if these are. */
  get canon(): Type {
    return (this.canonical ??= this.with({
      kids: this.kids.map((kid) => kid.canon),
      alias: undefined,
      names: this.kind === TypeKind.Proc ? undefined : this.names,
      traits: this.traits && canonicalTraits(this.traits),
      node: this.kind === TypeKind.Tuple ? undefined : this.node,
    }));
  }

  with(changes: Partial<TypeParts>): Type {
    const { kind, kids, decl, alias, names, low, high, traits, node } = this;
    return Type.of({ kind, kids, decl, alias, names, low, high, traits, node, ...changes });
  }
}

function canonicalTraits(traits: ProcTraits): ProcTraits {
  const canon = (types?: readonly Type[]): Type[] | undefined => types?.map((type) => type.canon);
  const [raises, tags, forbids] = [canon(traits.raises), canon(traits.tags), canon(traits.forbids)];
  return extended(traits, {
    explicitConv: undefined,
    defaults: undefined,
    marks: undefined,
    keywordOnlyFrom: undefined,
    raises,
    tags,
    forbids,
  });
}

function isOpen(type: Type): boolean {
  if (type.kind >= TypeKind.Anything) return true;
  if (type.kind === TypeKind.Static) return type.node === undefined;
  if (type.kind === TypeKind.TypeDesc && type.kids.length === 0) return true;
  if (type.traits?.raises?.some(({ kind }) => kind === TypeKind.Param)) return true;
  return type.kids.some((kid) => kid.open) || (type.alias?.args.some((arg) => arg.open) ?? false);
}

function ids(types: readonly Type[] | undefined): string {
  if (!types) return "-";
  let text = "";
  for (const type of types) text += type.id;
  return text;
}

function describeDecl({ key, name, flags, external, size, align }: TypeDecl): string {
  const c = external ? [external.name, external.imported, external.exported, external.header, external.noDecl] : "";
  return `${key} ${name} ${flags} ${size ?? ""} ${align ?? ""} ${c.toString()} ${external?.codegenDecl ?? ""}${external?.cpp ? "++" : ""}`;
}

function describeTraits(t: ProcTraits): string {
  const bit = (mark: boolean | undefined): number => (mark ? 1 : 0);
  const kind = 8 * bit(t.explicitConv) + 4 * bit(t.iterator) + 2 * bit(t.cVarargs) + bit(t.noSideEffect);
  const effects = 8 * bit(t.gcSafe) + 4 * bit(t.noReturn) + 2 * bit(t.inferredRaises) + bit(t.inferredTags);
  const defaults =
    (t.defaults?.map((value) => (value ? treeKey(value) : "")).join() ?? "") + (t.marks ? treeKey(t.marks) : "");
  return `${t.callConv}${16 * kind + effects} ${ids(t.raises)},${ids(t.tags)},${ids(t.forbids)},${defaults}${t.keywordOnlyFrom === undefined ? "" : `*${t.keywordOnlyFrom}`}`;
}

function describe(parts: TypeParts): string {
  let text = `${parts.kind}:${parts.kids ? ids(parts.kids) : ""}`;
  if (parts.decl) text += `|d${describeDecl(parts.decl)}`;
  if (parts.alias) text += `|a${describeDecl(parts.alias.decl)} ${ids(parts.alias.args)}`;
  if (parts.alias?.renamed) text += `|m${describeDecl(parts.alias.renamed)}`;
  if (parts.names) text += `|n${parts.names.join(" ")}`;
  if (parts.low !== undefined) text += `|r${parts.low} ${parts.high ?? ""}`;
  if (parts.traits) text += `|p${describeTraits(parts.traits)}`;
  if (parts.node) text += `|v${treeKey(parts.node)}`;
  return text;
}

export const sameType = (a: Type, b: Type): boolean => a === b || a.canon === b.canon;
