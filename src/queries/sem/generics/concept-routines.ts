// A concept that lists routines: each must be callable with values of its parameters' types.
import { isMutableView, isVoid, skipModifiers, typeDescOf } from "../../../ir/builtin-types.ts";
import { identNode, isRoutineDef, type Node, NodeKind, symNode, typeNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { type Checker, inScope, nextKey } from "../checker.ts";
import { declare, declaredName } from "../declare.ts";
import { Use } from "../expr/check.ts";
import { Argument } from "../overload/argument.ts";
import { Fit, Matcher, relate } from "../overload/relation.ts";
import { declareGenericParams } from "../routines/generic-params.ts";
import { checkType } from "../types/type-expr.ts";
import { keepInferences, placeholder } from "./concept-body.ts";
import { failPredicate } from "./concept-predicate.ts";
import { substitute } from "./substitute.ts";

function requireRoutine(c: Checker, def: Node): void {
  const { pos } = def;
  const own = declareGenericParams(c, def.generics, nextKey(c, ":requirement"));
  const { resultType: returns, paramGroups: params } = def.formals;
  const typeOf = (n: Node): Type => substitute(c, checkType(c, n), c.inferring!, n.pos);
  const args = params.flatMap((defs) => {
    const type = typeOf(defs.writtenType);
    const value =
      type.kind === TypeKind.TypeDesc
        ? typeNode(typeDescOf(type.elem), pos)
        : symNode(
            placeholder(c, ":value", isMutableView(type) ? SymKind.Var : SymKind.Let, skipModifiers(type), pos),
            pos,
          );
    return defs.names.map(() => Argument.ready(value));
  });
  const callee = identNode(declaredName(def.name).name, pos);
  const use = def.kind === NodeKind.IteratorDef ? Use.Iterate : Use.Value;
  const { type } = c.run.recursion.tryCall(c, callee, args, pos, use) ?? failPredicate(pos);
  if (returns.kind === NodeKind.Empty) return isVoid(type) ? undefined : failPredicate(pos);
  const m = new Matcher(c);
  const isGeneric = own.length > 0 && type?.open;
  if (!type || (!isGeneric && relate(m, skipModifiers(typeOf(returns)), type) < Fit.Subtype)) failPredicate(pos);
  keepInferences(m);
}

export function requireRoutines(c: Checker, body: Node, actual: Type): void {
  declare(c, placeholder(c, "Self", SymKind.Type, actual, body.pos));
  for (const def of body.kids) if (isRoutineDef(def)) requireRoutine(inScope(c), def);
}
