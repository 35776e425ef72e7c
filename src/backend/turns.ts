// The program's own modules take turns to be emitted, importers first. Few of a module's routines are
// reached only after its turn, so the C compiler can start on its units while the other modules are emitted.
import { type Context, type Reader, type Rule, step, stepRule, topic } from "../engine/api.ts";
import type { Entity } from "../ir/emitted.ts";
import { emitRoutine } from "./facts.ts";

/** By module; the library's are never `ahead`. A `closed` one has made its units. */
const turns = topic<"ahead" | "begun" | "closed">("turns");
/** By module: its routines that were reached before its turn. */
const waiting = topic<{ readonly id: string; readonly entity: Entity }>("waitingRoutines");

export const emitWaiting = step<undefined>("emitWaiting");

export const promiseTurn = (cx: Context, module: string): void => cx.publish(turns, module, "ahead");
export const beginTurn = (cx: Context, module: string): void => cx.publish(turns, module, "begun");
export const closeTurn = (cx: Context, module: string): void => cx.publish(turns, module, "closed");

export function emitInTurn(cx: Context, module: string, id: string, entity: Entity): void {
  if (cx.latest(turns, module) === "ahead") cx.publish(waiting, module, { id, entity });
  else cx.spawn(emitRoutine, id, entity);
}

/** Where a definition that belongs to `module` goes by now. */
export const openHome = (cx: Reader, module: string): string =>
  cx.latest(turns, module) === "closed" ? `${module}.late` : module;

export const waitingRule: Rule = stepRule(emitWaiting, (cx, module) => {
  for (const { id, entity } of cx.facts(waiting, module)) cx.spawn(emitRoutine, id, entity);
});
