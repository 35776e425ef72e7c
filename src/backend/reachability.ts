// Finds all that the program reaches, by following what each emitted entity needs. The first step to need something
// publishes its declaration, and has it emitted if it is the program's to define.
import { type Context, type Rule, stepRule, type Topic } from "../engine/api.ts";
import type { Diagnostic } from "../ir/diagnostic.ts";
import type { Action, Emitted, Entity, Need, Needs } from "../ir/emitted.ts";
import { isDiagnostic, orDiagnostic } from "../ir/lowered/routine.ts";
import { foldStyle } from "../ir/names.ts";
import { fileOfAnchor, NO_POS } from "../ir/node.ts";
import { ALL, codeOptions, definitions, diagnostics, emit, signatures } from "../queries/catalog.ts";
import { listing } from "../queries/lower/listing.ts";
import { TypeFacts } from "../queries/lower/type-facts.ts";
import { declarationOf } from "./c/entities.ts";
import { Output } from "./c/output.ts";
import {
  anchorClaims,
  declarations,
  emitRoutine,
  emitSupport,
  fileClaims,
  fragments,
  globalCleanups,
  members,
  moduleCleanups,
  persistentCleanups,
  preparations,
  scheduleStart,
  tracedFiles,
  usedAnchors,
} from "./facts.ts";
import type { JsEntity } from "./js/facts.ts";
import { emitInTurn, openHome } from "./turns.ts";

const ACTION_LISTS: Readonly<Record<Action["stage"], Topic<string>>> = {
  prepare: preparations,
  afterModule: moduleCleanups,
  destroyGlobals: globalCleanups,
  destroyPersistent: persistentCleanups,
};

/** Gives the result of `work`, or reports its error. */
export function reportingErrors<V>(cx: Context, work: () => V): V | undefined {
  const result = orDiagnostic(() => ({ value: work() }));
  if (!isDiagnostic(result)) return result.value;
  cx.publish(diagnostics, ALL, result);
  return undefined;
}

function claimAnchor(cx: Context, anchor: string): void {
  if (cx.latest(anchorClaims, anchor)) return;
  const file = fileOfAnchor(anchor);
  cx.publish(anchorClaims, anchor, true);
  cx.publish(usedAnchors, file, anchor);
  if (cx.latest(fileClaims, file)) return;
  cx.publish(fileClaims, file, true);
  cx.publish(tracedFiles, ALL, file);
}

function schedule(cx: Context, id: string, need: Need): void {
  if (need.kind === "struct" || need.kind === "foreign" || need.kind === "written") return;
  if (need.kind !== "routine") return cx.spawn(emitSupport, id, need);
  const sym = cx.latest(signatures, need.key);
  // An instance may call routines of any module that its arguments come from, so it does not wait.
  if (!sym || sym.origin) cx.spawn(emitRoutine, id, need);
  else emitInTurn(cx, sym.module, id, need);
}

export function claim(cx: Context, needs: Needs, types = new TypeFacts(cx)): void {
  for (const [id, need] of needs.wanted) {
    if (cx.latest(declarations, id)) continue;
    const out = new Output(cx, types);
    const declaration = reportingErrors(cx, () => declarationOf(out, id, need));
    cx.publish(declarations, id, declaration ?? { text: "", needs: [] });
    if (!declaration) continue;
    schedule(cx, id, need);
    claim(cx, out.needs, types);
  }
  claimPlaces(cx, needs);
}

/** Notes the items whose lines some code names, and the functions that the program must call by itself. */
export function claimPlaces(cx: Context, { anchors, actions }: Omit<Needs, "wanted">): void {
  for (const anchor of anchors) claimAnchor(cx, anchor);
  for (const { id, module, stage } of actions) cx.publish(ACTION_LISTS[stage], module, id);
}

export function publishEmitted(cx: Context, id: string, emitted: Emitted): void {
  claim(cx, emitted);
  cx.publish(fragments, id, emitted.fragment);
  const { size, isCpp } = emitted;
  cx.publish(members, openHome(cx, emitted.home), isCpp ? { id, size, isCpp } : { id, size });
}

/** `--expandArc`. */
export function reportListing(cx: Context, id: string, source: Extract<Entity, { kind: "routine" }>): void {
  const wanted = cx.latest(codeOptions, ALL)!.switches.expandarc?.split(" ");
  const sym = wanted && cx.latest(signatures, source.key);
  if (!sym || !wanted.includes(foldStyle(sym.name))) return;
  const routine = new Output(cx).lowered(id, source);
  const message = `--expandArc: ${routine.name}\n\n${listing(routine)}\n-- end of expandArc ------------------------`;
  cx.publish(diagnostics, ALL, { severity: "output", code: "ExpandArc", message, pos: sym.pos });
}

/** An error about a type or a text has no place of its own, and stands at the declaration that holds it. */
export function placed(cx: Context, error: Diagnostic, entity: Entity | JsEntity): Diagnostic {
  if (error.pos.anchor !== NO_POS.anchor) return error;
  const sym = entity.kind === "routine" ? cx.latest(definitions, entity.key)!.sym : "sym" in entity && entity.sym;
  return sym ? { ...error, pos: sym.pos } : error;
}

function reach(cx: Context, id: string, entity: Entity): void {
  const emitted = cx.ask(emit, id, entity);
  if (isDiagnostic(emitted)) return cx.publish(diagnostics, ALL, placed(cx, emitted, entity));
  publishEmitted(cx, id, emitted);
  if (entity.kind === "routine") reportListing(cx, id, entity);
  if (entity.kind === "initializer") cx.spawn(scheduleStart, id, { module: entity.module, onDemand: entity.onDemand });
}

export const reachabilityRules: Rule[] = [stepRule(emitRoutine, reach), stepRule(emitSupport, reach)];
