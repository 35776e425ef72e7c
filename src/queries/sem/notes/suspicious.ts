// Warnings and hints about code that is valid, but probably not what was meant.
import { resultsOf } from "../../../ir/branching.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { isLiteral, type Node, type Pos } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { systemType } from "../../effects/signature.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import type { Checker } from "../checker.ts";
import { hint, isFatal, isRequested, warn } from "../report.ts";
import type { Coverage } from "../stmt/case.ts";
import { endsInJump } from "../stmt/results.ts";

const isInert = ({ kind }: Node): boolean =>
  kind === NodeKind.Pragma || kind === NodeKind.CommentStmt || kind === NodeKind.NilLit || kind === NodeKind.Empty;

const endsInBlock = (n: Node): boolean =>
  n.kind === NodeKind.BlockStmt || n.kind === NodeKind.BlockExpr || (resultsOf(n)?.some(endsInBlock) ?? false);

/** As in Nim, a `block` counts as ending normally: macros such as `async` wrap a body in one, and add code after it. */
const hidesWhatFollows = (n: Node): boolean => endsInJump(n) && !endsInBlock(n);

/** `checked` holds the leading statements of `list`. */
export function noteUnreachable(c: Checker, list: Node, checked: readonly Node[]): void {
  const jump = checked.findIndex(hidesWhatFollows);
  if (jump < 0) return;
  for (const statement of list.kids.slice(jump + 1).filter((kid) => !isInert(kid)))
    warn(c, statement.pos, Warnings.UnreachableCode());
}

export function noteNeedlessElse(c: Checker, branch: Node, coverage: Coverage): void {
  if (coverage.isComplete) warn(c, branch.pos, Warnings.UnreachableElse());
}

export function noteVariable(c: Checker, sym: Sym): void {
  if (sym.name === "result" && c.frame.result) warn(c, sym.pos, Warnings.ResultShadowed());
  if (sym.has(SymFlag.Global) && isRequested(c, "hint", "GlobalVar")) hint(c, sym.pos, Hints.GlobalVar());
}

/** `var a, b = (1, 2)` does not unpack. */
export function noteSharedTuple(c: Checker, defs: Node): void {
  if (defs.kids.length > 3 && defs.last.kind === NodeKind.TupleConstr) warn(c, defs.pos, Warnings.EachIdentIsTuple());
}

/** `proc f(a, b = 1)` gives both parameters the default. */
export function noteSharedDefault(c: Checker, defs: Node): void {
  if (defs.kids.length <= 3 || defs.last.kind === NodeKind.Empty) return;
  const names = defs.names.map((name) => renderTree(name));
  warn(c, defs.pos, Warnings.ImplicitDefaultValue(names, renderTree(defs.last)));
}

export function noteExplicitConversion(c: Checker, target: Type, value: Node, pos: Pos): void {
  const source = value.type!;
  if (target.kind === TypeKind.Enum && source.kind === TypeKind.Enum && target.canon !== source.canon)
    warn(c, value.pos, Warnings.EnumConv());
  if (target !== source || isLiteral(value) || target.alias?.decl.external) return;
  // What is pointless in one instance or expansion may be needed in the next.
  if (c.depth === 0 && (c.trail.length === 0 || isFatal(c, "hint", "ConvFromXtoItselfNotNeeded")))
    hint(c, pos, Hints.ConvFromXtoItselfNotNeeded(typeToString(target)));
}

const isRootException = (c: Checker, type: Type): boolean => type.canon === systemType(c.cx, "Exception")?.canon;

export function noteParentType(c: Checker, parent: Type, pos: Pos): void {
  if (parent.decl!.name !== "Exception" || !isRootException(c, parent)) return;
  warn(c, pos, Warnings.InheritFromException());
}

/** A handler that names no type, or `Exception`, catches defects too. */
export function noteHandler(c: Checker, branch: Node, handled: readonly Node[]): void {
  if (!isRequested(c, "warning", "BareExcept")) return;
  if (handled.length === 0 || handled.some((kid) => isRootException(c, (kid.kids.at(1) ?? kid).type!)))
    warn(c, branch.pos, Warnings.BareExcept());
}
