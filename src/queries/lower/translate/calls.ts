// Calls: direct, dispatched, through a pointer and through a closure.
import { isMutableView, isPointerTo, Types } from "../../../ir/builtin-types.ts";
import type { Call, Callee, Code } from "../../../ir/lowered/statements.ts";
import { hasStorage, isView } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Node, NodeFlag, NodeKind, type Pos } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { baseMethod, isMemoryRuntime, mayRaise, resolveRoutine } from "../callees.ts";
import { addressing, returnsByAddress } from "../conventions.ts";
import { isImportedFromCpp, mayThrow } from "../cpp/routines.ts";
import { requireCallable } from "../javascript/limits.ts";
import { spawn, writesInPlace } from "../magics/tasks.ts";
import { hasValue, magicOf } from "../simplify/tree.ts";
import type { TypeFacts } from "../type-facts.ts";
import type { Builder } from "./builder.ts";
import { convertValue } from "./conversions.ts";
import { read } from "./expressions.ts";
import { destruction } from "./hook-uses.ts";
import { inOrder, placeSince, valueSince } from "./order.ts";
import { take } from "./ownership.ts";
import { place } from "./places.ts";
import { addressOf } from "./values.ts";

/** What becomes of a call's result. A place given by `into` is one that an exception's cleanup will destroy. */
export type Use = "discard" | "read" | "take" | { readonly into: Value };

/** The routine that a name stands for. That of a method is its base, whose dispatcher picks the override. */
export const calledRoutine = (types: TypeFacts, sym: Sym, at: Pos): Sym =>
  sym.kind === SymKind.Method ? baseMethod(types, sym.key) : resolveRoutine(types, sym, at);

/** JavaScript gives a function the object that it is called from, so the call must name both. */
const isMethodOfObject = ({ types }: Builder, callee: Value): boolean => types.forJavaScript && callee.kind === "field";

export function calleeOf(fn: Builder, call: Node): Callee {
  const { types } = fn;
  const { callee } = call;
  const { sym, pos } = callee;
  if (sym?.kind === SymKind.Method && !(call.flags & NodeFlag.StaticCall))
    return { kind: "method", sym: baseMethod(types, sym.key) };
  if (sym && isRoutineKind(sym.kind))
    return { kind: "routine", sym: resolveRoutine(types, sym, pos), environment: undefined };
  if (callee.kind === NodeKind.Closure && callee.kids[0].sym!.kind !== SymKind.Iterator) {
    const [routine, environment] = callee.kids;
    return { kind: "routine", sym: resolveRoutine(types, routine.sym!, call.pos), environment: read(fn, environment) };
  }
  const value = read(fn, callee);
  return { kind: "indirect", value: isMethodOfObject(fn, value) ? value : fn.brief(value) };
}

/** For each parameter, whether it is passed by address. */
export const addressingOf = (types: TypeFacts, callee: Callee, signature: Type): boolean[] =>
  callee.kind === "indirect" ? addressing(types, signature) : addressing(types, callee.sym.type, callee.sym.params);

function argumentValue(fn: Builder, arg: Node, parameter: Type | undefined, byAddress: boolean): Value {
  if (!parameter) {
    // An argument for C's `...` has no parameter to convert it.
    const value = read(fn, arg);
    return fn.types.plain(value.type).kind === TypeKind.String ? convertValue(fn, arg, value, Types.cstring) : value;
  }
  if (parameter.kind !== TypeKind.Sink) return byAddress ? place(fn, arg) : read(fn, arg);
  const value = take(fn, arg);
  if (!byAddress || fn.isTemporary(value)) return value;
  // The callee may change and will destroy what it is given, so that is never the caller's own storage.
  const own = fn.temp(arg.type!, value);
  if (fn.taken.has(value)) fn.taken.add(own);
  return own;
}

function argumentsOf(fn: Builder, n: Node, callee: Callee): Value[] {
  const signature = n.callee.type!;
  const byAddress = addressingOf(fn.types, callee, signature);
  const passed = n.kids
    .slice(1)
    .map((arg, index) => ({
      arg,
      position: index,
      parameter: signature.kids.at(index + 1),
      isAddress: byAddress[index],
    }))
    .filter(({ arg, parameter }) => hasStorage(parameter ?? arg.type!) && arg.kind !== NodeKind.Type);
  // A lent result points into the first argument, which therefore stays where it is.
  const lends = signature.result.kind === TypeKind.Lent;
  const values = inOrder(
    fn,
    passed,
    ({ arg, parameter, isAddress }, index) => {
      const value = argumentValue(fn, arg, parameter, isAddress);
      return isAddress && lends && index === 0 ? addressOf(value) : value;
    },
    ({ parameter, position }, index) => {
      if ((parameter && isMutableView(parameter)) || (lends && index === 0)) return "lent";
      return parameter && callee.kind !== "indirect" ? { routine: callee.sym, index: position } : undefined;
    },
  );
  return values.map((value, index) => (passed[index].isAddress && !(lends && index === 0) ? addressOf(value) : value));
}

