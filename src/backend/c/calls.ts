// Calls: direct, dispatched, through a pointer and through a closure.
import { isFloat, isInteger, isOpenArray, skipModifiers, Types } from "../../ir/builtin-types.ts";
import { type Node, NodeFlag, NodeKind } from "../../ir/node.ts";
import { isRoutineKind, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { hasValue, isClosure, isReference, magicOf } from "../../queries/lower/lowered.ts";
import type { Callee } from "../facts.ts";
import { addressing, calleeOf, parameterList, parameterTypes, resultType } from "./callees.ts";
import { store } from "./collector.ts";
import { convertValue } from "./conversions.ts";
import { brief, inOrder, isFixed, read } from "./expressions.ts";
import { destroy } from "./hooks.ts";
import { magicNamed } from "./magics/table.ts";
import { spawn, writesInPlace } from "./magics/tasks.ts";
import { dispatcherOf } from "./methods.ts";
import { addressOf, cast } from "./names.ts";
import { take } from "./ownership.ts";
import { place } from "./places.ts";
import { cType, hasStorage, isAggregate, returnsByAddress } from "./types.ts";
import type { Writer } from "./writer.ts";

/** What becomes of a call's result. A place given by `into` is one that an exception's cleanup will destroy. */
export type Use = "discard" | "read" | "take" | { readonly into: string };

export function routineCallee(fn: Writer, name: Node, dispatched = true): Callee {
  const sym = name.sym!;
  return sym.kind === SymKind.Method && dispatched ? dispatcherOf(fn.out, sym) : calleeOf(fn.out, sym, name.pos);
}

interface Target extends Callee {
  readonly environment?: string;
}

function targetOf(fn: Writer, n: Node, signature: Type): Target {
  const { out } = fn;
  const [callee] = n.kids;
  if (callee.sym && isRoutineKind(callee.sym.kind)) return routineCallee(fn, callee, !(n.flags & NodeFlag.StaticCall));
  if (callee.kind === NodeKind.Closure && callee.kids[0].sym!.kind !== SymKind.Iterator) {
    const [routine, environment] = callee.kids;
    return { ...calleeOf(out, routine.sym!, n.pos, environment.type), environment: read(fn, environment) };
  }
  const value = brief(fn, signature, read(fn, callee));
  const byAddress = addressing(out, signature);
  const closure = isClosure(signature);
  const foreign = !closure && signature.traits!.callConv !== "nimcall" && signature.traits!.cVarargs;
  // A routine that captures nothing ignores the extra argument, as every supported ABI allows.
  const parameters = parameterList(
    [...parameterTypes(out, signature, byAddress), closure ? "void*" : undefined],
    signature,
  );
  const name = cast(`${resultType(out, signature)}(*)${parameters}`, closure ? `${value}.ClP_0` : value);
  const fillsResult = returnsByAddress(out, signature);
  return { name, raises: true, byAddress, fillsResult, foreign, environment: closure ? `${value}.ClE_0` : undefined };
}

function argumentsOf(fn: Writer, n: Node, signature: Type, target: Target): string[] {
  const { out } = fn;
  const args = n.kids.slice(1);
  const evaluate = (arg: Node, index: number): string => {
    const parameter = signature.kids[index + 1] as Type | undefined;
    if (!hasStorage(parameter ?? arg.type!) || arg.kind === NodeKind.Type) return "";
    if (parameter?.kind !== TypeKind.Sink) return target.byAddress[index] ? place(fn, arg) : read(fn, arg);
    // The callee may change and will destroy what it is given, so that is never the caller's own storage.
    const value = take(fn, arg);
    return target.byAddress[index] && !/^(F_->)?t\d+$/.test(value) ? fn.temp(arg.type!, value) : value;
  };
  return inOrder(fn, args, evaluate, "call", target.byAddress).flatMap((value, index) => {
    const parameter = signature.kids[index + 1] as Type | undefined;
    if (value === "") return [];
    if (!parameter) return [variadic(fn, args[index], value)];
    // To C a large set is an array, which `sizeof` and `alignof` can tell from a pointer.
    if (target.foreign && target.byAddress[index] && parameter.kind === TypeKind.Set) return [`(${value}).a`];
    if (target.byAddress[index])
      return [target.foreign || !isFixed(value) ? `(void*)${addressOf(value)}` : addressOf(value)];
    if (!target.foreign) return [value];
    if (isOpenArray(skipModifiers(parameter))) return [`${value}.p`, `${value}.len`];
    return [
      isReference(parameter) && out.types.plain(parameter).kind === TypeKind.Array ? cast("void*", value) : value,
    ];
  });
}

/** An argument for C's `...`, which has no parameter to convert it. */
function variadic(fn: Writer, arg: Node, value: string): string {
  const type = fn.out.types.plain(arg.type!);
  if (type.kind === TypeKind.String) return convertValue(fn, arg, value, type, Types.cstring);
  if (type.kind === TypeKind.Array) return `${value}.a`;
  return isInteger(type) || isFloat(type) ? cast(cType(fn.out, arg.type!), value) : value;
}

function deliver(fn: Writer, n: Node, value: string, use: Use): string {
  if (typeof use === "object") fn.act(store(fn.out, n.type!, use.into, value));
  return use === "read" && fn.manages(n.type) ? fn.owned(n.type!, value) : value;
}

export function emitCall(fn: Writer, n: Node, use: Use): string {
  const { out } = fn;
  if (typeof use === "object" && writesInPlace(n)) return spawn(fn, n, use.into);
  if (use === "read" && fn.decisions && fn.manages(n.type)) fn.decisions.holds(fn.scope, n);
  const name = magicOf(n);
  const magic = name === undefined ? undefined : magicNamed(name);
  const built = magic?.(fn, n, n.kids.slice(1));
  if (built !== undefined) return deliver(fn, n, built, use);

  const signature = n.kids[0].type!;
  const target = targetOf(fn, n, signature);
  const args = argumentsOf(fn, n, signature, target);
  const type = hasValue(n) && hasStorage(n.type!) ? n.type! : undefined;
  const call = (...more: string[]): string => {
    const text = `${target.name}(${[...args, ...more, ...(target.environment ? [target.environment] : [])].join()})`;
    return type && target.foreign && use !== "discard" && !isAggregate(out, type) ? cast(cType(out, type), text) : text;
  };
  fn.mark(n);
  let result = typeof use === "object" ? use.into : use === "read" && fn.manages(type) ? fn.owned(type!) : "";
  const isLoose = result === "" && use !== "discard";
  if (target.fillsResult) {
    result ||= fn.temp(signature.kids[0]);
    fn.act(`${call(addressOf(result))};`);
  } else if (!type || use === "discard") fn.act(`${call()};`);
  else if (result) fn.act(store(out, type, result, call()));
  else {
    result = fn.temp(type, call());
    fn.effects++;
  }
  if (isLoose && target.raises && fn.manages(type) && !fn.traits.ignoresErrors) {
    const partial = destroy(out, type!, result);
    fn.failing((label) => `if(Q_RARE(nqError)){${partial}goto ${label};}`);
    return result;
  }
  if (target.raises) fn.checkError();
  return result;
}
