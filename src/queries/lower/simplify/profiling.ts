// Under `--profiler`, each routine starts, and each round of a loop ends, by giving the profiler a turn.
import { Check } from "../../../ir/definition.ts";
import { type Node, NodeKind, type Pos, symNode } from "../../../ir/node.ts";
import { runtimeRoutine } from "../callees.ts";
import type { Frame } from "./frames.ts";
import { make } from "./tree.ts";

export function profilerTurn({ checks, whole }: Frame, pos: Pos): Node[] {
  if (!(checks & Check.Profiler) || whole.isCompileTime) return [];
  return [make(NodeKind.Call, pos, [symNode(runtimeRoutine(whole.types, "nimProfile"), pos)])];
}
