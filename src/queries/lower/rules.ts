// The query `lower`, and the rules that it rests on.
import { queryRule, type Rule } from "../../engine/api.ts";
import type { Definition } from "../../ir/definition.ts";
import { type Initializer, type LoweredRoutine, orDiagnostic, type RoutineSource } from "../../ir/lowered/routine.ts";
import { Node, NodeKind, symNode } from "../../ir/node.ts";
import type { Type } from "../../ir/type.ts";
import { definitions, lower, moduleEmits } from "../catalog.ts";
import { hookRules } from "./analysis/hooks.ts";
import { parameterReadsRule } from "./analysis/parameter-reads.ts";
import { reachesRaiseRule } from "./analysis/raising.ts";
import { routineWritesRule } from "./analysis/routine-writes.ts";
import { lowerDispatcher } from "./dispatchers.ts";
import { JAVASCRIPT_MAGICS } from "./javascript/magics.ts";
import { lowerHook } from "./lifted-hooks.ts";
import { capturesRule } from "./simplify/environments.ts";
import { make, sequence } from "./simplify/tree.ts";
import { lowerDefinition, madeDefinition } from "./translate/routines.ts";
import { typeFactRules, TypeFacts } from "./type-facts.ts";
import { vettingRules } from "./vetting.ts";

const lowered = (types: TypeFacts, definition: Definition, environment?: Type): LoweredRoutine =>
  lowerDefinition(types, definition, environment, types.forJavaScript ? JAVASCRIPT_MAGICS : undefined);

function lowerInitializer(types: TypeFacts, { variables, module, checks }: Initializer): LoweredRoutine {
  const { pos } = variables;
  const made = madeDefinition({ name: "initialize", module, pos }, new Node(NodeKind.VarSection, pos, [variables]));
  return lowered(types, { ...made, checks, topLevel: true });
}

function lowerEmits(types: TypeFacts, module: string): LoweredRoutine {
  const pragmas = types.cx
    .facts(moduleEmits, module)
    .map((n) => (n.kind === NodeKind.Pragma ? n : new Node(NodeKind.Pragma, n.pos, [n])));
  const { pos } = pragmas[0];
  return lowered(types, madeDefinition({ name: "emit", module, pos }, sequence(pos, pragmas)));
}

function lowerExpression(types: TypeFacts, expression: Node, module: string): LoweredRoutine {
  const { pos } = expression;
  const made = madeDefinition({ name: "value", module, pos }, expression, [expression.type!]);
  return lowered(types, { ...made, body: make(NodeKind.Asgn, pos, [symNode(made.result!, pos), expression]) });
}

function lowerSource(types: TypeFacts, source: RoutineSource): LoweredRoutine {
  switch (source.kind) {
    case "routine":
      return lowered(types, types.cx.latest(definitions, source.key)!, source.environment);
    case "initializer":
      return lowerInitializer(types, source);
    case "emits":
      return lowerEmits(types, source.module);
    case "expression":
      return lowerExpression(types, source.expression, source.module);
    case "hook":
      return lowerHook(types, source.operation, source.type);
    case "dispatcher":
      return lowerDispatcher(types, source.base);
  }
}

export const lowerRules: readonly Rule[] = [
  queryRule(lower, (cx, _, { source, target }) => orDiagnostic(() => lowerSource(new TypeFacts(cx, target), source))),
  capturesRule,
  routineWritesRule,
  parameterReadsRule,
  reachesRaiseRule,
  ...hookRules,
  ...typeFactRules,
  ...vettingRules,
];
