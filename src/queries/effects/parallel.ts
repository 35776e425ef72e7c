// What a `parallel` section may not do: leave other than by its end, or index with a counter that it has stepped.
import { EffectErrors } from "../../ir/messages/effects.ts";
import { NodeKind } from "../../ir/node-kind.ts";
import { isCall, isIntLiteral, Node, someNode } from "../../ir/node.ts";
import { Sym, SymKind } from "../../ir/symbol.ts";
import { checkDisjointness, isSpawn } from "./disjointness.ts";
import { coreOf, isInert } from "./places.ts";
import { Subject } from "./subject.ts";

const LEAVING = new Set([NodeKind.ReturnStmt, NodeKind.RaiseStmt, NodeKind.TryStmt]);

/** The local that a call such as `inc i` or `i += 2` steps up. */
function steppedBy(subject: Subject, n: Node): Sym | undefined {
  if (!isCall(n) || n.callee.sym?.magic !== "Inc" || n.kids.length < 3) return undefined;
  const [{ sym }, step] = [coreOf(n.firstArg), coreOf(n.secondArg)];
  return sym?.kind === SymKind.Var && subject.owns(sym) && isIntLiteral(step) && step.int > 0n ? sym : undefined;
}

function visit(subject: Subject, n: Node, stepped: Set<string>, isIndex: boolean): void {
  if (isInert(n)) return;
  if (LEAVING.has(n.kind)) subject.error(n.pos, EffectErrors.JumpInParallel());
  if (isIndex && n.sym && stepped.has(n.sym.key)) subject.error(n.pos, EffectErrors.CounterAfterIncrement());
  const counters = n.kind === NodeKind.WhileStmt || n.kind === NodeKind.ForStmt ? new Set(stepped) : stepped;
  for (const kid of n.kids) visit(subject, kid, counters, isIndex || n.kind === NodeKind.BracketExpr);
  const counter = steppedBy(subject, n);
  if (counter) stepped.add(counter.key);
}

export function checkParallelSection(subject: Subject, { firstArg: section, pos }: Node): void {
  visit(subject, section, new Set(), false);
  // An iterator may hold the `spawn`.
  if (!someNode(section, (n) => isSpawn(n) || n.kind === NodeKind.ForStmt))
    subject.error(pos, EffectErrors.ParallelWithoutSpawn());
  checkDisjointness(subject, section);
}
