// Compile-time evaluation: what the checker calls to run constants, static blocks and macros.
import { isNimNode, isVoid } from "../../ir/builtin-types.ts";
import { emptyNode, isLiteral, type Node, NodeKind } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { constantCall } from "./constant-calls.ts";
import { constantOf, valueOf, zeroOf } from "./constants.ts";
import type { EvalHost } from "./host.ts";
import { instantiate, resolveRoutine } from "./linker.ts";
import { type Machine, runMachine } from "./machine.ts";
import { macroView } from "./view/macro-view.ts";
import { editableCopy, finishedCopy } from "./natives/tree-copies.ts";
import { codeOfExpression } from "./print/routines.ts";
import type { Value } from "./runtime/values.ts";

function prepared({ cx, module }: EvalHost, tree: Node): (machine: Machine) => Value {
  const call = constantCall(cx, tree);
  if (call) return call;
  const run = instantiate(codeOfExpression(cx, tree, module));
  return () => run(0);
}

/**
 * The constant tree of a typed expression; a statement is run, and gives an empty node. The error's code is
 * `CannotEvaluate` if it needs something that exists only at run time.
 */
export function evaluate(host: EvalHost, expr: Node): Node {
  if (isLiteral(expr)) return expr;
  const run = prepared(host, expr);
  return runMachine(host, expr, undefined, (machine) => {
    const value = run(machine);
    return isVoid(expr.type) ? emptyNode(expr.pos) : constantOf(host.cx, value, expr.type!, expr.pos);
  });
}

/** Gives a `{.compileTime.}` variable its first value: that of a typed expression, or zero for an empty node. */
export function initCompileTimeVariable(host: EvalHost, sym: Sym, value: Node): void {
  const run = value.kind === NodeKind.Empty ? undefined : prepared(host, value);
  runMachine(host, value, undefined, (machine) => {
    const first = run ? run(machine) : zeroOf(host.cx, sym.type);
    machine.heap.ensure(sym.key, null).value = first;
  });
}

/** Runs a macro on one tree per parameter and one per generic parameter, and gives the tree that it returns. */
export function runMacro(host: EvalHost, macro: Sym, args: Node[], generics: Node[], call: Node): Node | null {
  return runMachine(host, call, call, (machine) => {
    const { run, parameterTypes } = resolveRoutine(machine, macro, call.pos);
    const values = [...args, ...generics].map((tree, index): Value => {
      const declared = macro.params?.[index]?.type.kind;
      if (declared === TypeKind.Static || !isNimNode(parameterTypes[index]))
        return valueOf(host.cx, tree, parameterTypes[index]);
      if (tree.kind === NodeKind.NimNodeLit) return editableCopy(tree.last);
      const isImplicit = tree.kind === NodeKind.HiddenStdConv || tree.kind === NodeKind.HiddenSubConv;
      const copy = macroView(host.cx, isImplicit ? tree.last.withType(tree.type) : tree);
      if (declared === TypeKind.Typed) machine.typedArguments.push(copy);
      return copy;
    });
    const result = run(...values, 0) as Node | null;
    return result && finishedCopy(result, call.pos);
  });
}
