// Dispatchers: one routine per base method, which tests the overrides from the most derived down.
import { isPointerTo } from "../../ir/builtin-types.ts";
import { ALL_OFF } from "../../ir/definition.ts";
import type { LoweredRoutine } from "../../ir/lowered/routine.ts";
import { hasStorage, isReference } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import { emptyNode } from "../../ir/node.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { methods, signatures } from "../catalog.ts";
import { switchValue } from "../modules/config/facts.ts";
import { baseMethod } from "./callees.ts";
import { addressing } from "./conventions.ts";
import type { Builder } from "./translate/builder.ts";
import { emitCall } from "./translate/calls.ts";
import { closeRoutine, openRoutine } from "./translate/routines.ts";
import { addressOf, allOf, isInstanceOf, isNil, targetOf } from "./translate/values.ts";
import type { TypeFacts } from "./type-facts.ts";

/** The object type that a parameter dispatches on, if any. */
function receiverType(types: TypeFacts, parameter: Type): Type | undefined {
  const type = types.plain(parameter);
  const object = isPointerTo(type) ? types.plain(type.elem) : type;
  return types.hasHeader(object) ? object : undefined;
}

function receiverIn(fn: Builder, parameter: Value): Value {
  const value = isReference(parameter.type) ? targetOf(parameter, parameter.type.elem) : parameter;
  const type = fn.types.plain(value.type);
  if (!isPointerTo(type)) return value;
  fn.raiseIf(isNil(value), "nilDispatch");
  return targetOf(value, type.elem);
}

export function lowerDispatcher(types: TypeFacts, key: string): LoweredRoutine {
  const { cx } = types;
  const base = baseMethod(types, key);
  const receiverAt = (method: Sym, i: number): Type | undefined => receiverType(types, method.type.param(i));
  const receivers = base.params!.flatMap((_, i) => (receiverAt(base, i) ? [i] : []));
  const dispatched = switchValue(types.cx, "multimethods") === "on" ? receivers : receivers.slice(0, 1);
  const depthAt = (method: Sym, i: number): number => types.lineage(receiverAt(method, i)!).length;
  const depth = (method: Sym): number => dispatched.reduce((sum, i) => sum + depthAt(method, i), 0);
  const keys = new Set(cx.facts(methods, key).map((method) => method.key));
  const overrides = [...keys].flatMap((own) => cx.latest(signatures, own) ?? []).sort((a, b) => depth(b) - depth(a));

  const sym = base.with({ flags: SymFlag.NoDestroy, external: undefined });
  const body = emptyNode(sym.pos);
  const { fn, parameters, result } = openRoutine(types, { sym, body, header: body, captures: [], checks: ALL_OFF });
  const objects = new Map(overrides.length > 1 ? dispatched.map((i) => [i, receiverIn(fn, parameters[i])]) : []);
  const byAddress = addressing(types, sym.type, sym.params);
  const args = parameters.flatMap((value, i) =>
    !hasStorage(value.type) ? [] : byAddress[i] ? addressOf(value) : value,
  );
  const tryFrom = (index: number): void => {
    const method = overrides.at(index);
    if (!method) return;
    const call = (): void => emitCall(fn, { kind: "routine", sym: method, environment: undefined }, args, result);
    const tests = [...objects]
      .filter(([i]) => depthAt(method, i) > depthAt(base, i))
      .map(([i, object]) => isInstanceOf(object, receiverAt(method, i)!));
    if (tests.length === 0) call();
    else fn.when(allOf(tests), call, () => tryFrom(index + 1));
  };
  tryFrom(0);
  return closeRoutine(fn);
}
