// Anonymous routines.
import { fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { Node, NodeKind } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { routineValueType } from "../../effects/index.ts";
import { type Checker, inScope, nextKey } from "../checker.ts";
import { Use } from "../expr/check.ts";
import { settleOverloadedValue } from "../expr/routine-values.ts";
import { expandRoutinePragma } from "../pragmas/macro-pragmas.ts";
import { splitPragma } from "../pragmas/record.ts";
import { checkRoutineBody } from "./body.ts";
import { asWritten, checkHeader, storeGeneric } from "./routine.ts";
import { definitionTree } from "./trees.ts";

const asLambda = (tree: Node, type: Type): Node => tree.withType(type).withKind(NodeKind.Lambda);

export function checkLambda(outer: Checker, written: Node, expected: Type | undefined, use: Use): Node {
  const n = asWritten(written);
  const expanded = expandRoutinePragma(outer, n, expected, use & ~Use.Expansion);
  if (expanded) return expanded;
  if (n.routineBody.kind === NodeKind.Empty) fail(n.pos, RoutineErrors.LambdaWithoutBody());
  const c = inScope(outer);
  const prior = n.name.sym;
  const def = prior?.params
    ? n.withKind(
        prior.type.traits!.iterator ? NodeKind.IteratorDef : prior.kind === SymKind.Func ? NodeKind.FuncDef : n.kind,
      )
    : n;
  let header = checkHeader(c, def, { name: ":anonymous", pos: n.pos, exported: false, pragmas: [] }, true);
  const isOwn = def.pragmas.kids.some((entry) => /^(im|ex)portc$/.test(splitPragma(entry).word));
  if (header.sym.external && !isOwn) header = { ...header, sym: header.sym.with({ external: undefined }) };
  if (header.sym.external) fail(n.pos, PragmaErrors.InvalidPragma.externalLambda());
  const sym = header.sym.with({ key: nextKey(c, ":anonymous") });
  if (sym.generics) {
    const generic = asLambda(storeGeneric(c, header, sym), sym.type);
    return use & Use.Operand ? generic : settleOverloadedValue(c, generic, expected);
  }
  const definition = checkRoutineBody(c, sym, header.node);
  return asLambda(definitionTree(definition), routineValueType(c.cx, definition.sym));
}
