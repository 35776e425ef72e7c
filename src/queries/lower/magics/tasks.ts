// `spawn` and `parallel`.
import { isOpenArray, skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import type { Callee, Spawn } from "../../../ir/lowered/statements.ts";
import { hasStorage } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { runtimeType } from "../callees.ts";
import { hasValue, magicOf } from "../simplify/tree.ts";
import { ANYTHING, type Builder } from "../translate/builder.ts";
import { addressingOf, calleeOf } from "../translate/calls.ts";
import { read } from "../translate/expressions.ts";
import { take } from "../translate/ownership.ts";
import { run } from "../translate/statements.ts";
import { Trait } from "../type-facts.ts";
import type { MagicRules } from "./magic.ts";

const isPresent = (n: Node): boolean => n.kind !== NodeKind.NilLit;

/** Whether `n` is a `spawn` whose task writes its result to the place that it is assigned to. */
export const writesInPlace = (n: Node): boolean => magicOf(n) === "Spawn" && hasValue(n) && !isPresent(n.secondArg);

function operandOf(fn: Builder, arg: Node, parameter: Type, byAddress: boolean): Spawn["operands"][number] {
  const whole = arg.kind === NodeKind.Conv && isOpenArray(skipModifiers(parameter)) ? arg.operand : undefined;
  if (whole?.kind === NodeKind.Call && fn.types.plain(whole.type!).kind === TypeKind.Seq)
    return { value: fn.temp(whole.type!, take(fn, whole)), passed: "view", isDestroyedAfter: true };
  const value = fn.temp(parameter, take(fn, arg));
  return { value, passed: byAddress ? "address" : "value", isDestroyedAfter: parameter.kind !== TypeKind.Sink };
}

/** Under a collector, a result that is a cell stays on its worker's heap until the `FlowVar` has been read. */
function requireDeliverable({ types }: Builder, n: Node, type: Type): void {
  if (!types.collected || !types.has(type, Trait.Cell)) return;
  if (![TypeKind.String, TypeKind.Seq, TypeKind.Ref].includes(types.plain(type).kind))
    fail(n.pos, LoweringErrors.UndeliverableResult.type(typeToString(type)));
}

export function spawn(fn: Builder, n: Node, destination?: Value): Value | undefined {
  const [call, creation, pinned] = n.kids.slice(1);
  if (writesInPlace(n) && !destination) fail(n.pos, LoweringErrors.UndeliverableResult.place());
  const signature = call.callee.type!;
  const named = calleeOf(fn, call);
  const callee: Callee = named.kind === "indirect" ? { ...named, value: fn.temp(signature, named.value) } : named;
  const byAddress = addressingOf(fn.types, callee, signature);
  const operands = call.kids
    .slice(1)
    .flatMap((arg, i) =>
      hasStorage(signature.param(i)) ? [operandOf(fn, arg, signature.param(i), byAddress[i])] : [],
    );
  const flowVar = isPresent(creation) ? fn.temp(creation.type!, take(fn, creation)) : undefined;
  if (flowVar) requireDeliverable(fn, n, call.type!);
  const worker = isPresent(pinned) ? read(fn, pinned) : undefined;
  fn.emit({ kind: "spawn", callee, operands, flowVar, destination, worker, barrier: fn.barrier });
  fn.writes.push(ANYTHING);
  return flowVar;
}

export const TASKS = {
  Spawn: (fn, n) => spawn(fn, n),
  Parallel: (fn, _, [body]) => {
    const { barrier: outer } = fn;
    const barrier = (fn.barrier = fn.temp(runtimeType(fn.types, "Barrier")));
    fn.perform("openBarrier", barrier);
    run(fn, body);
    fn.perform("closeBarrier", barrier);
    fn.barrier = outer;
  },
} satisfies MagicRules;
