// `for i in a || b`. It is a counting loop whose `value`, if its rounds can run at the same time, is its directive:
//
//   WhileStmt(block(if last < next: break; round; next = next + step))
import { Types } from "../../../ir/builtin-types.ts";
import { Check } from "../../../ir/definition.ts";
import { leaf, type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { type Frame, temporary } from "./frames.ts";
import { simplify } from "./simplify.ts";
import { block, breakTo, declaration, magicCall, make, sequence } from "./tree.ts";

/** Whether control can leave the code other than at its end or by an exception. */
function jumpsOut(n: Node, labels: readonly unknown[] = []): boolean {
  if (n.kind === NodeKind.ReturnStmt || n.kind === NodeKind.YieldStmt) return true;
  if (n.kind === NodeKind.BreakStmt) return !labels.includes(n.value);
  const inner = n.kind === NodeKind.BlockStmt ? [...labels, n.value] : labels;
  return n.kids.some((kid) => jumpsOut(kid, inner));
}

/** Rounds may always run one after another. They do if they would share a variable or a stack trace, or can jump out. */
export function parallelLoop(frame: Frame, call: Node, breakLabel: number, round: (value: Node) => Node): Node[] {
  const { whole } = frame;
  const { pos } = call;
  const type = call.secondArg.type!;
  const bounds = call.kids.slice(1, -1).map((arg) => make(NodeKind.Conv, pos, [simplify(frame, arg)], type));
  const variables = ["next", "last", "step"].map((name) => temporary(frame, name, type, pos));
  const [next, last, step] = variables.map((variable) => (): Node => symNode(variable, pos));
  const { sharedVariables, inParallelLoop } = whole;
  whole.inParallelLoop = true;
  const body = round(next());
  whole.inParallelLoop = inParallelLoop;
  const isPast = magicCall("LtI", pos, Types.bool, last(), next());
  const advance = make(NodeKind.Asgn, pos, [next(), magicCall("AddI", pos, type, next(), step())]);
  const code = [make(NodeKind.IfStmt, pos, [isPast, block(breakTo(breakLabel, pos))]), body, advance];
  const loop = make(NodeKind.WhileStmt, pos, [block(sequence(pos, code))]);
  const isSerial =
    whole.isCompileTime ||
    whole.sharedVariables !== sharedVariables ||
    (!whole.types.settings.threads && frame.checks & Check.StackTrace) ||
    jumpsOut(body);
  const annotation = (call.last.sym?.value ?? call.last).text;
  return [
    ...variables.map((variable, i) => declaration(variable, pos, bounds[i] ?? leaf(NodeKind.IntLit, pos, 1n, type))),
    isSerial ? loop : loop.withValue(call.callee.sym!.name === "||" ? `omp ${annotation}` : annotation),
  ];
}

export function partsOfParallelLoop(loop: Node): Record<"next" | "last" | "step" | "round", Node> {
  const [test, round, { source: sum }] = loop.kids[0].body.kids;
  return { next: sum.firstArg, last: test.kids[0].firstArg, step: sum.secondArg, round };
}
