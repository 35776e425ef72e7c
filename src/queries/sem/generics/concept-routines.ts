// A concept that lists routines: each must be callable with values of its parameters' types.
import { isMutableView, isVoid, skipModifiers, typeDescOf } from "../../../ir/builtin-types.ts";
import { identNode, isRoutineDef, Node, NodeKind, symNode, typeNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { type Checker, inScope, nextKey } from "../checker.ts";
import { declare, declaredName } from "../declare.ts";
import { checkExpr, markChecked, Use } from "../expr/check.ts";
import { Argument } from "../overload/argument.ts";
import { Fit, Matcher, relate } from "../overload/relation.ts";
import { attempt } from "../report.ts";
import { declareGenericParams } from "../routines/generic-params.ts";
import { checkType } from "../types/type-expr.ts";
import { keepInferences, placeholder } from "./concept-body.ts";
import { failPredicate } from "./concept-predicate.ts";
import { substitute } from "./substitute.ts";

/** The subscripts of arrays, seqs and strings meet a requirement for `[]` or `[]=`. */
function builtinCall(c: Checker, callee: Node, args: readonly Argument[]): Node | undefined {
  if (callee.text !== "[]" && callee.text !== "[]=") return undefined;
  const { pos } = callee;
  const values = args.map(({ raw }) => markChecked(raw));
  const subscript = (kids: Node[]): Node => new Node(NodeKind.BracketExpr, pos, kids);
  const code =
    callee.text === "[]"
      ? subscript(values)
      : new Node(NodeKind.Asgn, pos, [subscript(values.slice(0, -1)), ...values.slice(-1)]);
  const isList = values.length > 1 && !values[0].type!.decl && values.every(({ type }) => !type!.open);
  return isList ? attempt(c, (trial) => checkExpr(trial, code)) : undefined;
}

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
  const { type } =
    builtinCall(c, callee, args) ?? c.run.recursion.tryCall(c, callee, args, pos, use) ?? failPredicate(pos);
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
