// The order of a module's top-level statements and of the functions that give its `{.global.}` variables their values.
import { probe, probeRule, type Reader, type Rule, stepRule } from "../engine/api.ts";
import { type Node, NodeKind } from "../ir/node.ts";
import { definitions, moduleCode } from "../queries/catalog.ts";
import { entityName } from "./c/names.ts";
import { persistentStarts, scheduleStart } from "./facts.ts";

export const statementId = (key: string): string => entityName("top", key);

/** By the key of a top-level statement: whether it declares a variable of its module. */
const declaresVariable = probe<boolean>("declaresVariable");

function holdsDeclaration(n: Node): boolean {
  if (n.kind === NodeKind.StmtList || n.kind === NodeKind.PragmaBlock) return n.kids.some(holdsDeclaration);
  return n.kind === NodeKind.VarSection || n.kind === NodeKind.LetSection;
}

/** `{.global.}` variables that no code has reached by then start as soon as their module's variables have. */
export function startsAndStatements(cx: Reader, module: string): { readonly id: string; readonly isStart: boolean }[] {
  const [starts, keys] = [cx.facts(persistentStarts, module), cx.facts(moduleCode, module)];
  const [early, late] = [false, true].map((wanted) =>
    starts.flatMap(({ id, onDemand }) => (onDemand === wanted ? { id, isStart: true } : [])),
  );
  const declaring = late.length > 0 ? keys.findLastIndex((key) => cx.probe(declaresVariable, key)) + 1 : 0;
  const statements = keys.map((key) => ({ id: statementId(key), isStart: false }));
  return [...early, ...statements.slice(0, declaring), ...late, ...statements.slice(declaring)];
}

export const startRules: readonly Rule[] = [
  stepRule(scheduleStart, (cx, id, { module, onDemand }) => cx.publish(persistentStarts, module, { id, onDemand })),
  probeRule(declaresVariable, (cx, key) => holdsDeclaration(cx.latest(definitions, key)!.body)),
];
