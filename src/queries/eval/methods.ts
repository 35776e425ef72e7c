// Dynamic dispatch at compile time, among the overrides declared so far.
import type { Context } from "../../engine/api.ts";
import { isPointerTo } from "../../ir/builtin-types.ts";
import type { Sym } from "../../ir/symbol.ts";
import { methodBase, methods } from "../catalog.ts";
import { underlying } from "../types/structure.ts";
import { nilAccess } from "./runtime/faults.ts";
import type { Struct } from "./runtime/structs.ts";
import type { Value } from "./runtime/values.ts";

/** The override whose first parameter is nearest to the receiver's own type. */
export function chooseOverride(cx: Context, method: Sym, args: readonly Value[]): Sym {
  const receiver = (args[0] as Struct | null) ?? nilAccess();
  const overrides = cx.facts(methods, cx.latest(methodBase, method.key) ?? method.key);
  for (const id of receiver.lineage) {
    const found = overrides.findLast((override) => receiverId(cx, override) === id);
    if (found) return found;
  }
  return method;
}

function receiverId(cx: Context, method: Sym): string {
  const type = underlying(cx, method.type.param(0));
  return (isPointerTo(type) ? type.elem : type).canon.id;
}
