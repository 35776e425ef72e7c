// `{.borrow.}`: a routine on distinct types that is the same routine on their base types.
import { isVoid, skipModifiers, typeDescOf } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { identNode, Node, NodeKind, someNode, typeNode } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { distinctBase, skipDistinct } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { checkExpr } from "../expr/check.ts";
import { typeBodies } from "../facts.ts";
import { isStaticParam } from "../generics/parameters.ts";
import { attempt } from "../report.ts";

/**
 * An expression for the type with one level of `distinct` removed, if it has one. Where only an instance knows the type,
 * it is `DistinctTy(Empty, value)`, which no source can spell.
 */
function baseOf(c: Checker, type: Type, sym: Sym, name?: string): Node | undefined {
  if (type.kind === TypeKind.TypeDesc && type.kids.length > 0) return baseOf(c, type.elem, sym);
  const head = type.kind === TypeKind.Param && type.decl!.flags & TypeFlag.Implicit ? type.constraint : undefined;
  if (head?.kind === TypeKind.Generic && name) {
    const body = c.cx.latest(typeBodies, head.decl!.key);
    if (body?.node.kind === NodeKind.DistinctTy && someNode(body.node, (n) => n.sym?.type.kind === TypeKind.Param))
      fail(sym.pos, RoutineErrors.GenericBorrow());
    return new Node(NodeKind.DistinctTy, sym.pos, [new Node(NodeKind.Empty, sym.pos), identNode(name, sym.pos)]);
  }
  if (type.open && name && !isStaticParam(type)) fail(sym.pos, RoutineErrors.GenericBorrow());
  return type.kind === TypeKind.Distinct && !type.open
    ? typeNode(typeDescOf(distinctBase(c.cx, type)), sym.pos)
    : undefined;
}

const holdsDistinct = (type: Type): boolean => type.kind === TypeKind.Distinct || type.kids.some(holdsDistinct);

/** Whether the borrowed call's value is to be converted. It may differ from the result only in what is `distinct`. */
function needsConversion(c: Checker, { type, generics }: Sym, borrowed: Node): boolean {
  const { result } = type;
  if (isVoid(result)) return false;
  const given = generics ? undefined : attempt(c, (trial) => checkExpr(trial, borrowed))?.type;
  if (!given) return holdsDistinct(result) || result.kind === TypeKind.Param;
  const wanted = skipModifiers(result);
  const isAlike = skipDistinct(c.cx, given).kind === skipDistinct(c.cx, wanted).kind;
  return given.canon !== wanted.canon && isAlike && (holdsDistinct(given) || holdsDistinct(wanted));
}

export function borrowedBody(c: Checker, sym: Sym): Node {
  const { pos } = sym;
  const call = (...kids: Node[]): Node => new Node(NodeKind.Call, pos, kids);
  const bases = sym.params!.map((param) => baseOf(c, skipModifiers(param.type), sym, param.name));
  if (!bases.some(Boolean)) fail(pos, RoutineErrors.NothingToBorrow());
  const args = sym.params!.map((param, i) => {
    const base = bases[i];
    return !base
      ? identNode(param.name, pos)
      : param.type.kind === TypeKind.TypeDesc
        ? base
        : call(base, identNode(param.name, pos));
  });
  const borrowed = call(identNode(sym.name, pos), ...args);
  const { result } = sym.type;
  if (sym.kind !== SymKind.Iterator) {
    const resultType = call(identNode("typeof", pos), identNode("result", pos));
    return needsConversion(c, sym, borrowed) ? call(resultType, borrowed) : borrowed;
  }
  const item = identNode(":item", pos);
  const yielded = holdsDistinct(result) ? call(typeNode(typeDescOf(skipModifiers(result)), pos), item) : item;
  return new Node(NodeKind.ForStmt, pos, [item, borrowed, new Node(NodeKind.YieldStmt, pos, [yielded])]);
}
