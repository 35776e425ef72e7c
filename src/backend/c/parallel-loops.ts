// Prints a loop under an OpenMP directive. No `goto` may leave its body, so an exception is handed over in a variable.
import { compound } from "../../ir/builtin-types.ts";
import type { Control } from "../../ir/lowered/statements.ts";
import { TypeKind } from "../../ir/type.ts";
import { runtimeType } from "../../queries/lower/callees.ts";
import { runtime } from "./callees.ts";
import { destroyText } from "./hooks.ts";
import { lvalue } from "./names.ts";
import { printCode } from "./statements.ts";
import { cType } from "./types.ts";
import { valueText } from "./values.ts";
import { verbatimText } from "./verbatim.ts";
import type { Writer } from "./writer.ts";

/** Takes the exception off this thread's stack, and keeps it in `*slot` if it is the first. */
function handOver({ out }: Writer, slot: string): string {
  const type = compound(TypeKind.Ref, runtimeType(out.types, "Exception"));
  const taken = `${cType(out, type)} e_=${runtime(out, "getCurrentException")}();${runtime(out, "popCurrentException")}();`;
  const isFirst = `__sync_bool_compare_and_swap(${slot},0,e_)`;
  // The cycle collector keeps a list for each thread, from which no other can take the exception.
  const unlisted = out.settings.mm === "orc" ? `${runtime(out, "GC_runOrc")}();` : "";
  return `{nqError=0;${taken}${unlisted}if(!${isFirst}){${out.collected ? "" : destroyText(out, type, lvalue("e_"))}}}`;
}

export function printParallelLoop(fn: Writer, loop: Extract<Control, { kind: "parallelLoop" }>): void {
  const [counter, first, last, step] = [loop.counter, loop.first, loop.last, loop.step].map((v) => valueText(fn, v));
  const directive = verbatimText(fn, loop.directive)
    .replace(/[^ -~]/g, " ")
    .replace(/["\\]/g, "\\$&");
  const slot = fn.fresh("P");
  const declaration = fn.reserve();
  fn.join(`_Pragma("${directive}")for(${counter}=${first};${counter}<=${last};${counter}+=${step}){`);
  const opening = fn.reserve();
  const round = fn.open();
  printCode(fn, loop.body);
  fn.abandon(round);
  opening.text = fn.scratchVariables();
  if (!round.failure.used) return fn.join(`}${fn.newline}`);
  declaration.text = `{void*${slot}_=0,**${slot}=&${slot}_;`;
  opening.text += `if(__atomic_load_n(${slot},__ATOMIC_RELAXED))continue;`;
  fn.emit("continue;");
  fn.placeFailure(round.failure, false);
  fn.join(`${handOver(fn, slot)}}`);
  const resumed = `${runtime(fn.out, "pushCurrentException")}(${slot}_);nqError=1;`;
  fn.failing((label) => `if(${slot}_){${resumed}goto ${label};}}`);
}
