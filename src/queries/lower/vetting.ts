// Lets `check` report the mistakes that only lowering finds. It lowers the few routines that could hold one. Only if one
// does is the code generated as for a build, which reports it if the program reaches it.
import { type Context, type Rule, step, stepRule, topic } from "../../engine/api.ts";
import { skipModifiers } from "../../ir/builtin-types.ts";
import { Check, type Definition } from "../../ir/definition.ts";
import { isDiagnostic, orDiagnostic } from "../../ir/lowered/routine.ts";
import { CallErrors } from "../../ir/messages/calls.ts";
import { ExpressionErrors } from "../../ir/messages/expressions.ts";
import { LoweringErrors } from "../../ir/messages/lowering.ts";
import { isRoutineDef, type Node, NodeKind } from "../../ir/node.ts";
import { inLibrary } from "../../ir/settings.ts";
import { isRoutineKind, type Sym } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import {
  ALL,
  defines,
  definitions,
  finishedModules,
  moduleCode,
  moduleRoutines,
  project,
  settings,
  vet,
} from "../catalog.ts";
import { hooksWithin } from "./analysis/hooks.ts";
import { hasOwnCode } from "./callees.ts";
import { checkingIsOver, possibleMistakes } from "./facts.ts";
import { requirePossible } from "./javascript/limits.ts";
import { requireConstantFits } from "./simplify/constant-faults.ts";
import { isInlineIterator } from "./simplify/environments.ts";
import { simplifyRoutine } from "./simplify/routine.ts";
import { visit } from "./simplify/tree.ts";
import { lowerDefinition } from "./translate/routines.ts";
import { Trait, TypeFacts } from "./type-facts.ts";

const vetModule = step<undefined>("vetModule");
const vetRoutine = step<undefined>("vetRoutine");
/** For what no module of the program lists: instances of the library's generics, and of hooks. */
const vetInstance = step<undefined>("vetInstance");
const vettedInstances = topic<true>("vettedInstances");

/** Lowering's other errors depend on whether and how a routine runs, which only a build knows. */
const MISTAKES: ReadonlySet<string> = new Set(
  [
    LoweringErrors.ForbiddenCopy,
    LoweringErrors.ForbiddenHook,
    LoweringErrors.ImpossibleMove,
    LoweringErrors.CapturedResult,
    LoweringErrors.NotInJavaScript,
    LoweringErrors.PatternWantsMore,
    CallErrors.RecursiveIterator,
    ExpressionErrors.ConstantNotConvertible,
    ExpressionErrors.IndexOutOfBounds,
  ].map(({ code }) => code),
);

const mentionsForbiddenHook = (types: TypeFacts, type: Type): boolean =>
  !type.open &&
  (hooksWithin(types, type).some(({ notes }) => notes?.error !== undefined) ||
    type.kids.some((kid) => mentionsForbiddenHook(types, kid)));

/** The instances that the code names, or calls as hooks, and that are given a type with a forbidden hook. */
function restrictedInstances(types: TypeFacts, { body }: Definition): Sym[] {
  const [named, made] = [new Set<Sym>(), new Set<Type>()];
  const scan = (n: Node): void => {
    if (isRoutineDef(n) || n.kind === NodeKind.TypeSection) return;
    if (n.sym?.origin && !n.sym.magic && inLibrary(types.settings, n.sym.module)) named.add(n.sym);
    if (n.type && !n.type.open && n.type.kind === TypeKind.Object) made.add(n.type);
    n.kids.forEach(scan);
  };
  scan(body);
  const hooks = [...made].flatMap((type) => (types.has(type, Trait.UserHook) ? hooksWithin(types, type) : []));
  return [...named, ...hooks].filter(({ origin }) => origin?.args.some((type) => mentionsForbiddenHook(types, type)));
}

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
    requireConstantFits(types, n, Check.Bounds);
    if (types.forJavaScript) requirePossible(types, n);
    return isRestricted(n.type) || n.kids.some(isSuspicious);
  };
  return isSuspicious(body);
}

function followInstances(types: TypeFacts, definition: Definition): Sym[] {
  const { cx } = types;
  const found = orDiagnostic(() => restrictedInstances(types, definition));
  const instances = isDiagnostic(found) ? [] : found;
  for (const { key } of instances) {
    if (cx.latest(vettedInstances, key)) continue;
    cx.publish(vettedInstances, key, true);
    cx.spawn(vetInstance, key, undefined);
  }
  return instances;
}

/** A closure can be lowered only with the environment that its maker gives it. */
function vetDefinition(types: TypeFacts, definition: Definition, seen: Set<string>, environment?: Type): void {
  const { cx } = types;
  const closures: Node[] = [];
  const inlinesRestricted = followInstances(types, definition).some(isInlineIterator);
  const outcome = orDiagnostic(() => {
    if (!isSuspect(types, definition) && !inlinesRestricted) return {};
    visit(simplifyRoutine(types, definition, environment).body, (n) => {
      if (n.kind === NodeKind.Closure && n.kids.length > 1) closures.push(n);
    });
    return lowerDefinition(types, definition, environment);
  });
  if (isDiagnostic(outcome) && MISTAKES.has(outcome.code)) cx.publish(possibleMistakes, ALL, true);
  for (const { kids } of closures) {
    const { key } = kids[0].sym!;
    const nested = seen.has(key) ? undefined : cx.latest(definitions, key);
    if (nested) vetDefinition(types, nested, seen.add(key), kids[1].type);
  }
}

function vetByKey(cx: Context, key: string): void {
  const [types, definition] = [new TypeFacts(cx), cx.latest(definitions, key)];
  if (!definition) return;
  if (isInlineIterator(definition.sym)) followInstances(types, definition);
  else if (hasOwnCode(definition.sym) && definition.captures.length === 0)
    vetDefinition(types, definition, new Set([key]));
}

export const vettingRules: readonly Rule[] = [
  stepRule(vet, (cx) => {
    cx.publish(checkingIsOver, ALL, true);
    const options = cx.latest(settings, ALL)!;
    const { command } = cx.latest(project, ALL)!;
    if (command !== "check" || options.documents || cx.latest(defines, "nimscript")) return;
    for (const module of cx.facts(finishedModules, ALL))
      if (!inLibrary(options, module)) cx.spawn(vetModule, module, undefined);
  }),
  stepRule(vetModule, (cx, module) => {
    for (const key of new Set([...cx.facts(moduleRoutines, module), ...cx.facts(moduleCode, module)]))
      cx.spawn(vetRoutine, key, undefined);
  }),
  stepRule(vetRoutine, vetByKey),
  stepRule(vetInstance, vetByKey),
];
