// The order in which a routine's code meets its effects, which is the one that macros see. The stored lists are sorted
// instead, so that moving a call disturbs no caller.
import type { Context } from "../../engine/api.ts";
import { isCall } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { definitions } from "../catalog.ts";
import { Inference } from "./infer.ts";
import { routineOf } from "./places.ts";
import { effectType } from "./signature.ts";
import { Subject } from "./subject.ts";

/** Those that `routine` has among `types`. `callers` holds the keys of the routines that led here. */
export function inOrderOfCode(
  cx: Context,
  routine: Sym,
  list: "raises" | "tags",
  types: readonly Type[],
  callers: readonly string[] = [],
): readonly Type[] {
  const written = routine.type.traits?.[list]?.map(effectType);
  if (written) return types.toSorted((a, b) => written.indexOf(effectType(a)) - written.indexOf(effectType(b)));
  const definition = types.length > 1 && !callers.includes(routine.key) && cx.latest(definitions, routine.key);
  if (!definition) return types;
  const inference = new Inference(new Subject(cx, definition, []));
  inference.visit(definition.body);
  const causes = inference.ledger[list];
  const ordered = [...new Set(causes.values())].flatMap((at) => {
    const own = types.filter((type) => causes.get(type) === at);
    const callee = isCall(at) ? routineOf(at.callee) : undefined;
    return callee ? inOrderOfCode(cx, callee, list, own, [...callers, routine.key]) : own;
  });
  return [...new Set([...ordered, ...types])];
}
