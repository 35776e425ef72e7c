// What generic parameters are called, and what sort of thing each stands for.
import { compound, isInteger, rangeOf, Types } from "../../../ir/builtin-types.ts";
import { normalize } from "../../../ir/names.ts";
import { isChoice, isIntLiteral, Node, NodeKind } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { type Checker, Mode } from "../checker.ts";
import { isName, localsNamed, plainMeaning, spelling } from "../lookup.ts";
import type { Bindings } from "../overload/relation.ts";

export const isStaticParam = (type: Type): boolean =>
  type.kind === TypeKind.Param && (type.decl!.flags & TypeFlag.StaticParam) !== 0;

/** In `f[3]`, the value stands for its type if the parameter is not `static` and the signature has no use for it. */
export function explicitArgument(routine: Sym, param: Type, given: Type): Type {
  if (given.kind !== TypeKind.Static || given.open || isStaticParam(param) || routine.kind === SymKind.Macro)
    return given;
  const mentions = ({ kind, decl, kids, alias }: Type): boolean =>
    kind === TypeKind.Dependent || decl?.key === param.decl!.key || [...kids, ...(alias?.args ?? [])].some(mentions);
  return mentions(routine.type) ? given : (given.base ?? given);
}

/** An array's index, given as a type or as a length. A length that is an enum's value counts in `base`, or in the enum. */
export function indexType(index: Type, base?: Type): Type {
  const isLength = index.kind === TypeKind.Static && index.node && isIntLiteral(index.node);
  if (!isLength) return index;
  const isNumber = isInteger(index.elem) || index.elem.kind === TypeKind.Range;
  return rangeOf(base ?? (isNumber ? Types.int : index.elem), 0n, index.node.int - 1n);
}

/** A concept's generic parameter that the body has to infer. */
export const isInferable = (type: Type): boolean =>
  type.kind === TypeKind.Param && (type.decl!.flags & TypeFlag.Inferable) !== 0;

/** What `Matrix` in `Matrix.Rows` means where a parameter's type was just `Matrix`. */
export const boundClassName = (name: string): string => `${name}:class`;

/** A parameter's name as the body spells it. */
export const writtenName = (param: Sym): string => param.name.replace(/:class$/, "");

/** The implicit generic parameter that a type class's name stands for in this routine. */
export function boundClass(c: Checker, n: Node): Sym | undefined {
  const name =
    c.scope.topLevel || n.kids.length > 0 || (n.sym && n.sym.kind !== SymKind.Type) ? undefined : spelling(n);
  return name !== undefined && /^[A-Z]/.test(name)
    ? localsNamed(c, normalize(boundClassName(name))).at(0)?.sym
    : undefined;
}

/** The unbound generic parameter, if it stands for a type, that the label in `x.T` may mean. */
export function typeParamNamed(c: Checker, label: Node): Sym | undefined {
  const sym = label.kind === NodeKind.Ident ? localsNamed(c, normalize(label.text)).at(0)?.sym : label.sym;
  return sym?.kind === SymKind.GenericParam && !isStaticParam(sym.type) ? sym : undefined;
}

/** Whether the tree names a generic parameter that is not bound yet, or a parameter whose type has one. */
export function mentionsOpen(c: Checker, n: Node): boolean {
  if (!(c.mode & Mode.Generic)) return false;
  if (n.kind === NodeKind.Type) return n.type?.open === true;
  const sym = isName(n) ? plainMeaning(c, spelling(n) ?? "") : n.sym && (c.run.rebound.get(n.sym.key) ?? n.sym);
  if (sym)
    return (
      sym.kind === SymKind.GenericParam ||
      (sym.kind === SymKind.Param &&
        (sym.type.open || sym.type.kind === TypeKind.Untyped || sym.type.kind === TypeKind.Typed))
    );
  if (n.kind === NodeKind.DotExpr) {
    return (
      boundClass(c, n.receiver)?.kind === SymKind.GenericParam ||
      typeParamNamed(c, n.member) !== undefined ||
      n.kids.some((kid, i) => (i === 0 || kid.kind === NodeKind.Type) && mentionsOpen(c, kid))
    );
  }
  return !isChoice(n) && n.kids.some((kid) => mentionsOpen(c, kid));
}

/** `static type` is a constant of any type. */
export const staticOf = (type: Type): Type =>
  type.canon === Types.anyTypeDesc ? compound(TypeKind.Static) : compound(TypeKind.Static, type);

export const bindingsOf = (generics: readonly Sym[], args: readonly Type[]): Bindings =>
  new Map(generics.map((param, i) => [param.type.decl!.key, args[i]]));
