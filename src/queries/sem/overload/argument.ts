// A call's arguments, each checked at most once however many candidates look at it.
import { isChoice, Node, NodeFlag, NodeKind } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { tryConstant } from "../expr/constants.ts";
import { checkExpr, Use } from "../expr/expr.ts";
import { labelOf, spelling } from "../lookup.ts";

export class Argument {
  private constantValue: Node | null | undefined = undefined;

  constructor(
    /** What an `untyped` parameter receives. */
    readonly raw: Node,
    public checked?: Node,
    /** The `name = value` that it came from. */
    readonly labelled?: Node,
  ) {}

  static from(n: Node): Argument {
    return n.kind === NodeKind.ExprEqExpr ? new Argument(n.kids[1], undefined, n) : new Argument(n);
  }

  /** An argument that had to be checked to find the callee, as `a` in `a.f`. */
  static ready(checked: Node, raw?: Node): Argument {
    if (raw && (checked.type?.kind === TypeKind.Iterable || isChoice(checked))) return new Argument(raw, checked);
    return new Argument(markChecked(checked), checked);
  }

  get label(): string | undefined {
    // A macro may take any tree before the `=`.
    return this.labelled && spelling(this.labelled.kids[0]) !== undefined ? labelOf(this.labelled.kids[0]) : undefined;
  }

  get isBlock(): boolean {
    const { kind, flags } = this.raw;
    return (flags & NodeFlag.BlockArgument) !== 0 || kind === NodeKind.StmtList || kind === NodeKind.Do;
  }

  typed(c: Checker): Node {
    return (this.checked ??= checkExpr(c, this.raw, undefined, Use.Operand));
  }

  constant(c: Checker): Node | undefined {
    if (this.constantValue === undefined) this.constantValue = tryConstant(c, this.typed(c)) ?? null;
    return this.constantValue ?? undefined;
  }
}

/** A checked tree that may be put inside unchecked code, and will be taken as it is. */
export function markChecked(n: Node): Node {
  if (n.flags & NodeFlag.Checked || isChoice(n)) return n;
  const marked = n.copy();
  marked.flags |= NodeFlag.Checked;
  return marked;
}
