// Turns generated text into functions, and finds routines, variables and constants when code first needs them, so
// that the step being checked records exactly what its evaluation used.
import { exactList } from "../../engine/values/exact-list.ts";
import { CompileError } from "../../ir/diagnostic.ts";
import { EvaluationErrors } from "../../ir/messages/evaluation.ts";
import { negated } from "../../ir/float-sign.ts";
import type { Node, Pos } from "../../ir/node.ts";
import { type Sym, SymKind } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { missingMessage } from "../lower/compile-time/missing.ts";
import { lineOf } from "../types/source-line.ts";
import { valueOf } from "./constants.ts";
import { type Machine, outOfFuel, running, tooDeep } from "./machine.ts";
import type { NativeSite } from "./natives/native.ts";
import * as quoting from "./natives/quoting.ts";
import { deepCopy, printLine } from "./natives/system.ts";
import { NATIVES, nativeNameOf } from "./natives/table.ts";
import { editableCopy } from "./natives/tree-copies.ts";
import { type Code, idOf, type Requested, routineCode } from "./print/code.ts";
import { Bits } from "./runtime/bits.ts";
import { raised } from "./runtime/exceptions.ts";
import { Fault, fault, leaving, nilAccess, Raised } from "./runtime/faults.ts";
import * as integers from "./runtime/integers.ts";
import * as operations from "./runtime/operations.ts";
import { isInstance, structClass } from "./runtime/structs.ts";
import { cText, Str } from "./runtime/text.ts";
import * as values from "./runtime/values.ts";
import type { Box, Closure, Int, Value } from "./runtime/values.ts";

/** Takes the arguments, then the depth of the call, then the environment if there is one. */
export type Callable = (...args: Value[]) => Value;

export interface Routine {
  readonly run: Callable;
  readonly parameterTypes: readonly Type[];
}

/** Something that generated code looks up once in each evaluation. */
class Link<V> {
  private stamp = -1;
  private value: V | undefined = undefined;

  constructor(private readonly resolve: (machine: Machine) => V) {}

  get(): V {
    return this.stamp === running.stamp ? this.value! : this.refresh();
  }

  private refresh(): V {
    const value = this.resolve(running.machine);
    this.stamp = running.stamp;
    return (this.value = value);
  }
}

export function resolveRoutine(machine: Machine, sym: Sym, pos: Pos, environment?: Type): Routine {
  const requested = { key: sym.key, environment };
  const id = idOf(requested);
  let routine = machine.routines.get(id);
  if (!routine)
    machine.routines.set(id, (routine = nativeRoutine(machine, sym, pos) ?? printed(machine, sym, requested)));
  return routine;
}

function nativeRoutine(machine: Machine, callee: Sym, pos: Pos): Routine | undefined {
  const name = nativeNameOf(machine.cx, callee);
  if (name === undefined) return undefined;
  const site: NativeSite = { callee, pos };
  const parameterTypes = callee.type.params;
  const run: Callable = (...args) =>
    NATIVES[name](machine, site, ...(args.slice(0, parameterTypes.length) as never[])) ?? null;
  return { run, parameterTypes };
}

function printed(machine: Machine, sym: Sym, requested: Requested): Routine {
  const code = machine.cx.ask(routineCode, idOf(requested), requested);
  if (!code) fault(missingMessage(sym));
  if ("severity" in code) throw new CompileError(code);
  return { run: instantiate(code), parameterTypes: code.parameterTypes };
}

function calleeOf(closure: Closure | null): Callable {
  const { sym, environmentType } = closure ?? fault(EvaluationErrors.NilClosureCalled());
  if (sym.kind === SymKind.Method) fault(EvaluationErrors.CannotEvaluate.method(sym.name));
  return resolveRoutine(running.machine, sym, sym.pos, environmentType).run;
}

function globalOf({ heap }: Machine, sym: Sym): Box {
  return heap.passing.get(sym.key) ?? heap.find(sym.key) ?? fault(missingMessage(sym));
}

/** Everything that generated code may name. */
const LIBRARY = {
  ...integers,
  ...operations,
  ...values,
  ...quoting,
  ...{ Bits, Str, cText, isInstance, structClass, editableCopy, deepCopy, printLine, negated, exactList },
  ...{ Fault, Raised, raised, fault, nilAccess, leaving },
  ...{ running, outOfFuel, tooDeep, calleeOf },
  addressNumber: (pointer: Value): Int => running.machine.addresses.numberOf(pointer),
  pointerAt: (number: Int): Value => running.machine.addresses.pointerAt(number),
  natives: NATIVES,
  linkRoutine: (sym: Sym, environment?: Type): Link<Callable> =>
    new Link((machine) => resolveRoutine(machine, sym, sym.pos, environment).run),
  linkGlobal: (sym: Sym): Link<Box> => new Link((machine) => globalOf(machine, sym)),
  linkLine: (pos: Pos): Link<number> => new Link(({ cx }) => lineOf(cx, pos)),
  linkLiteral: (tree: Node): Link<Value> => new Link(({ cx }) => valueOf(cx, tree, tree.type!)),
  linkConstant: ({ value, type }: Sym): Link<Value> => new Link(({ cx }) => valueOf(cx, value!.withType(type), type)),
};

export type Library = typeof LIBRARY;
type Factory = (library: Library, data: Code["data"], positions: Code["positions"]) => Callable;

const MOST_FACTORIES = 5000;
/** Both hold only what V8 made of a text, so that its optimised code survives from one evaluation to the next. */
const factories = new Map<string, Factory>();
const instances = new WeakMap<Code, Callable>();

export function instantiate(code: Code): Callable {
  let instance = instances.get(code);
  if (!instance) instances.set(code, (instance = factoryOf(code.source)(LIBRARY, code.data, code.positions)));
  return instance;
}

function factoryOf(source: string): Factory {
  let factory = factories.get(source);
  if (factory) return factory;
  if (factories.size >= MOST_FACTORIES) factories.clear();
  factories.set(source, (factory = new Function("library", "data", "positions", source) as Factory));
  return factory;
}
