// The root of a build, and the table of the checker's steps, queries and probes.
import { probeRule, queryRule, type Rule, step, stepRule } from "../../engine/api.ts";
import {
  ALL,
  configure,
  diagnostics,
  document,
  generate,
  hasErrors,
  instanceLayout,
  program,
  project,
  settings,
  userHook,
  vet,
} from "../catalog.ts";
import { possibleMistakes } from "../lower/facts.ts";
import { scopeRules } from "../modules/scope.ts";
import { vocabularyRules } from "./advice/vocabulary.ts";
import { instance, isMainModule, startedModules } from "./facts.ts";
import { hasBodyRule, runInstance } from "./generics/instance.ts";
import { overloadWinnerRule } from "./overload/shapes.ts";
import { RECURSION } from "./recursion-table.ts";
import { findUserHook } from "./routines/hooks.ts";
import { macroExpansion, runExpansion } from "./templates/macro-expansion.ts";
import { itemRules, startModule } from "./top-level/items.ts";
import { part, runPart } from "./top-level/parts.ts";
import { preludeRule, systemOf } from "./top-level/prelude.ts";
import { mixinLayout } from "./types/instance-fields.ts";
import { layOutInstance } from "./types/instance-layout.ts";

/** Checks the module that its key names: `system` or `main`. */
export const entry = step<undefined>("entry");
/** Ends the build if there are errors, or if only checking was asked for. */
export const gate = step<undefined>("gate");

export const semRules: readonly Rule[] = [
  stepRule(program, (cx) => {
    cx.spawn(configure, "", undefined);
    cx.spawn(gate, "configured", undefined);
    cx.spawn(entry, "system", undefined);
    cx.spawn(entry, "main", undefined);
    cx.spawn(gate, "checked", undefined);
    cx.spawn(vet, "", undefined);
    cx.spawn(gate, "vetted", undefined);
    cx.spawn(generate, "", undefined);
  }),
  stepRule(entry, (cx, which) => {
    const file = which === "system" ? systemOf(cx) : cx.latest(project, ALL)!.mainFile;
    if (!cx.latest(startedModules, file)) startModule(cx, file);
  }),
  stepRule(gate, (cx, stage) => {
    if (cx.probe(hasErrors, ALL)) return cx.stop();
    if (stage !== "vetted" || cx.latest(project, ALL)!.command !== "check") return;
    if (cx.latest(settings, ALL)!.documents) cx.spawn(document, ALL, undefined);
    else if (!cx.latest(possibleMistakes, ALL)) cx.stop();
  }),
  probeRule(hasErrors, (cx) => cx.facts(diagnostics, ALL).some(({ severity }) => severity === "error")),
  probeRule(isMainModule, (cx, module) => {
    const { mainFile, otherMains = [] } = cx.latest(project, ALL)!;
    return mainFile === module || otherMains.includes(module);
  }),
  queryRule(instance, (cx, key, request) => runInstance(RECURSION, cx, key, request)),
  queryRule(part, (cx, key, request) => runPart(RECURSION, cx, key, request)),
  queryRule(macroExpansion, (cx, key, request) => runExpansion(RECURSION, cx, key, request)),
  hasBodyRule,
  queryRule(instanceLayout, (cx, key, type) => layOutInstance(RECURSION, cx, key, type)),
  queryRule(mixinLayout, (cx, key, { type, home }) => layOutInstance(RECURSION, cx, key, type, home)),
  queryRule(userHook, (cx, key, request) => findUserHook(RECURSION, cx, key, request)),
  overloadWinnerRule(RECURSION),
  preludeRule,
  ...scopeRules,
  ...vocabularyRules,
  ...itemRules,
];
