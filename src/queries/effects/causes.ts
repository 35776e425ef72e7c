// Follows an effect from a routine, through its callees, to the statement that causes it.
import type { Context } from "../../engine/api.ts";
import type { Note } from "../../ir/diagnostic.ts";
import { withoutGensym } from "../../ir/names.ts";
import { isCall } from "../../ir/node.ts";
import { isWithin } from "../../ir/roots.ts";
import { isRoutineKind, type Sym, SymFlag } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { ALL, definitions, settings } from "../catalog.ts";
import { expressionText, typeToString } from "../types/render.ts";
import { Inference } from "./infer.ts";
import type { Cause } from "./ledger.ts";
import { routineOf } from "./places.ts";
import { Subject } from "./subject.ts";

/** A type stands for an exception or a tag. */
export type Unwanted = "side effect" | "unsafety" | Type;

const LONGEST_CHAIN = 12;

const quote = (sym: Sym): string =>
  sym.name.startsWith(":") ? "the proc" : `'${withoutGensym(sym.name).replace(" (Async)", "")}'`;

/** The library's insides are of no help. */
function causeIn(cx: Context, routine: Sym, effect: Unwanted): Cause | undefined {
  const definition = isWithin(routine.module, cx.latest(settings, ALL)!.libDir)
    ? undefined
    : cx.latest(definitions, routine.key);
  if (!definition) return undefined;
  const inference = new Inference(new Subject(cx, definition, []));
  inference.visit(definition.body);
  const { sideEffect, gcUnsafety, raises, tags } = inference.ledger;
  if (typeof effect === "string") return effect === "side effect" ? sideEffect : gcUnsafety;
  const at = raises.get(effect.canon) ?? tags.get(effect.canon);
  return at && { at, culprit: isCall(at) ? routineOf(at.callee) : undefined };
}

function describe({ at, culprit }: Cause, effect: Unwanted): string {
  if (typeof effect !== "string") {
    return `${culprit ? `calls ${quote(culprit)}, which can cause` : "causes"} '${typeToString(effect)}'`;
  }
  if (culprit && isRoutineKind(culprit.kind)) {
    return `calls ${quote(culprit)}, which ${effect === "side effect" ? "has side effects" : "is not GC-safe"}`;
  }
  if (culprit?.has(SymFlag.Global) && !isCall(at)) return `uses the global variable ${quote(culprit)}`;
  return `${isCall(at) ? "makes the indirect call" : "reaches"} '${expressionText(at)}'`;
}

/** One note, at the last statement of the chain. `first` is the cause in the routine's own body, if known. */
export function effectNotes(cx: Context, routine: Sym, effect: Unwanted, first = causeIn(cx, routine, effect)): Note[] {
  if (!first) return [];
  const chain = [routine];
  let cause = first;
  for (let callee = cause.culprit; callee?.params && chain.length < LONGEST_CHAIN; callee = cause.culprit) {
    const inner = chain.some(({ key }) => key === callee.key) ? undefined : causeIn(cx, callee, effect);
    if (!inner) break;
    chain.push(callee);
    cause = inner;
  }
  // The iterator that an async macro makes of a body is no routine of the user's.
  const written = chain.filter(({ name }, i) => i === 0 || !name.includes(" (Async)"));
  const path = written.map((sym, i) => (i === 0 ? quote(sym) : `calls ${quote(sym)}, which`)).join(" ");
  return [{ pos: cause.at.pos, message: `${path} ${describe(cause, effect)}` }];
}
