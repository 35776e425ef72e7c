// The fields of a generic type's instance.
import { type Context, query, QueryCycle, queryRule } from "../../../engine/api.ts";
import { CompileError, type Diagnostic, diagnosticAt, fail } from "../../../ir/diagnostic.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import type { Layout } from "../../../ir/layout.ts";
import { NodeKind, type Pos } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { instanceLayout, layouts } from "../../catalog.ts";
import { knownLayout } from "../../types/structure.ts";
import { type Checker, derive, Frame, inScope, newChecker, optionsOf } from "../checker.ts";
import { declare } from "../declare.ts";
import { typeBodies } from "../facts.ts";
import { declareArguments } from "../generics/instance.ts";
import { withNote } from "../report.ts";
import { checkObjectBody } from "./object-body.ts";
import { checkType } from "./type-expr.ts";

const MAX_TYPE_DEPTH = 100;

/** By `Type.id`: its layout with the open names resolved in another module. */
const mixinLayout = query<{ type: Type; home: string }, Layout | Diagnostic>("mixinLayout");

/** Fields that make no sense in the generic's own scope may use, through `mixin`, what the module that applies it sees. */
function layOutFor({ cx, top }: Checker, type: Type): void {
  try {
    knownLayout(cx, type);
  } catch (thrown) {
    if (!(thrown instanceof CompileError)) throw thrown;
    const bare = type.with({ alias: undefined });
    const layout = cx.ask(mixinLayout, bare.id, { type: bare, home: top.module });
    if ("severity" in layout) throw thrown;
    cx.publish(layouts, type.canon.id, layout);
  }
}

/** Reports now any error in the fields of a generic type's instance. */
export function checkInstanceFields(c: Checker, type: Type, pos: Pos): void {
  const target = type.kind >= TypeKind.Ref && type.kind <= TypeKind.Lent ? type.elem : type;
  const isInstance = (target.kind === TypeKind.Object || target.kind === TypeKind.Distinct) && target.kids.length > 0;
  if (!isInstance || target.open) return;
  try {
    withNote({ pos, message: `template/generic instantiation of \`${target.decl!.name}\` from here` }, () =>
      layOutFor(c, target),
    );
  } catch (thrown) {
    // The mistake is in the arguments that made this the parent.
    if (thrown instanceof CompileError && thrown.code === TypeErrors.FinalParent.code)
      throw new CompileError({ ...thrown.diagnostic, pos, trail: undefined });
    if (!(thrown instanceof QueryCycle)) throw thrown;
  }
}

const depthOf = (type: Type): number => 1 + Math.max(0, ...type.kids.map(depthOf));

function layOutInstance(cx: Context, key: string, type: Type, home?: string): Layout | Diagnostic {
  const { generics, node, scope, locals = [] } = cx.latest(typeBodies, type.decl!.key)!;
  const own = newChecker(cx, scope, new Frame(key, undefined, optionsOf(cx, "")));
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

export const instanceLayoutRule = queryRule(instanceLayout, layOutInstance);
export const mixinLayoutRule = queryRule(mixinLayout, (cx, key, { type, home }) => layOutInstance(cx, key, type, home));
