// A `{.goto.}` variable: giving it a value jumps to that branch of its `case`, and each branch runs on into the next.
// Control flow stays structured: a jump from outside the `case` starts the code after the declaration again, with a
// flag that has everything on the way to the `case` passed over.
import { Types } from "../../../ir/builtin-types.ts";
import { fail, notImplemented } from "../../../ir/diagnostic.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { isIntLiteral, leaf, type Node, NodeKind, type Pos, someNode, symNode } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Frame, newLabel, temporary } from "./frames.ts";
import { simplify } from "./simplify.ts";
import { block, breakTo, declaration, hasValue, magicCall, make, sequence } from "./tree.ts";

export const isGotoState = (n: Node): boolean => n.sym?.notes?.isGoto === true;

/** The declaration of a state in a statement, if it has one. */
export const declaredState = (n: Node): Node | undefined =>
  n.kind === NodeKind.VarSection ? n.kids.find(({ kids }) => isGotoState(kids[0] ?? n)) : undefined;

const flagKey = (state: Sym): string => `jumping ${state.key}`;
const caseKey = (state: Sym): string => `case ${state.key}`;

const assignment = (target: Node, value: Node): Node => make(NodeKind.Asgn, target.pos, [target, value]);
const truth = (value: boolean, pos: Pos): Node => leaf(NodeKind.IntLit, pos, value ? 1n : 0n, Types.bool);
const unless = (flag: Node, code: Node): Node =>
  make(NodeKind.IfStmt, code.pos, [magicCall("Not", code.pos, Types.bool, flag.copy()), block(code)]);

function targetOf(frame: Frame, value: Node): Node {
  const target = simplify(frame, value);
  return isIntLiteral(target) ? target : fail(value.pos, LoweringErrors.InvalidGoto.target());
}

export function simplifyJump(frame: Frame, state: Node, value: Node): Node {
  const { pos, sym } = state;
  const again = frame.labels.get(sym!.key) ?? notImplemented(pos, "a jump to another top-level statement");
  const flag = frame.places.get(flagKey(sym!));
  return sequence(pos, [
    assignment(simplify(frame, state), targetOf(frame, value)),
    ...(flag ? [assignment(flag.copy(), truth(true, pos))] : []),
    breakTo(again, pos),
  ]);
}

export function simplifyStates(frame: Frame, { pos, kids: [state, ...branches] }: Node): Node {
  const range = branches.flatMap(({ leading }) => leading).find(({ kind }) => kind === NodeKind.Range);
  if (range) fail(range.pos, LoweringErrors.InvalidGoto.range());
  const { labels } = frame;
  const { key } = state.sym!;
  const [outer, flag] = [labels.get(key), frame.places.get(flagKey(state.sym!))];
  const [again, done] = [newLabel(frame), newLabel(frame)];
  labels.set(key, again).set(caseKey(state.sym!), done);
  // A jump leaves the block that ends just before its branch.
  const entries = branches.map(() => newLabel(frame));
  const choices = branches.flatMap((branch, index) => {
    if (branch.kind !== NodeKind.OfBranch) return [];
    const values = branch.leading.map((label) => simplify(frame, label));
    return [make(branch.kind, branch.pos, [...values, block(breakTo(entries[index], pos))])];
  });
  const otherwise = make(NodeKind.Else, pos, [block(breakTo(entries.at(-1)!, pos))]);
  const choice = make(NodeKind.CaseStmt, pos, [simplify(frame, state), ...choices, otherwise]);
  const arrival = flag ? [unless(flag, breakTo(entries[0], pos)), assignment(flag.copy(), truth(false, pos))] : [];
  const code = branches.reduce(
    (before, branch, index) => sequence(pos, [block(before, entries[index]), block(simplify(frame, branch.last))]),
    sequence(pos, [...arrival, choice]),
  );
  if (outer === undefined) labels.delete(key);
  else labels.set(key, outer);
  return repeating(code, again, done);
}

/** Runs `code` once, and again each time that it leaves `again`. */
const repeating = (code: Node, again: number, done: number): Node =>
  block(
    make(NodeKind.WhileStmt, code.pos, [block(block(sequence(code.pos, [code, breakTo(done, code.pos)]), again))]),
    done,
  );

/** Lets control pass straight to the block labelled `goal` while `flag` is set. */
class Shortcut {
  /** The variables that are declared on the way, and so must outlast a jump. */
  readonly declarations: Node[] = [];

  constructor(
    private readonly goal: number,
    private readonly flag: Node,
  ) {}

  leadsToGoal = (code: Node): boolean => someNode(code, (n) => n.kind === NodeKind.BlockStmt && n.value === this.goal);

  through(n: Node): Node {
    if (n.kind === NodeKind.BlockStmt && n.value === this.goal) return n;
    const index = n.kids.findIndex(this.leadsToGoal);
    const kids = n.kids.with(index, this.through(n.kids[index]));
    if (n.kind === NodeKind.StmtList) return n.copy(kids.map((kid, at) => (at < index ? this.skipped(kid) : kid)));
    if (n.kind === NodeKind.IfStmt && index > 0) {
      const flag = index === 1 ? this.flag.copy() : magicCall("Not", n.pos, Types.bool, this.flag.copy());
      return n.copy(kids.with(0, magicCall(index === 1 ? "Or" : "And", n.pos, Types.bool, flag, kids[0])));
    }
    const isEntered = [NodeKind.BlockStmt, NodeKind.WhileStmt, NodeKind.TryStmt].includes(n.kind) && index === 0;
    return isEntered ? n.copy(kids) : notImplemented(n.pos, "a jump into this construct");
  }

  private skipped(n: Node): Node {
    if (n.kind === NodeKind.StmtList) return n.copy(n.kids.map((kid) => this.skipped(kid)));
    if (n.kind !== NodeKind.IdentDefs) return unless(this.flag, n);
    const { name, kids, pos } = n;
    this.declarations.push(declaration(name.sym!, pos));
    return unless(this.flag, assignment(name, kids[1] ?? magicCall("Default", pos, name.type!)));
  }
}

/** The code that follows the declaration of a state, which jumps too. */
export function simplifyRegion(frame: Frame, { name, initial, pos }: Node, simplifyRest: () => Node): Node[] {
  const state = name.sym!;
  if (initial.kind !== NodeKind.Empty) targetOf(frame, initial);
  const flag = temporary(frame, "jumping", Types.bool, pos);
  const again = newLabel(frame);
  frame.places.set(flagKey(state), symNode(flag, pos));
  frame.labels.set(state.key, again).delete(caseKey(state));
  const rest = simplifyRest();
  const goal = frame.labels.get(caseKey(state));
  if (goal === undefined) return state.has(SymFlag.Global) ? [rest] : fail(pos, LoweringErrors.InvalidGoto.noCase());
  const shortcut = new Shortcut(goal, symNode(flag, pos));
  let code = shortcut.through(rest);
  const value = hasValue(rest) ? temporary(frame, "value", rest.type!, pos) : undefined;
  if (value) code = assignment(symNode(value, pos), code);
  return [
    declaration(flag, pos, truth(true, pos)),
    ...shortcut.declarations,
    ...(value ? [declaration(value, pos)] : []),
    repeating(code, again, newLabel(frame)),
    ...(value ? [symNode(value, pos)] : []),
  ];
}
