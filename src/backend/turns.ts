// The program's own modules take turns to have their routines emitted, importers first. Few of a module's routines are
// reached only after its turn, so the C compiler can start on its units while the other modules are emitted.
import { type Context, type Reader, type Rule, step, stepRule, topic } from "../engine/api.ts";
import { emitRoutine, type Entity } from "./facts.ts";

/** By module; the library's have none. A `closed` one has made its units. */
const turns = topic<"ahead" | "begun" | "closed">("turns");
/** By module: its routines that were reached before its turn. */
const waiting = topic<{ readonly id: string; readonly entity: Entity }>("waitingRoutines");

export const takeTurn = step<undefined>("takeTurn");

export const promiseTurn = (cx: Context, module: string): void => cx.publish(turns, module, "ahead");
export const closeTurn = (cx: Context, module: string): void => cx.publish(turns, module, "closed");

export function emitInTurn(cx: Context, module: string, id: string, entity: Entity): void {
  if (cx.latest(turns, module) === "ahead") cx.publish(waiting, module, { id, entity });
  else cx.spawn(emitRoutine, id, entity);
}

/** Where a definition that belongs to `module` goes by now. */
export const openHome = (cx: Reader, module: string): string =>
  cx.latest(turns, module) === "closed" ? `${module}.late` : module;

export const turnRule: Rule = stepRule(takeTurn, (cx, module) => {
  cx.publish(turns, module, "begun");
  const routines = cx.facts(waiting, module).toSorted((a, b) => (a.id < b.id ? -1 : 1));
  for (const { id, entity } of routines) cx.spawn(emitRoutine, id, entity);
});
