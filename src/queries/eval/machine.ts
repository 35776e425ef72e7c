// One run of compile-time code: its limits, its state, and how its failures become diagnostics.
import type { Context } from "../../engine/api.ts";
import { CompileError, type Diagnostic, diagnosticAt, type Note } from "../../ir/diagnostic.ts";
import type { Message } from "../../ir/messages/catalogue.ts";
import { EvaluationErrors } from "../../ir/messages/evaluation.ts";
import type { Node, Pos } from "../../ir/node.ts";
import { switchValue } from "../modules/config/facts.ts";
import { isInTrial } from "../modules/lasting-facts.ts";
import type { EvalHost } from "./host.ts";
import type { Routine } from "./linker.ts";
import { Addresses } from "./runtime/addresses.ts";
import { messageOfException, nameOfException } from "./runtime/exceptions.ts";
import { Fault, fault, Interruption, Raised } from "./runtime/faults.ts";
import type { Struct } from "./runtime/structs.ts";
import { Heap } from "./state/heap.ts";

/** The switches that bound an evaluation, with their defaults. */
const LIMITS = { maxLoopIterationsVM: 10_000_000, maxCallDepthVM: 2_000 } as const;
type Limit = keyof typeof LIMITS;
/** Reading the settings is put off until an evaluation has used this much, which few do. */
const FREE_ALLOWANCE = 20;
const LONGEST_TRAIL = 20;

export class Machine {
  readonly cx: Context;
  readonly routines = new Map<string, Routine>();
  readonly addresses = new Addresses();
  /** A macro may not change the children of these. */
  readonly typedArguments: Node[] = [];
  /** What `getCurrentException` gives. */
  exception: Struct | null = null;
  /** The failure that the library's next `internalErrorFlag` or `getError` call collects. */
  pendingError = "";
  /** The node whose kind was last asked for: new nodes take their position from it. */
  inspected: Node | undefined;
  /** Set during `getAst`, so that a macro which it runs shares this machine's variables. */
  expanding = false;
  iterationLimitRead = false;

  constructor(
    readonly host: EvalHost,
    readonly heap: Heap,
    /** The call of the macro that is running. */
    readonly callSite: Node | undefined,
  ) {
    this.cx = host.cx;
  }

  limit(name: Limit): number {
    const written = Number(switchValue(this.cx, name.toLowerCase())?.replaceAll("_", ""));
    return written > 0 ? written : LIMITS[name];
  }
}

/**
 * What generated code, which is shared between evaluations, knows of the present one. Evaluations nest, and each
 * restores what it found. A `stamp` only tells machines apart; no result depends on it.
 */
export const running = { machine: undefined as unknown as Machine, stamp: 0, lastStamp: 0, fuel: 0, maxDepth: 0 };

export function outOfFuel(loop: Pos): void {
  const { machine } = running;
  const limit = machine.limit("maxLoopIterationsVM");
  if (!machine.iterationLimitRead) running.fuel += limit - FREE_ALLOWANCE;
  machine.iterationLimitRead = true;
  if (running.fuel < 0)
    throw new Fault(EvaluationErrors.TooManyIterations(limit), [{ pos: loop, message: "this loop was running" }]);
}

export function tooDeep(depth: number): void {
  const limit = (running.maxDepth = running.machine.limit("maxCallDepthVM"));
  if (depth > limit) fault(EvaluationErrors.CallsTooDeep(limit));
}

/** Runs `work` on a new machine. The variables that it changed are published if it succeeds, or under `compiles`. */
export function runMachine<V>(host: EvalHost, at: Node, callSite: Node | undefined, work: (m: Machine) => V): V {
  const { machine: outer, stamp, fuel, maxDepth } = running;
  const sharesHeap = outer?.expanding === true && outer.cx === host.cx;
  const machine = new Machine(host, sharesHeap ? outer.heap : new Heap(host.cx), callSite);
  running.machine = machine;
  running.stamp = ++running.lastStamp;
  running.fuel = running.maxDepth = FREE_ALLOWANCE;
  try {
    const result = work(machine);
    if (!sharesHeap) machine.heap.save();
    return result;
  } catch (thrown) {
    const isFailure = thrown instanceof Interruption || thrown instanceof CompileError;
    if (isFailure && !sharesHeap && isInTrial(host.cx)) machine.heap.save();
    if (thrown instanceof Interruption) throw new CompileError(describe(thrown, at.pos));
    if (!(thrown instanceof RangeError)) throw thrown;
    throw new CompileError(diagnosticAt(at.pos, EvaluationErrors.EvaluatorExhausted(thrown.message)));
  } finally {
    running.machine = outer;
    running.stamp = stamp;
    running.fuel = fuel;
    running.maxDepth = maxDepth;
  }
}

function describe(stop: Interruption, start: Pos): Diagnostic {
  const [pos = start, ...callers] = stop.trace;
  const trail = callers.slice(-LONGEST_TRAIL).map((at): Note => ({ pos: at, message: "compile-time call from here" }));
  const message = stop instanceof Raised ? unhandled(stop.exception) : (stop as Fault).message;
  const notes = stop instanceof Fault ? stop.notes : undefined;
  return { ...diagnosticAt(pos, message), notes, trail: trail.length > 0 ? trail.reverse() : undefined };
}

const unhandled = (exception: Struct): Message<"error"> =>
  EvaluationErrors.UnhandledException(messageOfException(exception), nameOfException(exception));
