// Putting generic parameters' bindings into types and trees.
import { isVoid, skipModifiers, skipTypeDesc, typeDescOf, Types } from "../../../ir/builtin-types.ts";
import { NO_POS, type Node, NodeKind, type Pos, relocated, rewrite, symNode, typeNode } from "../../../ir/node.ts";
import { type Sym, SymKind, type SymParts } from "../../../ir/symbol.ts";
import { type Alias, type ProcTraits, type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { effectType } from "../../effects/signature.ts";
import { isNotNil } from "../../types/validity.ts";
import { type Checker, derive, Mode, Scope } from "../checker.ts";
import { markChecked } from "../expr/check.ts";
import { macroMadeTypes } from "../facts.ts";
import type { Bindings } from "../overload/relation.ts";
import { isRejection } from "../report.ts";
import { identityOf } from "./identity.ts";
import { indexType, isStaticParam } from "./parameters.ts";

/** An expression for a generic argument: the type, or the static value. */
export function argumentNode(type: Type, pos: Pos): Node {
  if (type.kind === TypeKind.Static && type.node) return markChecked(relocated(type.node, pos));
  return typeNode(typeDescOf(type), pos);
}

/** The tree with each generic parameter, and each parameter whose type mentions one, made concrete. */
export function substituteTree(c: Checker, n: Node, bindings: Bindings, pos: Pos): Node {
  return rewrite(n, (part) => {
    const { sym } = part;
    if (part.kind === NodeKind.Type) {
      return part.type?.open ? typeNode(substitute(c, part.type, bindings, pos), part.pos) : part;
    }
    const label = part.kind === NodeKind.DotExpr ? part.member.sym : undefined;
    if (label?.kind === SymKind.GenericParam && !isStaticParam(label.type)) {
      // The label keeps its name, as `x.T` converts only where `x` has no member `T`.
      const type = substitute(c, label.type, bindings, pos);
      const changes = type.kind === TypeKind.Param ? { type } : { type, kind: SymKind.Type, key: `${label.key}:label` };
      return part.copy([
        substituteTree(c, part.receiver, bindings, pos),
        symNode(label.with(changes), part.member.pos),
      ]);
    }
    if (!sym?.type.open || (sym.kind !== SymKind.GenericParam && sym.kind !== SymKind.Param)) return undefined;
    const type = substitute(c, sym.type, bindings, pos);
    if (type.kind === TypeKind.Static && type.node) return argumentNode(type, part.pos);
    if (sym.kind === SymKind.Param || type.kind === TypeKind.Param)
      return symNode(withTypeClass(c, sym, bindings, { type }), part.pos);
    const bound = withTypeClass(c, sym, bindings, { kind: SymKind.Type, type, value: undefined });
    const named = bound.notes?.typeClass && markChecked(symNode(bound, part.pos, typeDescOf(type)));
    return named ?? argumentNode(type, part.pos);
  });
}

function evaluateDependent(c: Checker, type: Type, bindings: Bindings, pos: Pos): Type {
  const node = substituteTree(c, relocated(type.node!, pos), bindings, pos);
  const mode = (c.mode & ~Mode.Recover) | Mode.Generic;
  return c.run.recursion.typeOrValue(derive(c, { scope: new Scope(c.scope), mode }), node);
}

/** A macro that is a generic type's whole right side runs once for each list of arguments. */
function computedType(c: Checker, type: Type, alias: Alias | undefined, bindings: Bindings, pos: Pos): Type {
  const isMade = alias && type.node!.kids[0]?.sym?.kind === SymKind.Macro && !alias.args.some((arg) => arg.open);
  if (!isMade) return evaluateDependent(c, type, bindings, pos);
  const key = alias.decl.key + alias.args.map(identityOf).join("");
  let made = c.cx.latest(macroMadeTypes, key);
  if (!made) c.cx.publish(macroMadeTypes, key, (made = evaluateDependent(c, type, bindings, pos)));
  return made;
}

/** A static value stands for its type where a type is wanted, as in `proc f(n: static int): typeof(n)`. */
export function substitute(c: Checker, type: Type, bindings: Bindings, pos: Pos): Type {
  if (!type.open) return type;
  if (type.kind === TypeKind.Param && !type.alias?.args.length) {
    const bound = bindings.get(type.decl!.key) ?? type;
    return isNotNil(type) ? bound.with({ alias: type.alias }) : bound;
  }
  const each = (types: readonly Type[]): Type[] => types.map((kid) => substitute(c, kid, bindings, pos));
  const alias = type.alias && type.alias.args.length > 0 ? { ...type.alias, args: each(type.alias.args) } : type.alias;
  if (type.kind === TypeKind.Dependent || type.kind === TypeKind.Param) {
    const result =
      type.kind === TypeKind.Param
        ? (bindings.get(type.decl!.key) ?? type)
        : computedType(c, type, alias, bindings, pos);
    return alias && result.kind !== TypeKind.Static ? result.with({ alias }) : result;
  }
  let kids = each(type.kids);
  let { names } = type;
  if (type.kind === TypeKind.Array) kids[0] = indexType(kids[0], Types.int);
  if (type.kind === TypeKind.TypeDesc && kids[0]?.kind === TypeKind.TypeDesc) return kids[0];
  if (type.kind >= TypeKind.Var && type.kind <= TypeKind.Lent && kids[0].kind === TypeKind.Void) return kids[0];
  if (type.kind === TypeKind.Proc && kids.some((kid, i) => i > 0 && kid.kind === TypeKind.Void)) {
    names = names?.filter((_, i) => kids[i + 1].kind !== TypeKind.Void);
    kids = kids.filter((kid, i) => i === 0 || kid.kind !== TypeKind.Void);
  }
  return type.with({ kids, alias, names, traits: type.traits && substituteEffects(c, type.traits, bindings, pos) });
}

/** A parameter in `raises` or `tags` may stand for one type, for a tuple of them, or as `void` for none. */
export function substituteEffects(c: Checker, traits: ProcTraits, bindings: Bindings, pos: Pos): ProcTraits {
  const { raises, tags, forbids } = traits;
  if (![raises, tags, forbids].some((list) => list?.some(({ open }) => open))) return traits;
  const members = (type: Type): readonly Type[] =>
    type.kind === TypeKind.Tuple ? type.kids.flatMap(members) : isVoid(type) ? [] : [effectType(type)];
  const each = (list?: readonly Type[]): Type[] | undefined =>
    list?.flatMap((type) => members(substitute(c, type, bindings, pos)));
  return { ...traits, raises: each(raises), tags: each(tags), forbids: each(forbids) };
}

export function trySubstitute(c: Checker, type: Type, bindings: Bindings): Type | undefined {
  try {
    return substitute(c, type, bindings, NO_POS);
  } catch (thrown) {
    if (isRejection(thrown)) return undefined;
    throw thrown;
  }
}

/** The symbol with the type that its generic parameter was bound to, remembering the class that it was declared by. */
export function withTypeClass(c: Checker, sym: Sym, bindings: Bindings, changes: Partial<SymParts>): Sym {
  const declared = skipTypeDesc(skipModifiers(sym.type));
  const constraint = declared.kind === TypeKind.Param ? declared.constraint : undefined;
  if (constraint?.kind !== TypeKind.Concept && constraint?.kind !== TypeKind.Generic) return sym.with(changes);
  const typeClass = substitute(c, constraint, bindings, sym.pos);
  const namesClass = (sym.type === declared && (declared.decl!.flags & TypeFlag.Implicit) !== 0) || undefined;
  return sym.with({ ...changes, notes: { ...sym.notes, typeClass, namesClass } });
}
