// The rules that hold only inside a concept's body: its placeholders, types as values, and inferred parameters.
import { compound, isMutableView, isPointerTo, staticValue } from "../../../ir/builtin-types.ts";
import { isCall, type Node, NodeKind, type Pos, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { declare } from "../declare.ts";
import { checkConstant } from "../expr/constants.ts";
import { readThrough } from "../expr/places.ts";
import { isName, isNamed, nameOf, plainMeaning, spelling } from "../lookup.ts";
import { Fit, Matcher, relate } from "../overload/relation.ts";
import { checkStatement } from "../stmt/statements.ts";
import { failPredicate } from "./concept-predicate.ts";
import { isInferable, isStaticParam } from "./parameters.ts";

/** Keeps what a successful match found out about the concept's parameters. */
export function keepInferences(m: Matcher): void {
  for (const [key, type] of m.bindings) if (!type.open) m.c.inferring!.set(key, type);
}

export function placeholder(c: Checker, name: string, kind: SymKind, type: Type, pos: Pos): Sym {
  const { key } = c.frame;
  return new Sym({ key: `${key}.${name}`, name, kind, module: c.module, owner: key, pos, type });
}

/** Some value of a type. It can be assigned to only if the type says `var`. */
export const someValue = (c: Checker, type: Type, pos: Pos): Node =>
  readThrough(symNode(placeholder(c, ":value", SymKind.Param, type, pos), pos));

/** A concept's `var x` fits only a `var` parameter, unless its type is a pointer, an array or a generic's instance. */
export function demandsVar(n: Node): boolean {
  if (n.kind !== NodeKind.HiddenDeref || n.operand.sym?.kind !== SymKind.Param) return false;
  const { kind, decl, kids } = n.type!;
  return !isPointerTo(n.type!) && kind !== TypeKind.Array && !(decl && kids.length > 0);
}

/** `type T` among the placeholders, and `typeof(x)`, mean the type itself. */
function isExplicitType(c: Checker, written: Node, { sym }: Node): boolean {
  if (sym?.kind === SymKind.Type) return sym.key === `${c.frame.key}.${sym.name}`;
  const word = written.kind === NodeKind.DotExpr ? written.last : isCall(written) ? written.callee : undefined;
  return written.kind === NodeKind.TypeOfExpr || (!!word && (isNamed(word, "type") || isNamed(word, "typeof")));
}

/** Where a value is wanted, a type stands for some value of that type. */
export function typeAsValue(c: Checker, checked: Node, written = checked): Node {
  const type = checked.type?.kind === TypeKind.TypeDesc ? checked.type.base : undefined;
  if (!type || isExplicitType(c, written, checked)) return checked;
  // `var T` is some variable of the type, which fits any parameter of it.
  const target = written.kind === NodeKind.VarTy && isMutableView(type) ? written.operand.sym : undefined;
  if (target?.kind === SymKind.Type)
    return symNode(placeholder(c, ":value", SymKind.Var, type.elem, checked.pos), checked.pos);
  return someValue(c, type, checked.pos);
}

const WRAPPERS: Partial<Record<NodeKind, TypeKind>> = {
  [NodeKind.RefTy]: TypeKind.Ref,
  [NodeKind.PtrTy]: TypeKind.Ptr,
  [NodeKind.VarTy]: TypeKind.Var,
};

/** `concept x, var y, type T`. */
export function declarePlaceholder(c: Checker, written: Node, actual: Type): void {
  const name = spelling(written) === undefined ? written.last : written;
  const isType =
    written.kind === NodeKind.TypeOfExpr || (written.kind === NodeKind.Command && isNamed(written.callee, "type"));
  const wrapper = WRAPPERS[written.kind];
  const kind = isType ? SymKind.Type : wrapper === TypeKind.Var ? SymKind.Param : SymKind.Var;
  declare(c, placeholder(c, nameOf(name), kind, wrapper ? compound(wrapper, actual) : actual, name.pos));
}

function unknownStatic(c: Checker, n: Node): Type | undefined {
  const sym = isName(n) ? plainMeaning(c, nameOf(n)) : n.sym && c.run.rebound.get(n.sym.key);
  return sym && isInferable(sym.type) && isStaticParam(sym.type) ? sym.type : undefined;
}

/** Checks one requirement. `a == N`, where the static parameter `N` is still unknown, gives `N` its value. */
export function checkRequirement(c: Checker, n: Node): void {
  const sides = isCall(n) && n.kids.length === 3 && isNamed(n.callee, "==") ? n.args : [];
  const index = sides.findIndex((side) => unknownStatic(c, side));
  if (index < 0) return void checkStatement(c, n);
  const value = checkConstant(c, sides[1 - index]);
  const m = new Matcher(c);
  if (relate(m, unknownStatic(c, sides[index])!, staticValue(value.type!, value)) === Fit.None) failPredicate(n.pos);
  keepInferences(m);
}
