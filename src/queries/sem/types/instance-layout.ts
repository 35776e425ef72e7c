// The fields of a generic type's instance.
import { type Context, QueryCycle } from "../../../engine/api.ts";
import { CompileError, type Diagnostic, diagnosticAt, fail } from "../../../ir/diagnostic.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import type { Layout } from "../../../ir/layout.ts";
import { NodeKind } from "../../../ir/node.ts";
import type { Type } from "../../../ir/type.ts";
import { derive, Frame, inScope, newChecker, optionsOf } from "../checker.ts";
import { declare } from "../declare.ts";
import { typeBodies } from "../facts.ts";
import { declareArguments } from "../generics/instance.ts";
import type { Recursion } from "../recursion.ts";
import { typeFeatures } from "./generic-body.ts";
import { checkObjectBody } from "./object-body.ts";
import { checkType } from "./type-expr.ts";

const MAX_TYPE_DEPTH = 100;

const depthOf = (type: Type): number => 1 + Math.max(0, ...type.kids.map(depthOf));

export function layOutInstance(
  recursion: Recursion,
  cx: Context,
  key: string,
  type: Type,
  home?: string,
): Layout | Diagnostic {
  const { generics, node, scope, locals = [] } = cx.latest(typeBodies, type.decl!.key)!;
  const experimental = cx.latest(typeFeatures, type.decl!.key)!;
  const own = newChecker(recursion, cx, scope, new Frame(key, undefined, { ...optionsOf(cx, ""), experimental }));
  const c = inScope(home ? derive(own, { top: { module: home }, friends: [scope.module] }) : own);
  try {
    if (depthOf(type) > MAX_TYPE_DEPTH) fail(node.pos, GenericErrors.InstantiationTooDeep());
    for (const sym of locals) declare(c, sym, true);
    declareArguments(c, generics, type.kids);
    return node.kind === NodeKind.DistinctTy
      ? { kind: "distinct", base: checkType(c, node.operand) }
      : checkObjectBody(c, type, node);
  } catch (thrown) {
    if (thrown instanceof QueryCycle) return diagnosticAt(node.pos, TypeErrors.IllegalRecursion(type.decl!.name));
    if (thrown instanceof CompileError) return thrown.diagnostic;
    throw thrown;
  }
}
