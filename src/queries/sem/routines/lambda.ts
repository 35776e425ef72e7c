// Anonymous routines.
import { isVoid } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { emptyNode, identNode, Node, NodeKind, typeNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { routineValueType } from "../../effects/index.ts";
import { type Checker, inScope, nextKey } from "../checker.ts";
import { Use } from "../expr/expr.ts";
import { settleOverloadedValue } from "../expr/routine-values.ts";
import { expandRoutinePragma } from "../pragmas/macro-pragmas.ts";
import { splitPragma } from "../pragmas/record.ts";
import { checkRoutineBody, definitionTree } from "./body.ts";
import { asWritten, checkHeader, storeGeneric } from "./routine.ts";

/** A block of statements as a routine without parameters. */
export function lambdaOf(body: Node, result: Type, isClosure = false): Node {
  const empty = emptyNode(body.pos);
  const params = new Node(NodeKind.FormalParams, body.pos, [
    isVoid(result) || result.open ? empty : typeNode(result, body.pos),
  ]);
  const pragmas = isClosure ? new Node(NodeKind.Pragma, body.pos, [identNode("closure", body.pos)]) : empty;
  return new Node(NodeKind.Lambda, body.pos, [empty, empty, empty, params, pragmas, empty, body]);
}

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
