// The magic `IsPartOf`: whether one location may lie within another.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { Node } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { constantValue } from "../../types/constant-value.ts";
import { findPart, inlineParts } from "../../types/parts.ts";
import { skipDistinct } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";

/** The ordinals of the magic's result. */
export enum Overlap {
  No,
  Maybe,
  Yes,
}

/** A location as the variable or pointer target that holds it, and the fields and indices that lead into that. */
interface Location {
  readonly root: Node;
  readonly steps: readonly Node[];
}

function locationOf(n: Node): Location {
  if (n.kind === NodeKind.HiddenStdConv || n.kind === NodeKind.HiddenSubConv || n.kind === NodeKind.Conv)
    return locationOf(n.last);
  if (n.kind !== NodeKind.DotExpr && n.kind !== NodeKind.BracketExpr) return { root: n, steps: [] };
  const { root, steps } = locationOf(n.receiver);
  return { root, steps: [...steps, n.last] };
}

const isTarget = (n: Node): boolean => n.kind === NodeKind.DerefExpr || n.kind === NodeKind.HiddenDeref;

/** Whether two steps from one place select different parts of it. */
function diverge({ cx }: Checker, a: Node, b: Node): boolean {
  if (a.sym?.kind === SymKind.Field) return a.sym.key !== b.sym?.key;
  const [left, right] = [constantValue(cx, a), constantValue(cx, b)];
  return left !== undefined && right !== undefined && left.value !== right.value;
}

function mayHold({ cx }: Checker, whole: Node, part: Node): boolean {
  const wanted = skipDistinct(cx, skipModifiers(part.type!)).canon;
  return findPart(cx, skipModifiers(whole.type!), (type) => type.canon === wanted, inlineParts) !== undefined;
}

export function overlapOf(c: Checker, part: Node, whole: Node): Overlap {
  const [inner, outer] = [locationOf(part), locationOf(whole)];
  const [a, b] = [inner.root, outer.root];
  const isSame =
    isTarget(a) && isTarget(b) ? overlapOf(c, a.operand, b.operand) === Overlap.Yes : a.sym && a.sym.key === b.sym?.key;
  if (isSame) {
    const isApart = inner.steps.some((step, i) => i < outer.steps.length && diverge(c, step, outer.steps[i]));
    return isApart ? Overlap.No : Overlap.Yes;
  }
  // A pointer may lead anywhere, and a parameter may be passed where another lies. A variable has room of its own.
  const isShared = isTarget(a) || isTarget(b) || [a, b].every(({ sym }) => sym && sym.kind !== SymKind.Var);
  return isShared && mayHold(c, b, a) ? Overlap.Maybe : Overlap.No;
}
