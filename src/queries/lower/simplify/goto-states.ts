// A `{.goto.}` variable: giving it a value jumps to that branch of its `case`, and each branch runs on into the next.
import { notImplemented } from "../../../ir/diagnostic.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Frame, newLabel } from "./frames.ts";
import { simplify } from "./simplify.ts";
import { block, breakTo, make, sequence } from "./tree.ts";

export const isGotoState = (n: Node): boolean => n.sym?.notes?.isGoto === true;

/** Whether the first thing that a statement does is a `case` over the state. */
function dispatches(n: Node): boolean {
  if (n.kind === NodeKind.CaseStmt) return isGotoState(n.selector);
  if (n.kind === NodeKind.StmtList) return n.kids.length > 0 && dispatches(n.kids[0]);
  return (n.kind === NodeKind.BlockStmt || n.kind === NodeKind.WhileStmt) && dispatches(n.last);
}

/** The declaration jumps too, so nothing may stand between it and the `case`. */
export function requireDispatchAfter(statement: Node, next: Node | undefined): void {
  const declares = statement.kind === NodeKind.VarSection && statement.kids.some(({ kids }) => kids.some(isGotoState));
  if (declares && next && !dispatches(next)) notImplemented(next.pos, "code between a 'goto' variable and its 'case'");
}

export function simplifyJump(frame: Frame, state: Node, value: Node): Node {
  const { pos } = state;
  const again = frame.labels.get(state.sym!.key) ?? notImplemented(pos, "a jump from outside the 'case' of a 'goto'");
  return sequence(pos, [
    make(NodeKind.Asgn, pos, [simplify(frame, state), simplify(frame, value)]),
    breakTo(again, pos),
  ]);
}

export function simplifyStates(frame: Frame, { pos, kids: [state, ...branches] }: Node): Node {
  const odd = branches.find(({ kind, kids }) => kind !== NodeKind.OfBranch || kids[0].kind === NodeKind.Range);
  if (odd) notImplemented(odd.pos, "a range or an 'else' in the 'case' of a 'goto'");
  const [again, done] = [newLabel(frame), newLabel(frame)];
  frame.labels.set(state.sym!.key, again);
  const simplified = branches.map((branch, index) => {
    const following = simplify(frame, branches[(index + 1) % branches.length].kids[0]);
    const code = [block(simplify(frame, branch.last)), make(NodeKind.Asgn, pos, [simplify(frame, state), following])];
    if (index === branches.length - 1) code.push(breakTo(done, pos));
    const labels = branch.leading.map((label) => simplify(frame, label));
    return make(branch.kind, branch.pos, [...labels, block(sequence(branch.pos, code))]);
  });
  frame.labels.delete(state.sym!.key);
  const round = block(make(NodeKind.CaseStmt, pos, [simplify(frame, state), ...simplified]), again);
  return block(make(NodeKind.WhileStmt, pos, [block(round)]), done);
}
