// Lets `check` report the mistakes that only lowering finds, in each of the program's own routines, called or not.
import { type Rule, step, stepRule } from "../../engine/api.ts";
import { skipModifiers } from "../../ir/builtin-types.ts";
import type { Definition } from "../../ir/definition.ts";
import { isDiagnostic, orDiagnostic } from "../../ir/lowered/routine.ts";
import { CallErrors } from "../../ir/messages/calls.ts";
import { LoweringErrors } from "../../ir/messages/lowering.ts";
import { isRoutineDef, type Node, NodeKind } from "../../ir/node.ts";
import { inLibrary } from "../../ir/settings.ts";
import { isRoutineKind, type Sym } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import {
  ALL,
  definitions,
  diagnostics,
  finishedModules,
  moduleCode,
  moduleRoutines,
  project,
  settings,
  vet,
} from "../catalog.ts";
import { hasOwnCode } from "./callees.ts";
import { isInlineIterator } from "./simplify/environments.ts";
import { simplifyRoutine } from "./simplify/routine.ts";
import { visit } from "./simplify/tree.ts";
import { lowerDefinition } from "./translate/routines.ts";
import { Trait, TypeFacts } from "./type-facts.ts";

const vetModule = step<undefined>("vetModule");
const vetRoutine = step<undefined>("vetRoutine");

/** Lowering's other errors depend on whether and how a routine runs, which only a build knows. */
const MISTAKES: ReadonlySet<string> = new Set(
  [
    LoweringErrors.ForbiddenCopy,
    LoweringErrors.ForbiddenHook,
    LoweringErrors.ImpossibleMove,
    LoweringErrors.CapturedResult,
    CallErrors.RecursiveIterator,
  ].map(({ code }) => code),
);

/** Whether the code holds anything that one of those mistakes needs. Most does not, and is spared the lowering. */
function isSuspect(types: TypeFacts, { body }: Definition): boolean {
  const seen = new Set<Type>();
  const isRestricted = (type: Type | undefined): boolean => {
    if (!type || seen.has(type) || type.open || type.kind === TypeKind.Proc) return false;
    seen.add(type);
    return types.has(type, Trait.UserHook) || types.forbidsCopy(skipModifiers(type));
  };
  const isOwnIterator = (sym: Sym): boolean => isInlineIterator(sym) && !inLibrary(types.settings, sym.module);
  const isSuspicious = (n: Node): boolean => {
    const { sym } = n;
    if (sym && (sym.magic === "EnsureMove" || isOwnIterator(sym) || (isRoutineKind(sym.kind) && sym.owner)))
      return true;
    if (isRoutineDef(n) || n.kind === NodeKind.TypeSection) return false;
    return isRestricted(n.type) || n.kids.some(isSuspicious);
  };
  return isSuspicious(body);
}

/** A closure can be lowered only with the environment that its maker gives it. */
function vetDefinition(types: TypeFacts, definition: Definition, seen: Set<string>, environment?: Type): void {
  const { cx } = types;
  const closures: Node[] = [];
  const outcome = orDiagnostic(() => {
    if (!isSuspect(types, definition)) return {};
    visit(simplifyRoutine(types, definition, environment).body, (n) => {
      if (n.kind === NodeKind.Closure && n.kids.length > 1) closures.push(n);
    });
    return lowerDefinition(types, definition, environment);
  });
  if (isDiagnostic(outcome) && MISTAKES.has(outcome.code)) cx.publish(diagnostics, ALL, outcome);
  for (const { kids } of closures) {
    const { key } = kids[0].sym!;
    const nested = seen.has(key) ? undefined : cx.latest(definitions, key);
    if (nested) vetDefinition(types, nested, seen.add(key), kids[1].type);
  }
}

export const vettingRules: readonly Rule[] = [
  stepRule(vet, (cx) => {
    const options = cx.latest(settings, ALL)!;
    if (cx.latest(project, ALL)!.command !== "check" || options.documents) return;
    for (const module of cx.facts(finishedModules, ALL))
      if (!inLibrary(options, module)) cx.spawn(vetModule, module, undefined);
  }),
  stepRule(vetModule, (cx, module) => {
    for (const key of new Set([...cx.facts(moduleRoutines, module), ...cx.facts(moduleCode, module)]))
      cx.spawn(vetRoutine, key, undefined);
  }),
  stepRule(vetRoutine, (cx, key) => {
    const definition = cx.latest(definitions, key)!;
    if (hasOwnCode(definition.sym) && definition.captures.length === 0)
      vetDefinition(new TypeFacts(cx), definition, new Set([key]));
  }),
];