function noteCall(fn: Builder, callee: Callee, args: readonly Value[], target: Value | undefined): void {
  const { types } = fn;
  const routine = callee.kind === "indirect" ? undefined : callee.sym;
  const signature = callee.kind === "indirect" ? types.plain(callee.value.type) : callee.sym.type;
  let next = 0;
  const given = signature.params.map((parameter) => (hasStorage(parameter) ? args[next++] : undefined));
  const lent = signature.params.map((parameter, index) => (isMutableView(parameter) ? given[index] : undefined));
  fn.writes.push({ kind: "call", routine, signature, lent });
  const [view] = given;
  if (!routine || !view || !isView(view.type) || target?.kind !== "local" || !isView(target.type)) return;
  // The library's accessors give a part of their first argument, and the program's own may give anything.
  const isContainer = !isPointerTo(types.plain(view.type));
  if (isContainer && fn.isTemporary(target) && inLibrary(types.settings, routine.module))
    fn.origins.set(target.id, { view, isRough: true });
}

/** Emits a call whose operands are ready. */
export function emitCall(
  fn: Builder,
  callee: Callee,
  args: readonly Value[],
  target?: Value,
  onRaise: Code = [],
): void {
  const { types, routine } = fn;
  const goesOn = routine.definition.sym.notes?.isQuirky && fn.within.attempts === 0 && !routine.isCompileTime;
  const raises =
    !goesOn &&
    (callee.kind !== "routine" || mayRaise(types, callee.sym)) &&
    !isMemoryRuntime(types.settings, routine.definition.sym) &&
    (routine.isCompileTime || types.code.switches.exceptions !== "quirky");
  const unwinding = raises ? "propagates" : "never";
  const call: Call = { kind: "call", callee, arguments: args, target, unwinding, onRaise: raises ? onRaise : [] };
  fn.emit(raises && !routine.isCompileTime && mayThrow(types, callee) ? { ...call, mayThrow: true } : call);
  fn.callsCpp ||= callee.kind === "routine" && isImportedFromCpp(callee.sym);
  noteCall(fn, callee, args, target);
  if (target) fn.wrote(target);
  if (raises) fn.raises++;
}

function deliver(fn: Builder, n: Node, value: Value, use: Use): Value {
  if (typeof use === "object") fn.assign(use.into, value);
  return use === "read" && fn.manages(n.type) ? fn.owned(n.type!, value) : value;
}

/** Gives the result, if there is one and it is wanted. */
export function lowerCall(fn: Builder, n: Node, use: Use): Value | undefined {
  if (typeof use === "object" && writesInPlace(n)) return spawn(fn, n, use.into);
  const name = magicOf(n);
  // The prefix `..` is an ordinary routine.
  const magic = name && (name !== "DotDot" || n.kids.length === 3) ? fn.magics[name] : undefined;
  if (magic) {
    const value = magic(fn, n, n.args);
    return value ? deliver(fn, n, value, use) : undefined;
  }
  if (fn.types.forJavaScript) requireCallable(fn.types, n);
  const signature = n.callee.type!;
  let callee = calleeOf(fn, n);
  const since = fn.now();
  const args = argumentsOf(fn, n, callee);
  if (callee.kind === "indirect")
    callee = {
      ...callee,
      value: (isMethodOfObject(fn, callee.value) ? placeSince : valueSince)(fn, since, callee.value),
    };
  const type = hasValue(n) && hasStorage(n.type!) ? n.type! : undefined;
  let target: Value | undefined;
  if (typeof use === "object") target = type && use.into;
  else if (type && use !== "discard") target = use === "read" ? fn.owned(type) : fn.temp(type);
  else if (returnsByAddress(fn.types, signature)) target = fn.temp(signature.result);
  fn.lines.trace(n);
  emitCall(fn, callee, args, target, use === "take" && fn.manages(type) ? destruction(fn, target!) : []);
  return target;
}
