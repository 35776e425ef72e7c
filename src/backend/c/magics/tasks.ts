// `spawn` and `parallel`. A task's operands stay on the caller's stack until its worker has taken them over.
import { isOpenArray, skipModifiers, tupleOf, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { hasValue, magicOf } from "../../../queries/lower/lowered.ts";
import { Trait } from "../../../queries/lower/type-facts.ts";
import { typeToString } from "../../../queries/types/render.ts";
import { addressing, invocation, parameterList, parameterTypes, resultType, runtime } from "../callees.ts";
import { routineCallee } from "../calls.ts";
import { read } from "../expressions.ts";
import { destroy } from "../hooks.ts";
import { addressOf, cast } from "../names.ts";
import type { Output } from "../output.ts";
import { take } from "../ownership.ts";
import { lengthOf } from "../places.ts";
import { reflection } from "../reflection.ts";
import { run } from "../statements.ts";
import { cType, hasStorage, returnsByAddress, runtimeType } from "../types.ts";
import type { Writer } from "../writer.ts";
import type { Magics } from "./magic.ts";

interface Operand {
  readonly type: Type;
  readonly value: string;
  /** The argument, given the worker's copy of the value. */
  readonly pass: (own: string) => string;
  readonly consumed?: boolean;
}

const isPresent = (n: Node): boolean => n.kind !== NodeKind.NilLit;

/** Whether `n` is a `spawn` whose task writes its result to the place that it is assigned to. */
export const writesInPlace = (n: Node): boolean => magicOf(n) === "Spawn" && hasValue(n) && !isPresent(n.kids[2]);

function operandOf(fn: Writer, arg: Node, parameter: Type, byAddress: boolean): Operand {
  const { out } = fn;
  const whole = arg.kind === NodeKind.Conv && isOpenArray(skipModifiers(parameter)) ? arg.kids[0] : undefined;
  if (whole?.kind === NodeKind.Call && out.types.plain(whole.type!).kind === TypeKind.Seq) {
    const elem = cType(out, out.types.plain(whole.type!).elem.canon);
    const pass = (own: string): string => `(NSpan){Q_AT(${elem},${own}),${lengthOf(out, own)}}`;
    return { type: whole.type!, value: fn.temp(whole.type!, take(fn, whole)), pass };
  }
  const type = parameter.kind === TypeKind.Sink ? parameter.elem : parameter;
  const pass = (own: string): string => (byAddress ? `&${own}` : own);
  return { type, value: fn.temp(type, take(fn, arg)), pass, consumed: parameter.kind === TypeKind.Sink };
}

/** Under a collector, a result that is a cell stays on its worker's heap until the `FlowVar` has been read. */
function deliver(out: Output, n: Node, type: Type, flowVar: string, result: string): string {
  if (!out.collected || !out.types.has(type, Trait.Cell)) return `${flowVar}->blob=${result};`;
  const { kind } = out.types.plain(type);
  if (kind !== TypeKind.String && kind !== TypeKind.Seq && kind !== TypeKind.Ref)
    fail(n.pos, `cannot create a flowVar of type: ${typeToString(type)}`);
  const keep = `if(cell)${runtime(out, "nimGCref")}(cell);`;
  return `void*cell=${result};${keep}${flowVar}->Sup.data=cell;${flowVar}->Sup.owner=worker;`;
}

export function spawn(fn: Writer, n: Node, destination?: string): string {
  const { out } = fn;
  const [call, creation, worker] = n.kids.slice(1);
  if (writesInPlace(n) && !destination) fail(n.pos, "invalid context for 'spawn'");
  const [callee, ...args] = call.kids;
  const signature = callee.type!;
  const direct = callee.sym && isRoutineKind(callee.sym.kind) ? routineCallee(fn, callee) : undefined;
  const byAddress = direct?.byAddress ?? addressing(out, signature);
  const routine = direct ? "0" : fn.temp(Types.pointer, read(fn, callee));
  const operands = args.flatMap((arg, i) =>
    hasStorage(signature.kids[i + 1]) ? [operandOf(fn, arg, signature.kids[i + 1], byAddress[i])] : [],
  );
  const flowVar = isPresent(creation) ? fn.temp(creation.type!, take(fn, creation)) : "";
  if (flowVar) fn.emit(`${runtime(out, "nimFlowVarCreateSemaphore")}((void*)${flowVar});`);
  if (fn.barrier) fn.emit(`${runtime(out, "barrierEnter")}(&${fn.barrier});`);

  const values = tupleOf([Types.pointer, ...operands.map(({ type }) => type)]);
  const task = tupleOf([values, Types.pointer, Types.pointer]);
  const c = cType(out, task);
  const own = (i: number): string => `task.Field0.Field${i + 1}`;
  const pointer = `${resultType(out, signature)}(*)${parameterList(parameterTypes(out, signature, byAddress))}`;
  const fillsResult = returnsByAddress(out, signature);
  const called = direct ?? { name: cast(pointer, own(-1)), raises: true, byAddress, fillsResult };
  const result = invocation(
    out,
    called,
    signature,
    operands.map(({ pass }, i) => pass(own(i))),
  );
  const target = (type: Type): string => cast(`${cType(out, type)}*`, "task.Field1");
  const body = [
    `${c} task=*(${c}*)given;`,
    out.collected ? `${runtime(out, "genericDeepCopy")}(&task,given,&${reflection(out, values)});` : "",
    `${runtime(out, "nimArgsPassingDone")}(worker);`,
    flowVar ? deliver(out, n, call.type!, target(creation.type!.elem), result) : "",
    flowVar ? "" : `${destination ? `*${target(call.type!)}=` : ""}${result};`,
    `${runtime(out, "nimTestErrorFlag")}();`,
    ...operands.map(({ type, consumed }, i) => (consumed ? "" : destroy(out, type, own(i)))),
    flowVar ? `${runtime(out, "nimFlowVarSignal")}(task.Field1);` : "",
    fn.barrier ? `${runtime(out, "barrierLeave")}(task.Field2);` : "",
  ].join("");
  const wrapper = out.literal(body, (name) => `static void ${name}(void*worker,void*given){${body}}`);

  const where = [flowVar || (destination ? addressOf(destination) : 0), fn.barrier ? `&${fn.barrier}` : 0];
  const given = fn.temp(task, `(${c}){{${[routine, ...operands.map(({ value }) => value)].join()}},${where.join()}}`);
  const pinned = isPresent(worker) ? `,${read(fn, worker)}` : "";
  fn.act(`${runtime(out, pinned ? "nimSpawn4" : "nimSpawn3")}(${wrapper},&${given}${pinned});`);
  return flowVar;
}

export const TASKS: Magics = {
  Spawn: (fn, n) => spawn(fn, n),
  Parallel: (fn, _, [body]) => {
    const { out, barrier: outer } = fn;
    const barrier = (fn.barrier = fn.temp(runtimeType(out, "Barrier")));
    fn.act(`${runtime(out, "openBarrier")}(&${barrier});`);
    run(fn, body);
    fn.act(`${runtime(out, "closeBarrier")}(&${barrier});`);
    fn.barrier = outer;
    return "";
  },
};
