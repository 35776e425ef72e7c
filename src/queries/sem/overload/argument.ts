// A call's arguments, each checked at most once however many candidates look at it.
import { isChoice, isLiteral, Node, NodeFlag, NodeKind, symNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { checkExpr, markChecked, Use } from "../expr/check.ts";
import { tryConstant } from "../expr/constants.ts";
import { isName, labelOf, nameOf, plainMeaning, spelling } from "../lookup.ts";
import { keepsItsName } from "../templates/written-forms.ts";

export class Argument {
  private constantValue: Node | null | undefined = undefined;

  constructor(
    /** What an `untyped` parameter receives. */
    readonly raw: Node,
    public checked?: Node,
    /** The `name = value` that it came from. */
    readonly labelled?: Node,
    /** What the source has, where `raw` is checked already. */
    private readonly written = raw,
  ) {}

  static from(n: Node): Argument {
    return n.kind === NodeKind.ExprEqExpr ? new Argument(n.labelledValue, undefined, n) : new Argument(n);
  }

  /** An argument that had to be checked to find the callee, as `a` in `a.f`. */
  static ready(checked: Node, raw?: Node): Argument {
    if (raw && (checked.type?.kind === TypeKind.Iterable || isChoice(checked))) return new Argument(raw, checked);
    return new Argument(markChecked(checked), checked, undefined, raw);
  }

  get label(): string | undefined {
    // A macro may take any tree before the `=`.
    return this.labelled && spelling(this.labelled.label) !== undefined ? labelOf(this.labelled.label) : undefined;
  }

  get isBlock(): boolean {
    const { kind, flags } = this.raw;
    return (flags & NodeFlag.BlockArgument) !== 0 || kind === NodeKind.StmtList || kind === NodeKind.Do;
  }

  typed(c: Checker): Node {
    return (this.checked ??= checkExpr(c, this.raw, undefined, Use.Operand));
  }

  /** A macro sees the name of a constant, unless that is a plain number or character. */
  forMacro(c: Checker): Node {
    const typed = this.typed(c);
    const { written } = this;
    if (!isLiteral(typed) || !keepsItsName(c, typed.type!)) return typed;
    const sym = isName(written) ? plainMeaning(c, nameOf(written)) : written.sym;
    const isSame = sym?.kind === SymKind.Const && !sym.magic && sym.value?.value === typed.value;
    return isSame ? symNode(sym, typed.pos) : typed;
  }

  constant(c: Checker): Node | undefined {
    if (this.constantValue === undefined) this.constantValue = tryConstant(c, this.typed(c)) ?? null;
    return this.constantValue ?? undefined;
  }
}
