// Type expressions as the typed tree shows them to macros.
import { type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { plainMeaning, spelling } from "../lookup.ts";
import { MODIFIERS } from "./type-expr.ts";

/** Names become symbols, and the root has the type. */
export const typeTree = (c: Checker, n: Node, type: Type): Node => resolvedTree(c, n, type).withType(type);

/**
 * The right side of an alias. If it is just another type's name, the node has that type; otherwise it has the alias.
 */
export function aliasTree(c: Checker, n: Node, alias: Type): Node {
  const tree = resolvedTree(c, n, alias);
  return tree.withType(tree.sym?.kind === SymKind.Type ? tree.sym.type : alias);
}

/** The fields of a tuple type, or the parameters of a proc type, given the type of each. */
function resolvedDefinitions(c: Checker, list: readonly Node[], types: readonly Type[]): Node[] {
  let index = 0;
  return list.map((defs) => {
    const type = types.at(index);
    index += defs.kids.length - 2;
    const written = defs.kids.at(-2);
    return written && type && written.kind !== NodeKind.Empty
      ? defs.copy(defs.kids.with(-2, typeTree(c, written, type)))
      : defs;
  });
}

/** `A or B`, `sink T` and their like. */
function resolvedOperands(c: Checker, n: Node, type: Type | undefined): Node {
  const operator = spelling(n.callee);
  if (operator === "sink" || operator === "lent")
    return n.copy(n.kids.map((kid, i) => resolvedTree(c, kid, i > 0 ? type?.kids.at(0) : undefined)));
  const combines = operator === "|" || operator === "or" || operator === "and";
  return combines ? n.copy([n.callee, ...n.args.map((kid) => resolvedTree(c, kid, undefined))]) : n;
}

function resolvedTree(c: Checker, n: Node, type: Type | undefined): Node {
  if (n.kind === NodeKind.Ident) {
    const sym = plainMeaning(c, n.text);
    return sym?.kind === SymKind.Type ? symNode(sym, n.pos) : n;
  }
  if (n.kids.length === 0) return n;
  // A type that passed through a macro as a value is spelt `typeDesc[T]`, and means `T`.
  if (n.type?.kind === TypeKind.TypeDesc && type?.kind !== TypeKind.TypeDesc && n.receiver.sym?.name === "typeDesc")
    return n.last;
  const parts = type?.kids ?? [];
  if (n.kind === NodeKind.TupleTy) return n.copy(resolvedDefinitions(c, n.kids, parts));
  if (n.signature.kind === NodeKind.FormalParams && n.signature.kids.length > 0) {
    const { resultType: result, paramGroups: params } = n.signature;
    const formals = [resolvedTree(c, result, parts[0]), ...resolvedDefinitions(c, params, parts.slice(1))];
    return n.copy(n.kids.with(0, n.signature.copy(formals)));
  }
  if (n.kind === NodeKind.Infix || n.kind === NodeKind.Command) return resolvedOperands(c, n, type);
  const isNested = n.kind === NodeKind.BracketExpr || n.kind === NodeKind.TupleConstr || n.kind in MODIFIERS;
  if (!isNested) return n;
  const args = type?.alias?.args.length ? type.alias.args : parts;
  const skipped = n.kids.length - args.length;
  return n.copy(
    n.kids.map((kid, i) => {
      const part = skipped === (n.kind === NodeKind.BracketExpr ? 1 : 0) ? args[i - skipped] : undefined;
      const tree = resolvedTree(c, kid, part);
      return part && tree !== kid && tree.kids.length > 0 ? tree.withType(part) : tree;
    }),
  );
}
