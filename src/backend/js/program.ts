// Finds all that the program reaches, from each module's top-level code and from what it exports.
import { type Context, queryRule, type Rule, stepRule } from "../../engine/api.ts";
import { isDiagnostic } from "../../ir/lowered/routine.ts";
import { isRoutineKind, type Sym } from "../../ir/symbol.ts";
import { ALL, definitions, diagnostics, exportedToC, finishedModules, moduleCode } from "../../queries/catalog.ts";
import { resolveRoutine } from "../../queries/lower/callees.ts";
import { scheduleStart } from "../facts.ts";
import { claimPlaces, placed, reportingErrors, reportListing } from "../reachability.ts";
import { statementId } from "../start-order.ts";
import { emitEntity } from "./entities.ts";
import {
  emitJs,
  finishJs,
  generateJs,
  groupJs,
  groupJsStatements,
  jsClaims,
  type JsEntity,
  jsFragments,
  jsMembers,
  placeJsItems,
  reachJs,
  reachJsExports,
  reachJsModule,
  SUPPORT_HOME,
  TAGS_HOME,
} from "./facts.ts";
import { Output } from "./output.ts";
import { globalName } from "./pointers.ts";

function claim(cx: Context, wanted: Iterable<readonly [string, JsEntity]>): void {
  for (const [id, entity] of wanted) {
    if (cx.latest(jsClaims, id)) continue;
    cx.publish(jsClaims, id, true);
    cx.spawn(reachJs, id, entity);
  }
}

function reach(cx: Context, id: string, entity: JsEntity): void {
  const emitted = cx.ask(emitJs, id, entity);
  if (isDiagnostic(emitted)) return cx.publish(diagnostics, ALL, placed(cx, emitted, entity));
  claim(cx, emitted.wanted);
  claimPlaces(cx, emitted);
  cx.publish(jsFragments, id, emitted.fragment);
  if (emitted.home !== undefined) cx.publish(jsMembers, emitted.home, id);
  if (entity.kind === "routine") reportListing(cx, id, entity);
  if (entity.kind === "initializer") cx.spawn(scheduleStart, id, { module: entity.module, onDemand: entity.onDemand });
}

function reachExports(cx: Context): void {
  const out = new Output(cx);
  // A closure exists only with its environment, so it is left to the routine that makes one.
  const isClosure = ({ owner, key }: Sym): boolean => Boolean(owner && cx.latest(definitions, key)?.captures.length);
  for (const sym of cx.facts(exportedToC, ALL).filter((each) => !isClosure(each)))
    reportingErrors(cx, () =>
      isRoutineKind(sym.kind) ? out.routine(resolveRoutine(out.types, sym, sym.pos)) : globalName(out, sym),
    );
  claim(cx, out.wanted);
}

export const programRules: readonly Rule[] = [
  stepRule(generateJs, (cx) => {
    const modules = cx.facts(finishedModules, ALL);
    for (const module of modules) cx.spawn(reachJsModule, module, undefined);
    cx.spawn(reachJsExports, ALL, undefined);
    // The units are published in the order of the file: all definitions come before any top-level code.
    cx.spawn(placeJsItems, ALL, undefined);
    for (const home of [TAGS_HOME, SUPPORT_HOME, ...modules]) cx.spawn(groupJs, home, undefined);
    for (const module of modules) cx.spawn(groupJsStatements, module, undefined);
    cx.spawn(finishJs, ALL, undefined);
  }),
  stepRule(reachJsModule, (cx, module) =>
    claim(
      cx,
      cx.facts(moduleCode, module).map((key) => [statementId(key), { kind: "routine", key, environment: undefined }]),
    ),
  ),
  stepRule(reachJsExports, reachExports),
  stepRule(reachJs, reach),
  queryRule(emitJs, emitEntity),
];
