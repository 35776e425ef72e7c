// The entry to checking an expression or statement. The rule for each kind of node is in by-kind.ts.
import { isVoid, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { GeneralErrors } from "../../../ir/messages/general.ts";
import { isChoice, Node, NodeFlag } from "../../../ir/node.ts";
import type { Type } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { type Checker, Mode } from "../checker.ts";

/** What the surrounding code will do with an expression. */
export enum Use {
  Value = 0,
  /** An argument: it may stay an overloaded name, a generic routine or an iterator's call. */
  Operand = 1 << 0,
  /** The source of a `for` loop, or the operand of `typeof`: iterators come first. */
  Iterate = 1 << 1,
  /** It is assigned to, or its address is taken. */
  Place = 1 << 2,
  /** A top-level statement: a template's or macro's expansion is handed back unchecked. */
  Expansion = 1 << 3,
  /** A branch or element, which is fitted to the type that it has in common with the others. */
  Joined = 1 << 4,
  /** Top-level code that runs at most once, and that no macro will see once it is checked: it may be checked in parts. */
  Divisible = 1 << 5,
}

/** Above the longest chain that the parser takes. Only an expansion can build more. */
const MAX_TREE_DEPTH = 2400;

/** `expected` only guides literals and constructors: the result may still need `coerce`. */
export function checkExpr(c: Checker, n: Node, expected?: Type, use = Use.Value): Node {
  const { run } = c;
  if (run.nesting >= MAX_TREE_DEPTH) fail(n.pos, GeneralErrors.Limit.treeDepth(MAX_TREE_DEPTH));
  run.nesting++;
  try {
    run.observer?.entering(c, n);
    const checked = run.recursion.checkByKind(c, n, expected, use);
    run.observer?.checked(n, checked);
    return checked;
  } finally {
    run.nesting--;
  }
}

const PLAIN_CODE = Mode.Recover | Mode.InBlock | Mode.BlockInnermost;

/** A part cannot complete a routine that is declared outside it, and its functions have the checks of its item's. */
export function mayBePart({ frame, mode, run, scope }: Checker, use: Use): boolean {
  if (!(use & Use.Divisible) || (mode | PLAIN_CODE) !== PLAIN_CODE || !(mode & Mode.Recover)) return false;
  if (frame.parent || scope.shadow || frame.options.checks !== frame.firstChecks) return false;
  return frame.forwards.every(({ key }) => run.nested.definitions.has(key));
}

export function requireValue(n: Node): Node {
  if (isVoid(n.type)) fail(n.pos, ExpressionErrors.NoValue(renderTree(n)));
  return n;
}

export function checkValue(c: Checker, n: Node, expected?: Type, use = Use.Value): Node {
  return requireValue(checkExpr(c, n, expected, use));
}

export const typeOf = (n: Node): Type => n.type ?? Types.void;

/** A checked tree that may be put inside unchecked code, and will be taken as it is. */
export function markChecked(n: Node): Node {
  if (n.flags & NodeFlag.Checked || isChoice(n)) return n;
  return n.withFlag(NodeFlag.Checked);
}
