// The parts of `system` that the run-time library or C supplies to a compiled program.
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import type { Pos } from "../../../ir/node.ts";
import type { Machine } from "../machine.ts";
import { messageOfException } from "../runtime/exceptions.ts";
import { fault } from "../runtime/faults.ts";
import type { Struct } from "../runtime/structs.ts";
import { cText, Str } from "../runtime/text.ts";
import { Box, type Int, type Value } from "../runtime/values.ts";
import { Graph, graphOf } from "../state/snapshot.ts";
import type { Native, Natives } from "./native.ts";
import { askHost, isScript } from "./script.ts";

export function printLine(machine: Machine, message: string, pos: Pos): void {
  if (isScript(machine.cx)) askHost(machine, "echo", [message]);
  else machine.host.report({ severity: "output", code: "Echo", message, pos });
}

export const deepCopy = (value: Value): Value => (new Graph(graphOf([new Box(value)]).save()).object(0) as Box).value;

const nothing: Native = () => {};

export const SYSTEM_NATIVES = {
  Exit: (_m, _, code: Int) => fault(EvaluationErrors.QuitAtCompileTime(code)),
  "system.getCurrentException": ({ exception }) => exception,
  "system.getCurrentExceptionMsg": ({ exception }) => new Str(exception ? messageOfException(exception) : ""),
  "system.setCurrentException": (machine, _, exception: Struct | null) => void (machine.exception = exception),
  "system.ltCStringVm": (_m, _, a: Str | null, b: Str | null) => cText(a) < cText(b),
  "system.leCStringVm": (_m, _, a: Str | null, b: Str | null) => cText(a) <= cText(b),
  "system.prepareMutation": nothing,
  "vmutils.vmTrace": nothing,
} satisfies Natives;
