// Prints `spawn`. A task's operands stay on the caller's stack until its worker has taken them over.
import { tupleOf, Types } from "../../ir/builtin-types.ts";
import type { Spawn } from "../../ir/lowered/statements.ts";
import { hasStorage } from "../../ir/lowered/types.ts";
import type { Type } from "../../ir/type.ts";
import { returnsByAddress } from "../../queries/lower/conventions.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { runtime, argumentCasts, unhandledTest } from "./callees.ts";
import { calleeText, routinePointerType, signatureOf } from "./calls.ts";
import { converted } from "./cpp/dialect.ts";
import { destroyText } from "./hooks.ts";
import { cast, lvalue } from "./names.ts";
import type { Output } from "./output.ts";
import { reflection } from "./reflection.ts";
import { cType } from "./types.ts";
import { lvalueOf, valueText } from "./values.ts";
import type { Writer } from "./writer.ts";

/** Under a collector, a result that is a cell stays on its worker's heap until the `FlowVar` has been read. */
function delivery(out: Output, type: Type, flowVar: string): string {
  if (!out.collected || !out.types.has(type, Trait.Cell)) return `${flowVar}->blob=r_;`;
  return `if(r_)${runtime(out, "nimGCref")}(r_);${flowVar}->Sup.data=r_;${flowVar}->Sup.owner=worker;`;
}

const ownOperand = (index: number): string => `task.Field0.Field${index + 1}`;

/** The worker's call, which leaves any result in `r_`. */
function workerCall(fn: Writer, { callee, operands }: Spawn): string {
  const { out } = fn;
  const signature = signatureOf(fn, callee);
  const casts = out.cpp
    ? argumentCasts(out, signature, callee.kind === "indirect" ? undefined : callee.sym.params)
    : [];
  const given = operands.map(({ value, passed }, i) => {
    const own = ownOperand(i);
    if (passed !== "view") return passed === "address" ? `&${own}` : own;
    const elem = cType(out, out.types.plain(value.type).elem.canon);
    return `(NSpan){Q_AT(${elem},${own}),${out.collected ? `Q_LEN(${own})` : `${own}.len`}}`;
  });
  const args = given.map((text, i) => (casts[i] ? cast(casts[i], text) : text));
  const name =
    callee.kind === "indirect" ? cast(routinePointerType(out, signature), ownOperand(-1)) : calleeText(fn, callee)[0];
  const { result } = signature;
  if (!hasStorage(result)) return `${name}(${args.join()});`;
  if (returnsByAddress(out.types, signature)) return `${cType(out, result)} r_;${name}(${[...args, "&r_"].join()});`;
  return `${cType(out, result)} r_=${name}(${args.join()});`;
}

export function spawnText(fn: Writer, spawn: Spawn): string {
  const { out } = fn;
  const { callee, operands, flowVar, destination, worker, barrier } = spawn;
  const { result } = signatureOf(fn, callee);
  const values = tupleOf([Types.pointer, ...operands.map(({ value }) => value.type)]);
  const c = cType(out, tupleOf([values, Types.pointer, Types.pointer]));
  const resultAt = (type: Type): string => cast(`${cType(out, type)}*`, "task.Field1");
  const body = [
    `${c} task=*(${c}*)given;`,
    out.collected ? `${runtime(out, "genericDeepCopy")}(&task,given,&${reflection(out, values)});` : "",
    `${runtime(out, "nimArgsPassingDone")}(worker);`,
    workerCall(fn, spawn),
    flowVar ? delivery(out, result, resultAt(flowVar.type.elem)) : destination ? `*${resultAt(result)}=r_;` : "",
    unhandledTest(out),
    ...operands.map(({ value, isDestroyedAfter }, i) =>
      isDestroyedAfter ? destroyText(out, value.type, lvalue(ownOperand(i))) : "",
    ),
    flowVar ? `${runtime(out, "nimFlowVarSignal")}(task.Field1);` : "",
    barrier ? `${runtime(out, "barrierLeave")}(task.Field2);` : "",
  ].join("");
  const wrapper = out.literal(body, (name) => `static void ${name}(void*worker,void*given){${body}}`);

  const counter = barrier ? lvalueOf(fn, barrier).address : "0";
  const where = flowVar ? valueText(fn, flowVar) : destination ? lvalueOf(fn, destination).address : "0";
  const given = [
    callee.kind === "indirect" ? valueText(fn, callee.value) : "0",
    ...operands.map(({ value }) => converted(out, value.type.canon, valueText(fn, value))),
  ];
  const pinned = worker ? `,${valueText(fn, worker)}` : "";
  return [
    flowVar ? `${runtime(out, "nimFlowVarCreateSemaphore")}((void*)${where});` : "",
    barrier ? `${runtime(out, "barrierEnter")}(${counter});` : "",
    `{${c} task_={{${given.join()}},${where},${counter}};`,
    `${runtime(out, worker ? "nimSpawn4" : "nimSpawn3")}(${wrapper},&task_${pinned});}`,
  ].join("");
}
