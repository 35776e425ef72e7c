// Spells a type as a tree, in the three ways of `getType`, `getTypeInst` and `getTypeImpl`.
import type { Context } from "../../../engine/api.ts";
import { skipRange, Types } from "../../../ir/builtin-types.ts";
import type { Branch, Member } from "../../../ir/layout.ts";
import { emptyNode, identNode, leaf, Node, NodeKind, type Pos, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { type Alias, type Type, type TypeDecl, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { compilerProcs, typeSources } from "../../catalog.ts";
import { typeToString } from "../../types/render.ts";
import { distinctBase, enumLayout, objectLayout } from "../../types/structure.ts";
import { editableCopy } from "./tree-copies.ts";

/** `outline` is `getType`'s: structure in a uniform notation. The other two read as source code. */
export type Spelling = "outline" | "instance" | "implementation";

const CONSTRUCTORS: Partial<Record<TypeKind, string>> = {
  [TypeKind.Array]: "array",
  [TypeKind.Seq]: "seq",
  [TypeKind.Set]: "set",
  [TypeKind.OpenArray]: "openArray",
  [TypeKind.Varargs]: "varargs",
  [TypeKind.UncheckedArray]: "UncheckedArray",
  [TypeKind.Ref]: "ref",
  [TypeKind.Ptr]: "ptr",
  [TypeKind.Var]: "var",
  [TypeKind.Out]: "var",
  [TypeKind.Sink]: "sink",
  [TypeKind.Lent]: "lent",
  [TypeKind.Tuple]: "tuple",
  [TypeKind.Proc]: "proc",
  [TypeKind.TypeDesc]: "typeDesc",
  [TypeKind.Static]: "static",
  [TypeKind.Ordinal]: "Ordinal",
  [TypeKind.Iterable]: "iterable",
  [TypeKind.Or]: "or",
  [TypeKind.And]: "and",
  [TypeKind.Not]: "not",
};

const PREFIX_KINDS: Partial<Record<TypeKind, NodeKind>> = {
  [TypeKind.Ref]: NodeKind.RefTy,
  [TypeKind.Ptr]: NodeKind.PtrTy,
  [TypeKind.Var]: NodeKind.VarTy,
  [TypeKind.Out]: NodeKind.OutTy,
};

const PRIMITIVE_NAMES: Partial<Record<TypeKind, string>> = {
  [TypeKind.Float]: "float",
  [TypeKind.Nil]: "nil",
  [TypeKind.Empty]: "empty",
  [TypeKind.Anything]: "anything",
};

/** `getType` shows these applied to a parameter, even where they stand alone. */
const BUILTIN_GENERICS = new Set([TypeKind.Range, TypeKind.Seq, TypeKind.Set, TypeKind.OpenArray]);

const isNominal = ({ kind }: Type): boolean =>
  kind === TypeKind.Object || kind === TypeKind.Distinct || kind === TypeKind.Enum;

/** Whether this is a second name for an object, enum or distinct type. Any other name counts as the type's own. */
export const isAlias = (type: Type): boolean =>
  isNominal(type) && type.alias?.args.length === 0 && type.alias.decl.key !== type.decl!.key;

export function withoutAlias(type: Type): Type {
  if (type.kind === TypeKind.TypeDesc) return type.with({ kids: type.kids.map(withoutAlias) });
  return isAlias(type) ? type.with({ alias: undefined }) : type;
}

export function typeTree(cx: Context, type: Type, spelling: Spelling, pos: Pos): Node {
  const speller = new Speller(cx, pos, spelling === "outline");
  return editableCopy(
    spelling === "instance" ? speller.named(type) : speller.opened(isAlias(type) ? withoutAlias(type) : type),
  );
}

/** The parameters in the type of a routine stand where it declares them, and belong to it. */
export function withParametersOf(routine: Sym | undefined, tree: Node): Node {
  const params = tree.kids.at(0)?.kind === NodeKind.FormalParams ? routine?.params : undefined;
  if (!params || params.length !== tree.signature.kids.length - 1) return tree;
  const groups = tree.signature.paramGroups.map((defs, i) => {
    const { pos } = params[i];
    return defs.copy(defs.kids.with(0, symNode(defs.name.sym!.with({ pos, owner: routine!.key }), pos))).withPos(pos);
  });
  return editableCopy(tree.copy(tree.kids.with(0, tree.signature.copy([tree.signature.resultType, ...groups]))));
}

class Speller {
  constructor(
    private readonly cx: Context,
    private readonly pos: Pos,
    private readonly outline: boolean,
  ) {}

  /** A type as a part of another: by its name, if it has one. */
  named(type: Type): Node {
    if (this.outline) return this.outlinedPart(type);
    const name: Alias | undefined = type.alias ?? (type.decl && { decl: type.decl, args: type.kids });
    if (!name || type.kind === TypeKind.Static || name.decl.name === "distinct") return this.opened(type);
    if (name.renamed) return this.declared(name.renamed, type);
    if (
      name.args.length === 0 ||
      type.kind === TypeKind.Param ||
      (name.decl.flags & TypeFlag.Anonymous && !type.alias)
    ) {
      return this.declared(name.decl, type);
    }
    const generic = this.cx.latest(typeSources, name.decl.key)?.sym;
    const head = generic ? symNode(generic, this.pos) : this.declared(name.decl, type);
    return this.node(NodeKind.BracketExpr, [head, ...name.args.map((arg) => this.named(arg))], type);
  }

  private outlinedPart(type: Type): Node {
    const byName = type.kind === TypeKind.Object || type.kind === TypeKind.Distinct;
    return byName ? this.declared(type.decl!, type.with({ alias: undefined })) : this.opened(type);
  }

  /** A type by its structure, one level deep. */
  opened(type: Type): Node {
    switch (type.kind) {
      case TypeKind.Object:
        return this.object(type);
      case TypeKind.Enum: {
        const fields = enumLayout(this.cx, type).values.map(({ sym }) => symNode(sym, sym.pos));
        return this.definitionOf(type, NodeKind.EnumTy, [emptyNode(this.pos), ...fields]);
      }
      case TypeKind.Distinct: {
        const base = this.named(distinctBase(this.cx, type));
        return this.outline ? this.applied("distinct", [base], type) : this.node(NodeKind.DistinctTy, [base], type);
      }
      case TypeKind.Range:
        return this.applied("range", this.outline ? this.bounds(type) : [this.interval(type)], type);
      case TypeKind.Static:
        if (type.node && !this.outline) return type.node;
        break;
      case TypeKind.Class:
        if (this.outline && BUILTIN_GENERICS.has(type.low as TypeKind))
          return this.applied(typeToString(type), [this.spelled("T", Types.anything)], type);
        break;
      case TypeKind.Dependent:
        return type.node!;
    }
    if (type.decl) return this.declared(type.decl, type);
    return (!this.outline && this.asWritten(type)) || this.uniform(type);
  }

  private uniform(type: Type): Node {
    const name = CONSTRUCTORS[type.kind];
    if (name !== undefined && (type.kids.length > 0 || type.kind === TypeKind.Tuple)) {
      return this.applied(
        name,
        type.kids.map((kid) => this.named(kid)),
        type,
      );
    }
    const bare = type.with({ alias: undefined });
    return this.builtin(name ?? PRIMITIVE_NAMES[type.kind] ?? typeToString(bare), bare);
  }

  /** The types that have a notation of their own. */
  private asWritten(type: Type): Node | undefined {
    const prefix = PREFIX_KINDS[type.kind];
    if (prefix !== undefined) return this.node(prefix, [this.named(type.elem)], type);
    if (type.kind === TypeKind.Proc) return this.signature(type);
    if (type.kind === TypeKind.Array && type.indexType.kind === TypeKind.Range && !type.indexType.alias) {
      return this.applied("array", [this.interval(type.indexType), this.named(type.elem)], type);
    }
    if (type.kind !== TypeKind.Tuple) return undefined;
    const { names } = type;
    const parts = type.kids.map((part, index) =>
      names ? this.definition(this.member(names[index], SymKind.Field, part, index)) : this.named(part),
    );
    return this.node(names ? NodeKind.TupleTy : NodeKind.TupleConstr, parts, type);
  }

  private signature(type: Type): Node {
    const { result, params: parameters } = type;
    const definitions = parameters.map((parameter, index) =>
      this.definition(this.member(type.names?.[index] ?? `a${index}`, SymKind.Param, parameter, index)),
    );
    const returned = result.kind === TypeKind.Void ? emptyNode(this.pos) : this.named(result);
    const { callConv, explicitConv, noSideEffect, gcSafe, iterator, ...effects } = type.traits!;
    const word = (name: string, applies: boolean | undefined): Node[] => (applies ? [identNode(name, this.pos)] : []);
    const pragmas = [
      ...word("noSideEffect", noSideEffect),
      ...word("gcsafe", gcSafe && !noSideEffect),
      ...this.effectList("raises", effects.inferredRaises ? undefined : effects.raises),
      ...this.effectList("tags", effects.inferredTags ? undefined : effects.tags),
      ...this.effectList("forbids", effects.forbids),
      ...(effects.marks?.kids ?? []),
      ...word(callConv, callConv !== "closure" || explicitConv || iterator),
    ];
    const kids = [
      this.node(NodeKind.FormalParams, [returned, ...definitions]),
      pragmas.length > 0 ? this.node(NodeKind.Pragma, pragmas) : emptyNode(this.pos),
    ];
    return this.node(iterator ? NodeKind.IteratorTy : NodeKind.ProcTy, kids, type);
  }

  private effectList(name: string, effects: readonly Type[] | undefined): Node[] {
    const list = effects?.map((effect) => this.named(effect));
    return list
      ? [this.node(NodeKind.ExprColonExpr, [identNode(name, this.pos), this.node(NodeKind.Bracket, list)])]
      : [];
  }

  private object(type: Type): Node {
    const { members, ...layout } = objectLayout(this.cx, type);
    const base = layout.writtenBase ?? layout.base;
    const nothing = emptyNode(this.pos);
    const parent = base && (this.outline ? this.named(base) : this.node(NodeKind.OfInherit, [this.named(base)]));
    const fields = members.length === 0 && !this.outline ? nothing : this.fieldList(members);
    return this.definitionOf(type, NodeKind.ObjectTy, [nothing, parent ?? nothing, fields]);
  }

  /** It stands where the type is declared, by which macros tell types apart. */
  private definitionOf(type: Type, kind: NodeKind, kids: Node[]): Node {
    return new Node(kind, this.cx.latest(typeSources, type.decl!.key)?.body.pos ?? this.pos, kids, type);
  }

  private fieldList(members: readonly Member[]): Node {
    const kids = members.map((member) => {
      const field = this.outline ? symNode(member.field, member.field.pos) : this.definition(member.field);
      if (member.kind === "field") return field;
      return this.node(NodeKind.RecCase, [field, ...member.branches.map((b) => this.branch(b, member.field.type))]);
    });
    return this.node(NodeKind.RecList, kids);
  }

  private branch({ ranges, inline, members }: Branch, selector: Type): Node {
    const list = this.fieldList(members);
    const fields = inline && list.kids.length === 1 ? list.last : list;
    if (!ranges) return this.node(NodeKind.Else, [fields]);
    const labels = ranges.map(([low, high]) =>
      low === high
        ? this.literal(low, selector)
        : this.node(NodeKind.Range, [this.literal(low, selector), this.literal(high, selector)]),
    );
    return this.node(NodeKind.OfBranch, [...labels, fields]);
  }

  private literal(value: bigint | number, type: Type): Node {
    const whole = skipRange(type).kind === TypeKind.Char ? NodeKind.CharLit : NodeKind.IntLit;
    return leaf(typeof value === "number" ? NodeKind.FloatLit : whole, this.pos, value, type);
  }

  private bounds(range: Type): Node[] {
    return [this.literal(range.low!, range.elem), this.literal(range.high!, range.elem)];
  }

  private interval(range: Type): Node {
    return this.node(NodeKind.Infix, [identNode("..", this.pos), ...this.bounds(range)], range);
  }

  private member(name: string, kind: SymKind, type: Type, position: number): Sym {
    return new Sym({ key: `member ${name} ${type.id}`, name, kind, module: "", pos: this.pos, type, position });
  }

  private definition(sym: Sym): Node {
    const { pos } = sym;
    const type = new Speller(this.cx, pos, this.outline).named(sym.type);
    return new Node(NodeKind.IdentDefs, pos, [symNode(sym, pos), type, emptyNode(pos)]);
  }

  private declared({ key, name, module, flags }: TypeDecl, type: Type): Node {
    const isAnonymous = (flags & TypeFlag.Anonymous) !== 0 && type.alias?.decl.key !== key;
    const known = isAnonymous ? undefined : this.cx.latest(typeSources, key)?.sym;
    const kind = type.kind === TypeKind.Param ? SymKind.GenericParam : SymKind.Type;
    const sym =
      known ?? new Sym({ key, name: isAnonymous ? `${name}:ObjectType` : name, kind, module, pos: this.pos, type });
    return symNode(sym.type === type ? sym : sym.with({ type }), this.pos, type);
  }

  private builtin(name: string, type: Type): Node {
    const known = this.cx.latest(compilerProcs, name === "typeDesc" ? "typedesc" : name);
    if (known?.kind !== SymKind.Type) return this.spelled(name, type);
    return symNode(known.name === name ? known : known.with({ name }), this.pos, type);
  }

  /** A symbol that is declared nowhere. At the head of a bracket, it stands for the whole type. */
  private spelled(name: string, type: Type): Node {
    const [key, module, { pos }] = [`type ${name} ${type.id}`, "", this];
    return symNode(new Sym({ key, name, kind: SymKind.Type, module, pos, type, magic: "SpelledType" }), pos);
  }

  private applied(name: string, args: Node[], type: Type): Node {
    const head = this.outline ? this.spelled(name, type) : this.builtin(name, type);
    return this.node(NodeKind.BracketExpr, [head, ...args], type);
  }

  private node(kind: NodeKind, kids: Node[], type?: Type): Node {
    return new Node(kind, this.pos, kids, type);
  }
}
