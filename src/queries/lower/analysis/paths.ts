// Access paths: which part of which variable an expression names.
import { isReference, isView } from "../../../ir/lowered/types.ts";
import { isIntLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { isVariable, type Sym, SymFlag } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { magicOf, ownsFields } from "../simplify/tree.ts";

/** Through a `ref`, a `ptr` or a cursor field, to memory that the root does not own. */
export const SHARED = "^";
/** Through a view, to the variable that it borrows. */
export const BORROWED = "&";
const ANY_ELEMENT = "*";

export interface Path {
  readonly root: Sym;
  readonly steps: readonly string[];
}

const extend = (path: Path | undefined, ...steps: string[]): Path | undefined =>
  path && { root: path.root, steps: [...path.steps, ...steps] };

export function pathOf(n: Node): Path | undefined {
  switch (n.kind) {
    case NodeKind.Sym:
      return isVariable(n.sym!) ? { root: n.sym!, steps: [] } : undefined;
    case NodeKind.DotExpr: {
      const field = n.member.sym!;
      return extend(pathOf(n.receiver), field.name, ...(field.has(SymFlag.Cursor) ? [SHARED] : []));
    }
    case NodeKind.BracketExpr:
      return extend(pathOf(n.receiver), isIntLiteral(n.index) ? `#${n.index.int}` : ANY_ELEMENT);
    case NodeKind.DerefExpr:
      return extend(pathOf(n.operand), isReference(n.operand.type!) ? BORROWED : SHARED);
    case NodeKind.Conv:
      return isView(n.type!) ? extend(pathOf(n.operand), BORROWED) : pathOf(n.operand);
    default:
      return undefined;
  }
}

export const isOwnedPart = (path: Path): boolean => !path.steps.some((step) => step === SHARED || step === BORROWED);

/** Whether two paths from one root may name overlapping memory. */
export function overlaps(a: readonly string[], b: readonly string[]): boolean {
  const isField = (step: string): boolean => !/^[#*&^]/.test(step);
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] === b[i]) continue;
    return !((isField(a[i]) && isField(b[i])) || (a[i][0] === "#" && b[i][0] === "#"));
  }
  return true;
}

/** Whether writing `whole` certainly replaces all of `part`. */
export const covers = (whole: readonly string[], part: readonly string[]): boolean =>
  whole.length <= part.length && whole.every((step, i) => step === part[i] && step !== ANY_ELEMENT);

/** Whether two expressions are certain to name one place, as the two sides of `x.f = x.f` do. */
export function isSamePlace(a: Node, b: Node): boolean {
  const left = a.kind === b.kind && a.type === b.type ? pathOf(a) : undefined;
  const right = left && pathOf(b);
  if (!right || left.root.key !== right.root.key) return false;
  return left.steps.length === right.steps.length && covers(left.steps, right.steps);
}

/** The places whose memory the value of `n` may still point into once it has been evaluated. */
export function lenders(n: Node, into: Path[] = []): Path[] {
  const path = pathOf(n);
  if (path) into.push(path);
  else if (n.kind === NodeKind.Call) {
    const lends = n.type && (isView(n.type) || n.type.kind === TypeKind.Tuple || magicOf(n) === "StrToStr");
    if (lends && n.firstArg && (n.type!.kind !== TypeKind.Tuple || n.type!.kids.some(isView))) {
      for (const lender of lenders(n.firstArg)) into.push(extend(lender, BORROWED)!);
    }
  } else if (n.kind === NodeKind.DerefExpr && !isReference(n.operand.type!)) {
    for (const lender of lenders(n.operand)) into.push(extend(lender, SHARED)!);
  } else if (n.kind === NodeKind.DotExpr || n.kind === NodeKind.BracketExpr) lenders(n.receiver, into);
  else if (n.kind === NodeKind.StmtList) {
    if (n.kids.length > 0) lenders(n.last, into);
  } else if (!ownsFields(n)) for (const kid of n.kids) lenders(kid, into);
  return into;
}

/** The keys of the variables in `n` whose address outlasts the call that it is taken for, if it is taken for one. */
export function addressedIn(n: Node, into = new Set<string>(), isLent = false): Set<string> {
  const isViewing = n.kind === NodeKind.Addr || (n.kind === NodeKind.Conv && isView(n.type!));
  if (isViewing && !(isLent && isView(n.type!))) for (const { root } of lenders(n.operand)) into.add(root.key);
  const lends = n.kind === NodeKind.Call ? !(n.type && isView(n.type)) : isViewing && isLent;
  for (const kid of n.kids) addressedIn(kid, into, lends);
  return into;
}
