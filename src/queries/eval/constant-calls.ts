// Most expressions that reach the evaluator are one call with constant arguments, which needs no code of its own.
import type { Context } from "../../engine/api.ts";
import { isReference } from "../../ir/lowered/types.ts";
import { isCall, type Node } from "../../ir/node.ts";
import { SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { constantValue } from "../types/constant-value.ts";
import { valueOf } from "./constants.ts";
import { resolveRoutine } from "./linker.ts";
import type { Machine } from "./machine.ts";
import { nativeNameOf } from "./natives/table.ts";
import { leaving } from "./runtime/faults.ts";
import type { Value } from "./runtime/values.ts";

/** What runs `call`, if it is such a call of a routine with a body. */
export function constantCall(cx: Context, call: Node): ((machine: Machine) => Value) | undefined {
  const callee = isCall(call) ? call.callee.sym : undefined;
  if (!callee || callee.magic || (callee.kind !== SymKind.Proc && callee.kind !== SymKind.Func)) return undefined;
  const { params } = callee.type;
  if (params.length !== call.args.length || params.some((type) => type.kind === TypeKind.TypeDesc || isReference(type)))
    return undefined;
  const args = call.args.map((arg) => constantValue(cx, arg));
  if (args.includes(undefined) || nativeNameOf(cx, callee) !== undefined) return undefined;
  return (machine) => {
    try {
      return resolveRoutine(machine, callee, call.pos).run(...args.map((arg, i) => valueOf(cx, arg!, params[i])), 1);
    } catch (thrown) {
      throw leaving(thrown, call.pos);
    }
  };
}
