// Generic parameters: those that are written, and those that a type class in a signature implies.
import { compound, typeDescOf } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { Node, NodeKind, type Pos, typeNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { declare, type DeclaredName, declaredName } from "../declare.ts";
import { typeRecipes } from "../facts.ts";
import { boundClassName, isStaticParam } from "../generics/parameters.ts";
import { substitute } from "../generics/substitute.ts";
import { checkType, typeOrValue } from "../types/type-expr.ts";

const isStaticClass = (type: Type): boolean =>
  (type.kind === TypeKind.Static && !type.node) || (type.kind === TypeKind.Class && type.low === TypeKind.Static);

function genericParam(
  c: Checker,
  key: string,
  name: string,
  pos: Pos,
  constraint: Type | undefined,
  flags: TypeFlag,
): Sym {
  if (constraint && isStaticClass(constraint)) {
    flags |= TypeFlag.StaticParam;
    if (constraint.kind === TypeKind.Class) constraint = compound(TypeKind.Static);
  }
  const kids = constraint && constraint.kind !== TypeKind.Anything ? [constraint] : [];
  const type = Type.of({
    kind: TypeKind.Param,
    decl: { key, name: withoutGensym(name), module: c.module, flags },
    kids,
  });
  return new Sym({ key, name, kind: SymKind.GenericParam, module: c.module, pos, type });
}

/** Declares `[T; U: Constraint = Default]`. A default is kept as a `Type` node. */
export function declareGenericParams(c: Checker, n: Node, owner: string, mayVary = false): Sym[] {
  const generics: Sym[] = [];
  for (const entry of n.kids) {
    const defs =
      entry.kind === NodeKind.IdentDefs
        ? entry.kids
        : [entry, new Node(NodeKind.Empty, entry.pos), new Node(NodeKind.Empty, entry.pos)];
    const [written, fallback] = defs.slice(-2);
    let constraint =
      written.kind === NodeKind.Empty
        ? entry.sym?.kind === SymKind.GenericParam
          ? entry.sym.type.constraint
          : undefined
        : checkType(c, written);
    const preset =
      fallback.kind === NodeKind.Empty
        ? undefined
        : typeOrValue(c, fallback, constraint?.kind === TypeKind.Static ? constraint.base : undefined);
    if (!constraint && preset?.kind === TypeKind.Static) constraint = compound(TypeKind.Static, preset.elem);
    for (const named of defs.slice(0, -2)) {
      if (named.kind === NodeKind.Prefix && !mayVary)
        fail(named.pos, GenericErrors.VarianceNeedsImport(named.callee.text));
      const name = declaredName(named.kind === NodeKind.Prefix ? named.last : named);
      const sym = genericParam(
        c,
        name.prior?.key ?? `${owner}#${generics.length}`,
        name.name,
        name.pos,
        constraint,
        TypeFlag.None,
      );
      const param = sym.with({ position: generics.length, value: preset && typeNode(preset, fallback.pos) });
      declare(c, param, name.prior !== undefined);
      generics.push(param);
    }
  }
  return generics;
}

/** Turns the type classes in parameters' types into implicit generic parameters. */
export class Lifter {
  /** A named class stands for one type throughout a signature. */
  private readonly named = new Map<Type, Type>();

  constructor(
    private readonly c: Checker,
    private readonly owner: string,
    readonly generics: Sym[],
  ) {}

  private implicit(param: DeclaredName, constraint: Type | undefined, name = `${param.name}:type`): Type {
    const position = this.generics.length;
    const sym = genericParam(this.c, `${this.owner}#${position}`, name, param.pos, constraint, TypeFlag.Implicit);
    this.generics.push(sym.with({ position }));
    return sym.type;
  }

  /** The parameter is named after the class, so that `Matrix.Rows` can find it. */
  private once(param: DeclaredName, type: Type): Type {
    const known = this.named.get(type);
    if (known) return known;
    const name = (type.alias ?? type).decl?.name;
    const isPlain =
      name !== undefined && !type.alias?.args.length && (type.kind !== TypeKind.Concept || type.kids.length === 0);
    const lifted = this.implicit(param, type, isPlain ? boundClassName(name) : undefined);
    this.named.set(type, lifted);
    return lifted;
  }

  /** Each `typedesc` parameter makes the routine generic, whatever it is restricted to. */
  private liftTypeDesc(param: DeclaredName, type: Type): Type {
    const base = type.base;
    if (base?.kind === TypeKind.Param || base?.kind === TypeKind.Dependent) return type;
    const known = this.named.get(type);
    const lifted =
      known ??
      typeDescOf(this.implicit(param, !base || base.kind >= TypeKind.Anything ? base : this.lift(param, base, false)));
    if (type.alias) this.named.set(type, lifted);
    return lifted;
  }

  /** A generic alias of `openArray` takes arguments by conversion, so its own parameters are the ones to infer. */
  private liftOpenArray(param: DeclaredName, type: Type): Type | undefined {
    const recipe = this.c.cx.latest(typeRecipes, type.decl!.key);
    if (recipe?.shape.kind !== TypeKind.OpenArray) return undefined;
    const args = recipe.generics.map((own) => [own.type.decl!.key, this.implicit(param, own.type.constraint)] as const);
    return substitute(this.c, recipe.shape, new Map(args), param.pos);
  }

  lift(param: DeclaredName, type: Type, isTop = true): Type {
    if (type.kind === TypeKind.TypeDesc) return this.liftTypeDesc(param, type);
    if (!type.open) return type;
    switch (type.kind) {
      case TypeKind.Param:
      case TypeKind.Dependent:
        return type;
      case TypeKind.Anything:
        return this.implicit(param, undefined);
      case TypeKind.Static:
        return this.implicit(
          param,
          type.kids.length > 0 ? compound(TypeKind.Static, this.lift(param, type.elem, false)) : type,
        );
      case TypeKind.Class:
        if (type.low === TypeKind.OpenArray || type.low === TypeKind.Varargs)
          return compound(type.low, this.implicit(param, undefined));
        if (type.low === TypeKind.Var) return compound(TypeKind.Var, this.implicit(param, undefined));
        return type.alias || type.low === TypeKind.Seq || type.low === TypeKind.Array || type.low === TypeKind.Set
          ? this.once(param, type)
          : this.implicit(param, type);
      case TypeKind.Generic:
        return this.liftOpenArray(param, type) ?? this.once(param, type);
      case TypeKind.Concept:
        return this.once(param, type);
      case TypeKind.Iterable:
        return type.kids.length > 0 ? type : compound(type.kind, this.implicit(param, undefined));
      case TypeKind.Ordinal:
      case TypeKind.Or:
      case TypeKind.And:
      case TypeKind.Not:
        return type.alias ? this.once(param, type) : this.implicit(param, type);
      default:
        break;
    }
    const each = (types: readonly Type[]): Type[] => types.map((kid) => this.lift(param, kid, false));
    const recipe = type.alias?.args.some((arg) => arg.open)
      ? this.c.cx.latest(typeRecipes, type.alias.decl.key)
      : undefined;
    if (!recipe) return type.with({ kids: each(type.kids) });
    const args = each(type.alias!.args);
    if (args.every((arg, i) => arg === type.alias!.args[i]) && isTop) return type;
    return substitute(
      this.c,
      recipe.shape,
      new Map(recipe.generics.map((own, i) => [own.type.decl!.key, args[i]])),
      param.pos,
    );
  }

  /** A result type may repeat a named class that a parameter bound. A concept with arguments is matched afresh. */
  resolve(type: Type): Type {
    const known = type.kind === TypeKind.Concept && type.kids.length > 0 ? undefined : this.named.get(type);
    if (known || !type.open || type.kind >= TypeKind.Anything) return known ?? type;
    return type.with({ kids: type.kids.map((kid) => this.resolve(kid)) });
  }
}

export function declareClassName(c: Checker, generic: Sym): void {
  if (generic.name.endsWith(boundClassName(""))) declare(c, generic, true);
}

/** A generic parameter without a constraint is static if the signature passes it for a static one. */
export function asUsed(generic: Sym, types: readonly Type[]): Sym {
  const staticUse = (type: Type): Type | undefined => {
    if (!type.open) return undefined;
    if (type.kind === TypeKind.Param) return type.decl!.key === generic.key && isStaticParam(type) ? type : undefined;
    return [...type.kids, ...(type.alias?.args ?? [])].map(staticUse).find(Boolean);
  };
  const type = generic.type.kids.length === 0 ? types.map(staticUse).find(Boolean) : undefined;
  return type ? generic.with({ type }) : generic;
}
